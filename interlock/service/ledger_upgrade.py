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
from interlock.service.ledger_events import counts_in
from interlock.service.transaction import Transaction
from interlock.store.entries import Entry
from interlock.store.journal import Journal
from interlock.store.ledger_entries import ledger_entries
from interlock.store.throws import throws_in
from interlock.wear.ledger import Load, PointRecord, Span, Visit
from interlock.wear.recount import StoredThrow, recounted

log = logging.getLogger(__name__)

_PAGE = 500
_PAGES_SEARCHED = 20
"""For a point's first real detection. A gateway reports every point as soon as it connects."""


def upgrade_ledger(transaction: Transaction) -> None:
    """Does nothing if every record is complete."""
    record = transaction.record
    if not (
        old := {
            id_: point_record
            for id_, point_record in record.ledger.items()
            if not point_record.opening
        }
    ):
        return
    entries = list(ledger_entries(transaction.journal, record.seq))
    made = _by_point(transaction, entries)
    real_from = _real_from(entries)
    for point, stored in old.items():
        throws = throws_in(transaction.journal, [Span(point)], record.seq)
        point_record = _traced(transaction, point, stored, made[point], throws)
        if point_record is None:
            log.warning("%s: the journal does not account for its counts, which stay", point)
            point_record = _untraced(transaction, point, stored, len(throws))
        elif real_from and throws and throws[0].seq < real_from:
            point_record = _without_simulated(transaction, point, point_record, throws, real_from)
        restate(transaction, point, point_record)


def _by_point(transaction: Transaction, entries: Sequence[Entry]) -> dict[str, list[Visit | Load]]:
    found: dict[str, list[Visit | Load]] = defaultdict(list)
    for entry in entries:
        for event in entry.events:
            details: tuple[Any, ...] = event.details
            if event.kind == "point_visited":
                work, on, by, note, _ = details
                visit = Visit(work, date.fromisoformat(on), by, note, 0, entry.seq)
                found[event.subject].append(visit)
            elif event.kind == "counters_loaded":
                load = Load(counts_in(details), entry.seq, transaction.yard.day_of(entry.time))
                found[event.subject].append(load)
    return found


def _real_from(entries: Sequence[Entry]) -> int | None:
    """The entry at which a real field followed the simulated one, which never follows it."""
    links = [(e.seq, v.subject) for e in entries for v in e.events if v.kind == "link_chosen"]
    return links[1][0] if len(links) > 1 and links[0][1] == "simulated" else None


def _traced(
    transaction: Transaction,
    point: str,
    stored: PointRecord,
    made: list[Visit | Load],
    throws: list[StoredThrow],
) -> PointRecord | None:
    """The complete record, if the journal's entries lead to the stored figures."""
    visits = tuple(entry for entry in made if isinstance(entry, Visit))
    loads = tuple(entry for entry in made if isinstance(entry, Load))

    # The layout's first count was not journalled, and the layout may have changed since.
    in_layout = transaction.yard.equipment.points.get(point)
    guesses = [in_layout.first_throws] if in_layout else []
    guesses += [stored.total - len(throws), stored.since_service - len(throws)]
    for first in visits[:1]:
        up_to_it = sum(t.seq < first.id and t.day <= first.on.isoformat() for t in throws)
        guesses += [visit.throws - up_to_it for visit in stored.visits if visit.on == first.on]
    for guess in dict.fromkeys(max(guess, 0) for guess in [*guesses, 0]):
        point_record = PointRecord.opened(stored.tracked_from, guess, Span(point))
        point_record = replace(
            point_record, last_throw=stored.last_throw, visits=visits, loads=loads
        )
        point_record = recounted(point_record, throws)
        if _agrees(point_record, stored):
            return point_record
    return None


def _agrees(point_record: PointRecord, stored: PointRecord) -> bool:
    def figures(each: PointRecord) -> tuple[object, ...]:
        visits = [(visit.work, visit.on, visit.throws) for visit in each.visits]
        return each.counts._replace(lifetime=None), each.total, visits

    # Release 0.1 could leave a lifetime below the count since service. That is put right.
    return figures(point_record) == figures(stored) and point_record.lifetime >= stored.lifetime


def _untraced(
    transaction: Transaction, point: str, stored: PointRecord, throws: int
) -> PointRecord:
    """The stored figures as they are, with an opening that leads to them."""
    yesterday = transaction.yard.day_of(transaction.now) - timedelta(1)
    covered = min(stored.serviced_on or yesterday, yesterday)
    point_record = replace(
        stored,
        lifetime=max(stored.lifetime, stored.since_service),
        service_covered=covered,
        lifetime_covered=covered,
    )
    opening = replace(point_record.counted(-throws, ()), visits=(), days={})
    return replace(point_record, opening=opening, spans=(Span(point),))


def _without_simulated(
    transaction: Transaction,
    point: str,
    point_record: PointRecord,
    throws: list[StoredThrow],
    real_from: int,
) -> PointRecord:
    real = [throw for throw in throws if throw.seq >= real_from]
    point_record = replace(point_record, spans=(Span(point, real_from),))
    if (len(throws) - len(real)) % 2:  # The simulation left it in the other position.
        first = _first_position(transaction.journal, point, real_from)
        if first == "point_thrown" and real:
            point_record = replace(point_record, spans=(Span(point, real[0].seq, real[0].nth + 1),))
            del real[0]
        elif first is None and not real:
            point_record = replace(point_record, position_simulated=True)
    transaction.happen("simulated_throws_dropped", point, len(throws) - len(real))
    return recounted(point_record, real)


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
