"""From an xlsx file to its sheets."""

import re
import warnings
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from interlock.errors import FileError, Problem
from interlock.tables.archives import repack, unpack
from interlock.tables.cells import tidy
from interlock.tables.sheets import Budget, Cell, Row, Sheet, Unreadable

_FORMULA = re.compile(rb"<(?:\w{1,9}:)?f[ >]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}(\d{1,7}):[A-Z]{1,3}\d{1,7})"')
_UNCALCULATED = Unreadable("is a formula with no saved result; open the workbook and save it again")


def read_sheets(data: bytes, file: str) -> list[Sheet]:
    """The sheets that hold anything, the visible ones first."""
    # It warns of styles and extensions that it would lose on saving, and nothing is saved here.
    warnings.filterwarnings("ignore", module=r"openpyxl\.")
    try:
        return [sheet for sheet in _sheets(unpack(data, file), file) if sheet.rows]
    except (FileError, ImportError):
        raise
    except Exception as error:  # zipfile and openpyxl meet damage with errors of every kind.
        message = "is a damaged or incomplete workbook; save it again as .xlsx or CSV"
        raise FileError([Problem(message, file=file)]) from error


def _sheets(parts: dict[str, bytes], file: str) -> Iterator[Sheet]:
    from openpyxl.reader.excel import ExcelReader

    def load(results: bool) -> Any:
        reader = ExcelReader(repack(parts), read_only=True, data_only=results, keep_links=False)
        reader.read_manifest()
        reader.read_workbook()
        # openpyxl would pass over a missing part, and parse a shared one for each of its sheets.
        sources = {link.target for _, link in reader.parser.find_sheets()}
        if len(sources & parts.keys()) < len(reader.parser.sheets):
            raise ValueError("a sheet has no part of its own")
        reader.read()
        for sheet in reader.wb.worksheets:
            sheet.reset_dimensions()  # Some programs understate them.
        return reader.wb

    book, formulas = load(results=True), None
    budget = Budget(file)
    for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
        source = parts[sheet._worksheet_path]
        # openpyxl gives a formula or its result, and a missing result looks like an empty cell.
        written: Iterator[Any] = repeat(())
        if _FORMULA.search(source):
            formulas = formulas or load(results=False)
            written = iter(formulas[sheet.title].values)
        rows = []
        for line, (raw, typed) in enumerate(zip(sheet.rows, written, strict=False), 1):
            budget.spend(1, len(raw), len(raw), line)
            cells = [_value(*pair) for pair in zip(raw, typed or repeat(None), strict=False)]
            if any(cell != "" for cell in cells):
                rows.append(Row(line, cells))
        merged = [(int(line), cells.decode()) for cells, line in _MERGED.findall(source)]
        yield Sheet(rows, sheet.title, book.epoch.date(), merged)


def _value(cell: Any, formula: object) -> Cell:
    value: Cell | None = cell.value
    if value is None:
        return _UNCALCULATED if formula and cell.data_type != "str" else ""
    if cell.data_type == "e":
        return Unreadable(f"holds the spreadsheet error {value}")
    if isinstance(value, bool):
        return str(value).upper()
    return tidy(value) if isinstance(value, str) else value
