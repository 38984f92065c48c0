"""Thread and Junction: the routes that beads follow."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactbeads.model import limits
from exactbeads.model.errors import InputError, quoted
from exactbeads.model.grid import Grid, Place, point_number, read_grid
from exactbeads.model.motion import Motion, at_speed, on_timestamps
from exactbeads.model.values import is_list, listed, positive
from exactbeads.reals import Number, Rational, Real
from exactbeads.reals.rational import rational_text


class Thread:
    """A polyline in any dimension, the pace of a bead on it, and the separation that beads must keep.

    The pace is one `speed`, or `times` (a timestamp for each point; a point repeated at a later time is a
    stop), or `speeds` (one for each point; an edge runs at the mean of the speeds at its two ends).
    `closed` adds the edge back to the first point.

    >>> Thread([(0, 0), (3, 4), (3, 6)], separation="0.5", speed=2).duration
    <Real 7/2>
    """

    separation: Rational
    speed: Rational
    _grid: Grid
    _times: Grid | None
    _speeds: Grid | None
    _frame: str

    def __init__(
        self,
        points: Iterable[Iterable[Number]],
        separation: Number = 1,
        speed: Number = 1,
        *,
        times: Iterable[Number] | None = None,
        speeds: Iterable[Number] | None = None,
        closed: bool = False,
        _place: Place = point_number,
        _frame: str = "",
    ) -> None:
        """Readers pass a Grid for `points`, `times` or `speeds`, `_place` to name rows in messages, and
        `_frame` to name the map that they projected the points to."""
        state = vars(self)
        state["separation"] = positive(separation, "separation")
        state["speed"] = positive(speed, "speed")
        grid = points if isinstance(points, Grid) else read_grid(_columns(points, _place), _place)
        limits.within(len(grid), limits.MAX_POINTS, "points")
        limits.within(len(grid.columns), limits.MAX_DIMENSION, "coordinates a point")
        if not any(len(set(column[:2])) > 1 or len(set(column)) > 1 for column in grid.columns):
            raise InputError(f"a thread needs two distinct points, and this one has {min(len(grid), 1)}")
        stamps, paces = (_per_point(x, n, len(grid), _place) for x, n in ((times, "times"), (speeds, "speeds")))
        if (stamps is not None) + (paces is not None) + (self.speed != 1) > 1:
            raise InputError("give only one of speed, times and speeds: each sets the pace by itself")
        if stamps is not None:
            _check_times(grid, stamps, _place)
        if closed and grid.row(0) != grid.row(-1):
            if stamps is not None:
                raise InputError("a timed thread cannot be closed: repeat its first point, with a time")
            lap = [*range(len(grid)), 0]
            grid, paces = grid.take(lap), None if paces is None else paces.take(lap)
        if paces is not None:
            _check_speeds(grid, paces, _place)
        state.update(_grid=grid, _times=stamps, _speeds=paces, _frame=_frame)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Thread cannot be changed; use thread.replace(...)")

    def replace(self, *, separation: Number | None = None, speed: Number | None = None) -> Thread:
        """The same route with another separation or speed."""
        parts: dict[str, Any] = {"points": self._grid, "times": self._times, "speeds": self._speeds}
        return Thread(
            separation=self.separation if separation is None else separation,
            speed=self.speed if speed is None else speed,
            **parts,
            _frame=self._frame,
        )

    @cached_property
    def points(self) -> tuple[tuple[Rational, ...], ...]:
        return tuple(map(self._grid.row, range(len(self._grid))))

    @property
    def times(self) -> tuple[Rational, ...] | None:
        return _values(self._times)

    @property
    def speeds(self) -> tuple[Rational, ...] | None:
        return _values(self._speeds)

    @property
    def dimension(self) -> int:
        return len(self._grid.columns)

    @property
    def edges(self) -> int:
        return len(self._grid) - 1

    @property
    def closed(self) -> bool:
        return self._grid.row(0) == self._grid.row(-1)

    @property
    def duration(self) -> Real:
        """How long a bead is on the thread."""
        return self._motion.duration

    @cached_property
    def length(self) -> Real:
        if self._times is None and self._speeds is None:
            return self.duration * self.speed  # type: ignore[no-any-return]
        return at_speed(self._grid, mpq(1)).duration

    @cached_property
    def _motion(self) -> Motion:
        if self._times is not None:
            return on_timestamps(self._grid, self._times)
        if self._speeds is None:
            return at_speed(self._grid, self.speed)
        (speeds,) = self._speeds.columns
        sums = [mpq(first + second) for first, second in zip(speeds, speeds[1:])]  # noqa: RUF007
        return at_speed(self._grid, mpq(1, 2 * self._speeds.denominator), sums)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Thread):
            return NotImplemented
        return (
            (self.separation, self.speed, self.times, self.speeds)
            == (other.separation, other.speed, other.times, other.speeds)
        ) and (self._grid == other._grid or self.points == other.points)

    def __hash__(self) -> int:
        return hash((self.separation, self.edges, self._grid.row(self.edges // 2), self._grid.row(-1)))

    def __getstate__(self) -> dict[str, Any]:
        return {key: vars(self)[key] for key in ("separation", "speed", "_grid", "_times", "_speeds", "_frame")}

    def __repr__(self) -> str:
        return f"<Thread: {self.edges:,} edges in {self.dimension}D, separation {Real(self.separation)}>"


@dataclass(frozen=True, init=False)
class Junction:
    """Several threads in one space, each with its own pace, and one separation for all beads."""

    threads: tuple[Thread, ...]

    def __init__(self, threads: Iterable[Thread], separation: Number | None = None) -> None:
        members = listed(threads, "threads", limits.MAX_THREADS)
        if not members or not all(isinstance(member, Thread) for member in members):
            raise InputError("a junction needs a list of one or more threads")
        if separation is not None:
            members = [member.replace(separation=separation) for member in members]
        for number, member in enumerate(members):
            if member.dimension != members[0].dimension:
                raise InputError(
                    f"thread {number} has {member.dimension} coordinates a point, "
                    f"but thread 0 has {members[0].dimension}"
                )
            if member.separation != members[0].separation:
                raise InputError(f"thread {number} has another separation than thread 0; give one for all")
        if len({member._frame for member in members} - {""}) > 1:
            raise InputError("these routes were put on different maps; read them together: read([first, second])")
        object.__setattr__(self, "threads", tuple(members))

    @property
    def separation(self) -> Rational:
        return self.threads[0].separation


def _values(grid: Grid | None) -> tuple[Rational, ...] | None:
    return None if grid is None else tuple(mpq(value) / grid.denominator for value in grid.columns[0])


def _columns(points: Any, place: Place) -> Sequence[Sequence[Any]]:
    if getattr(points, "ndim", 0) == 2 and hasattr(points, "dtype") and points.size:
        limits.within(points.shape[1], limits.MAX_DIMENSION, "coordinates a point")
        return [listed(points[:, axis], "points", limits.MAX_POINTS) for axis in range(points.shape[1])]
    rows = listed(points, "points", limits.MAX_POINTS)
    for index, row in enumerate(rows):
        if type(row) not in (list, tuple):
            if not is_list(row):
                raise InputError(f"{place(index)}: {quoted(row)} is not a list of coordinates")
            row = rows[index] = listed(row, "coordinates", limits.MAX_DIMENSION)
        if not row:
            raise InputError(f"{place(index)} has no coordinates")
        if len(row) != len(rows[0]):
            raise InputError(f"{place(index)} has {len(row)} coordinates, but {place(0)} has {len(rows[0])}")
    if not rows:
        raise InputError("a thread needs two distinct points, and this one has 0")
    limits.within(len(rows[0]), limits.MAX_DIMENSION, "coordinates a point")
    return [[row[axis] for row in rows] for axis in range(len(rows[0]))]


def _per_point(values: Any, name: str, count: int, place: Place) -> Grid | None:
    if values is None:
        return None
    column = values if isinstance(values, Grid) else listed(values, name, limits.MAX_POINTS)
    if len(column) != count:
        raise InputError(f"there are {len(column):,} {name} for {count:,} points; give one for each point")
    return column if isinstance(column, Grid) else read_grid([column], lambda i: f"{name}, {place(i)}")


def _check_times(points: Grid, times: Grid, place: Place) -> None:
    (stamps,) = times.columns
    for index in range(1, len(stamps)):
        if stamps[index] < stamps[index - 1]:
            before, after = (rational_text(times.row(i)[0]) for i in (index - 1, index))
            raise InputError(f"{place(index)}: time runs backwards, from {before} to {after}")
        if stamps[index] == stamps[index - 1] and points.row(index) != points.row(index - 1):
            raise InputError(f"{place(index)}: the route jumps in no time (same timestamp, another place)")


def _check_speeds(points: Grid, speeds: Grid, place: Place) -> None:
    (values,) = speeds.columns
    for index, value in enumerate(values):
        if value < 0:
            raise InputError(f"{place(index)}: the speed is negative")
        if index and not value and not values[index - 1] and points.row(index) != points.row(index - 1):
            raise InputError(f"{place(index - 1)}: the next edge has speed 0 at both ends, so it never ends")
