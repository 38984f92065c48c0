"""The paper's set U: integers so unrelated that a sum of a few of them tells which were added."""

from collections.abc import Iterator

from gmpy2 import mpz

TERMS = 6


def marks() -> Iterator[int]:
    """Greedily from 2, so that no signed sum of up to six of them is 0, repeats allowed, unless its terms cancel.

    >>> from itertools import islice
    >>> list(islice(marks(), 7))
    [2, 5, 21, 55, 130, 287, 455]
    """
    # Bit s + k · largest of sums[k] is set if s is a signed sum of up to k of the marks so far.
    sums, largest, mark = [mpz(1)] * TERMS, 0, 2
    while True:
        yield mark
        for count in range(1, TERMS):
            fewer = sums[count - 1]
            sums[count] = sums[count] << count * (mark - largest) | fewer | fewer << mark | fewer << 2 * mark
        largest, zero = mark, (TERMS - 1) * mark
        while any(sums[TERMS - uses].bit_test(uses * mark + (TERMS - uses) * largest) for uses in range(1, TERMS)):
            mark = sums[-1].bit_scan0(zero + mark + 1) - zero
