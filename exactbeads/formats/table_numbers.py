"""Numbers as spreadsheets spell them: decimal commas, thousands marks and typographic signs.

A column is one string with a cell on each line, so that one pass of a pattern looks at all its cells.
"""

import re
from collections.abc import Callable, Sequence

from exactbeads.model.errors import InputError, quoted

_SPELLINGS = str.maketrans(
    dict.fromkeys("−–‐‑‒﹣－", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | dict(zip("０１２３４５６７８９．＋’", "0123456789.+'"))
)
_OTHER = {".": ",", ",": "."}
_GROUPS = {mark: rf"[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+" for mark, other in _OTHER.items()}  # by decimal mark
_NUMBER = re.compile(
    r"[+-]?(?:(?:\d+(?:[.,]\d*)?|[.,]\d+)(?<!,)(?:[eEdD][+-]?\d+)?|\d+/\d+"
    rf"|{_GROUPS['.']}(?:\.\d*)?|{_GROUPS[',']}(?:,\d+)?)",
    re.ASCII,
)
_DEGREES = r"""\d{1,3}(?:[.,]\d+)? ?[°º](?: ?\d\d?(?:[.,]\d+)? ?['′](?: ?\d\d?(?:[.,]\d+)? ?(?:"|″|''))?)?"""
_BEARING = rf"(?:{_DEGREES}|\d{{1,3}}[.,]\d+)"
ANGLE = re.compile(rf"[+-]?{_DEGREES}|[NSEW] ?{_BEARING}|{_BEARING} ?[NSEW]")
_MISSING = re.compile(r"[+-]?(?:nan|inf|infinity)|n/?a|null|none|#n/?[av]|#[a-z/0]+[!?]", re.IGNORECASE)

# Patterns for whole cells, by decimal mark. Most tables need none, so they are compiled on first use.
_UNSURE = {mark: rf"[1-9]\d{{0,2}}[{mark}]\d{{3}}" for mark in _OTHER}
_GROUPED = {mark: rf"{_GROUPS[mark]}(?:[{mark}]\d*)?" for mark in _OTHER}
# Cells that can be read only with this decimal mark: by a fraction, and by thousands set off with the other one.
_FRACTION = {mark: rf"(?!{_UNSURE[mark]}$)[\d ']*[{mark}]\d+" for mark in _OTHER}
_FRACTION[","] += r"|\d*,\d+[eE][+-]?\d+"
_THOUSANDS = {m: rf"[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+(?:[{m}]\d+|[{other}]\d{{3}})" for m, other in _OTHER.items()}
_SMALL_WHOLE = r"\d{1,3}"
_FORTRAN = r"[\d.]+[dD][+-]?\d+"
_TEXT_MARKS = re.compile(r"""^(?:'|="(?=.*"$))|(?<=\d)"$""", re.MULTILINE)


def _cells(pattern: str) -> re.Pattern[str]:
    return re.compile(f"^[+-]?(?:{pattern})$", re.MULTILINE | re.ASCII)


def plain(text: str) -> str:
    """With ASCII signs, digits and spaces."""
    return text if text.isascii() else text.translate(_SPELLINGS)


def is_number(cell: str) -> bool:
    """Whether the cell is a number in some spelling."""
    text = plain(cell).strip()
    return bool(_NUMBER.fullmatch(_unmarked(text)) or ANGLE.fullmatch(text))


def is_missing(cell: str) -> bool:
    """Whether the cell stands where a number failed to be, as NaN and #N/A do."""
    return bool(_MISSING.fullmatch(cell.strip()))


def _unmarked(text: str) -> str:
    """Without the marks that keep a number as text in a spreadsheet: '1.5 and ="1.5"."""
    return _TEXT_MARKS.sub("", text) if '="' in text or "'" in text else text


def with_decimal_points(
    columns: Sequence[str], others: Sequence[str], decimal: str | None, place: Callable[[int], str]
) -> list[str]:
    """The columns with decimal points and no thousands marks. Cells that are no numbers stay as they are.

    Without a given `decimal` mark, cells of the table's `others` columns may settle what 1,234 means.
    """
    columns = [_unmarked(plain(column)) for column in columns]
    if decimal is None and any("," in column for column in (*columns, *others)):
        decimal = _decimal_mark(columns, [plain(column) for column in others], place)
    return [_respelled(column, decimal or ".") for column in columns]


def _decimal_mark(columns: Sequence[str], others: Sequence[str], place: Callable[[int], str]) -> str:
    def shown(texts: Sequence[str]) -> set[str]:
        signs = [(mark, pattern[mark]) for mark in _OTHER for pattern in (_FRACTION, _THOUSANDS)]
        return {mark for mark, sign in signs if any(map(_cells(sign).search, texts))}

    if not any("," in column or _cells(_UNSURE["."]).search(column) for column in columns):
        return "."
    if not any("." in column for column in columns) and any(map(_cells(_FRACTION[","]).search, columns)):
        return ","
    marks = shown(columns) or shown(others)
    if len(marks) == 1 and (marks == {"."} or any(map(_cells(_THOUSANDS[","]).search, columns))):
        return marks.pop()
    for column in columns:
        doubted = ",." if len(marks) == 2 else ","
        if marks == {","}:
            # Among whole numbers 1.234 is a thousand. Beside 2,5 it is as likely a slip of the hand.
            whole = "," not in column and _cells(_SMALL_WHOLE).search(column) and any("," in text for text in columns)
            doubted = "" if whole else "."
        for mark in doubted:
            if found := _cells(_UNSURE[mark]).search(column):
                raise InputError(
                    f"{place(column.count(chr(10), 0, found.start()))}: {quoted(found[0])} may be a decimal or a "
                    "thousand, and no other cell settles it; add --decimal comma or --decimal point"
                )
    return "," if "," in marks else "."


def _respelled(column: str, decimal: str) -> str:
    grouping = _OTHER[decimal] + " '"
    if any(mark in column for mark in grouping):
        remove = str.maketrans("", "", grouping)
        column = _cells(_GROUPED[decimal]).sub(lambda cell: cell[0].translate(remove), column)
    if "D" in column or "d" in column:
        column = _cells(_FORTRAN).sub(lambda cell: cell[0].lower().replace("d", "e"), column)
    return column.replace(",", ".") if decimal == "," else column
