"""Routes from the sheets of an xlsx workbook."""

import io
import warnings
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from exactbeads.formats.routes.options import TABLE_OPTIONS, Options
from exactbeads.formats.routes.records import cell_text
from exactbeads.formats.routes.route import Contents, Part, Route
from exactbeads.formats.routes.tabular import table_parts
from exactbeads.formats.table_layout import NoNumbersError
from exactbeads.formats.tables import table_from_rows
from exactbeads.model import limits
from exactbeads.model.errors import InputError, LimitError
from exactbeads.model.extras import require

MAX_SHEET_CELLS = 20_000_000


def xlsx_contents(data: bytes, options: Options, has_formulas: bool) -> Contents:
    require("defusedxml", "xlsx", "reading xlsx")  # openpyxl refuses XML entities only if this is present
    openpyxl = require("openpyxl", "xlsx", "reading xlsx")
    contents = Contents("xlsx", takes=TABLE_OPTIONS)

    def opened(values: bool) -> Any:
        return closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False))

    try:
        with warnings.catch_warnings(action="ignore"), opened(True) as book, opened(not has_formulas) as formulas:
            for sheet, twin in zip(book.worksheets, formulas.worksheets):
                if sheet.sheet_state == "visible":
                    _add_sheet(contents, sheet.title, _rows(sheet, twin if has_formulas else None), options)
                else:
                    contents.skipped["hidden sheet"] += 1
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        raise InputError(f"not a readable xlsx workbook ({type(error).__name__}: {str(error)[:100]})") from None
    return contents


def _rows(sheet: Any, formulas: Any) -> Iterator[list[str]]:
    def values(source: Any) -> Any:
        source.reset_dimensions()  # some writers state a wrong size
        return source.iter_rows(values_only=True)

    cells, twins = 0, values(formulas) if formulas else None
    for row in values(sheet):
        cells += len(row) + 1
        limits.within(cells, MAX_SHEET_CELLS, "cells")
        written = next(twins) if twins else row
        # A formula that was never calculated has no value, and its row must not pass for a blank one.
        yield [
            "#UNCALCULATED!" if value is None and source else cell_text(value) for value, source in zip(row, written)
        ]


def _add_sheet(contents: Contents, title: str, rows: Iterator[list[str]], options: Options) -> None:
    try:
        table = table_from_rows(rows, decimal=options.decimal)
        if options.columns is None and sum(map(table.holds_numbers, range(table.width))) < 2:
            raise NoNumbersError
        parts = table_parts(table, options)
    except NoNumbersError:
        contents.skipped["sheet without two columns of numbers"] += 1
        return
    except LimitError:
        raise
    except InputError as error:
        parts = [_failing(error)]
    contents.parts += [Part((title, *part.names), part.build) for part in parts]


def _failing(error: InputError) -> Part:
    def build() -> Route:
        raise error

    return Part((), build)
