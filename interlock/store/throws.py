"""Reading the stored throws of one record, which may have had several point ids."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, or_, select

from interlock.store import schema
from interlock.store.journal import Journal
from interlock.wear.ledger import Span
from interlock.wear.recount import StoredThrow

_throws = schema.throws.c


class DayOfThrows(NamedTuple):
    day: str
    throws: int
    mean_seconds: float | None


def throws_in(journal: Journal, spans: Sequence[Span], seq: int) -> list[StoredThrow]:
    """Those up to entry `seq`, in the journal's order."""
    query = select(_throws.seq, _throws.nth, _throws.day, _throws.seconds)
    with journal.database.transaction() as connection:
        rows = connection.execute(query.where(_within(journal, spans, seq))).all()
    return sorted(map(StoredThrow._make, rows))


def throws_by_day(
    journal: Journal, spans: Sequence[Span], seq: int, since: str
) -> list[DayOfThrows]:
    """Those up to entry `seq`, from the day `since` on, oldest first."""
    query = (
        select(_throws.day, func.count(), func.avg(_throws.seconds))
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
