"""The traffic against which following is judged is what it claims to be."""

import json
from collections import Counter
from itertools import pairwise

import pytest
from typer.testing import CliRunner

from interlock.cli.main import app
from interlock.formats.demand import demand_rows, read_demand
from interlock.tables.writer import csv_text
from tests.following.spoiling import occupations, spoil
from tests.following.sumo_traffic import DEPOTS, sumo_traffic


@pytest.fixture(params=DEPOTS)
def depot(request):
    pytest.importorskip("sumo", reason="eclipse-sumo is not installed")
    return request.param


def test_sumo_drives_trains_at_the_same_time_through_and_behind_each_other(depot):
    moves = sumo_traffic(depot).moves
    standing, roads, behind = Counter(), {}, 0
    for move in moves:
        if move.to == "any":
            behind += standing[move.road] > 0
            standing[roads.setdefault(move.train, move.road)] += 1
        elif move.road is None:
            standing[roads[move.train]] -= 1

    assert len({move.train for move in moves}) == 500
    assert set(roads.values()) == set(DEPOTS[depot][2])
    assert behind > 50
    assert sum(other.time < one.ends for one, other in pairwise(moves)) > 100
    assert sum(bool(move.road) and move.to != "any" for move in moves) > 10


def test_no_point_moves_under_a_train(depot):
    traffic = sumo_traffic(depot)
    points = traffic.yard.equipment.points.values()
    states = {}
    for time, element, state in traffic.events:
        assert states.get(element) != state
        states[element] = state
        for point in points if time else ():
            both = states[f"point:{point.id}"], states[f"circuit:{point.circuit.id}"]
            assert both != ("moving", "occupied")

    assert set(states.values()) == {"clear", "N", "R"}


def test_a_replay_follows_the_true_moves_with_nearly_the_true_throws(depot, tmp_path):
    traffic = sumo_traffic(depot)
    lengths = {stay.train: stay.length for stay in traffic.stays}
    rows = [
        (f"{m.time // 3600:02.0f}:{m.time // 60 % 60:02.0f}:{m.time % 60 // 1:02.0f}", *m[1:5])
        for m in traffic.moves
    ]
    header = ("time", "train", "from", "to", "road", "length")
    log = tmp_path / "log.csv"
    log.write_text(csv_text([header, *((*row, lengths[row[1]]) for row in rows)]))

    arguments = ["replay", str(DEPOTS[depot][0]), str(log), "--policy", "energy", "--json"]
    replayed = json.loads(CliRunner().invoke(app, arguments).stdout)["log"]

    assert replayed["not_followed"] == []
    # A replay takes whole moves in turn. In SUMO a later one may be first over some point.
    assert replayed["throws_by_point"] == pytest.approx(traffic.throws, rel=0.05)
    assert sum(move.throws for move in traffic.moves) == sum(traffic.throws.values())


def test_the_booked_day_is_a_demand_file(depot):
    traffic = sumo_traffic(depot)
    data = csv_text(demand_rows(traffic.stays)).encode()

    assert read_demand(data, "day.csv", traffic.yard) == (traffic.stays, [])


def test_spoiling_loses_and_breaks_the_stated_shares_of_occupations():
    events = [(0, "circuit:A", "clear")]
    for start in range(100, 50_100, 100):
        events += [(start, "circuit:A", "occupied"), (start + 20, "circuit:A", "clear")]

    spoiled = spoil(events, seed=1, missed=0.02, dropouts=0.1)

    assert (len(spoiled.missed), len(spoiled.dropouts)) == (10, 50)
    assert len(list(occupations(spoiled.events))) == 500 - 10 + 50
    assert all(0 < ends - starts <= 3 for starts, ends, _ in spoiled.dropouts)
    assert spoiled == spoil(events, seed=1, missed=0.02, dropouts=0.1) != spoil(events, seed=2)
