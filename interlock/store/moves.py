"""The moves that were seen: written from the journal's events, and read in the order of time."""

import json
from collections.abc import Iterable, Sequence
from hashlib import sha256
from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, delete, func, select, tuple_

from interlock.store import schema
from interlock.store.database import Database, put_rows
from interlock.store.entries import Entry, compact_json
from interlock.trains.seen import MADE_UP, MOVE_SEEN, SeenMove

MOVES_DROPPED = "simulated_moves_dropped"
"""The journal's event after which no earlier move counts."""

_KINDS = frozenset({MOVE_SEEN, MOVES_DROPPED, "train_named"})
_moves = schema.moves.c
_ORDER = tuple_(_moves.time, _moves.number)
_UNINDEXED_TIME = _moves.time + 0
"""For a query that should go by the index of entries, and not walk that of times."""

MoveKey = tuple[float, int]
"""A move's time and number, by which moves are in order."""


class StoredMove(NamedTuple):
    move: SeenMove
    first_seq: int
    """The entry in which it was first seen."""
    seq: int
    """The entry that last changed it."""


def store_moves(connection: Connection, yard: str, entry: Entry) -> None:
    """Bring the table up to an entry, inside the transaction that appends it."""
    events = [event for event in entry.events if event.kind in _KINDS]
    for kind, alike in groupby(events, lambda event: event.kind):
        if kind == MOVE_SEEN:
            _put(connection, yard, entry.seq, map(SeenMove.of_event, alike))
        elif kind == MOVES_DROPPED:
            for table in (schema.moves, schema.savings):
                connection.execute(delete(table).where(table.c.yard == yard))
        else:
            for event in alike:
                _rename(connection, yard, entry.seq, event.subject, *event.details[:2])


class MoveLog:
    """Reads one yard's moves."""

    def __init__(self, database: Database, yard: str) -> None:
        self._database = database
        self._ours = _moves.yard == yard

    def head(self) -> int:
        """The last entry that added or changed a move, or 0."""
        return int(self._one(func.max(_moves.seq)) or 0)

    def key_of(self, number: int) -> MoveKey | None:
        time = self._one(_moves.time, _moves.number == number)
        return None if time is None else (time, number)

    def page(
        self,
        past: MoveKey | None,
        limit: int,
        *,
        newest_first: bool = False,
        changed_after: int = 0,
    ) -> list[StoredMove]:
        """The moves that come past a key, in either order of time."""
        query = select(schema.moves).where(self._ours).limit(limit)
        if changed_after:
            query = query.where(_moves.seq > changed_after)
        if past:
            query = query.where(past > _ORDER if newest_first else past < _ORDER)
        order = (column.desc() if newest_first else column for column in _ORDER.clauses)
        with self._database.transaction() as connection:
            rows = connection.execute(query.order_by(*order)).all()
        return [StoredMove(_move(row), row.first_seq, row.seq) for row in rows]

    def moving_after(self, trains: Iterable[str], past: MoveKey | None) -> set[str]:
        """Those of these trains that have a move past a key."""
        keys = {_train_key(train): train for train in trains}
        query = select(_moves.train_key).where(self._ours, _moves.train_key.in_(keys))
        with self._database.transaction() as connection:
            found = connection.scalars((query.where(past < _ORDER) if past else query).distinct())
            return {keys[key] for key in found}

    def count_new(self, after: int, past: MoveKey | None) -> int:
        """How many moves come past a key, or were changed after an entry."""
        if past is None:
            return int(self._one(func.count()))
        changed = _moves.seq > after, past >= tuple_(_UNINDEXED_TIME, _moves.number)
        return int(self._one(func.count(), past < _ORDER) + self._one(func.count(), *changed))

    def earliest_change(self, after: int) -> float | None:
        """The time of the oldest move that was added or changed after an entry."""
        time: float | None = self._one(func.min(_UNINDEXED_TIME), _moves.seq > after)
        return time

    def _one(self, column: ColumnElement[Any], *conditions: ColumnElement[bool]) -> Any:
        with self._database.transaction() as connection:
            return connection.scalar(select(column).where(self._ours, *conditions))


def _put(connection: Connection, yard: str, seq: int, moves: Iterable[SeenMove]) -> None:
    rows = {
        move.number: {
            "yard": yard,
            "number": move.number,
            "first_seq": seq,
            "seq": seq,
            "time": move.time,
            "train_key": _train_key(move.train),
            "details": compact_json(move[2:]),
        }
        for move in moves
    }
    put_rows(connection, schema.moves, [*rows.values()], ("seq", "time", "train_key", "details"))


def _rename(connection: Connection, yard: str, seq: int, new: str, *details: Any) -> None:
    """A real name may have been another train's before, so only a made-up one is replaced."""
    length, old = details
    if old and old.startswith(MADE_UP):
        own = select(schema.moves).where(_moves.yard == yard, _moves.train_key == _train_key(old))
        moves: Sequence[SeenMove] = list(map(_move, connection.execute(own)))
        named = (move._replace(train=new, length=move.length or length) for move in moves)
        _put(connection, yard, seq, named)


def _move(row: Row[Any]) -> SeenMove:
    return SeenMove(row.number, row.time, *json.loads(row.details))


def _train_key(train: str) -> str:
    return sha256(train.encode(errors="surrogatepass")).hexdigest()[:24]
