"""When each stored throw was made, and who told of it. Its row has the day; its entry the rest."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple

from interlock.locking.state import Event
from interlock.store.journal import Journal
from interlock.store.throws import entries_numbered
from interlock.wear.ledger import PointRecord, Span
from interlock.wear.overlap import HeldThrow
from interlock.wear.recount import StoredThrow, in_order_made

THROW_RECORDED = "throw_recorded"
"""The journal's event for a throw from an export. Its details are a `RecordedThrow`."""


class _Source(NamedTuple):
    point: str
    time: float
    position: str | None
    recorded: bool


class ThrowSources:
    """Reads each entry once, however often it is asked."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._throws: dict[int, list[_Source]] = {}
        self._entered: dict[int, float] = {}

    @contextmanager
    def supposing(self, seq: int, events: Iterable[Event]) -> Iterator[None]:
        """Answer as if this entry were committed. Another may yet take its number."""
        self._throws[seq] = list(_sources_in(events))
        try:
            yield
        finally:
            del self._throws[seq]

    def held(self, throws: Sequence[StoredThrow]) -> list[HeldThrow]:
        return [
            HeldThrow(date.fromisoformat(throw.day), *(source[1:] if source else ()))
            for throw, source in zip(throws, self._of(throws), strict=True)
        ]

    def entered(self, record: PointRecord) -> dict[int, float]:
        """When each of a record's visits and loads was entered, by its id."""
        ids = [visit.id for visit in record.visits if visit.id] + [x.id for x in record.loads]
        self._read(ids)
        return {id_: self._entered.get(id_, 0) for id_ in ids}

    def in_order(self, record: PointRecord, throws: list[StoredThrow]) -> list[StoredThrow]:
        """A record's throws, as `recounted` needs them."""
        if not (backdated := set(record.backdated)):
            return throws
        days = {throw.day for throw in throws if throw.seq in backdated}
        mixed = [throw for throw in throws if throw.day in days]
        times = {t: source.time for t, source in zip(mixed, self._of(mixed), strict=True) if source}
        return in_order_made(record, throws, times, self.entered(record))

    def recorded_spans(self, throws: Sequence[StoredThrow]) -> dict[Span, int]:
        """The spans that hold just the throws from exports, and how many each holds."""
        points = [each.point if each and each.recorded else None for each in self._of(throws)]
        spans = {}
        for point, run in groupby(zip(points, throws, strict=True), key=lambda pair: pair[0]):
            if point is not None:
                numbers = [throw.seq for _, throw in run]
                spans[Span(point, numbers[0], 0, numbers[-1])] = len(numbers)
        return spans

    def _of(self, throws: Sequence[StoredThrow]) -> list[_Source | None]:
        """None for a throw whose entry has been dropped."""
        self._read(throw.seq for throw in throws)
        return [found[t.nth] if (found := self._throws[t.seq]) else None for t in throws]

    def _read(self, numbers: Iterable[int]) -> None:
        wanted = set(numbers) - self._throws.keys()
        for entry in entries_numbered(self._journal, wanted):
            self._entered[entry.seq] = entry.time
            self._throws[entry.seq] = list(_sources_in(entry.events))
        for dropped in wanted - self._throws.keys():
            self._throws[dropped] = []


def _sources_in(events: Iterable[Event]) -> Iterator[_Source]:
    """One for each of an entry's rows of throws, in their order."""
    positions: dict[str, str] = {}
    for kind, point, said in events:
        details: tuple[Any, ...] = said
        if kind == "point_thrown":
            positions[point] = details[0]
        elif kind == "throw_counted":
            yield _Source(point, details[0], positions.get(point), False)
        elif kind == THROW_RECORDED:
            yield _Source(point, details[0], details[1], True)
