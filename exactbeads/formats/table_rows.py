"""A table's rows of data, split into cells and gathered by column."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, repeat

from exactbeads.formats.table_layout import BLANKS, COMMENT, UNALIGNED, Line, NoNumbersError, commonest, split, trimmed
from exactbeads.formats.table_numbers import is_number, plain
from exactbeads.model import limits
from exactbeads.model.errors import InputError, quoted

MAX_COLUMNS = 20_000
MAX_CELLS = 100_000_000

RULE = re.compile(r"[\s|:+]*(?:---|===)[-=\s|:+]*")
TRAILING_COMMENT = re.compile(r"(?<=\d)[ \t]+(?:#|//) .*")
_BLOCK = 1 << 17  # characters split at a time, so that their cells stay in the processor's cache


class Rows:
    """Gathers rows into columns, and holds each row to the table's width."""

    def __init__(self, names: list[str], head: Sequence[Line], word: str, padded: bool, ragged: bool = False) -> None:
        rows = [line.cells for line in head if not line.comment]
        usual = commonest(list(map(len, rows)))
        if not names and len(rows) > 1 and len(rows[0]) == 1 < usual and rows[0][0].isdecimal():
            self.count_line: Line | None = head[0]  # some programs write the number of points first
            rows = rows[1:]
        else:
            self.count_line = None
        if len(names) == usual - 1 and [row[0] for row in rows] == [str(k + 1) for k in range(len(rows))]:
            names = ["", *names]  # R leaves the row numbers without a name
        self.names = [] if UNALIGNED in names else names
        self.unaligned = UNALIGNED in names
        self.width = max(map(len, rows), default=0) if ragged else usual
        if self.names:
            self.width = max(len(names), self.width * ragged) if padded else min(len(names), usual)
        # A short row may leave out remarks, but a missing number may have shifted the others.
        numeric = [
            k for k in range(usual) if 2 * sum(is_number(r[k]) for r in rows[:20] if k < len(r)) > len(rows[:20])
        ]
        self.least = 0 if ragged else min(self.width, max(numeric, default=0) + 1) if padded else self.width
        self.labelled = bool(numeric) and 0 not in numeric
        self.word = word
        self.lines: list[int] = []
        self.pieces: list[list[str]] = [[] for _ in range(self.width)]
        limits.within(self.width, MAX_COLUMNS, "columns")

    def add_text(self, text: str, offset: int, number: int, delimiter: str) -> None:
        limits.within(text.count("\n", offset) * self.width, MAX_CELLS, "cells")
        spanning = delimiter != BLANKS and text.find('"', offset) >= 0  # a quoted cell may hold line ends
        while offset < len(text):
            end = text.find("\n", offset + _BLOCK)
            end = len(text) - text.endswith("\n") if end < 0 else end
            if spanning and text.count('"', offset, end) % 2:
                end = len(text)
            block = text[offset:end]
            count = block.count("\n") + 1
            if not self._add_regular(block, number, count, delimiter):
                self.add(self._split(block, number, delimiter))
            offset, number = end + 1, number + count

    def _add_regular(self, block: str, number: int, count: int, delimiter: str) -> bool:
        """Add a block in bulk, if each of its lines is a plain row of the same width."""
        if '"' in block and delimiter != BLANKS:
            block = _without_idle_quotes(block, delimiter)
        if any(sign in block for sign in '"#%') or len(block) > 8 * _BLOCK:
            return False
        if ("/" in block and "//" in block) or "---" in block or "=" in block or (self.count_line and not self.lines):
            return False
        # Each line end becomes a cell of its own, so one slice shows whether all rows are as wide.
        if delimiter == BLANKS:
            cells = block.replace("\n", " \0 ").split()
        else:
            cells = block.replace("\n", f"{delimiter}\0{delimiter}").split(delimiter)
        step = (len(cells) + 1) // count
        if step <= self.width or len(cells) + 1 != step * count or cells[step - 1 :: step].count("\0") != count - 1:
            return False
        padded = delimiter != BLANKS and (not block.isascii() or any(b in block for b in " \t" if b != delimiter))
        columns = ["\n".join(map(str.strip, cells[k::step]) if padded else cells[k::step]) for k in range(step - 1)]
        if any(column.strip() for column in columns[self.width :]):
            return False
        if all("\n\n" in f"\n{column}\n" for column in columns):
            return False  # a row may be blank
        self._keep(range(number, number + count), columns)
        return True

    def _split(self, block: str, first: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
        lines = enumerate(block.split("\n"), first)
        for number, line in lines:
            if "#" in line or "/" in line or "%" in line:
                if COMMENT.match(line) and not self._is_label(line, delimiter):
                    continue
                line = line if '"' in line else TRAILING_COMMENT.sub("", line)
            if delimiter != BLANKS and '"' in line:
                cells = _quoted_row(chain([line], (more for _, more in lines)), delimiter, number)
            else:
                cells = [] if RULE.fullmatch(line) else split(line, delimiter)
            if cells and not (self.count_line and number == self.count_line.number):
                yield number, cells

    def _is_label(self, line: str, delimiter: str) -> bool:
        """Whether a line such as "#3 turn,1,2" is a row, since the first column holds text."""
        cells = split(line, delimiter)
        return self.labelled and line.lstrip()[1:2] != " " and len(cells) == self.width and any(map(is_number, cells))

    def add(self, rows: Iterable[tuple[int, list[str]]]) -> None:
        rows = iter(rows)
        while batch := list(islice(rows, 2000)):
            for number, cells in batch:
                if len(cells) != self.width:
                    self._fit(number, cells)
            columns = zip(*(cells for _, cells in batch))
            self._keep([n for n, _ in batch], ["\0".join(c).replace("\n", " ").replace("\0", "\n") for c in columns])

    def _fit(self, number: int, cells: list[str]) -> None:
        remarks = not self.names and not any(map(is_number, cells[self.width :]))
        if len(cells) > self.width and (remarks or not self.least):
            del cells[self.width :]
        elif not self.least <= len(cells) <= self.width:
            expected = "the header names" if len(self.names) == self.width else "the other rows have"
            found = f"1 cell ({quoted(cells[0])})" if len(cells) == 1 else f"{len(cells)} cells"
            raise InputError(f"{self.word} {number} has {found}, but {expected} {self.width}")
        cells.extend(repeat("", self.width - len(cells)))

    def _keep(self, lines: Iterable[int], columns: Sequence[str]) -> None:
        self.lines.extend(lines)
        limits.within(len(self.lines), limits.MAX_RELEASES, "rows")
        limits.within(len(self.lines) * self.width, MAX_CELLS, "cells")
        for pieces, column in zip(self.pieces, columns):
            pieces.append(column)

    def finished(self) -> tuple[list[str], list[int], list[str]]:
        """The names, the rows' lines, and each column as one text."""
        if not self.lines:
            raise NoNumbersError
        if self.count_line and self.count_line.cells[0] != str(len(self.lines)):
            raise InputError(f"line {self.count_line.number} has 1 cell, but the other rows have {self.width}")
        names = [" ".join(plain(name).split()) for name in self.names[: self.width]]
        names += [""] * (self.width - len(names)) if names or self.unaligned else []
        texts = ["\n".join(pieces) for pieces in self.pieces]
        return names, self.lines, texts


def _without_idle_quotes(block: str, delimiter: str) -> str:
    """With no quotes, if each pair opens a cell and guards no separator or line end."""
    pieces = block.split('"')
    inside, opening = "".join(pieces[1::2]), block.count(delimiter + '"') + block.count('\n"') + (not pieces[0])
    idle = len(pieces) == 2 * opening + 1 and delimiter not in inside and "\n" not in inside
    return "".join(pieces) if idle else block


def _quoted_row(lines: Iterator[str], delimiter: str, number: int) -> list[str]:
    """One row, which takes further lines only while a quote is open."""
    taken: list[str] = []

    def feed() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield line + "\n"
        raise InputError(f"line {number}: a quote opens and is never closed")

    try:
        cells = trimmed(next(csv.reader(feed(), delimiter=delimiter, skipinitialspace=True)))
        if len(taken) > 1:  # two stray quotes must not swallow the rows between them
            next(csv.reader([line + "\n" for line in taken], delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError(f"line {number}: a quote opens and is not closed where its cell ends") from None
    return cells
