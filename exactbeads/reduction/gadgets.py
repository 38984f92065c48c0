"""A thread with a prescribed forbidden set (the paper's section 5.2), at a separation and a speed of 1.

Gadgets stand on a horizontal line, too far apart to meet. A gadget goes straight up by h and comes down the same
way. Beads on the line to either side of it collide until their difference is the gadget's length plus 1.

The first gadget is only that spike, and forbids (0, 2h + 1). Each other has a closed diamond of perimeter c on
top, whose sides run 4 across for 3 up. Two beads at x and y from its lowest corner, one on the way in and one on
the way out, are at least 4(x + y)/5 apart, and exactly so if x = y. So it forbids (c − 5/4, c + 2h + 1). Its
corners forbid only differences below 5/3, which the spike covers.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactbeads.model.thread import Thread
from exactbeads.reals import Rational


def thread_forbidding(intervals: Sequence[tuple[int, int]]) -> Thread:
    """The intervals are sorted and disjoint. The first starts at 0, and each is at least 5 long.

    >>> thread_forbidding([(0, 19), (21, 50)])
    <Thread: 10 edges in 2D, separation 1>
    """
    spacing = intervals[-1][1]  # a diamond reaches out by a fifth of its perimeter, which is below this
    points: list[tuple[Rational, Rational]] = [(0, 0)]
    for number, (low, high) in enumerate(intervals, 1):
        x, perimeter = number * spacing, low + mpq(5, 4) if low else mpq(0)
        top, across, up = (high - 1 - perimeter) / 2, perimeter / 5, perimeter * 3 / 20
        diamond = [(x + across, top + up), (x, top + 2 * up), (x - across, top + up), (x, top)] if low else []
        points += [(x, 0), (x, top), *diamond, (x, 0)]
    return Thread(points)
