"""Routes from DXF: the lines and curves of model space, joined into chains layer by layer."""

import io
import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import product
from typing import Any

from exactbeads.formats.routes.affine import Affine
from exactbeads.formats.routes.chains import chained
from exactbeads.formats.routes.curves import MAX_DRAWN_PIECES, Stroke, default_tolerance, extent, flattened
from exactbeads.formats.routes.dxf_entities import exact, own_plane, stroke_of
from exactbeads.formats.routes.options import Options
from exactbeads.formats.routes.route import Contents, Part, figure
from exactbeads.model import limits
from exactbeads.model.errors import InputError, located, quoted
from exactbeads.model.extras import require
from exactbeads.model.values import positive
from exactbeads.reals import rational

_UNITS = {1: "in", 2: "ft", 3: "mi", 4: "mm", 5: "cm", 6: "m", 7: "km", 9: "mil", 10: "yd", 13: "µm", 14: "dm"}
_UNITS[21] = "US survey foot"
_WIDEST_ROUNDING = rational("0.01")  # on a large site, a wider gap is meant

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # or its remarks would reach standard error


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # ezdxf has no one error for a damaged file
        raise InputError(f"not readable DXF ({' '.join(str(error).split())[:120] or type(error).__name__})") from None


def dxf_contents(content: str | bytes, options: Options) -> Contents:
    ezdxf = require("ezdxf", "dxf", "reading DXF")
    with _damage():
        # The library's recovering loader is not used: it drops what it cannot read.
        if isinstance(content, bytes):
            document = ezdxf.document.Drawing.load(ezdxf.lldxf.tagger.binary_tags_loader(content))
        else:
            document = ezdxf.read(io.StringIO(content.lstrip()))
        drawing = _Drawing(document, ezdxf.decode_dxf_unicode)
        limits.within(drawing.weight(document.modelspace(), 0), MAX_DRAWN_PIECES, "drawn pieces")
        drawing.gather(document.modelspace(), Affine(), "0")
        # With no header, the library would supply metres.
        stated = isinstance(content, bytes) or "$INSUNITS" in content
        unit = _UNITS.get(document.header.get("$INSUNITS", 0), "") if stated else ""
    contents = drawing.contents
    for layer, strokes in drawing.layers.items():
        size = extent([point for stroke in strokes for point in stroke.outline()])
        reach = min(default_tolerance(size), _WIDEST_ROUNDING)
        reach = reach if options.snap is None else positive(options.snap, "snap", or_zero=True)
        chains, forks = chained(strokes, float(min(reach, 1e100)))
        contents.parts += [Part((layer,), partial(flattened, chain, options.flatten, unit)) for chain in chains]
        if forks:
            contents.notes.append(f"on layer {quoted(layer)}, parts end at {forks:,} fork{'s' * (forks > 1)}")
        elif sum(chain.corners[0] != chain.corners[-1] for chain in chains) > 1:
            contents.notes.append(
                f"on layer {quoted(layer)}, ends over {figure(reach)} apart are not joined; see --snap"
            )
    return contents


class _Drawing:
    def __init__(self, document: Any, unescape: Any) -> None:
        self.contents = Contents("DXF", takes=("snap",))
        self.layers: dict[str, list[Stroke]] = defaultdict(list)
        self.unescape = unescape
        self.hidden = {layer.dxf.name.lower() for layer in document.layers if layer.is_off() or layer.is_frozen()}
        self.frozen = {layer.dxf.name.lower() for layer in document.layers if layer.is_frozen()}
        self.weights: dict[str, int] = {}
        self.seen: set[Any] = set()

    def weight(self, entities: Iterable[Any], depth: int) -> int:
        """About how many pieces the entities draw, found without drawing them."""
        limits.within(depth, limits.MAX_NESTING, "levels of blocks (does one insert itself?)")
        total = 0
        for entity in entities:
            if entity.dxftype() == "INSERT":
                name = entity.dxf.name
                if name not in self.weights:
                    self.weights[name] = self.weight(_block(entity), depth + 1)
                total += (4 + self.weights[name]) * max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
            else:
                total += 4 + len(entity if hasattr(entity, "__len__") else getattr(entity, "control_points", ()))
        return total

    def gather(self, entities: Iterable[Any], frame: Affine, outer_layer: str) -> None:
        for entity in entities:
            kind = entity.dxftype()
            layer = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
            layer = outer_layer if layer == "0" else layer  # in a block, layer 0 is that of the insert
            invisible = entity.dxf.is_supported("invisible") and entity.dxf.invisible
            if invisible or layer.lower() in (self.frozen if kind == "INSERT" else self.hidden):
                self.contents.skipped["hidden entity"] += 1
            elif kind == "INSERT":
                if _block(entity).block.is_xref:
                    self.contents.skipped["link to another file"] += 1
                for placement in _placements(entity):
                    self.gather(_block(entity), frame @ placement, layer)
            else:
                with located(f"{kind} {entity.dxf.handle} on layer {quoted(layer)}"), _damage():
                    self._add(kind, stroke_of(entity, frame), layer)

    def _add(self, kind: str, stroke: Stroke | None, layer: str) -> None:
        if stroke is None:
            self.contents.skipped[kind] += 1
        elif stroke.curves:
            # A line drawn twice would make a fork at each of its ends.
            forms = {(layer, *drawn.corners, *drawn.curves) for drawn in (stroke, stroke.backwards())}
            if forms & self.seen:
                self.contents.skipped[f"duplicate {kind}"] += 1
            else:
                self.seen.add(forms.pop())
                self.layers[self.unescape(layer)].append(stroke)


def _block(insert: Any) -> Any:
    block = insert.block()
    if block is None:
        raise InputError(f"the block {quoted(insert.dxf.name)} is inserted but not defined")
    return block


def _placements(insert: Any) -> Iterator[Affine]:
    own = insert.dxf
    placed = own_plane(insert) @ Affine.shift(*exact(own.insert)) @ Affine.turn(rational(own.rotation))
    base = exact(-_block(insert).block.dxf.base_point)
    sized = Affine.scale(*exact((own.xscale, own.yscale, own.zscale))) @ Affine.shift(*base)
    for row, column in product(range(max(own.row_count, 1)), range(max(own.column_count, 1))):
        yield placed @ Affine.shift(column * rational(own.column_spacing), row * rational(own.row_spacing)) @ sized
