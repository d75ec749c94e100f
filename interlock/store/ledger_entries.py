"""Finding the few entries of a long journal that release 0.1 wrote for the ledger."""

from collections.abc import Iterator

from sqlalchemy import func, select

from interlock.store import schema
from interlock.store.entries import Entry
from interlock.store.journal import Journal

_ACTIONS = ("start", "service", "replacement", "load_counters")
_STRIDE = 100_000
"""Entries that one statement looks through, to stay within the database's time limit."""
_PAGE = 500


def ledger_entries(journal: Journal, until: int) -> Iterator[Entry]:
    """The choices of a field, visits and loads before entry `until`, oldest first."""
    columns = schema.journal.c
    ours = columns.yard == journal.yard
    with journal.database.transaction() as connection:
        oldest = connection.scalar(select(func.min(columns.seq)).where(ours)) or until
    seq = 0
    while seq + 1 < oldest and (page := journal.after(seq, _PAGE)):  # Any that are archived.
        yield from (entry for entry in page if entry.seq < oldest and entry.action in _ACTIONS)
        seq = page[-1].seq

    query = select(columns.seq).where(ours, columns.action.in_(_ACTIONS)).order_by(columns.seq)
    for first in range(oldest, until, _STRIDE):
        stretch = columns.seq >= first, columns.seq < min(first + _STRIDE, until)
        with journal.database.transaction() as connection:
            found = connection.scalars(query.where(*stretch)).all()
        for seq in found:
            yield from journal.after(seq - 1, 1)
