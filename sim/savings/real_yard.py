"""What the real yard was like when a batch began, as far as its journal and ledger tell."""

import time
from collections import Counter
from datetime import date, timedelta
from itertools import takewhile

from interlock.service.record import YardRecord
from interlock.store.journal import Journal
from interlock.store.savings import throws_since
from interlock.trains.roads import roads_of
from interlock.wear.ledger import RATE_DAYS
from interlock.yard.layout import Position
from sim.savings.batch import Conditions, IdleTrain, RealPoints

_SEARCHED = 2000
"""Entries before the first move that are searched for how the points lay."""


def real_points(
    journal: Journal, record: YardRecord, day: date, seq: int, *, with_lie: bool
) -> RealPoints:
    """The points before a move of this day, which was seen in entry `seq`."""
    points, basis = record.state.equipment.points, record.ranking.ages
    # A throw is dated by the field's clock or by ours. Older ones after `seq` are loaded history.
    entered = (record.state.yard.day_of(entry.time) for entry in journal.before(seq + 1, 1))
    days = min([day, *entered]) - timedelta(1), date.max
    later = throws_since(journal, points, days, (seq, record.seq))
    recent = throws_since(journal, points, (day - timedelta(RATE_DAYS - 1), day), (0, seq))
    since = later
    if basis == "today":
        since = throws_since(journal, points, (day, day), (seq, record.seq))
    lie: dict[str, Position] = {}
    if with_lie:
        now = record.state.equipment.positions_in(record.state.lie)
        lie = {point: _other(at) if later[point] % 2 else at for point, at in now.items()}
        first, undone = _first_positions(journal, seq)
        lie, since = lie | first, since + undone
    ages, versions = {}, {}
    for point in points:
        own = record.ledger[point]
        ages[point] = max(0, own.age(basis, day) - since[point])
        visits = [visit.id for visit in own.visits[-1:]], len(own.visits), len(own.loads)
        versions[point] = f"{day if basis == 'today' else basis} {visits}"
    use = {p: (recent[p], max(0, record.ledger[p].lifetime - later[p])) for p in points}
    return RealPoints(ages, versions, lie, use)


def conditions_now(record: YardRecord) -> Conditions:
    state = record.state
    devices = state.equipment.devices_in(state.blocked | state.faulty)
    points = zip(state.equipment.point_ids, record.ages(time.time()).conditions, strict=True)
    return Conditions(
        record.ranking.policy,
        record.ranking.alpha,
        tuple((device.kind, device.id) for device in devices),
        tuple((point, own.flags) for point, own in points if own.flags),
        tuple(record.spares),
    )


def standing_now(record: YardRecord) -> list[IdleTrain]:
    trains = record.trains
    lines = roads_of(record.state.yard).by_road(trains.lines)
    return [IdleTrain(t, road, trains.lengths.get(t)) for road, line in lines.items() for t in line]


def _first_positions(journal: Journal, seq: int) -> tuple[dict[str, Position], Counter[str]]:
    """How points lay when the field was last heard afresh before an entry, and their throws since.

    A move is seen after its points were thrown, so its own entry is too late.
    """
    events = [e for entry in journal.before(seq + 1, _SEARCHED) for e in reversed(entry.events)]
    heard = list(takewhile(lambda event: event.kind != "field_forgotten", events))
    was_unknown = len(heard) < len(events)
    lie: dict[str, Position] = {}
    thrown: Counter[str] = Counter()
    for kind, point, details in reversed(heard):
        if kind == "point_detected":
            lie.setdefault(point, "N" if details[0] == "N" else "R")
        elif kind == "point_thrown" and (point in lie or not was_unknown):
            lie.setdefault(point, _other(details[0]))
            thrown[point] += 1
    return lie, thrown


def _other(position: object) -> Position:
    return "R" if position == "N" else "N"
