"""Finding a table's header, and which column each heading names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from interlock.tables.cells import plain, text_of
from interlock.tables.sheets import Row, Unreadable

MAX_TITLE_ROWS = 50


@dataclass(frozen=True, slots=True)
class Column:
    """A column and its headings, which match whatever their case, accents and punctuation."""

    name: str
    synonyms: tuple[str, ...] = ()
    required: bool = False


@dataclass(frozen=True, slots=True)
class Header:
    line: int
    headings: list[str]
    places: dict[str, list[int]]
    """Where each known column is. More than one place is an error."""
    missing: list[str]
    """The required columns that it lacks."""

    @property
    def fit(self) -> tuple[bool, int]:
        """One known word may be a title, so two are better; more prove nothing further."""
        return not self.missing, min(len(self.places), 2)


def find_header(rows: Iterable[Row], columns: Sequence[Column]) -> Header:
    """The first of the rows that look most like the header."""
    names = {plain(word): c.name for c in columns for word in (c.name, *c.synonyms)}
    best = _header(Row(0, ()), columns, names)
    for row in islice(rows, MAX_TITLE_ROWS + 1):
        header = _header(row, columns, names)
        if not best.line or header.fit > best.fit:
            best = header
    return best


def _header(row: Row, columns: Sequence[Column], names: dict[str, str]) -> Header:
    headings = ["" if isinstance(cell, Unreadable) else text_of(cell) for cell in row.cells]
    exact: defaultdict[str, list[int]] = defaultdict(list)
    loose: defaultdict[str, list[int]] = defaultdict(list)
    for place, heading in enumerate(headings):
        key = plain(heading[:100])
        if name := names.get(key):
            (exact if key == plain(name) else loose)[name].append(place)
    places = {**loose, **exact}  # A column's own name wins over a synonym.
    missing = [column.name for column in columns if column.required and column.name not in places]
    return Header(row.line, headings, places, missing)
