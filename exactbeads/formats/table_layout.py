"""Where a table's parts are: its separator, its header, and its first row of data."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from exactbeads.formats.table_numbers import is_missing, is_number
from exactbeads.model.errors import InputError

BLANKS = " "  # as a delimiter: any run of spaces and tabs
DELIMITERS = ("\t", ";", "|", ",", BLANKS)  # a tie goes to the earlier one
UNALIGNED = "\0"  # stands in a header whose names cannot be matched to the columns

# A spreadsheet writes #N/A, #REF! or ##### where a number should be, and those start no comment.
COMMENT = re.compile(r'\s*+"?(?!#N/?[AV]\b|#[A-Z/0]+[!?]|###++(?:[,;\t]| +[-\d.]+\s*$))(?:#|//|%)++\s*')
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SPLIT_WRONGLY = re.compile(r"(?=.*\d)[-+\d.eE]*[,;|\s][-+\d.eE,;|\s]*")
_NAME = re.compile(r"(?<![a-z])(?:[a-z]?[xyz]|pos[xyz]|lat|lon|lng|east|north|gap|release)", re.IGNORECASE)
_UNIT = re.compile(
    r"[\[(].*[\])]|-|1|%|°|(?:[kcdmµμun]?m|in|inch(?:es)?|ft|feet|yd|mi|px|(?:milli|centi|kilo)?met(?:er|re)s?"
    r"|[mµμun]?s|sec(?:onds?)?|min|h|deg(?:rees?)?(?:_\w+)?|rad|kph|mph|kmh|kn|g|hz|utc)(?:/\S+)?",
    re.IGNORECASE,
)


class NoNumbersError(InputError):
    def __init__(self, message: str = "it has no rows of numbers") -> None:
        super().__init__(message)


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[str]
    text: str = ""
    comment: bool = False


def split(text: str, delimiter: str) -> list[str]:
    """The cells of one line, trimmed, without the empty ones at its end."""
    if delimiter == BLANKS:
        return [quoted or bare for quoted, bare in _WORD.findall(text)] if '"' in text else text.split()
    try:
        cells = text.split(delimiter)
        if '"' in text:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        pass  # the whole table's pass names the line
    return trimmed(cells)


def trimmed(cells: Sequence[str]) -> list[str]:
    kept = list(map(str.strip, cells))
    while kept and not kept[-1]:
        kept.pop()
    return kept


def choose_delimiter(lines: Sequence[str]) -> str:
    """The separator that makes the most numbers of these lines, and leaves none of them stuck together."""

    def merit(delimiter: str) -> tuple[bool, int, bool]:
        rows = [split(line, delimiter)[:100] for line in lines]
        numbers = [sum(map(is_number, row)) for row in rows]
        stuck = sum(bool(_SPLIT_WRONGLY.fullmatch(c[:99])) and not is_number(c) for row in rows for c in row)
        width = commonest([len(row) for row, count in zip(rows, numbers) if count])
        headed = width > 1 and any(len(row) == width and not count for row, count in zip(rows, numbers))
        # Tabs that only align leave rows of uneven width, which runs of blanks do not.
        even = all(len(row) in (0, 1, width) for row in rows) and (headed or delimiter != BLANKS or all(numbers))
        return headed and 4 * stuck < sum(numbers), sum(numbers) - stuck, even

    present = [mark for mark in DELIMITERS if mark == BLANKS or any(mark in line for line in lines)]
    return max(present, key=merit)


def commonest(values: Sequence[int]) -> int:
    """A tie goes to the larger value."""
    return max(Counter(values).items(), key=lambda pair: pair[::-1], default=(0, 0))[0]


def _numbers(line: Line) -> int:
    return sum(is_number(cell) or is_missing(cell) for cell in line.cells)


def find_header(lines: Sequence[Line], place: Callable[[int], str]) -> tuple[list[str], int]:
    """From a table's first lines that are not blank: the columns' names, if any, and where the data starts.

    Only titles, comments and the header may be left above the data. What might be a damaged row counts as data.
    """
    filled = [(k, line, count) for k, line in enumerate(lines) if not line.comment and (count := _numbers(line))]
    if not filled:
        raise NoNumbersError
    later = filled[len(filled) // 2 :]  # past any preamble of keys and values
    width, usual = commonest([len(line.cells) for _, line, _ in later]), commonest([n for _, _, n in later])
    numeric = [k for k, cell in enumerate(later[-1][1].cells) if is_number(cell)]
    start = next(k for k, line, n in filled if n >= usual or (len(line.cells) == width and n >= 2))
    start = _past_preamble(lines, start, width, numeric)
    if lines[start].cells == ["", *map(str, range(width - 1))] and start + 1 < len(lines):
        return lines[start].cells, start + 1  # a data frame's own header
    headers = [(k, names) for k in range(start) if (names := _names(lines[k], width))]
    headers = [(k, names) for k, names in headers if not _is_units(names) or _NAME.search(" ".join(names))]
    # Words that do not look like names are a header only next to the data.
    headers = [(k, names) for k, names in headers if _likeness(names) or k >= start - 2]
    if not headers:
        return [], _first_of_data(lines, start, numeric)
    at, names = max(headers, key=lambda pair: (min(_likeness(pair[1]), 2), not lines[pair[0]].comment, pair[0]))
    if any(0 < _numbers(line) == len(line.cells) > 1 for line in lines[:at] if not line.comment):
        raise InputError(f"{place(lines[at].number)} looks like a header, but there are rows of numbers above it")
    if at + 1 < start and _is_units(units := lines[at + 1].cells):
        units = [unit.strip("[]()") for unit in units] + [""] * len(names)
        return [f"{name} [{unit}]" if unit else name for name, unit in zip(names, units)], at + 2
    if lines[at].comment:
        return names, max(at + 1, _first_of_data(lines, start, numeric))
    return names, at + 1


def _past_preamble(lines: Sequence[Line], start: int, width: int, numeric: Sequence[int]) -> int:
    """A line such as "Origin,10,20" is not data if the first clear header comes after it."""
    for k, line in enumerate(lines[:-1]):
        if not line.comment and all(c < len(line.cells) and is_number(line.cells[c]) for c in numeric):
            break
        if _likeness(_names(line, width) or ()) > 1:
            return next((n for n in range(max(k, start), len(lines)) if _numbers(lines[n])), start)
    return start


def _first_of_data(lines: Sequence[Line], start: int, numeric: Sequence[int]) -> int:
    def is_damaged_row(line: Line) -> bool:
        first = line.cells[numeric[0] : numeric[0] + 1] if numeric else []
        in_place = any(is_number(line.cells[k]) for k in numeric if k < len(line.cells))
        garbled = all(re.fullmatch(r"\W*\w?\W*|.?[-+.\d]+.?[.\d]*", cell[:99]) for cell in line.cells)
        return not line.comment and (any(map(is_number, first)) or (in_place and garbled) or _all_numbers(line))

    damaged = next((k for k in range(start) if is_damaged_row(lines[k])), start)
    above = lines[damaged - 1] if damaged else None
    if above and not above.comment and " " not in above.text.strip() and _numbers(above):
        return damaged - 1 if len(above.cells) == len(lines[start].cells) else damaged
    return damaged


def _all_numbers(line: Line) -> bool:
    return _numbers(line) == sum(map(bool, line.cells)) > 0


def _likeness(names: Sequence[str]) -> int:
    return sum(bool(_NAME.search(name) or name[-1:] in ("X", "Y", "Z")) for name in names)


def _is_units(cells: Sequence[str]) -> bool:
    filled = list(filter(None, cells))
    return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in filled) > len(filled) and not all(map(is_number, filled))


def _names(line: Line, width: int) -> list[str] | None:
    """The line as a header over rows of this width, if it can be one."""
    spaced = line.cells == split(line.text, BLANKS) and len(line.cells) > 1
    text = re.sub(r"^(?:columns?|fields?|format)\s*[:=]\s*", "", line.text.strip(), flags=re.IGNORECASE)
    readings = [] if spaced or text != line.text.strip() else [line.cells]
    readings += [split(text, mark) for mark in DELIMITERS[:-1] if mark in text]
    readings += [re.split(r"\s{2,}", text), re.findall(r'"[^"]*"|\S+(?:\s+[\[(][^\])]{0,40}[\])])?', text)]
    readings = [[name.strip("\"'") for name in names] for names in readings if any(names)]
    readings = [names for names in readings if not any(is_number(name) or is_missing(name) for name in names)]
    for names in readings:
        if len(names) == width and (_likeness(names) or not (line.comment or spaced) or width <= 1):
            return names
    for names in readings:
        if _likeness(names) < 2 and (line.comment or spaced or len(names) < max(2, width)):
            continue
        if names is not readings[0] or spaced:
            # Between spaces, a name of two words would shift the rest. So spare names must be plainly names.
            spare = names[width:]
            if _likeness(names[:width]) == width or (len(spare) > 1 and all(re.search(r"[\d_]", n) for n in spare)):
                return names
            if len(names) < 2 or (line.comment and (not spare or _likeness(names) >= width)):
                continue
            return names if len(names) < width else [*names[:width], *[UNALIGNED] * len(spare)]
        if not line.comment or len(names) > width:
            return names
    if spaced and not line.comment and len(line.cells) == width and not _numbers(line):
        return line.cells
    return None
