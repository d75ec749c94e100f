"""How the journal's events change the ledger."""

from datetime import date
from typing import Any

from interlock.locking.state import Event
from interlock.wear.ledger import Record, Work

KINDS = frozenset({"throw_counted", "point_visited", "counters_loaded", "link_chosen"})

_date = date.fromisoformat


def note(ledger: dict[str, Record], event: Event, time: float) -> None:
    """Replace the records that an event changes."""
    point = event.subject
    details: tuple[Any, ...] = event.details
    match event.kind:
        case "throw_counted":
            at, day, seconds = details
            ledger[point] = ledger[point].thrown(at, _date(day), seconds)
        case "point_visited":
            work: Work = details[0]
            ledger[point] = ledger[point].visited(work, _date(details[1]), *details[2:])
        case "counters_loaded":
            since_service, lifetime, *days = details
            serviced_on, installed_on = (day and _date(day) for day in days)
            ledger[point] = ledger[point].loaded(since_service, lifetime, serviced_on, installed_on)
