"""Text that holds times: JSON, a table, or a bare list of numbers in a row or a column."""

import re
from typing import Any

from exactbeads.formats.files import Source, decode, parse_json, read_bytes
from exactbeads.formats.table_layout import COMMENT, NoNumbersError
from exactbeads.formats.table_numbers import plain
from exactbeads.formats.tables import Table, decimal_mark, parse_table, without_unit
from exactbeads.model.errors import InputError, LimitError, quoted

_LONE_NUMBER = re.compile(r"[+-]?\d[\d.]*(?:,\d+(?:[eE][+-]?\d+)?)?")
_ROW_OF_NUMBERS = re.compile(r"[\[(]?\s*[+-]?[.\d][^\n]*")
_FIRST_LINES = 500


def key_of(name: str) -> str:
    """A name without its unit, letter case and punctuation: "Cycle time [s]" and cycleTime are both cycletime."""
    return re.sub(r"[\W_]+", "", re.sub(r"[_ ](?:s|sec|seconds)$", "", without_unit(name)[0].casefold()))


def read_times(source: Source, decimal: str | None) -> Table | dict[str, Any] | list[Any]:
    """The caller adds the file's name to an error."""
    data = read_bytes(source)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError("this is a workbook or an archive; save the times as CSV or JSON")
    text = decode(data)
    start = text.lstrip()[:1]
    if start and start in "{[":
        try:
            return parse_json(text)  # type: ignore[no-any-return]
        except InputError as error:
            if start == "{" or isinstance(error, LimitError) or re.search(r'["{]', text):
                raise
    if found := re.search(r'^[ \t]*\{\s*"', text[:100_000], re.MULTILINE):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"JSON starts on line {line}; remove the text around it")
    try:
        return _table(text, decimal)
    except NoNumbersError:
        raise InputError("it is empty: there are no numbers in it") from None


def _table(text: str, decimal: str | None) -> Table:
    head = [plain(line).strip() for line in re.split(r"[\r\n]+", text, maxsplit=_FIRST_LINES)[:_FIRST_LINES]]
    lines = [line for line in head if line and not COMMENT.match(line)]
    whole = len(head) < _FIRST_LINES
    if whole and len(lines) == 1 and _ROW_OF_NUMBERS.fullmatch(lines[0]):
        return _row(lines[0], decimal)
    if lines and lines[0].startswith("[") and text.count("[") == 1 and text.rstrip().endswith("]"):
        return _row(text[text.index("[") :].strip(), decimal)  # as numpy prints an array
    lines = [line.strip('"') for line in lines]
    first = next((k for k, line in enumerate(lines) if _LONE_NUMBER.fullmatch(line)), len(lines))
    rows = lines[first:]
    lone = any("," in row for row in rows) and all(map(_LONE_NUMBER.fullmatch, rows))
    if not lone or (first and "," in lines[first - 1]) or decimal_mark(decimal) == ".":
        return parse_table(text, decimal=decimal)
    if not first and decimal is None and all("," in row for row in rows):
        raise _two_readings(rows[0])
    return parse_table(text, delimiter=";", decimal=decimal)


def _row(text: str, decimal: str | None) -> Table:
    if text[:1] in "[(" and text[-1:] not in "])":
        raise InputError(f"the list opens with {text[0]} and is never closed")
    inner, mark = text.strip("[]() \t"), decimal_mark(decimal)
    # Beside another separator, a comma between digits is a decimal mark.
    commas = mark == "," or (mark is None and bool(re.search(r";|, |[^,\s]\s+[^,\s]", inner)))
    if mark is None and re.fullmatch(r"\d+,\d+", inner):
        raise _two_readings(inner)
    separator = r"\s*(?:;|,\s|,$)\s*|\s+" if commas else r"\s*[,;]\s*|\s+"
    cells = re.split(separator, inner.strip())
    cells = cells if cells[-1] else cells[:-1]
    if not cells:
        raise NoNumbersError
    return Table([], range(1, len(cells) + 1), ["\n".join(cells)], mark, "number")


def _two_readings(text: str) -> InputError:
    return InputError(f"{quoted(text)} may be one number or two; add --decimal comma or --decimal point")
