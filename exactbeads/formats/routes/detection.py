"""Which reader a source needs. A file is judged by its content, never by its name.

Each reader is imported when its format is met, which keeps the start of a command quick.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from exactbeads.formats.files import decode, parse_json
from exactbeads.formats.problem_json import problem_from_json
from exactbeads.formats.routes.options import Options
from exactbeads.formats.routes.route import Contents, Part, Route
from exactbeads.formats.routes.units import METRES
from exactbeads.model import limits
from exactbeads.model.errors import InputError, LimitError, located
from exactbeads.model.problem import threads_of
from exactbeads.model.thread import Thread
from exactbeads.model.values import is_list

MAX_UNPACKED_BYTES = 1 << 28
MAX_STRUCTURED_BYTES = 1 << 28  # of XML or DXF, whose trees take many times the room of their text
MAX_MEMBERS = 10_000

_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old Excel (.xls) or a password-protected file; save it as .xlsx or CSV",
    b"AC10": "a DWG drawing; save it as DXF",
    b"\x00\x00\x27\x0a": "a shapefile; export it as GeoJSON",
    b"SQLite format 3": "a GeoPackage or another database; export the route as GeoJSON",
    b"%PDF": "a PDF; export the drawing as SVG or DXF",
    b"\x89PNG": "a picture; trace the route and save it as SVG",
    b"\xff\xd8\xff": "a picture; trace the route and save it as SVG",
    b"PAR1": "a Parquet file; save it as CSV, or pass a data frame to exactbeads.read",
    b"MATLAB ": "a MATLAB file; save the points as CSV",
    b"ISO-10303": "a STEP model; export the route as DXF",
}
_PROBLEM_KEYS = {"points", "threads", "forbidden", "latencies"}
_DXF = re.compile(r"\s*(?:999\s*\n[^\n]*\n\s*)*0\s*\nSECTION\s")
_BRACKETED_ROWS = re.compile(r"[\[{][-+\d.eE,; \t]+[\]}],?\s*\n\s*[\[{][-+\d. ]")
_ROUTE_FILE = re.compile(r"\.(kml|gpx|tcx|geojson|json|csv|tsv|txt|wkt|svg|dxf|npy)$", re.IGNORECASE)


def file_contents(data: bytes, options: Options, packed: bool = False) -> Contents:
    if data.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")):
        if packed:
            raise InputError("it is an archive inside an archive; unpack it first")
        try:
            return _zip_contents(data, options) if data[:2] == b"PK" else file_contents(_gunzip(data), options, True)
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, UnicodeError, OverflowError) as error:
            raise InputError(f"the archive is damaged or locked ({str(error)[:100]})") from None
    if data.startswith(b"\x93NUMPY"):
        from exactbeads.formats.routes.records import npy_contents

        return npy_contents(data, options)
    if data.startswith(b"AutoCAD Binary DXF"):
        return _dxf_contents(data, options)
    for mark, what in _NOT_READ.items():
        if data.startswith(mark) and (b"\0" in data[:999] or mark[:1] in b"%I"):
            raise InputError(f"this is {what}")
    if data[8:12] == b".FIT":
        raise InputError("this is a FIT recording; export it as GPX")
    return _text_contents(decode(data), options)


def _gunzip(data: bytes) -> bytes:
    import gzip

    with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
        # Measured first, so that a refusal takes no memory.
        if file.seek(MAX_UNPACKED_BYTES + 1) > MAX_UNPACKED_BYTES:
            raise LimitError(f"unpacked, it is past the limit of {MAX_UNPACKED_BYTES:,} bytes")
    return gzip.decompress(data)


def _zip_contents(data: bytes, options: Options) -> Contents:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        limits.within(len(members), MAX_MEMBERS, "files in an archive")
        limits.within(sum(member.file_size for member in members), MAX_UNPACKED_BYTES, "unpacked bytes")
        if any(
            m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or m.header_offset < 0 for m in members
        ):
            raise zipfile.BadZipFile("it is not packed by deflate")

        def unpacked(name: str) -> bytes:
            with archive.open(name) as file:  # with a size, no more is unpacked than the archive declares
                return file.read(archive.getinfo(name).file_size)

        names = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
        if any(name.startswith("xl/") for name in names):
            from exactbeads.formats.routes.spreadsheet import xlsx_contents

            sheets = (unpacked(name) for name in names if name.startswith("xl/worksheets/"))
            return xlsx_contents(data, options, any(re.search(rb"<(?:\w+:)?f[ >]", sheet) for sheet in sheets))
        if "content.xml" in names:
            raise InputError("this is an OpenDocument file; save it as .xlsx or CSV")
        routes = [name for name in names if name.lower().endswith(".kml")] or list(filter(_ROUTE_FILE.search, names))
        routes = ["shapes.txt"] if "shapes.txt" in routes else routes  # a transit feed
        if not routes:
            raise InputError("the archive holds no route file" + "; export a shapefile as GeoJSON" * (b".shp" in data))
        whole = Contents("")
        for name in routes:
            with located(name[:100]):
                found = file_contents(unpacked(name), options, True)
            if len(routes) == 1:
                return found
            whole.parts += [Part((name, *part.names), part.build) for part in found.parts]
            whole = replace(whole, format=found.format, takes=found.takes, skipped=whole.skipped + found.skipped)
        return whole


def _dxf_contents(content: str | bytes, options: Options) -> Contents:
    from exactbeads.formats.routes.dxf import dxf_contents

    limits.within(len(content), MAX_STRUCTURED_BYTES, "bytes of DXF")
    return dxf_contents(content, options)


def _text_contents(text: str, options: Options) -> Contents:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if fenced := re.fullmatch(r"\s*+```\w*(\n.*)```\s*", text, re.DOTALL):  # pasted from a chat or a wiki
        text = fenced[1]
    first = re.search(r"[^\s\x1e]", text)
    if not first:
        raise InputError("it is empty")
    head = text[first.start() : first.start() + 4000]
    if head.startswith("version https://git-lfs"):
        raise InputError("this is a Git LFS pointer, not the file itself; run git lfs pull")
    if re.match(r"<[?!]|<[\w:]+(?:\s+[\w:]+\s*=|>\s*<|\s*/>)", head):
        return _xml_contents(text, options)
    if re.match(r'\{(?!\s*[-+.\d])|\[\s*(?:[\[\]{"]|$)|\[[^\]]*\]\s*$', head) and not _BRACKETED_ROWS.match(head):
        return _json_contents(text, options)
    if re.match(r'(?:(?://|#).*\s++)++\{\s*"', head):
        raise InputError('line 1: JSON cannot hold comments; put remarks under the key "comment"')
    if re.search(r"^v +[-.\d]", head, re.MULTILINE) and re.search(r"\n[lf] +\d", text):
        raise InputError("this is an OBJ model; export the curve as DXF, or its points as CSV")
    if _DXF.match(head):
        return _dxf_contents(text, options)
    from exactbeads.formats.routes.tabular import table_contents
    from exactbeads.formats.routes.wkt import is_wkt, wkt_contents
    from exactbeads.formats.tables import parse_table

    if options.columns is None and is_wkt(text):
        return wkt_contents(text)
    return table_contents("table", parse_table(text, decimal=options.decimal), options)


def _xml_contents(text: str, options: Options) -> Contents:
    from exactbeads.formats.routes import gps, svg
    from exactbeads.formats.routes.markup import parse_xml

    limits.within(len(text), MAX_STRUCTURED_BYTES, "bytes of XML")
    if re.search(r"<(?:!doctype )?html", text[:500], re.IGNORECASE):
        raise InputError("this is a web page, not a route file; download the file itself")
    root = parse_xml(text)
    readers = {"gpx": gps.gpx_contents, "trainingcenterdatabase": gps.tcx_contents, "svg": svg.svg_contents}
    readers |= dict.fromkeys(("kml", "document", "folder", "placemark"), gps.kml_contents)
    if root.tag not in readers:
        raise InputError(f"it is XML of the kind <{root.tag[:40]}>, not GPX, TCX, KML or SVG")
    return readers[root.tag](root, options)


def _json_contents(text: str, options: Options) -> Contents:
    lines = text.replace("\x1e", "").strip().split("\n") if re.search(r"\}[ \t]*\n[\s\x1e]*\{", text[: 1 << 22]) else []
    if not lines or not all(line.startswith("{") for line in lines if line):
        return _document_contents("JSON", parse_json(text), options)
    documents = []
    for number, line in enumerate(lines, 1):  # one object on each line
        with located(f"record {number}"):
            documents += [parse_json(line)] if line else []
    return _document_contents("JSON", documents, options)


def _document_contents(kind: str, document: Any, options: Options) -> Contents:
    if isinstance(document, Mapping) and "type" not in document and _PROBLEM_KEYS & set(document):
        return _problem_contents(kind, document, options)
    from exactbeads.formats.routes.columns import heading
    from exactbeads.formats.routes.geojson import geojson_contents, is_geojson
    from exactbeads.formats.routes.records import column_contents, list_contents

    if is_geojson(document):
        return geojson_contents([document], options)
    if not isinstance(document, Mapping):
        if isinstance(document, list) and document and is_geojson(document[0]):
            return geojson_contents(document, options)
        return list_contents(kind, document, options)
    if document.get("type") == "Topology":
        raise InputError("this is TopoJSON; convert it to GeoJSON")
    named = options.columns is not None or sum(bool(heading(str(key)).axis) for key in document) > 1
    if named and all(map(is_list, document.values())):
        return column_contents(kind, list(document.items()), options)
    return _problem_contents(kind, document, options)  # which names the key that is wrong


def _problem_contents(kind: str, document: Mapping[str, Any], options: Options) -> Contents:
    if isinstance(points := document.get("points"), list) and points and isinstance(points[0], Mapping):
        from exactbeads.formats.routes.records import record_points

        document = {**document, "points": record_points(points)}
    problem = problem_from_json(dict(document), separation=options.separation, speed=options.speed)
    unit = document.get("unit")
    unit = unit if isinstance(unit, str) and (unit in METRES or unit in ("px", "pt")) else ""
    entries = document.get("threads") or [{}]
    names = [name if isinstance(name := entry.get("name"), str) else "" for entry in entries]
    parts = [Part((name,), partial(_thread_route, t, unit)) for name, t in zip(names, threads_of(problem))]
    return Contents(kind, parts, problem=problem)


def _thread_route(thread: Thread, unit: str) -> Route:
    return Route(thread._grid, times=thread._times, speeds=thread._speeds, speed=thread.speed, unit=unit)


def object_contents(source: Any, options: Options) -> Contents:
    from exactbeads.formats.routes.geojson import geojson_contents
    from exactbeads.formats.routes.records import frame_contents, list_contents

    if isinstance(source, Mapping):
        return _document_contents("mapping", source, options)
    if hasattr(source, "geom_type") and isinstance(source.geom_type, str):
        import shapely

        # Its __geo_interface__ would pass M off as Z.
        crs = f"EPSG:{code}" if (code := shapely.get_srid(source)) > 0 else None
        flat = source if source.has_z else shapely.force_2d(source)
        return replace(geojson_contents([flat.__geo_interface__], options, crs), format="shapely geometry")
    if hasattr(source, "__geo_interface__"):
        crs = str(source.crs) if getattr(source, "crs", None) else None
        return replace(geojson_contents([source.__geo_interface__], options, crs), format="geometry")
    if hasattr(source, "columns"):
        return frame_contents(source, options)
    if not is_list(source):
        raise InputError(f"a route cannot be read from a {type(source).__name__}; give a file's name, or points")
    return list_contents("points", source, options)
