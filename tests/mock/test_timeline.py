"""The mock's indications are those of a sound interlocking, with trains of real length."""

from collections import Counter
from itertools import groupby
from random import Random

import pytest

from interlock import InputError, load_yard
from interlock.planning import Demand, Stay
from interlock.trains.roads import roads_of
from interlock.trains.start import lined_up
from sim.days.run import Task, run_days
from sim.days.scenario import Days
from sim.days.site import Site
from sim.mock.legs import LEG_SECONDS
from sim.mock.timeline import mock_day
from tests.mock.days import shipped_day, shipped_site
from tests.support import wired
from tests.trains.generated import day_from, yard_from


def check(site, day):
    """Hold every moment to the rules, and the end to the moves."""
    yard, equipment, shown, throws = day.yard, day.yard.equipment, {}, Counter()
    for _, events in groupby(day.events, key=lambda event: event.time):
        before = shown.copy()
        for _, element, state in events:
            assert shown.get(element) != state
            shown[element] = state
            throws[element] += state == "moving"
        occupied = {id_ for id_ in equipment.circuits if shown[f"circuit:{id_}"] == "occupied"}
        routes = [route for id_, route in yard.routes.items() if shown[f"route:{id_}"] == "set"]
        for point in equipment.points.values():
            assert shown[f"point:{point.id}"] != "moving" or point.circuit.id not in occupied
            if point.circuit.id in occupied and before[f"circuit:{point.circuit.id}"] == "clear":
                assert any(route.own & point.mask for route in routes)
        for route in routes:
            lies = equipment.positions_in(route.positions)
            assert {id_: shown[f"point:{id_}"] for id_ in lies} == lies
        for signal in equipment.signals.values():
            if shown[f"signal:{signal.id}"] == "proceed":
                [route] = (route for route in routes if route.entry is signal)
                on_its_way = {c.id for c in equipment.circuits_in(route.circuits)} & occupied
                assert not on_its_way or route.road

    where = {stay.train: stay.road for stay in day.stays if stay.arrival is None}
    where |= {m.train: None if m.to in equipment.signals else m.road for m in day.moves}
    taken = {
        road.id for road in equipment.roads.values() for c in road.circuits if c.id in occupied
    }
    assert taken == set(where.values()) - {None}
    assert occupied <= {c.id for road in equipment.roads.values() for c in road.circuits}
    assert not routes

    settings = Days(days=1, late=0, faults_per_day=0, move_seconds=LEG_SECONDS)
    simulated = run_days(Task(site, settings, "first-free", 0)).throws
    assert [throws[f"point:{id_}"] for id_ in equipment.points] == list(simulated)
    assert sum(move.throws for move in day.moves) == sum(simulated)


def test_the_shipped_day_keeps_the_rules_and_has_the_simulators_throws():
    day = shipped_day()

    check(shipped_site(), day)

    assert (len(day.moves), day.unserved) == (200, 0)
    assert {(move.start, move.to) for move in day.moves if "WASH" in move.start} == {
        ("WASH_IN", "any"),
        ("WASH", "any"),
    }


def test_generated_days_keep_the_rules_through_reversals_and_divided_roads():
    reversals = moves = 0
    for seed in range(100):
        random = Random(seed)
        layout = yard_from(random)
        try:
            site = Site.of("test", load_yard(layout), day_from(random, layout))
        except InputError:
            continue
        day = mock_day(site)
        check(site, day)
        moves += len(day.moves)
        reversals += sum(
            e.element.startswith("signal:H") and e.state == "proceed" for e in day.events
        )

    assert moves > 200
    assert reversals > 10


def test_a_train_closes_up_only_when_another_would_not_fit_behind_it():
    #  IN ─W─ A ─ B ─E─ OUT      V1 stops on B, and V2 behind it on A. V1 leaves, and V3 comes.
    road = {"road": "R", "length": 75}
    layout = wired("IN.b P.toe, P.normal A.a, P.reverse X.a, A.b B.a, B.b OUT.a", A=road, B=road)
    layout["signals"] = [
        {"id": s, "at": at} for s, at in (("W", "IN.b"), ("S", "B.b"), ("E", "OUT.b"))
    ]
    stays = [Stay("V1", 1000, 3000, 60), Stay("V2", 2000, None, 60), Stay("V3", 4000, None, 60)]

    day = mock_day(Site.of("test", load_yard(layout), Demand(stays, ["W"], ["E"])))

    def changes(since):
        own = (e for e in day.events if since <= e.time < since + 1000 and "circuit" in e.element)
        return " ".join(f"{'+' if e.state == 'occupied' else '-'}{e.element[8:]}" for e in own)

    assert changes(1000) == "+IN +P +A -IN -P +B -A"
    assert changes(2000) == "+IN +P +A -IN -P"
    assert changes(3000) == "+OUT -OUT"  # The front of V2 is on B too.
    assert changes(4000) == "+IN -A +P +A -IN -P"


def test_the_days_first_trains_are_listed_so_that_they_line_up_as_they_stand():
    site, first = shipped_site(), [stay for stay in shipped_day().stays if stay.arrival is None]

    lines = lined_up(site.yard, site.demand, first)

    assert roads_of(site.yard).by_road(lines) == site.standing


def test_a_train_with_two_lengths_is_refused():
    stays = [Stay("V1", 1000, 2000, 60), Stay("V1", 3000, 4000, 120)]
    site = Site.of("ladder", load_yard("ladder"), Demand(stays, ["WEST"], ["EAST"]))

    with pytest.raises(InputError, match="V1 has two lengths"):
        mock_day(site)
