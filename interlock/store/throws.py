"""Reading the stored throws of one record, which may have had several point ids."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, or_, select

from interlock.store import schema
from interlock.store.archive import BLOCK_ENTRIES
from interlock.store.entries import Entry, entry_from_row
from interlock.store.journal import Journal
from interlock.wear.ledger import Span
from interlock.wear.recount import StoredThrow

_throws = schema.throws.c
_STORED = select(*(_throws[name] for name in StoredThrow._fields))
_PAGE = 500


class DayOfThrows(NamedTuple):
    day: str
    throws: int
    mean_seconds: float | None
    mean_energy_wh: float | None


def throws_in(journal: Journal, spans: Sequence[Span], seq: int) -> list[StoredThrow]:
    """Those up to entry `seq`, in the journal's order."""
    with journal.database.transaction() as connection:
        rows = connection.execute(_STORED.where(_within(journal, spans, seq))).all()
    return sorted(map(StoredThrow._make, rows))


def throws_between(
    journal: Journal, spans: Sequence[Span], seq: int, first_day: str, last_day: str
) -> list[StoredThrow]:
    """Those up to entry `seq` that were made on these days or between, in the journal's order."""
    query = _STORED.where(_within(journal, spans, seq), _throws.day.between(first_day, last_day))
    with journal.database.transaction() as connection:
        return sorted(map(StoredThrow._make, connection.execute(query)))


def entries_numbered(journal: Journal, numbers: Iterable[int]) -> Iterator[Entry]:
    """Those of these entries that have not been dropped, from the archive too, in any order."""
    wanted = sorted(set(numbers))
    archived = set(wanted)
    columns = schema.journal.c
    for start in range(0, len(wanted), _PAGE):
        page = columns.seq.in_(wanted[start : start + _PAGE])
        query = select(schema.journal).where(columns.yard == journal.yard, page)
        with journal.database.transaction() as connection:
            rows = connection.execute(query).all()
        archived -= {row.seq for row in rows}
        yield from map(entry_from_row, rows)

    passed = 0
    for seq in sorted(archived):
        if seq > passed:
            for entry in islice(journal.archive.after(seq - 1), BLOCK_ENTRIES):
                passed = entry.seq
                if entry.seq in archived:
                    yield entry
            passed = max(passed, seq)


def throws_by_day(
    journal: Journal, spans: Sequence[Span], seq: int, since: str
) -> list[DayOfThrows]:
    """Those up to entry `seq`, from the day `since` on, oldest first."""
    query = (
        select(_throws.day, func.count(), func.avg(_throws.seconds), func.avg(_throws.energy_wh))
        .where(_within(journal, spans, seq), _throws.day >= since)
        .group_by(_throws.day)
        .order_by(_throws.day)
    )
    with journal.database.transaction() as connection:
        return [DayOfThrows(*row) for row in connection.execute(query)]


def _within(journal: Journal, spans: Sequence[Span], seq: int) -> ColumnElement[bool]:
    each = (
        (_throws.point == span.point)
        & ((_throws.seq > span.seq) | (_throws.seq == span.seq) & (_throws.nth >= span.nth))
        & (_throws.seq <= min(span.until or seq, seq))
        for span in spans
    )
    points = _throws.point.in_({span.point for span in spans})  # So that the key is used.
    return (_throws.yard == journal.yard) & points & or_(*each)
