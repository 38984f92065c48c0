"""Routes from values that are already parsed: lists of points, arrays, records and data frames."""

import io
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from exactbeads.formats.routes.options import TABLE_OPTIONS, Options
from exactbeads.formats.routes.route import Contents, Part, Route
from exactbeads.formats.routes.tabular import table_contents, table_parts
from exactbeads.formats.table_rows import MAX_COLUMNS
from exactbeads.formats.tables import Table, decimal_mark
from exactbeads.model import limits
from exactbeads.model.errors import InputError, quoted
from exactbeads.model.grid import Grid, point_number, read_grid
from exactbeads.model.thread import _columns as coordinate_columns
from exactbeads.model.values import is_list, listed


def cell_text(value: Any) -> str:
    """A value as a table's cell. A float gets an exponent, so that its point says nothing of the cells of text."""
    if isinstance(value, str):
        return " ".join(value.split())
    if isinstance(value, float):
        text = repr(float(value))
        return text + "e0" if "." in text and "e" not in text else text
    if hasattr(value, "isoformat"):
        return str(value.isoformat())
    if isinstance(value, int) and value.bit_length() > 6000:
        return quoted(value)
    return "" if value is None else " ".join(str(value).split())


def _table(names: Sequence[Any], columns: Sequence[Sequence[Any]], options: Options, word: str) -> Table:
    limits.within(len(columns), MAX_COLUMNS, "columns")
    if not columns or not len(columns[0]):
        raise InputError("it has no points")
    for name, column in zip(names, columns):
        if len(column) != len(columns[0]):
            raise InputError(
                f"{quoted(name)} has {len(column):,} values, but {quoted(names[0])} has {len(columns[0]):,}"
            )
    texts = ["\n".join(map(cell_text, column)) for column in columns]
    rows = range(1, len(columns[0]) + 1)
    return Table(list(map(cell_text, names)), rows, texts, decimal_mark(options.decimal), word)


def column_contents(kind: str, columns: Sequence[tuple[Any, Any]], options: Options) -> Contents:
    """From pairs of a name and its values."""
    values = [listed(_precise(column), "points", limits.MAX_POINTS) for _, column in columns]
    return table_contents(kind, _table([name for name, _ in columns], values, options, "row"), options)


def _precise(column: Any) -> Any:
    """Times as text, since an array's own list would hold bare counts of some unit."""
    if getattr(getattr(column, "dtype", None), "kind", "") != "M":
        return column
    return column.astype(str).tolist()


def frame_contents(frame: Any, options: Options) -> Contents:
    if hasattr(frame, "iloc"):
        columns = [(name, frame.iloc[:, k]) for k, name in enumerate(frame.columns)]
        columns += [(frame.index.name, frame.index)] if frame.index.name is not None else []
    elif hasattr(frame, "to_pydict"):
        columns = list(frame.to_pydict().items())
    else:
        columns = [(name, frame[name].to_numpy()) for name in frame.columns]
    return column_contents("data frame", columns, options)


def list_contents(kind: str, values: Any, options: Options, *, any_width: bool = True) -> Contents:
    """From a list of points, of records with named fields, or of such lists."""
    if getattr(getattr(values, "dtype", None), "names", None):
        return column_contents(kind, [(name, values[name]) for name in values.dtype.names], options)
    rows = values if getattr(values, "ndim", 0) > 1 else listed(values, "points", limits.MAX_POINTS)
    if not len(rows):
        raise InputError("it has no points")
    first = rows[0]
    if isinstance(first, Mapping) or hasattr(first, "_asdict"):
        return table_contents(kind, _record_table(rows, options), options)
    if is_list(first) and hasattr(first, "__getitem__") and len(first) and _is_point(first[0]):
        parts = [Part((), partial(_only_route, kind, lines, options, any_width)) for lines in rows]
        return Contents(kind, parts, TABLE_OPTIONS)
    columns = coordinate_columns(rows, point_number)
    if any(getattr(options, name) is not None for name in TABLE_OPTIONS) or (len(columns) > 3 and not any_width):
        return Contents(kind, table_parts(_table([], columns, options, "point"), options), TABLE_OPTIONS)
    return Contents(kind, [Part((), lambda: Route(read_grid(columns, point_number)))])


def _is_point(value: Any) -> bool:
    return isinstance(value, Mapping) or is_list(value)


def _only_route(kind: str, values: Any, options: Options, any_width: bool) -> Route:
    first, *others = list_contents(kind, values, options, any_width=any_width).parts
    if others:
        raise InputError("its lists are nested too deeply to be points")
    return first.build()


def record_points(records: Sequence[Any]) -> Grid:
    """The "points" of the project's JSON, where each is an object such as {"x": 1, "y": 2}."""
    first, *others = table_parts(_record_table(records, Options()), Options())
    route = first.build()
    if others or route.crs:
        raise InputError('"points" holds one route in lengths; give other records as a bare list')
    return route.points


def _record_table(rows: Sequence[Any], options: Options) -> Table:
    records = [_fields(row, index) for index, row in enumerate(rows)]
    names = list(dict.fromkeys(name for record in records for name in record))
    limits.within(len(names), 1000, "fields")
    return _table(names, [[record.get(name) for record in records] for name in names], options, "point")


def _fields(record: Any, index: int, prefix: str = "") -> dict[str, Any]:
    """With {"position": {"x": 1}} as "position.x"."""
    record = record._asdict() if hasattr(record, "_asdict") else record
    if not isinstance(record, Mapping):
        raise InputError(f"{point_number(index)}: {quoted(record)} has no named fields, as the first point has")
    fields = {}
    for key, value in record.items():
        nested = isinstance(value, Mapping) and prefix.count(".") < 4
        fields.update(_fields(value, index, f"{prefix}{key}.") if nested else {f"{prefix}{key}": value})
    return fields


def npy_contents(data: bytes, options: Options) -> Contents:
    import numpy

    try:
        array = numpy.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # a damaged header fails in many ways
        raise InputError(f"not a readable .npy array of numbers ({str(error)[:100]})") from None
    limits.within(len(array) if array.ndim else 0, limits.MAX_POINTS, "points")
    if not array.size:
        raise InputError("it has no points")
    return list_contents("NumPy array", array, options, any_width=False)
