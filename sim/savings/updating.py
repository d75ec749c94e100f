"""Bringing a yard's stored batches up to its moves, by replaying only those that have changed."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from itertools import takewhile

from interlock.errors import InputError
from interlock.service.live import LiveYard
from interlock.store.entries import compact_json
from interlock.store.moves import MoveKey, MoveLog, StoredMove
from interlock.store.savings import BatchTable, StoredBatch
from interlock.tables.times import DAY
from interlock.trains.seen import SeenMove
from interlock.yard.equipment import Road
from sim.replay.comparison import LOG
from sim.savings.batch import METHOD, BatchQuestion, BatchResult
from sim.savings.real_yard import conditions_now, real_points, standing_now

BATCH_MOVES = 100
LOOK_AHEAD = 1000
"""Moves past a batch among which each train's next one is looked for."""
_STORED_TOGETHER = 20


class SavingsUpdater:
    """Each batch has a digest of its moves, of those that it looks ahead to, and of the one before.

    A change to a move can so reach back no further than `LOOK_AHEAD` moves.
    """

    def __init__(self, live: LiveYard, replay: Callable[[BatchQuestion], BatchResult]) -> None:
        self._live, self._replay = live, replay
        self._log = MoveLog(live.journal.database, live.id)

    def pending(self) -> int:
        """How many moves are not in the stored results, or have changed since."""
        last = self._last()
        return (
            self._log.count_new(last.seq, last.last_key) if last else self._log.count_new(0, None)
        )

    def update(self) -> None:
        if not self.pending():
            return
        seq, before = self._log.head(), self._last_unchanged()
        self._live.catch_up()
        changed: list[StoredBatch] = []
        for moves, ahead in self._batches(before and before.last_key):
            before, is_new = self._batch(before, moves, ahead)
            if is_new:
                changed.append(before._replace(seq=seq))
            if len(changed) == _STORED_TOGETHER:
                with self._table() as table:
                    table.put(changed, seq=seq, count=None)
                changed = []
        with self._table() as table:
            table.put(changed, seq=seq, count=before.nth + 1 if before else 0)

    @contextmanager
    def _table(self) -> Iterator[BatchTable]:
        with self._live.journal.database.transaction() as connection:
            yield BatchTable(connection, self._live.id)

    def _last(self) -> StoredBatch | None:
        with self._table() as table:
            last = table.last()
        return last if last and json.loads(last.details)["method"] == METHOD else None

    def _last_unchanged(self) -> StoredBatch | None:
        if (last := self._last()) is None:
            return None
        changed = self._log.earliest_change(last.seq)
        earliest = last.last_time if changed is None else min(changed, last.last_time)
        reached = self._log.page((earliest, -1), LOOK_AHEAD, newest_first=True)
        with self._table() as table:
            first = table.last_begun_before(reached[-1].move.time) if reached else None
            return first and table.at(first.nth - 1)

    def _batches(self, past: MoveKey | None) -> Iterator[tuple[list[StoredMove], list[SeenMove]]]:
        """The moves of each batch past a key, and those that it may look ahead to."""
        day_of = self._live.yard.day_of
        read: list[StoredMove] = []
        while True:
            if more := self._log.page(past, BATCH_MOVES + LOOK_AHEAD - len(read)):
                read, past = read + more, (more[-1].move.time, more[-1].move.number)
            if not read:
                return
            days = [day_of(stored.move.time) for stored in read[:BATCH_MOVES]]
            count = len(list(takewhile(days[0].__eq__, days)))
            moves, read = read[:count], read[count:]
            yield moves, [stored.move for stored in read[:LOOK_AHEAD]]

    def _batch(
        self, before: StoredBatch | None, stored: list[StoredMove], ahead: list[SeenMove]
    ) -> tuple[StoredBatch, bool]:
        """The batch after another, and whether it had to be replayed."""
        nth, moves = before.nth + 1 if before else 0, [each.move for each in stored]
        day = self._live.yard.day_of(moves[0].time).isoformat()
        previous = before and BatchResult.from_json(before.details)
        later = self._next_moves(previous, moves, ahead)
        asked = [move._replace(throws=0, certain=True) for move in later]
        given = (METHOD, before and (before.digest, before.totals), day, moves, asked)
        digest = sha256(compact_json(given).encode()).hexdigest()
        with self._table() as table:
            old = table.at(nth)
        if old and old.digest == digest:
            return old, False

        is_reusable = old and old.day == day and json.loads(old.details)["method"] == METHOD
        kept = BatchResult.from_json(old.details) if old and is_reusable else None
        past = before and before.last_key
        result = self._replay(self._question(previous, kept, past, stored, later))
        totals: Counter[str] = Counter(json.loads(before.totals) if before else {})
        for each in result.moves:
            totals.update(each.tally())
        span = moves[0].time, moves[-1].time, moves[-1].number
        left_out = sum(each.left_out is not None for each in result.moves)
        texts = digest, compact_json(totals), result.to_json()
        return StoredBatch(nth, 0, day, *span, left_out, *texts), True

    def _next_moves(
        self, previous: BatchResult | None, moves: list[SeenMove], ahead: list[SeenMove]
    ) -> list[SeenMove]:
        """Each train's first move ahead, unless that brings it into the yard from outside."""
        firsts: dict[str, SeenMove] = {}
        for move in ahead:
            firsts.setdefault(move.train, move)
        seen = {*(previous.ends[LOG].trains if previous else ()), *(move.train for move in moves)}
        return [move for move in firsts.values() if move.train in seen or self._leaves_road(move)]

    def _leaves_road(self, move: SeenMove) -> bool:
        try:
            return isinstance(self._live.yard.names.destination(move.start), Road)
        except InputError:
            return False

    def _question(
        self,
        previous: BatchResult | None,
        kept: BatchResult | None,
        past: MoveKey | None,
        stored: list[StoredMove],
        later: list[SeenMove],
    ) -> BatchQuestion:
        """What the batch's first replay was told of the real yard is `kept`, as that moves on."""
        live, record, moves = self._live, self._live.record, [each.move for each in stored]
        points = kept.points if kept else None
        if points is None:
            day, seq = live.yard.day_of(moves[0].time), min(each.first_seq for each in stored)
            points = real_points(live.journal, record, day, seq, with_lie=previous is None)

        now = conditions_now(record)
        [newest] = self._log.page(None, 1, newest_first=True)
        if newest.move.time - moves[-1].time > DAY:  # Today's blocks say nothing of so old a day.
            now = now._replace(out_of_use=(), flags=(), asked=())
        then = {each.move.number: each.conditions for each in (kept.moves if kept else ())}
        conditions = [then.get(move.number, now) for move in moves]

        carried, standing = {*(previous.ends[LOG].trains if previous else ())}, standing_now(record)
        moving = self._log.moving_after(carried | {each.train for each in standing}, past)
        gone = carried - moving - record.trains.lengths.keys()
        idle = [each for each in standing if each.train not in carried | moving]
        layout = record.state.yard.layout
        return BatchQuestion(layout, moves, conditions, later, points, previous, gone, idle)
