"""The stored results of replaying a yard's moves, batch by batch. `sim/savings` makes them."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, delete, func, select, update

from interlock.store import schema
from interlock.store.database import put_rows
from interlock.store.journal import Journal
from interlock.store.moves import MoveKey

_batches = schema.savings.c
_LOG, _ADVICE = "log", "advice"
"""Two of the runs in a batch's totals, which have a run's throws of a point under `run point`."""


class StoredBatch(NamedTuple):
    """Consecutive moves of one day. The table `savings` says what the fields are."""

    nth: int
    seq: int
    day: str
    first_time: float
    last_time: float
    last_number: int
    left_out: int
    digest: str
    totals: str
    details: str

    @property
    def last_key(self) -> MoveKey:
        return self.last_time, self.last_number


class BatchTable:
    """One yard's batches, within a transaction of the caller's."""

    def __init__(self, connection: Connection, yard: str) -> None:
        self._connection, self._yard = connection, yard
        self._ours = _batches.yard == yard

    def at(self, nth: int) -> StoredBatch | None:
        return self._last(_batches.nth == nth)

    def last(self) -> StoredBatch | None:
        return self._last()

    def last_begun_before(self, time: float) -> StoredBatch | None:
        return self._last(_batches.first_time < time)

    def last_before_day(self, day: date) -> StoredBatch | None:
        return self._last(_batches.day < day.isoformat())

    def with_left_out(self, since: float, until: float, limit: int) -> list[StoredBatch]:
        """Those between two times that leave a move out, newest first."""
        return self._newest(limit, _batches.left_out > 0, *_between(since, until))

    def totals_by_day(self, since: float, until: float, limit: int) -> list[tuple[str, str]]:
        """The last days between two times, oldest first, each with the totals at its end."""
        ends = (
            select(func.max(_batches.nth))
            .where(self._ours, *_between(since, until))
            .group_by(_batches.day)
            .order_by(_batches.day.desc())
            .limit(limit)
        )
        query = select(_batches.day, _batches.totals).where(self._ours, _batches.nth.in_(ends))
        return [(day, totals) for day, totals in self._connection.execute(query.order_by("nth"))]

    def put(self, batches: Sequence[StoredBatch], *, seq: int, count: int | None) -> None:
        """Store batches that were worked out at an entry, unless another instance is further on.

        `count` is given once the last move is reached, and is how many batches there then are.
        """
        if (last := self.last()) and last.seq > seq:
            return
        rows = [batch._asdict() | {"yard": self._yard} for batch in batches]
        put_rows(self._connection, schema.savings, rows, StoredBatch._fields[1:])
        if count is not None:
            self._connection.execute(
                delete(schema.savings).where(self._ours, _batches.nth >= count)
            )
            final = update(schema.savings).where(self._ours, _batches.nth == count - 1)
            self._connection.execute(final.values(seq=seq))

    def _last(self, *conditions: ColumnElement[bool]) -> StoredBatch | None:
        return next(iter(self._newest(1, *conditions)), None)

    def _newest(self, limit: int, *conditions: ColumnElement[bool]) -> list[StoredBatch]:
        query = select(*(_batches[name] for name in StoredBatch._fields))
        query = query.where(self._ours, *conditions).order_by(_batches.nth.desc()).limit(limit)
        return list(map(StoredBatch._make, self._connection.execute(query)))


def replayed_since(journal: Journal, day: date) -> tuple[int, dict[str, int]]:
    """The moves replayed from a day on, and each point's throws by our advice less the log's."""
    with journal.database.frozen() as connection:
        table = BatchTable(connection, journal.yard)
        ends = table.last(), table.last_before_day(day)
    last, before = (Counter[str](json.loads(batch.totals) if batch else {}) for batch in ends)
    totals, more = last - before, Counter[str]()
    for key, count in totals.items():
        run, _, point = key.partition(" ")
        if run in (_LOG, _ADVICE):
            more[point] += count if run == _ADVICE else -count
    return totals["moves"] - totals["left_out"], more


def throws_since(
    journal: Journal, points: Iterable[str], days: tuple[date, date], entries: tuple[int, int]
) -> Counter[str]:
    """Each point's throws from one day to another, after one entry and up to another."""
    throws = schema.throws.c
    query = select(throws.point, func.count()).where(
        throws.yard == journal.yard,
        throws.point.in_(points),  # So that the key is used.
        throws.day.between(days[0].isoformat(), days[1].isoformat()),
        throws.seq.between(entries[0] + 1, entries[1]),
    )
    with journal.database.transaction() as connection:
        rows = connection.execute(query.group_by(throws.point))
        return Counter({row[0]: row[1] for row in rows})


def _between(since: float, until: float) -> list[ColumnElement[bool]]:
    return [_batches.last_time >= since, _batches.first_time < until]
