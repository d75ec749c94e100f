"""The one reader of users' tables: CSV or xlsx, told apart by content."""

from collections.abc import Sequence
from pathlib import Path

from interlock.errors import FileError, Problem
from interlock.files import check_size, decode, read_bytes
from interlock.tables.cells import shown
from interlock.tables.columns import Table
from interlock.tables.delimited import delimiters, split_rows
from interlock.tables.headers import Column, Header, find_header
from interlock.tables.sheets import MAX_BYTES, Row, Sheet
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
    sheets, warnings = _sheets(data, file, columns)
    if not sheets:
        raise FileError([Problem("is empty", file=file)])
    found = [(sheet, find_header(sheet.rows, columns)) for sheet in sheets]
    sheet, header = max(found, key=lambda pair: pair[1].fit)
    if header.missing:
        raise FileError(_missing(sheet, header, file))

    table = Table(file, header.line, sheet.epoch)
    table.required = {column.name for column in columns if column.required}
    for warning in warnings:
        table.warn(warning.message, warning.line)
    if unread := [other.name or "" for other in sheets if other is not sheet]:
        table.warn(f"only the sheet {sheet.name!r} is read, not {_listed(unread)}")
    _take_rows(table, sheet, header)
    _take_columns(table, header, keep_others)
    return table


def _sheets(data: bytes, file: str, columns: Sequence[Column]) -> tuple[list[Sheet], list[Problem]]:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_sheets(data, file), []
    for start, kind in _NOT_TABLES.items():
        if data.startswith(start):
            raise FileError([Problem(f"is {kind}; save it as plain .xlsx or CSV", file=file)])
    text, warnings = decode(data, file)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise FileError([Problem("holds binary data, not CSV or .xlsx", file=file, line=line)])
    # Counting delimiters is fooled by titles and decimal commas; the header is not.
    delimiter = max(
        delimiters(text), key=lambda one: find_header(split_rows(text, one, file), columns).fit
    )
    rows = list(split_rows(text, delimiter, file))
    return [Sheet(rows)] if rows else [], warnings


def _missing(sheet: Sheet, header: Header, file: str) -> list[Problem]:
    has = _listed([heading for heading in header.headings if heading]) or "none"
    problems = [
        Problem(f"there is no column {name!r}; the headings are {has}", file=file, line=header.line)
        for name in header.missing
    ]
    # An open quote may have swallowed the header.
    return problems + [Problem(r.fault, file=file, line=r.line) for r in sheet.rows[:5] if r.fault]


def _take_rows(table: Table, sheet: Sheet, header: Header) -> None:
    width = len(header.headings)
    skipped: list[Row] = []
    uneven: list[Row] = []
    for row in sheet.rows:
        if row.line == header.line:
            continue
        if row.line < header.line or row.cells == header.headings:
            skipped.append(row)
        elif row.fault:
            table.refuse(row.fault, row.line)
        elif sheet.name is None and any(row.cells[width:]):
            message = f"has {len(row.cells)} cells but the header has {width}"
            table.refuse(f"{message}; put quotes round a value that holds the separator", row.line)
        else:
            table.rows.append(row)
            if sheet.name is None and len(row.cells) != width:
                uneven.append(row)

    if skipped:
        message = f"skipped as a title or a repeated header{_and_more(len(skipped))}"
        table.warn(message, skipped[0].line)
    if uneven:
        message = f"has {len(uneven[0].cells)} cells but the header has {width}"
        table.warn(f"{message}{_and_more(len(uneven))}; check its columns", uneven[0].line)
    if merged := sorted(block for block in sheet.merged if block[0] > header.line):
        blocks = _listed([cells for _, cells in merged])
        table.warn(
            f"merged cells count only for their first row and column: {blocks}", merged[0][0]
        )
    if len(skipped) + 1 == len(sheet.rows):
        table.refuse("there are no rows below the header", header.line)


def _take_columns(table: Table, header: Header, keep_others: bool) -> None:
    for name, places in header.places.items():
        table.places[name] = places[0]
        if len(places) > 1:
            both = _listed([header.headings[place] for place in places])
            table.refuse(f"more than one column gives it: {both}; keep one", header.line, name)

    known = {place for places in header.places.values() for place in places}
    named = {place: heading for place, heading in enumerate(header.headings) if heading}
    others = {place: heading for place, heading in named.items() if place not in known}
    if keep_others:
        for place, heading in others.items():
            if table.places.setdefault(heading, place) == place:
                table.others.append(heading)
            else:
                table.refuse("more than one column has this heading", header.line, heading)
    elif others:
        table.warn(f"columns that are not used: {_listed(list(others.values()))}", header.line)

    unnamed: dict[int, int] = {}
    for row in table.rows:
        for place, cell in enumerate(row.cells):
            if cell != "" and place not in named:
                unnamed.setdefault(place, row.line)
    for place, line in unnamed.items():
        table.warn(f"column {place + 1} has no heading, so it is not used", line)


def _listed(words: list[str], most: int = 20) -> str:
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(map(shown, words[:most])) + rest


def _and_more(rows: int) -> str:
    return f" ({rows} such rows)" if rows > 1 else ""
