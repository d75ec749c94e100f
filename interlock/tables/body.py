"""The rows below a table's header: which are used, and what to say of the rest."""

from collections import Counter
from collections.abc import Iterable

from interlock.tables.cells import listed
from interlock.tables.columns import Table
from interlock.tables.headers import Header
from interlock.tables.sheets import Row, Sheet


class Body:
    """Takes a sheet's rows, all at once or a few at a time. `finish` gives each warning once."""

    def __init__(self, table: Table, header: Header, sheet: Sheet) -> None:
        self.table = table
        self.header = header
        self.has_rows = False
        self.unnamed: dict[int, int] = {}
        """For each column with no heading, the first line on which it holds anything."""
        self._is_csv = sheet.name is None
        self._merged = sorted(block for block in sheet.merged if block[0] > header.line)
        self._counts: Counter[str] = Counter()
        self._first: dict[str, Row] = {}
        table.places |= {name: places[0] for name, places in header.places.items()}

    def silent(self) -> "Body":
        """One that takes the same rows, and says nothing of them in this table."""
        sheet = Sheet([], None if self._is_csv else "")
        return Body(Table(self.table.file, self.header.line), self.header, sheet)

    def take(self, rows: Iterable[Row]) -> list[Row]:
        """Those that hold values."""
        header, width, taken = self.header, len(self.header.headings), []
        named = {place for place, heading in enumerate(header.headings) if heading}
        for row in rows:
            if row.line == header.line:
                continue
            if row.line < header.line or row.cells == header.headings:
                self._count("skipped", row)
                continue
            self.has_rows = True
            if row.fault:
                self.table.refuse(row.fault, row.line)
            elif self._is_csv and any(row.cells[width:]):
                advice = "put quotes round a value that holds the separator"
                self.table.refuse(f"{self._unevenness(row)}; {advice}", row.line)
            else:
                taken.append(row)
                if self._is_csv and len(row.cells) != width:
                    self._count("uneven", row)
                for place, cell in enumerate(row.cells):
                    if cell != "" and place not in named:
                        self.unnamed.setdefault(place, row.line)
        return taken

    def finish(self, *, keep_others: bool = False) -> None:
        table = self.table
        if row := self._first.get("skipped"):
            table.warn(f"skipped as a title or a repeated header{self._more('skipped')}", row.line)
        if row := self._first.get("uneven"):
            message = f"{self._unevenness(row)}{self._more('uneven')}; check its columns"
            table.warn(message, row.line)
        if self._merged:
            blocks = listed([cells for _, cells in self._merged])
            message = f"merged cells count only for their first row and column: {blocks}"
            table.warn(message, self._merged[0][0])
        if not self.has_rows:
            table.refuse("there are no rows below the header", self.header.line)
        self._check_columns(keep_others)
        for place, line in self.unnamed.items():
            table.warn(f"column {place + 1} has no heading, so it is not used", line)

    def _check_columns(self, keep_others: bool) -> None:
        table, header = self.table, self.header
        for name, places in header.places.items():
            if len(places) > 1:
                both = listed([header.headings[place] for place in places])
                table.refuse(f"more than one column gives it: {both}; keep one", header.line, name)

        known = {place for places in header.places.values() for place in places}
        others = {p: text for p, text in enumerate(header.headings) if text and p not in known}
        if keep_others:
            for place, heading in others.items():
                if table.places.setdefault(heading, place) == place:
                    table.others.append(heading)
                else:
                    table.refuse("more than one column has this heading", header.line, heading)
        elif others:
            table.warn(f"columns that are not used: {listed(list(others.values()))}", header.line)

    def _count(self, kind: str, row: Row) -> None:
        self._counts[kind] += 1
        self._first.setdefault(kind, row)

    def _more(self, kind: str) -> str:
        return f" ({self._counts[kind]} such rows)" if self._counts[kind] > 1 else ""

    def _unevenness(self, row: Row) -> str:
        return f"has {len(row.cells)} cells but the header has {len(self.header.headings)}"
