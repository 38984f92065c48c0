"""SVG's small languages: path data, transforms and lengths. Numbers stay exact, and nothing is passed over."""

import math
import re
from collections.abc import Iterator
from typing import Any

from gmpy2 import mpq

from exactbeads.formats.routes.affine import Affine, direction
from exactbeads.formats.routes.curves import Arc, Bezier, Stroke, floats
from exactbeads.model.errors import InputError, quoted
from exactbeads.reals import Rational, rational

PIXELS = {"": 1, "px": 1, "in": 96, "cm": mpq(4800, 127), "mm": mpq(480, 127), "pt": mpq(4, 3), "pc": 16}

_NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_NEXT_NUMBER = re.compile(rf"[\s,]*+({_NUMBER})")
_NEXT_FLAG = re.compile(r"[\s,]*+([01])(?:\.0*(?=[\s,]))?")
_NEXT_COMMAND = re.compile(r"[\s,]*+([MZLHVCSQTAmzlhvcsqta]|\Z)")
_LENGTH = re.compile(rf"\s*({_NUMBER})\s*([a-zA-Z]*|%)\s*")
_FUNCTION = re.compile(r"[\s,]*+(\w+)\s*\(([^()]*)\)[\s,]*")
_ARGUMENTS = {"M": 2, "Z": 0, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7}

Command = tuple[str, list[Any]]


def numbers(text: str) -> list[Rational]:
    values, at = [], 0
    while found := _NEXT_NUMBER.match(text, at):
        values.append(rational(found[1]))
        at = found.end()
    if rest := text[at:].strip(" \t\n,"):
        raise InputError(f"expected a number at {quoted(rest)}")
    return values


def measure(text: str) -> tuple[Rational, str]:
    """A length's number and its unit."""
    found = _LENGTH.fullmatch(text[:2100])
    if not found:
        raise InputError(f"{quoted(text)} is not a length")
    return rational(found[1]), found[2].lower()


def length(text: str, whole: Any) -> Any:
    """In user units. `whole` is what 100% means."""
    value, unit = measure(text)
    if unit == "%" and whole is not None:
        return value * whole / 100
    if unit not in PIXELS:
        raise InputError(f"the length {quoted(text)} depends on a font or a window; give it in px or mm")
    return value * PIXELS[unit]


def transform(text: str) -> Affine:
    total, at, text = Affine(), 0, "" if text.strip() == "none" else text.strip()
    while at < len(text):
        found = _FUNCTION.match(text, at)
        step = found and _step(found[1].lower(), numbers(re.sub(r"(?<=[\d.])(?:px|deg)", " ", found[2])))
        if not found or not step:
            raise InputError(f"{quoted(text[at:])} is not a transform")
        total, at = total @ step, found.end()
        floats((*total.x, *total.y, *total.origin))
    return total


def _step(name: str, values: list[Rational]) -> Affine | None:
    match name, values:
        case "matrix", [a, b, c, d, e, f]:
            return Affine((a, b, 0), (c, d, 0), origin=(e, f, 0))
        case "translate", [x, *rest] if len(rest) < 2:
            return Affine.shift(x, rest[0] if rest else 0)
        case "translatex" | "translatey", [shift]:
            return Affine.shift(shift, 0) if name[-1] == "x" else Affine.shift(0, shift)
        case "scale", [x, *rest] if len(rest) < 2:
            return Affine.scale(x, rest[0] if rest else x)
        case "rotate", [angle]:
            return Affine.turn(angle)
        case "rotate", [angle, x, y]:
            return Affine.shift(x, y) @ Affine.turn(angle) @ Affine.shift(-x, -y)
        case "skewx" | "skewy", [angle] if angle % 180 != 90:
            cos, sin = direction(angle)
            slope = {0: 0, 45: 1, 135: -1}.get(angle % 180, sin / cos)
            return Affine(y=(slope, 1, 0)) if name == "skewx" else Affine(x=(1, slope, 0))
    return None


def commands(data: str) -> Iterator[Command]:
    at, letter = 0, ""
    while True:
        if found := _NEXT_COMMAND.match(data, at):
            if not found[1]:
                return
            if not letter and found[1] not in "Mm":
                raise InputError("the path does not start with a move")
            at, letter = found.end(), found[1]
        elif letter in ("", "Z", "z"):
            raise InputError(f"expected a path command at {quoted(data[at : at + 60].strip())}")
        else:
            letter = {"M": "L", "m": "l"}.get(letter, letter)  # pairs after a move are lines
        values = []
        for index in range(_ARGUMENTS[letter.upper()]):
            found = (_NEXT_FLAG if letter in "Aa" and index in (3, 4) else _NEXT_NUMBER).match(data, at)
            if not found:
                rest = data[at : at + 60].strip()
                raise InputError(f"the path's {letter} needs a number at {quoted(rest) if rest else 'its end'}")
            values.append(rational(found[1]))
            at = found.end()
        yield letter, values


def strokes(path: list[Command], frame: Affine) -> list[Stroke]:
    """One for each subpath, in the frame's coordinates."""
    found: list[Stroke] = []
    here = first = mirrored = (mpq(0), mpq(0))
    last = ""
    for letter, values in path:
        kind, (x, y) = letter.upper(), here if letter.islower() else (0, 0)
        if kind in "HV":
            points = [(x + values[0], here[1]) if kind == "H" else (here[0], y + values[0])]
        else:
            pairs = values[5:] if kind == "A" else values
            points = [(x + dx, y + dy) for dx, dy in zip(pairs[::2], pairs[1::2])] or [first]
        end = points[-1]
        if kind == "M" or last == "Z":
            first = end if kind == "M" else first
            found.append(Stroke([frame(first)]))
        if kind in "ST":
            points.insert(0, mirrored if last in ("CS" if kind == "S" else "QT") else here)
        if kind in "CSQT":
            mirrored = (2 * end[0] - points[-2][0], 2 * end[1] - points[-2][1])
            controls = [here, *points]
            curved = any(point not in (here, end) for point in controls)
            found[-1].to(frame(end), Bezier(tuple((*floats(frame(p)), 1.0) for p in controls)) if curved else None)
        else:
            found[-1].to(frame(end), _arc(here, end, values, frame) if kind == "A" else None)
        here, last = end, kind
    return [stroke for stroke in found if stroke.curves]


def _arc(start: tuple[Any, Any], end: tuple[Any, Any], values: list[Any], frame: Affine) -> Arc | None:
    """From an arc's ends and flags to its centre, worked out where the ellipse is a unit circle."""
    rx, ry, rotation, large, positive = abs(values[0]), abs(values[1]), *values[2:5]
    if start == end or not rx or not ry:
        return None
    rotation = 0 if rx == ry else rotation
    half = [(b - a) / 2 for a, b in zip(start, end)]
    x, y, _ = (Affine.scale(1 / rx, 1 / ry) @ Affine.turn(-rotation))(half)
    square = x * x + y * y
    if not 1e-100 < square < 1e100:
        raise InputError("an arc's radius is out of all proportion to its length")
    grown = math.sqrt(max(square, 1))  # radii that are too small grow until the arc fits
    side = math.sqrt(max(1 - square, 0) / square) * (1 if large != positive else -1)
    x, y = float(x) / grown, float(y) / grown
    middle = Affine.shift(start[0] + half[0], start[1] + half[1])
    circle = middle @ Affine.turn(rotation) @ Affine.scale(rx * grown, ry * grown) @ Affine.shift(-y * side, x * side)
    small = 2 * math.atan2(1, abs(side))
    sweep = (2 * math.pi - small if large else small) * (1 if positive else -1)
    return Arc.placed(frame @ circle, math.atan2(-y - x * side, -x + y * side), sweep)
