"""Working a record out again from its opening, its throws, and its visits and loads."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from interlock.wear.ledger import Load, PointRecord, Span, Visit, recent_days


class StoredThrow(NamedTuple):
    seq: int
    nth: int
    day: str
    seconds: float | None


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
        return result.counted(len(batch), tuple(t.seconds for t in batch if t.seconds is not None))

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
    )


def without_throws(record: PointRecord, span: Span) -> PointRecord:
    """The record with only the throws of a new span. It is yet to be recounted."""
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
    return replace(record, opening=opening, spans=(span,))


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
    )
