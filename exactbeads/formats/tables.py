"""Tables as people save them: any separator, encoding and line end, with titles, comments and blank rows.

>>> table = parse_table("Night shift\\nRelease [s];Car\\n0;red\\n2,5;blue\\n")
>>> table.names, table.cells(1), table.place(1)
(['Release [s]', 'Car'], ['red', 'blue'], 'line 4')
>>> table.numbers(table.column("release"))
[mpq(0,1), mpq(5,2)]

Rows of data are never dropped: one that cannot be read is an error that names its line.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import chain, islice

from gmpy2 import mpq

from exactbeads.formats.files import decode
from exactbeads.formats.table_layout import BLANKS, COMMENT, Line, choose_delimiter, find_header, split, trimmed
from exactbeads.formats.table_numbers import is_number, with_decimal_points
from exactbeads.formats.table_rows import MAX_COLUMNS, RULE, TRAILING_COMMENT, Rows
from exactbeads.model import limits
from exactbeads.model.errors import InputError, located, quoted
from exactbeads.model.grid import Grid, decimal_column, read_grid, side_by_side
from exactbeads.model.values import exact_rational
from exactbeads.reals import Rational

_HEAD = 400  # lines in which the header and the first rows must stand
_UNIT = re.compile(r"\s*(?:\[([^\]]*)\]|\(([^)]*)\)|/ ?([^\s/]{1,3}(?:/\w{1,3})?))$")
_WRAPPINGS = [  # round each whole row: by a spreadsheet that took it for one cell, or by a program that printed it
    re.compile(pattern, re.MULTILINE)
    for pattern in (r"^([^;\n]*);+$", r'^"([^"\n]*)"$', r"^[ \t]*+[\[({]([^\n\[({]*)[\])}][ \t]*+[,;]?[ \t]*$")
]


@dataclass(frozen=True)
class Table:
    """Rows of cells under optional names. Columns count from 0 here, and from 1 in what users type and read."""

    names: list[str]  # one for each column, or none if there is no header
    lines: Sequence[int]  # each row's line in the file
    texts: list[str]  # each column as one string, with a trimmed cell on each line
    decimal: str | None = None  # "." or ",", if the user said which
    row_word: str = "line"
    title: str = ""  # the text just above a table with no header

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def width(self) -> int:
        return len(self.texts)

    def place(self, row: int) -> str:
        return f"{self.row_word} {self.lines[row]}"

    def label(self, column: int) -> str:
        """The column's name, or else its number."""
        return (self.names[column][:200] if self.names else "") or str(column + 1)

    def listing(self) -> str:
        """The columns, for a message."""
        if not self.names:
            return f"there is no header, and the columns are numbered 1 to {self.width}"
        labels = [self.label(k)[:40] for k in range(min(self.width, 40))]
        return f"the columns are {', '.join(labels)}{', ...' * (self.width > 40)}"

    def cells(self, column: int) -> list[str]:
        return self.texts[column].split("\n")

    def holds_numbers(self, column: int) -> bool:
        """Whether any of the column's first cells is a number."""
        return any(map(is_number, self.texts[column].split("\n", 50)[:50]))

    def column(self, wanted: str | int) -> int:
        """The column with this number from 1, or this name, in any letter case and with or without its unit."""
        text = str(wanted).strip()
        numbered = text.isdecimal() and len(text) < 9
        for form in (
            () if isinstance(wanted, int) else (str, str.casefold, lambda name: without_unit(name)[0].casefold())
        ):
            found = [k for k, name in enumerate(self.names) if name and form(name) == form(text)]
            if len(found) > 1:
                numbers = " and ".join(str(k + 1) for k in found[:9])
                raise InputError(f"columns {numbers} are all named {quoted(text)}; choose by number")
            if found:
                return found[0]
        if numbered and 1 <= int(text) <= self.width:
            return int(text) - 1
        close = [] if numbered else get_close_matches(text[:60], [name[:60] for name in self.names], 1)
        hint = f" (did you mean {quoted(close[0])}?)" if close else " (they count from 1)" * (text == "0")
        raise InputError(f"there is no column {quoted(wanted)}{hint}; {self.listing()}")

    def grid(self, columns: Sequence[int]) -> Grid:
        """These columns as exact numbers. A cell that is none is an error that names its line and column."""
        others = [text for k, text in enumerate(self.texts) if k not in columns]
        texts = with_decimal_points([self.texts[k] for k in columns], others, self.decimal, self.place)
        return side_by_side([decimal_column(text) or self._cell_by_cell(k, text) for k, text in zip(columns, texts)])

    def numbers(self, column: int) -> list[Rational]:
        grid = self.grid([column])
        return [mpq(value) / grid.denominator for value in grid.columns[0]]

    def take(self, rows: Sequence[int]) -> "Table":
        """Only these rows."""
        texts = ["\n".join(map(self.cells(k).__getitem__, rows)) for k in range(self.width)]
        return replace(self, lines=[self.lines[row] for row in rows], texts=texts)

    def _cell_by_cell(self, column: int, text: str) -> Grid:
        def place(row: int) -> str:
            return f"{self.place(row)}, column {self.label(column)}"

        cells = text.split("\n")
        try:
            return read_grid([cells], place)
        except InputError:
            for row, (cell, written) in enumerate(zip(cells, self.cells(column))):
                with located(place(row)):
                    if not cell:
                        raise InputError("the cell is empty") from None
                    try:
                        exact_rational(cell)
                    except InputError:
                        exact_rational(written)  # the same complaint, about the user's own spelling
                        raise
            raise


def without_unit(name: str) -> tuple[str, str]:
    """A name such as "X [mm]" as the name and the unit."""
    found = _UNIT.search(name[:200])
    return (name[: found.start()], "".join(found.groups("")).strip()) if found and found.start() else (name, "")


def decimal_mark(decimal: str | None) -> str | None:
    """The mark that a user's "comma" or "point" stands for."""
    marks = {None: None, "comma": ",", ",": ",", "point": ".", ".": "."}
    if not isinstance(decimal, str | None) or decimal not in marks:
        raise InputError(f"decimal must be comma or point, not {quoted(decimal)}")
    return marks[decimal]


def parse_table(content: str | bytes, *, delimiter: str | None = None, decimal: str | None = None) -> Table:
    """A table from CSV, TSV or aligned text. `decimal` is "comma" or "point"; by default the cells decide.

    A lone column of decimal commas looks like two columns. A caller that expects one passes delimiter=";";
    `title` then holds the name that did not fit two columns.
    """
    text = decode(content) if isinstance(content, bytes) else content
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if stated := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        delimiter, text = delimiter or stated[1], text[stated.end() - 1 :]
    head = _head(text)
    for wrapping in () if delimiter else _WRAPPINGS:
        if 2 * sum(bool(wrapping.fullmatch(line)) for _, _, line in head) > len(head):
            head = _head(text := wrapping.sub(r"\1", text))
    sample = [TRAILING_COMMENT.sub("", line[:4000]) for _, _, line in head if not COMMENT.match(line)]
    delimiter = delimiter or choose_delimiter(sample if len(sample) < 60 else sample[:20] + sample[-40:])
    offsets = {number: offset for number, offset, _ in head}
    lines = [line for number, _, raw in head if (line := _line(number, raw, delimiter)).cells]
    names, start = find_header(lines, "line {}".format)
    first = lines[start].number
    rows = Rows(names, lines[start:], "line", padded=delimiter != BLANKS)
    rows.add_text(text, offsets[first], first, delimiter)
    title = lines[start - 1].text.strip() if start and not names else ""
    return Table(*rows.finished(), decimal_mark(decimal), title=title)


def table_from_rows(rows: Iterable[Sequence[str]], *, decimal: str | None = None) -> Table:
    """A table from a sheet's rows of cells, with the same search for its header."""
    filled = (Line(number, cells) for number, row in enumerate(rows, 1) if (cells := trimmed(row)))
    head = [replace(line, comment=_is_remark(line.cells)) for line in islice(filled, _HEAD)]
    names, start = find_header(head, "row {}".format)
    collected = Rows(names, head[start:], "row", padded=True, ragged=True)
    collected.add((line.number, line.cells) for line in chain(head[start:], filled) if not _is_remark(line.cells))
    return Table(*collected.finished(), decimal_mark(decimal), "row")


def _is_remark(cells: Sequence[str]) -> bool:
    return len(cells) == 1 and bool(COMMENT.match(cells[0]))


def _head(text: str) -> list[tuple[int, int, str]]:
    """The first lines that are not blank, each with its number and offset. Comments do not count to the length."""
    head, number, counted, last = [], 1, 0, 0
    for found in re.finditer(r"[^\n]+", text):
        number, last = number + text.count("\n", last, found.start()), found.start()
        if found[0].strip() and not RULE.fullmatch(found[0]):
            head.append((number, last, found[0]))
            counted += not COMMENT.match(found[0])
        if counted == _HEAD or len(head) == 100 * _HEAD or (counted > 3 and last > 1 << 20):
            break
    return head


def _line(number: int, text: str, delimiter: str) -> Line:
    limits.within(text.count(delimiter), MAX_COLUMNS * (20 if delimiter == BLANKS else 1), f"cells on line {number}")
    comment = COMMENT.match(text)
    text = text[comment.end() :] if comment else TRAILING_COMMENT.sub("", text)
    if comment and '"' in comment[0]:
        text = '"' + text
    return Line(number, split(text, delimiter), text, bool(comment))
