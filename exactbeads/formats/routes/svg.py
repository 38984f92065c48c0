"""Routes from SVG: each visible subpath or shape is a part."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from exactbeads.formats.routes import svg_paths
from exactbeads.formats.routes.affine import Affine
from exactbeads.formats.routes.curves import MAX_DRAWN_PIECES, flattened
from exactbeads.formats.routes.markup import MAX_DEPTH, Element
from exactbeads.formats.routes.options import Options
from exactbeads.formats.routes.route import Contents, Part
from exactbeads.formats.routes.svg_paths import PIXELS, Command
from exactbeads.model import limits
from exactbeads.model.errors import InputError, located, quoted

_SHAPES = ("path", "line", "polyline", "polygon", "rect", "circle", "ellipse")
_GROUPS = ("svg", "g", "a", "switch", "use")
_STYLED = ("display", "visibility", "opacity", "transform", "transform-origin", "transform-box")
_SELECTOR = re.compile(r"(\*|[\w-]*)((?:[.#][\w-]+)*)")

Size = tuple[Any, Any]  # of a viewport; None where only a window would say


@dataclass(frozen=True)
class _Context:
    frame: Affine
    size: Size
    names: tuple[str, ...] = ()
    visible: bool = True
    user: Element | None = None  # the <use> that draws this element


def svg_contents(root: Element, options: Options) -> Contents:
    with located(f"line {root.line}"):
        unit, context = _page(root)
    drawing = _Drawing(root, options, unit)
    limits.within(drawing.weight(root, 0), MAX_DRAWN_PIECES, "drawn pieces")
    drawing.visit(root, context)
    return drawing.contents


def _page(root: Element) -> tuple[str, _Context]:
    """Lengths are in the unit of the page's width if a viewBox ties the drawing to it, and else in px."""
    box = _view_box(root)
    stated = [root.attributes.get(key, "auto").strip() or "auto" for key in ("width", "height")]
    measures = [(0, "%") if text == "auto" else svg_paths.measure(text) for text in stated]
    width, height = (value * PIXELS[unit] if unit in PIXELS and value > 0 else None for value, unit in measures)
    if not box:
        return "px", _Context(Affine(), (width, height))
    unit = next((unit for value, unit in measures if unit in PIXELS and value > 0), "") or "px"
    width = width or (height * box[2] / box[3] if height else box[2])
    height = height or width * box[3] / box[2]
    return unit, _Context(_fit(root, box, width / PIXELS[unit], height / PIXELS[unit]), (box[2], box[3]))


def _view_box(element: Element) -> list[Any]:
    box = svg_paths.numbers(element.attributes.get("viewbox", ""))
    if box and (len(box) != 4 or min(box[2:]) <= 0):
        raise InputError("a viewBox needs four numbers, with a width and a height above 0")
    return box


def _fit(element: Element, box: list[Any], width: Any, height: Any) -> Affine:
    """From the viewBox to a viewport of this size."""
    rule = element.attributes.get("preserveaspectratio", "").lower()
    across, down = width / box[2], height / box[3]
    if "none" not in rule:
        across = down = (max if "slice" in rule else min)(across, down)
    halves = [0 if f"{axis}min" in rule else 2 if f"{axis}max" in rule else 1 for axis in "xy"]
    slack = Affine.shift((width - across * box[2]) * halves[0] / 2, (height - down * box[3]) * halves[1] / 2)
    return slack @ Affine.scale(across, down) @ Affine.shift(-box[0], -box[1])


def _declarations(text: str) -> dict[str, str]:
    pairs = (declaration.partition(":") for declaration in text.lower().split(";"))
    return {key.strip(): value.replace("!important", "").strip() for key, _, value in pairs if key.strip() in _STYLED}


class _Drawing:
    def __init__(self, root: Element, options: Options, unit: str) -> None:
        self.root, self.options, self.unit = root, options, unit
        self.contents = Contents("SVG")
        self.by_id = {e.attributes["id"]: e for e in reversed(list(root.walk())) if "id" in e.attributes}
        self.weights: dict[Element, int] = {}
        self.rules: dict[str, list[tuple[tuple[int, ...], set[str], dict[str, str]]]] = defaultdict(list)
        self._read_style_sheet("".join(element.text for element in root.walk() if element.tag == "style"))

    def _read_style_sheet(self, sheet: str) -> None:
        sheet = re.sub(r"/\*.*?(?:\*/|\Z)", "", sheet, flags=re.DOTALL)
        for order, rule in enumerate(sheet.split("}")):
            selectors, _, body = rule.rpartition("{")
            declared = _declarations(body)
            for selector in selectors.split(",") if declared else ():
                found = _SELECTOR.fullmatch(selector.strip())
                if not found:
                    self.contents.notes.append(f"the style rule {quoted(selector.strip())} is not applied")
                    continue
                marks = {*re.findall(r"[.#][\w-]+", found[2]), found[1].lower() or "*"}
                rank = (found[2].count("#"), found[2].count("."), len(found[1].strip("*")[:1]), order)
                self.rules[min(marks - {"*"}, default="*")].append((rank, marks, declared))

    def _style(self, element: Element) -> dict[str, str]:
        own = element.attributes
        marks = {"*", element.tag, f"#{own.get('id')}", *(f".{name}" for name in own.get("class", "").split())}
        style = {key: own[key].strip() for key in _STYLED if key in own}
        matching = [rule for mark in marks for rule in self.rules.get(mark, ()) if rule[1] <= marks]
        for _, _, declared in sorted(matching, key=lambda rule: rule[0]):
            style.update(declared)
        return style | _declarations(own.get("style", ""))

    def _members(self, element: Element) -> list[Element]:
        if element.tag == "switch":  # it draws its first child that needs no extension
            drawn = [child for child in element.all(*_SHAPES, *_GROUPS) if "requiredextensions" not in child.attributes]
            return drawn[:1]
        if element.tag != "use":
            return element.children if element.tag in (*_GROUPS, "symbol") else []
        link = next((value for key, value in element.attributes.items() if key.rpartition(":")[2] == "href"), "")
        return [self.by_id[link[1:]]] if link.startswith("#") and link[1:] in self.by_id else []

    def weight(self, element: Element, depth: int) -> int:
        """About how many pieces the element draws, found without drawing them."""
        if element not in self.weights:
            limits.within(depth, MAX_DEPTH, f"levels of groups and reuse (does line {element.line} use itself?)")
            data = element.attributes.get("d") or element.attributes.get("points", "")
            members = [self.weight(member, depth + 1) for member in self._members(element)]
            self.weights[element] = 4 + len(data) // 16 + sum(members)
        return self.weights[element]

    def visit(self, element: Element, context: _Context, depth: int = 0) -> None:
        limits.within(depth, MAX_DEPTH, "levels of groups and reuse")
        if element.tag in ("text", "image"):
            self.contents.skipped[element.tag] += 1
        if element.tag not in (*_SHAPES, *_GROUPS) and not (element.tag == "symbol" and context.user):
            return
        style = self._style(element)
        shown = {"hidden": False, "collapse": False, "visible": True}.get(style.get("visibility", ""), context.visible)
        unseen = style.get("display") == "none" or re.fullmatch(r"0*\.?0+%?", style.get("opacity", "")[:20])
        if unseen or (element.tag in _SHAPES and not shown):
            self.contents.skipped["hidden element"] += 1
            return
        name = element.attributes.get("inkscape:label") or element.attributes.get("id") or element.value("title")
        names = (*context.names, name) if name and element is not self.root else context.names
        with located(f"line {element.line}, <{element.tag}>"):
            inner = self._placed(element, style, replace(context, names=names, visible=shown))
            if element.tag in _SHAPES:
                for stroke in svg_paths.strokes(list(_outline(element, inner.size)), inner.frame):
                    build = partial(flattened, stroke, self.options.flatten, self.unit)
                    self.contents.parts.append(Part(names or (element.tag,), build))
        members = self._members(element)
        if element.tag == "use" and not members:
            self.contents.skipped["link to another file or to nothing"] += 1
        for member in members:
            self.visit(member, replace(inner, user=element if element.tag == "use" else None), depth + 1)

    def _placed(self, element: Element, style: dict[str, str], context: _Context) -> _Context:
        frame, size = context.frame, context.size
        if "transform" in style:
            own = svg_paths.transform(style["transform"])
            if style.get("transform-box", "view-box") != "view-box":
                raise InputError("transform-box is not read; apply the transform to the points")
            if origin := style.get("transform-origin", "").replace("center", "50%").split():
                x, y = map(svg_paths.length, [*origin, "50%"][:2], size)
                own = Affine.shift(x, y) @ own @ Affine.shift(-x, -y)
            frame = frame @ own
        if element is self.root or element.tag not in ("use", "svg", "symbol"):
            return replace(context, frame=frame)
        frame = frame @ Affine.shift(*_lengths(element.attributes, size, "x", "y"))
        if element.tag != "use" and (box := _view_box(element)):
            stated = {"width": "100%", "height": "100%"} | element.attributes
            stated |= context.user.attributes if context.user else {}
            frame, size = frame @ _fit(element, box, *_lengths(stated, size, "width", "height")), (box[2], box[3])
        return replace(context, frame=frame, size=size)


def _lengths(attributes: dict[str, str], size: Size, *keys: str) -> list[Any]:
    """Attributes that run across and down in turn."""
    return [svg_paths.length(attributes.get(key, "").strip() or "0", size[k % 2]) for k, key in enumerate(keys)]


def _outline(element: Element, size: Size) -> Iterator[Command]:
    own = {key: value for key, value in element.attributes.items() if value != "auto"}
    if element.tag == "path":
        yield from svg_paths.commands(own.get("d", ""))
    elif element.tag == "line":
        ends = _lengths(own, size, "x1", "y1", "x2", "y2")
        yield from (("M", ends[:2]), ("L", ends[2:]))
    elif element.tag in ("polyline", "polygon"):
        values = svg_paths.numbers(own.get("points", ""))
        if len(values) % 2:
            raise InputError("its points have an odd count of numbers")
        yield from (("L" if k else "M", values[k : k + 2]) for k in range(0, len(values), 2))
        yield from [("Z", [])] if element.tag == "polygon" and values else []
    else:
        yield from _rounded_box(element.tag, own, size)


def _rounded_box(tag: str, own: dict[str, str], size: Size) -> Iterator[Command]:
    """A rectangle, a circle or an ellipse, from the start and in the direction that SVG gives it."""
    if tag == "circle":
        diagonal = None if None in size else ((size[0] ** 2 + size[1] ** 2) / 2) ** 0.5
        rx = ry = svg_paths.length(own.get("r", "0"), diagonal)
    else:
        rx, ry = _lengths({"rx": own.get("ry", "0"), "ry": own.get("rx", "0")} | own, size, "rx", "ry")
    if tag != "rect":
        x, y = _lengths(own, size, "cx", "cy")
        if min(rx, ry) > 0:
            yield "M", [x + rx, y]
            yield from (("A", [rx, ry, 0, 0, 1, x + a * rx, y + b * ry]) for a, b in ((0, 1), (-1, 0), (0, -1), (1, 0)))
        return
    x, y, width, height = _lengths(own, size, "x", "y", "width", "height")
    if min(width, height) > 0:
        rx, ry = (min(rx, width / 2), min(ry, height / 2)) if min(rx, ry) > 0 else (0, 0)
        across, down = width - 2 * rx, height - 2 * ry
        yield "M", [x + rx, y]
        for side, corner in (([across, 0], [rx, ry]), ([0, down], [-rx, ry])):
            yield from (("l", side), ("a", [rx, ry, 0, 0, 1, *corner]))
        for side, corner in (([-across, 0], [-rx, -ry]), ([0, -down], [rx, -ry])):
            yield from (("l", side), ("a", [rx, ry, 0, 0, 1, *corner]))
