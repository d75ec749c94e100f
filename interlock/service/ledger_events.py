"""How the journal's events change the ledger."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from pydantic import TypeAdapter

from interlock.locking.state import Event
from interlock.wear.ledger import Counts, PointRecord

KINDS = frozenset(
    {
        "throw_counted",
        "point_detected",
        "point_visited",
        "counters_loaded",
        "record_restated",
        "history_carried",
    }
)
RECORD = TypeAdapter(PointRecord)
"""`record_restated` holds a whole record as JSON, so that replaying it needs no older entry."""

_date = date.fromisoformat


def note(ledger: dict[str, PointRecord], event: Event, time: float) -> None:
    """Replace the records that an event changes."""
    point = event.subject
    details: tuple[Any, ...] = event.details
    match event.kind:
        case "throw_counted":
            at, day, seconds = details
            ledger[point] = ledger[point].thrown(at, _date(day), seconds)
        case "point_detected" if not ledger[point].counts_throw(None):
            ledger[point] = replace(ledger[point], position_simulated=False, moved_unseen=False)
        case "point_visited":
            work, on, by, text, throws_after, *origin = details
            said = work, _date(on), by, text, throws_after
            ledger[point] = ledger[point].visited(*said, *_origin(origin))
        case "counters_loaded":
            ledger[point] = ledger[point].loaded(*counts_in(details), *_origin(details[4:]))
        case "record_restated":
            ledger[point] = RECORD.validate_json(details[0])
        case "history_carried":
            del ledger[details[0]]


def counts_in(details: Sequence[Any]) -> Counts:
    """What a `counters_loaded` event gives."""
    since_service, lifetime, *days = details[:4]
    return Counts(since_service, lifetime, *(day and _date(day) for day in days))


def _origin(details: Sequence[Any]) -> tuple[int, date | None]:
    """The number and the day of an event's entry, which release 0.1 did not write."""
    return (details[0], details[1] and _date(details[1])) if details else (0, None)
