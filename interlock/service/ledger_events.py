"""How the journal's events change the ledger."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from pydantic import TypeAdapter

from interlock.locking.state import Event
from interlock.wear.ledger import Counts, PointRecord, ThrowPlace
from interlock.wear.symptoms import Symptom, SymptomKind, with_symptoms

KINDS = frozenset(
    {
        "throw_counted",
        "energy_measured",
        "detection_lost",
        "throw_failed",
        "device_failed",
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
            ledger[point] = _thrown(ledger[point], *details)
        case "energy_measured":
            wh, at, position, *_ = details
            record = ledger[point].measured([(at, position, None, wh)])
            ledger[point] = replace(record, unmeasured=None)
        case "detection_lost":
            record = _with_symptom(ledger[point], details[0], "lost detection")
            ledger[point] = replace(record, undetected=True)
        case "throw_failed":
            ledger[point] = _with_symptom(ledger[point], time, "failed throw")
        case "device_failed" if details[0] == "point":
            ledger[point] = _with_symptom(ledger[point], time, "fault")
        case "point_detected" if ledger[point].undetected or not ledger[point].counts_throw(None):
            ledger[point] = replace(
                ledger[point], position_simulated=False, moved_unseen=False, undetected=False
            )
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


def _thrown(
    record: PointRecord, at: float, day: str, seconds: float | None, *more: Any
) -> PointRecord:
    record = record.thrown(at, _date(day), seconds)
    if not more:  # Release 0.1 wrote no more than this.
        return record
    position, wh, seq, nth = more
    record = replace(record, unmeasured=None if wh else ThrowPlace(at, position, day, seq, nth))
    return record.measured([(at, position, seconds, wh)]) if seconds or wh else record


def _with_symptom(record: PointRecord, time: float, kind: SymptomKind) -> PointRecord:
    symptom = Symptom(time, kind, max((visit.id for visit in record.visits), default=0))
    return replace(record, symptoms=with_symptoms(record.symptoms, [symptom]))


def counts_in(details: Sequence[Any]) -> Counts:
    """What a `counters_loaded` event gives."""
    since_service, lifetime, *days = details[:4]
    return Counts(since_service, lifetime, *(day and _date(day) for day in days))


def _origin(details: Sequence[Any]) -> tuple[int, date | None]:
    """The number and the day of an event's entry, which release 0.1 did not write."""
    return (details[0], details[1] and _date(details[1])) if details else (0, None)
