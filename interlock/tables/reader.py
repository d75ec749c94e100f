"""The one reader of users' tables: CSV or xlsx, told apart by content."""

from collections.abc import Sequence
from pathlib import Path

from interlock.errors import FileError, Problem
from interlock.files import check_size, decode, read_bytes
from interlock.tables.body import Body
from interlock.tables.cells import listed
from interlock.tables.columns import Table
from interlock.tables.delimited import delimiters, split_rows
from interlock.tables.headers import Column, Header, find_header
from interlock.tables.sheets import MAX_BYTES, Sheet
from interlock.tables.workbooks import read_sheets

__all__ = ["MAX_BYTES", "Column", "Table", "load_table", "read_table"]

_NOT_TABLES = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a gzip archive",
}


def load_table(path: Path, columns: Sequence[Column], *, keep_others: bool = False) -> Table:
    return read_table(read_bytes(path, MAX_BYTES), str(path), columns, keep_others=keep_others)


def read_table(
    data: bytes, file: str, columns: Sequence[Column], *, keep_others: bool = False
) -> Table:
    """Find the table that has these columns. Read its values, then call `Table.check`.

    Other columns get a warning or, with `keep_others`, are listed in `Table.others`.
    """
    check_size(data, file, MAX_BYTES)
    if is_workbook(data, file):
        sheets, warnings = read_sheets(data, file), list[Problem]()
    else:
        text, warnings = decode(data, file)
        check_text(text, file)
        sheets = [Sheet(list(split_rows(text, delimiter_of(text, file, columns), file)))]
    sheet, body = find_table(sheets, file, columns, warnings)
    body.table.rows = body.take(sheet.rows)
    body.finish(keep_others=keep_others)
    return body.table


def is_workbook(start: bytes, file: str) -> bool:
    """False for what may be CSV. A file of any other known kind is refused."""
    for mark, kind in _NOT_TABLES.items():
        if start.startswith(mark):
            raise FileError([Problem(f"is {kind}; save it as plain .xlsx or CSV", file=file)])
    return start.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def check_text(text: str, file: str, first_line: int = 1) -> None:
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + first_line
        raise FileError([Problem("holds binary data, not CSV or .xlsx", file=file, line=line)])


def delimiter_of(text: str, file: str, columns: Sequence[Column]) -> str:
    """Counting delimiters is fooled by titles and decimal commas; the header is not."""
    return max(
        delimiters(text), key=lambda one: find_header(split_rows(text, one, file), columns).fit
    )


def find_table(
    sheets: Sequence[Sheet], file: str, columns: Sequence[Column], warnings: Sequence[Problem]
) -> tuple[Sheet, Body]:
    """The sheet that has these columns, and its table, which has no rows yet."""
    if not (found := [(sheet, find_header(sheet.rows, columns)) for sheet in sheets if sheet.rows]):
        raise FileError([Problem("is empty", file=file)])
    sheet, header = max(found, key=lambda pair: pair[1].fit)
    if header.missing:
        raise FileError(_missing(sheet, header, file))

    table = Table(file, header.line, sheet.epoch)
    table.required = {column.name for column in columns if column.required}
    for warning in warnings:
        table.warn(warning.message, warning.line)
    if unread := [other.name or "" for other in sheets if other is not sheet]:
        table.warn(f"only the sheet {sheet.name!r} is read, not {listed(unread)}")
    return sheet, Body(table, header, sheet)


def _missing(sheet: Sheet, header: Header, file: str) -> list[Problem]:
    has = listed([heading for heading in header.headings if heading]) or "none"
    problems = [
        Problem(f"there is no column {name!r}; the headings are {has}", file=file, line=header.line)
        for name in header.missing
    ]
    # An open quote may have swallowed the header.
    return problems + [Problem(r.fault, file=file, line=r.line) for r in sheet.rows[:5] if r.fault]
