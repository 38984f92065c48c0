"""Which of a table's columns hold the coordinates, the times, and the names of its routes."""

import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NoReturn

from exactbeads.formats.routes.units import METRES, SECONDS, metres_a_second
from exactbeads.formats.tables import Table, without_unit
from exactbeads.model.errors import InputError, quoted


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_AXES = {
    word: axis
    for axis, words in {
        "x": "x",
        "y": "y",
        "z": "z",
        "lon": "lon lng long longitude longitud longitudine längengrad laengengrad 经度 経度 долгота",
        "lat": "lat latitude latitud latitudine breitengrad 纬度 緯度 широта",
        "east": "east easting eastings rechtswert ostwert ost",
        "north": "north northing northings hochwert nordwert nord",
        "height": "ele elev elevation alt altitude altitud height höhe hoehe",
    }.items()
    for word in words.split()
}
_LETTERS = {"e": "east", "n": "north", **dict.fromkeys(("u", "h", "up", "down", "rl", "depth"), "height")}
_FAMILIES = (("lon", "lat"), ("x", "y", "z"), ("east", "north"))
_POSITION = _words(
    "p t pos position positions coord coords coordinate coordinates koordinate pt point loc location translation "
    "trans pose world global local map field center centre centerline centreline gps gnss utm enu ned shape wgs 84 "
    "decimal dd axis value msl amsl asl"
)
_NOT_POSITION = _words(
    "v vel velocity speed a acc accel acceleration jerk snap q quat quaternion orientation rot rotation w omega "
    "angular gyro mag n normal nrm tangent dir direction front forward up force torque d delta std sd sigma var cov "
    "twist err error accuracy scale size g"
)
_GLUED = re.compile(r"(pos|position|coord|loc|vel|acc|[a-w])([xyz])|([xyz])(pos|position|coord|loc|vel|acc|[a-w])")
_TOKEN = re.compile(r"[A-Z]+(?![^\W\d_A-Z])|[A-Z]?[^\W\d_A-Z]+|\d+")
_TIME = _words("time times timestamp timestamps stamp datetime utc zeit elapsed")
_COUNTER = _words("index idx i id no nr num number row frame step seq sequence fid unnamed")
_MEASURE = _words("t s dist distance length arc station chainage speed v width radius r theta phi angle gap gaps")
_ROUTE = _words(
    "route track path line part trip shape trajectory traj agent vehicle robot drone object feature polyline curve "
    "segment seg lap group layer run lane stroke"
)
_GENERIC = re.compile(r"(?:|[vxc]|col|column|var|dim|coord|field|axis)[ _]?\d+|[abcuvw]", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    """A column's name, taken apart: "PosX [mm]" has the axis x, the stem ("pos",) and the unit mm."""

    axis: str
    stem: tuple[str, ...]
    unit: str

    @property
    def rank(self) -> int:
        """0 for a bare axis, 1 for a position, 2 for anything else that may be one, 3 for what is not."""
        if not self.stem or _POSITION.issuperset(self.stem):
            return len(self.stem[:1])
        if _NOT_POSITION.intersection(self.stem):
            return 3
        return 1 if "position" in self.stem[-1:] else 2


def heading(name: str) -> Heading:
    bare, unit = without_unit(name[:200])
    if unit.lower() in _AXES:  # as in pos[x]
        bare, unit = name[:200], ""
    words = [word.lower() for word in _TOKEN.findall(bare)]
    if len(words) > 1 and not unit and (_is_unit(words[-1]) or words[-1] in ("deg", "degrees", "rad", "px")):
        unit = words.pop()
        if len(words) > 1 and metres_a_second(f"{words[-1]}/{unit}"):  # as in speed_km_h
            unit = f"{words.pop()}/{unit}"
        elif len(words) > 1 and words[-1] == "in":
            words.pop()
        if unit in SECONDS and any(word in _AXES for word in words):  # x_min is not in minutes
            words, unit = [*words, unit], ""
    if not any(word in _AXES for word in words):
        words = [piece for word in words for piece in _unglued(word)]
    axes = [word for word in words if word in _AXES] or [w for w in words[-1:] if w in _LETTERS]
    if len({_AXES.get(word) for word in axes}) != 1:
        return Heading("", tuple(words), unit.lower())
    return Heading(_AXES.get(axes[0]) or _LETTERS[axes[0]], tuple(w for w in words if w not in axes), unit.lower())


def _unglued(word: str) -> list[str]:
    found = _GLUED.fullmatch(word)
    return list(filter(None, found.groups())) if found else [word]


def _is_unit(word: str) -> bool:
    return word in METRES or word in SECONDS or metres_a_second(word) is not None


def headings(table: Table) -> list[Heading]:
    return [heading(name) for name in table.names or [""] * table.width]


def named_columns(table: Table, wanted: str | Sequence[str | int]) -> list[int]:
    if not isinstance(wanted, str | Sequence) or not wanted:
        raise InputError(f"columns must be names or numbers, such as x,y, not {quoted(wanted)}")
    chosen = [table.column(name) for name in (wanted.split(",") if isinstance(wanted, str) else wanted)]
    if len(set(chosen)) < len(chosen):
        raise InputError("--columns names one column twice")
    return chosen


def find_coordinates(table: Table, taken: Collection[int]) -> tuple[list[int], list[str]]:
    """The coordinates' columns, and notes on the choice. `taken` columns have another use."""
    heads = headings(table)
    free = [k for k in range(table.width) if k not in taken]
    groups = _groups(table, heads, free)
    if not groups:
        return _without_names(table, heads, [k for k in free if table.holds_numbers(k)])
    # Longitude and latitude beside x and y are one route twice, and only the first has a known unit.
    groups.sort(key=lambda group: (heads[group[0]].rank, heads[group[0]].axis != "lon"))
    best, *others = groups
    rivals = [group for group in others if heads[group[0]].rank == heads[best[0]].rank]
    if rivals and not (heads[best[0]].axis == "lon" != heads[rivals[0][0]].axis):
        _ask(table, "several sets of columns may be the route", [best, *rivals])
    notes = [f"there is also --columns {_spelled(table, group)}" for group in others[:2]]
    if len(best) == 2:
        spare = [k for k in free if heads[k].axis in ("z", "height") and heads[k].rank < 3 and table.holds_numbers(k)]
        spare = [k for k in spare if not any(k in group for group in groups)]
        boxes = any(head.stem in (("width",), ("w",)) for head in heads)  # then a height is a size
        sure = [k for k in spare if heads[k].rank < 2 or heads[k].stem == heads[best[0]].stem]
        sure = [k for k in sure if not (boxes and without_unit(table.names[k])[0].lower() in ("height", "h"))]
        sure = [k for k in sure if heads[best[0]].axis == "east" or len(table.names[k]) > 1 or heads[k].axis == "z"]
        if len(sure) == 1 and heads[best[1]].axis != "z":
            return [*best, *sure], notes
        if empty := [k for k in free if heads[k].axis in ("z", "height") and not table.texts[k].strip()]:
            notes.append(f"the column {table.label(empty[0])} is empty, so the route is flat")
        if spare:
            notes.append(f"heights are left out; to use them, add --columns {_spelled(table, [*best, spare[0]])}")
    return best, notes


def _groups(table: Table, heads: Sequence[Heading], free: Sequence[int]) -> list[list[int]]:
    """Sets of columns that share a stem, each in the order of its axes."""
    found: dict[tuple[str, ...], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for k in free:
        head = heads[k]
        unfilled_height = head.axis == "z" and not table.texts[k].strip()
        if head.axis and head.rank < 3 and not unfilled_height and metres_a_second(head.unit) is None:
            found[head.stem][head.axis].append(k)
    groups = []
    for axes in found.values():
        for family in _FAMILIES:
            present = [axes[axis] for axis in family if axis in axes]
            if len(present) > 1:  # a name that stands twice makes two sets
                count = min(max(map(len, present)), 9)
                groups += [[ks[min(n, len(ks) - 1)] for ks in present] for n in range(count)]
    return groups


def _without_names(table: Table, heads: Sequence[Heading], numeric: list[int]) -> tuple[list[int], list[str]]:
    if table.names:
        numeric = [k for k in numeric if not _COUNTER.issuperset(heads[k].stem) or heads[k].axis]
        numeric = [k for k in numeric if not is_time(heads[k]) and heads[k].stem != ("unnamed", "0")]
        names = [table.names[k] for k in numeric]
        numbered_axes = len(names) > 1 and all(re.fullmatch(r"[xX]_?\d+", name) for name in names)
        plain_pair = len(names) == 2 and not any(_MEASURE.intersection(heads[k].stem) or heads[k].axis for k in numeric)
        if numbered_axes or plain_pair or (len(names) in (2, 3) and all(map(_GENERIC.fullmatch, names))):
            return numeric, []
        _ask(table, "no columns are named like coordinates (x and y, or lon and lat)", [numeric[:3] or [0]])
    if len(numeric) not in (2, 3):
        count = f"{len(numeric)} column{'s' * (len(numeric) != 1)}"
        _ask(table, f"it has {count} of numbers, and no names to find the coordinates by", [numeric[:3] or [0]])
    if len(numeric) == 3 and len(table) >= 8:
        first = table.texts[numeric[0]].split("\n", 1000)[:1000]
        if any(first == [str(base + k) for k in range(len(first))] for base in (0, 1)):
            _ask(table, f"column {numeric[0] + 1} counts the rows, so it may be no coordinate", [numeric[1:], numeric])
    return numeric, []


def _spelled(table: Table, columns: Sequence[int]) -> str:
    """The columns as they can be typed."""
    labels = [table.label(k) for k in columns]
    by_name = all("," not in label and table.names.count(label) == 1 for label in labels)
    return shlex.quote(",".join(labels if by_name else [str(k + 1) for k in columns]))


def _ask(table: Table, cause: str, choices: Sequence[Sequence[int]]) -> NoReturn:
    flags = " or ".join(f"--columns {_spelled(table, choice)}" for choice in choices[:4])
    raise InputError(f"{cause}; {table.listing()}. Choose, for example, {flags}")


def is_time(head: Heading) -> bool:
    return not head.axis and (head.stem == ("t",) or bool(_TIME.intersection(head.stem)))


def is_speed(head: Heading) -> bool:
    named = head.stem in (("speed",), ("velocity",), ("v",), ("vel",)) and not head.axis
    return named or metres_a_second(head.unit) is not None


def find_part_column(table: Table, taken: Collection[int]) -> int | None:
    """A column named like an id, whose values each stand for several rows."""
    for k, head in enumerate(headings(table)):
        stem = set(head.stem)
        labels = stem - {"id", "name", "no", "nr", "number", "index", "idx", "fid"}
        if k in taken or head.axis or not (labels <= _ROUTE and (labels or stem & {"id", "name", "fid"})):
            continue
        sizes = Counter(part_labels(table, k) if labels else table.cells(k))
        if "" not in sizes and len(sizes) > 1 and 2 * sum(size for size in sizes.values() if size > 1) > len(table):
            return k
    return None


def part_labels(table: Table, column: int) -> list[str]:
    """An empty cell continues the label above it, as merged cells do."""
    return list(accumulate(table.cells(column), _own_or_above))


def _own_or_above(above: str, own: str) -> str:
    return own or above
