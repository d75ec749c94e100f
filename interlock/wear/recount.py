"""Working a record out again from its opening, its throws, and its visits and loads."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import accumulate
from typing import NamedTuple

from interlock.wear.ledger import Load, PointRecord, Span, Visit, recent_days
from interlock.wear.symptoms import with_symptoms

_STRETCHES_KEPT = 10


class StoredThrow(NamedTuple):
    seq: int
    nth: int
    day: str
    seconds: float | None
    time: float | None = None
    position: str | None = None
    energy_wh: float | None = None


def recounted(record: PointRecord, throws: Sequence[StoredThrow]) -> PointRecord:
    """The record as it would be had it only ever held these visits, loads and throws.

    The throws are in the journal's order. Its opening is taken to hold any visit with no id.
    """
    assert record.opening
    result = replace(record.opening, visits=tuple(v for v in record.visits if not v.id))
    entries: list[Visit | Load] = [*(v for v in record.visits if v.id), *record.loads]
    days: list[str] = []  # Of each throw so far, sorted.

    def count_up_to(end: int) -> PointRecord:
        batch = throws[len(days) : end]
        days.extend(throw.day for throw in batch)
        days.sort()
        timed = tuple(t.seconds for t in batch if t.seconds is not None)
        return result.counted(len(batch), timed).measured(
            (t.time, t.position, t.seconds, t.energy_wh) for t in batch if t.time and t.position
        )

    for entry in sorted(entries, key=lambda entry: entry.id):
        result = count_up_to(bisect_left(throws, entry.id, key=lambda throw: throw.seq))
        if isinstance(entry, Load):
            result = result.loaded(*entry.counts, entry.id, entry.entered)
        else:
            after = len(days) - bisect_right(days, entry.on.isoformat())
            said = entry.work, entry.on, entry.by, entry.note
            result = result.visited(*said, after, entry.id, entry.entered)
    result = count_up_to(len(throws))

    by_day = {date.fromisoformat(day): count for day, count in Counter(days).items()}
    return replace(
        result,
        days=recent_days(by_day, max(by_day)) if by_day else {},
        last_throw=record.last_throw if throws else None,
        loads=record.loads,
        opening=record.opening,
        spans=record.spans,
        layout_seq=record.layout_seq,
        position_simulated=record.position_simulated,
        moved_unseen=record.moved_unseen,
        recorded=record.recorded,
        backdated=record.backdated,
        symptoms=record.symptoms,
        undetected=record.undetected,
    )


def in_order_made(
    record: PointRecord,
    throws: Sequence[StoredThrow],
    times: Mapping[StoredThrow, float],
    entered: Mapping[int, float],
) -> list[StoredThrow]:
    """The throws as the journal would hold them, had each been counted when it was made.

    `times` has those of the days on which any is backdated, and `entered` those of the record's
    visits and loads, by id. A backdated throw moves to just before the first that followed it.
    """
    ids, backdated = sorted(entered), set(record.backdated)
    latest = list(accumulate((entered[id_] for id_ in ids), max))  # A clock may be set back.

    def placed(throw: StoredThrow) -> tuple[tuple[int, str, float], StoredThrow]:
        time, after = times.get(throw, 0), bisect_right(ids, throw.seq)
        if throw.seq in backdated and (first := bisect_left(latest, time)) < after:
            return (first, throw.day, time), throw._replace(seq=ids[first] - 1)
        return (after, throw.day, time), throw

    return [throw for _, throw in sorted(map(placed, throws), key=lambda pair: pair[0])]


def with_stretch(record: PointRecord, since: float, until: float, first_day: date) -> PointRecord:
    """The record once it knows of an export's hours. It is yet to be recounted."""
    stretches: list[tuple[float, float]] = []
    for start, end in sorted([*record.recorded, (since, until)]):
        if stretches and start <= stretches[-1][1]:
            start, end = stretches[-1][0], max(stretches.pop()[1], end)
        stretches.append((start, end))
    assert record.opening
    opening = replace(record.opening, tracked_from=min(record.opening.tracked_from, first_day))
    return replace(record, opening=opening, recorded=tuple(stretches[-_STRETCHES_KEPT:]))


def without_throws(record: PointRecord, spans: Sequence[Span]) -> PointRecord:
    """The record with only the throws of these spans. It is yet to be recounted."""
    opening = record.opening
    assert opening
    # An opening that was worked out backwards from the throws may be below zero.
    opening = replace(
        opening,
        since_service=max(opening.since_service, 0),
        lifetime=max(opening.lifetime, 0),
        first_seconds=(),
        recent_seconds=(),
    )
    return replace(record, opening=opening, spans=tuple(spans))


def joined(old: PointRecord, new: PointRecord, seq: int) -> PointRecord:
    """One point's records under two ids as one, as of entry `seq`. It is yet to be recounted."""
    ended = (span._replace(until=span.until or seq) for span in old.spans)
    return replace(
        new,
        last_throw=max(filter(None, (old.last_throw, new.last_throw)), default=None),
        visits=old.visits + new.visits,
        loads=old.loads + new.loads,
        opening=old.opening,
        spans=(*ended, *new.spans),
        recorded=tuple(sorted(old.recorded + new.recorded)),
        backdated=old.backdated + new.backdated,
        symptoms=with_symptoms(old.symptoms, new.symptoms),
    )
