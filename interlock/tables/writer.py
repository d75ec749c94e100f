"""Writing a table as CSV or xlsx, with users' text kept as text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time

from interlock.errors import InputError

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [f"'{c}" if isinstance(c, str) and c.startswith(FORMULA_STARTS) else c for c in row]
        for row in rows
    )
    return buffer.getvalue()


def table_bytes(rows: Iterable[Sequence[object]], suffix: str) -> bytes:
    """A `.csv` or `.xlsx` file. Without its mark, Excel garbles a CSV file's Turkish letters."""
    match suffix.lower():
        case ".csv":
            return csv_text(rows).encode("utf-8-sig", errors="replace")
        case ".xlsx":
            return _xlsx_bytes(rows)
    raise InputError(f"a table is written as .csv or .xlsx, not as {suffix!r}")


def _xlsx_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook()
    sheet = book.worksheets[0]
    for line, row in enumerate(rows, 1):
        for place, value in enumerate(row, 1):
            if value is None:
                continue
            cell = sheet.cell(line, place, _storable(value))
            if isinstance(cell.value, str):
                cell.data_type = "s"  # Or "=1+1" would be a formula and "#N/A" an error.
            # Excel shows #### for a date that is wider than its column.
            column = sheet.column_dimensions[get_column_letter(place)]
            column.width = max(column.width, min(len(str(value)) + 2, 50))
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _storable(value: object) -> str | float | date:
    """Excel has no time zones and no infinity, so those go in as text."""
    if isinstance(value, datetime | time) and value.tzinfo:
        return value.isoformat()
    if isinstance(value, int | date) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return _NOT_IN_XML.sub("\ufffd", str(value))
