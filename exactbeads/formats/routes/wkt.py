"""Routes from well-known text. It is parsed here, since a geometry library would round its decimals to doubles."""

import re
from functools import partial

from exactbeads.formats.routes.route import Contents, Part, Route, from_positions
from exactbeads.model import limits
from exactbeads.model.errors import InputError, quoted

_KINDS = (
    "(?:MULTI)?(?:POINT|LINESTRING|POLYGON|CURVE|SURFACE)|LINEARRING|GEOMETRYCOLLECTION"
    "|CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|TRIANGLE|TIN|POLYHEDRALSURFACE"
)
_HEAD = re.compile(rf"(?:SRID ?= ?(\d{{1,9}}) ?;\s*)?\b({_KINDS})\s*+(ZM|Z|M)?\s*+(?=\(|EMPTY\b)", re.IGNORECASE)
_LINE_IN_A_CELL = re.compile(r"(?:LINESTRING|POLYGON) ?[ZM]{0,2} ?\(+ ?[-+.\d]", re.IGNORECASE)
_POSITIONS = re.compile(r"\(([^()]*)\)")
_BLANKS = re.compile(r"\s*")
_COMMENTS = re.compile(r"^[ \t]*(?:#|--|//).*", re.MULTILINE)
_DEPTHS = {"LINESTRING": 0, "LINEARRING": 0, "MULTILINESTRING": 1, "POLYGON": 1, "MULTIPOLYGON": 2}


def is_wkt(text: str) -> bool:
    """Whether the text is geometries, or a table with one in a cell of each row."""
    head = _COMMENTS.sub("", text[:20_000]).lstrip()
    found = _HEAD.match(head)
    # "Point (m);x;y" is a table's header.
    return bool(found and re.match(r"EMPTY|[(\s]*(?:[-+.\d]|[A-Z]{5}|$)", head[found.end() :], re.IGNORECASE)) or bool(
        _LINE_IN_A_CELL.search(head)
    )


def wkt_contents(text: str, crs: str | None = None) -> Contents:
    return _Parser(_COMMENTS.sub("", text), crs).contents()


class _Parser:
    def __init__(self, text: str, crs: str | None) -> None:
        self.text, self.at, self.crs = text, 0, crs
        self.found = Contents("WKT")
        self.line, self.counted = 1, 0

    def contents(self) -> Contents:
        in_table = not _HEAD.match(self.text.lstrip())
        while head := _HEAD.search(self.text, self.at):
            self._pass_over(head.start(), in_table)
            self._geometry(self.crs, "", 0)
        self._pass_over(len(self.text), in_table)
        return self.found

    def _pass_over(self, end: int, in_table: bool) -> None:
        if not in_table and (stray := re.search(r"[^\s,;]", self.text[self.at : end])):
            self.at += stray.start()
            raise self._error("a geometry such as LINESTRING (0 0, 1 1)")
        self.at = end

    def _line(self) -> int:
        self.line, self.counted = self.line + self.text.count("\n", self.counted, self.at), self.at
        return self.line

    def _error(self, wanted: str) -> InputError:
        rest = self.text[self.at : self.at + 30]
        return InputError(f"line {self._line()}: expected {wanted}, not {quoted(rest) if rest else 'the end'}")

    def _skip_blanks(self) -> None:
        self.at += len(_BLANKS.match(self.text, self.at)[0])  # type: ignore[index]

    def _take(self, word: str) -> bool:
        self._skip_blanks()
        present = self.text[self.at : self.at + len(word)].upper() == word
        self.at += len(word) * present
        return present

    def _geometry(self, crs: str | None, measures: str, depth: int) -> None:
        limits.within(depth, limits.MAX_NESTING, "levels of nesting")
        self._skip_blanks()
        head = _HEAD.match(self.text, self.at)
        if not head:
            raise self._error("a geometry")
        kind, measures = head[2].upper(), (head[3] or measures).upper()
        crs = f"EPSG:{head[1]}" if int(head[1] or 0) else crs
        self.at = head.end()
        if kind in _DEPTHS:
            self._lines(kind, _DEPTHS[kind], crs, measures, 0)
        elif kind.endswith("POINT"):
            self.found.skipped["point"] += 1
            points = re.compile(r"EMPTY|\((?:[^()]++|\([^()]*\))*+\)", re.IGNORECASE).match(self.text, self.at)
            if not points:
                raise self._error("a point")
            self.at = points.end()
        elif kind != "GEOMETRYCOLLECTION":
            raise InputError(f"line {self._line()}: {kind} is not read; export it as a LINESTRING")
        elif self._opens():
            self._geometry(crs, measures, depth + 1)
            while self._continues():
                self._geometry(crs, measures, depth + 1)

    def _opens(self) -> bool:
        if self._take("("):
            return True
        if self._take("EMPTY"):
            return False
        raise self._error("(")

    def _continues(self) -> bool:
        if self._take(","):
            return True
        if self._take(")"):
            return False
        raise self._error("a comma or )")

    def _lines(self, kind: str, depth: int, crs: str | None, measures: str, number: int) -> None:
        if depth:
            more, count = self._opens(), 0
            while more:
                self._lines(kind, depth - 1, crs, measures, count)
                more, count = self._continues(), count + 1
        elif not self._take("EMPTY"):
            positions = _POSITIONS.match(self.text, self.at)
            if not positions:
                raise self._error("positions between ( and )")
            ring = "POLYGON" in kind or kind == "LINEARRING"
            name = f"hole {number}" if ring and number else ""
            self.found.parts.append(Part((name,), partial(_route, positions[1], measures, ring, crs, self._line())))
            self.at = positions.end()


def _route(text: str, measures: str, ring: bool, crs: str | None, line: int) -> Route:
    limits.within(text.count(","), limits.MAX_POINTS, "points")
    positions = text.split(",")
    rows = [position.split() for position in positions]

    def place(index: int) -> str:
        before = ",".join(positions[: index + 1]).rstrip().count("\n")
        return f"line {line + before}, point {index + 1}"

    width = 2 + len(measures) if measures else min(max(len(rows[0]), 2), 4)
    for index, row in enumerate(rows):
        if len(row) != width:
            raise InputError(f"{place(index)}: {quoted(' '.join(row))} is not {width} numbers")
    rows = [row[: 2 if measures == "M" else 3] for row in rows]
    route = from_positions(rows, place, crs)
    return route.take([*range(len(rows)), 0]) if ring and not route.ends_meet else route
