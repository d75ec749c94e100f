"""Completing the records of release 0.1, once, from its journal.

They lack what a correction needs: an opening, their loads, and their visits' ids. They may also
hold the throws of a simulated field that a real one followed.
"""

import logging
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from interlock.service.corrections import restate
from interlock.service.draft import Draft
from interlock.service.ledger_events import counts_in
from interlock.store.entries import Entry
from interlock.store.journal import Journal
from interlock.store.ledger_entries import ledger_entries
from interlock.store.throws import throws_in
from interlock.wear.ledger import Load, Record, Span, Visit
from interlock.wear.recount import StoredThrow, recounted

log = logging.getLogger(__name__)

_PAGE = 500
_PAGES_SEARCHED = 20
"""For a point's first real detection. A gateway reports every point as soon as it connects."""


def upgrade_ledger(draft: Draft) -> None:
    """Does nothing if every record is complete."""
    picture = draft.picture
    if not (old := {id_: record for id_, record in picture.ledger.items() if not record.opening}):
        return
    entries = list(ledger_entries(draft.journal, picture.seq))
    made = _by_point(draft, entries)
    real_from = _real_from(entries)
    for point, stored in old.items():
        throws = throws_in(draft.journal, [Span(point)], picture.seq)
        record = _traced(draft, point, stored, made[point], throws)
        if record is None:
            log.warning("%s: the journal does not account for its counts, which stay", point)
            record = _untraced(draft, point, stored, len(throws))
        elif real_from and throws and throws[0].seq < real_from:
            record = _without_simulated(draft, point, record, throws, real_from)
        restate(draft, point, record)


def _by_point(draft: Draft, entries: Sequence[Entry]) -> dict[str, list[Visit | Load]]:
    found: dict[str, list[Visit | Load]] = defaultdict(list)
    for entry in entries:
        for event in entry.events:
            details: tuple[Any, ...] = event.details
            if event.kind == "point_visited":
                work, on, by, note, _ = details
                visit = Visit(work, date.fromisoformat(on), by, note, 0, entry.seq)
                found[event.subject].append(visit)
            elif event.kind == "counters_loaded":
                load = Load(counts_in(details), entry.seq, draft.yard.day_of(entry.time))
                found[event.subject].append(load)
    return found


def _real_from(entries: Sequence[Entry]) -> int | None:
    """The entry at which a real field followed the simulated one, which never follows it."""
    links = [(e.seq, v.subject) for e in entries for v in e.events if v.kind == "link_chosen"]
    return links[1][0] if len(links) > 1 and links[0][1] == "simulated" else None


def _traced(
    draft: Draft, point: str, stored: Record, made: list[Visit | Load], throws: list[StoredThrow]
) -> Record | None:
    """The complete record, if the journal's entries lead to the stored figures."""
    visits = tuple(entry for entry in made if isinstance(entry, Visit))
    loads = tuple(entry for entry in made if isinstance(entry, Load))

    # The layout's first count was not journalled, and the layout may have changed since.
    in_layout = draft.yard.equipment.points.get(point)
    guesses = [in_layout.first_throws] if in_layout else []
    guesses += [stored.total - len(throws), stored.since_service - len(throws)]
    for first in visits[:1]:
        up_to_it = sum(t.seq < first.id and t.day <= first.on.isoformat() for t in throws)
        guesses += [visit.throws - up_to_it for visit in stored.visits if visit.on == first.on]
    for guess in dict.fromkeys(max(guess, 0) for guess in [*guesses, 0]):
        record = Record.opened(stored.tracked_from, guess, Span(point))
        record = replace(record, last_throw=stored.last_throw, visits=visits, loads=loads)
        record = recounted(record, throws)
        if _agrees(record, stored):
            return record
    return None


def _agrees(record: Record, stored: Record) -> bool:
    def figures(each: Record) -> tuple[object, ...]:
        visits = [(visit.work, visit.on, visit.throws) for visit in each.visits]
        return each.counts._replace(lifetime=None), each.total, visits

    # Release 0.1 could leave a lifetime below the count since service. That is put right.
    return figures(record) == figures(stored) and record.lifetime >= stored.lifetime


def _untraced(draft: Draft, point: str, stored: Record, throws: int) -> Record:
    """The stored figures as they are, with an opening that leads to them."""
    yesterday = draft.yard.day_of(draft.now) - timedelta(1)
    covered = min(stored.serviced_on or yesterday, yesterday)
    record = replace(
        stored,
        lifetime=max(stored.lifetime, stored.since_service),
        service_covered=covered,
        lifetime_covered=covered,
    )
    opening = replace(record.counted(-throws, ()), visits=(), days={})
    return replace(record, opening=opening, spans=(Span(point),))


def _without_simulated(
    draft: Draft, point: str, record: Record, throws: list[StoredThrow], real_from: int
) -> Record:
    real = [throw for throw in throws if throw.seq >= real_from]
    record = replace(record, spans=(Span(point, real_from),))
    if (len(throws) - len(real)) % 2:  # The simulation left it in the other position.
        first = _first_position(draft.journal, point, real_from)
        if first == "point_thrown" and real:
            record = replace(record, spans=(Span(point, real[0].seq, real[0].nth + 1),))
            del real[0]
        elif first is None and not real:
            record = replace(record, position_simulated=True)
    draft.happen("simulated_throws_dropped", point, len(throws) - len(real))
    return recounted(record, real)


def _first_position(journal: Journal, point: str, seq: int) -> str | None:
    """The kind of the first event after entry `seq` that tells where a point lies."""
    for _ in range(_PAGES_SEARCHED):
        if not (entries := journal.after(seq, _PAGE)):
            break
        for kind, subject, _details in (event for entry in entries for event in entry.events):
            if subject == point and kind in ("point_thrown", "point_detected"):
                return kind
        seq = entries[-1].seq
    return None
