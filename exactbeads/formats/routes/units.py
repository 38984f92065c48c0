"""Units that files name, with exact factors."""

from gmpy2 import mpq

from exactbeads.model.grid import Grid
from exactbeads.reals import Rational


def _spelled(table: dict[str, str]) -> dict[str, Rational]:
    return {word: mpq(factor) for words, factor in table.items() for word in words.split()}


METRES = _spelled(
    {
        "m meter meters metre metres": "1",
        "mm millimeters millimetres": "0.001",
        "cm centimeters centimetres": "0.01",
        "dm": "0.1",
        "µm μm um": "0.000001",
        "km kilometers kilometres": "1000",
        "in inch inches": "0.0254",
        "ft foot feet": "0.3048",
        "yd": "0.9144",
        "mi miles": "1609.344",
    }
)
SECONDS = _spelled(
    {
        "s sec secs second seconds": "1",
        "ms msec millis millisecond milliseconds": "1/1000",
        "us µs μs usec micros microseconds": "1/1000000",
        "ns nsec nanos nanosec nanoseconds": "1/1000000000",
        "min mins minutes": "60",
        "h hr hours": "3600",
    }
)
_SPEEDS = _spelled({"mps": "1", "kmh kph kmph": "5/18", "mph": "0.44704", "kn kt kts knots": "463/900"})


def metres_a_second(unit: str) -> Rational | None:
    length, _, time = unit.partition("/")
    return METRES[length] / SECONDS[time] if length in METRES and time in SECONDS else _SPEEDS.get(unit)


def scaled(grid: Grid, factor: Rational) -> Grid:
    if factor == 1:
        return grid
    if type(grid.columns[0][0]) is not int:
        return Grid(tuple([value * factor for value in column] for column in grid.columns), 1)
    top, bottom = int(factor.numerator), int(factor.denominator)
    return Grid(tuple([value * top for value in column] for column in grid.columns), grid.denominator * bottom)
