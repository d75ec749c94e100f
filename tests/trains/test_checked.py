"""Plans, timed days and replays, held to the checker that shares nothing with the model."""

import json
from collections import Counter
from contextlib import suppress
from random import Random

import pytest
import yaml

from interlock import load_yard
from interlock.planning import Effort, NoPlanError, plan_day
from interlock.tables.times import clock_text
from sim.replay.comparison import replay
from sim.replay.log import LoggedMove
from tests.support import CASES, ROOT, run_json
from tests.trains.checker import BrokenRuleError, Checker
from tests.trains.generated import day_from, yard_from
from tests.trains.plan_checker import check_plan

POLICIES = ("random", "first-free", "energy", "co-aging", "wear")


@pytest.fixture(scope="module")
def plans():
    found = []
    for seed in range(250):
        layout = yard_from(random := Random(seed))
        yard, demand = load_yard(layout), day_from(random, layout)
        with suppress(NoPlanError):
            plan = plan_day(yard, demand, Effort(width=8, bound=False))
            found.append((layout, yard, json.loads(json.dumps(plan.to_json()))))
    return found


def test_every_plan_passes(plans):
    seen = Counter()
    for layout, yard, plan in plans:
        check_plan(layout, yard.route_table(), plan)
        seen["reversal"] += any(len(move["candidates"]) > 1 for move in plan["moves"])
        seen["berth"] += any(one["berth"] for one in plan["assignments"])
        seen["call-on"] += any(move["call_on"] for move in plan["moves"])
        seen["shunt"] += any(move["kind"] == "shunt" for move in plan["moves"])

    assert min(seen.values()) >= 5, seen


@pytest.mark.parametrize(
    ("name", "gates"), [("ladder", ("WEST", "EAST")), ("esenler-depot", ("GATE_IN", "GATE_OUT"))]
)
def test_the_shipped_days_pass(name, gates):
    layout = yaml.safe_load((ROOT / "yard_layouts" / f"{name}.yaml").read_text("utf-8"))

    plan = run_json("plan", name, f"{name}-day", "--from", gates[0], "--to", gates[1], "--width", 4)

    assert check_plan(layout, load_yard(name).route_table(), plan).throws == plan["throws"]


def log_of(plan, yard):
    """A plan's moves as a depot would have logged them."""
    lengths, moves = {one["train"]: one["length"] for one in plan["assignments"]}, []
    for line, move in enumerate(plan["moves"]):
        legs = [yard.routes[id_] for leg in move["candidates"] for id_ in leg.split("+")]
        start = move["from_road"] or legs[0].entry.id
        to = {"arrival": "any", "shunt": move["to_road"]}.get(move["kind"], legs[-1].exit)
        time, train = clock_text(move["due"]), move["train"]
        moves.append(LoggedMove(line, time, train, start, to, move["to_road"], lengths[train]))
    return moves


def test_every_policy_in_a_replay_makes_only_possible_moves(plans):
    made = Counter()
    for layout, yard, plan in plans:
        if plan["standing"]:
            continue
        log = log_of(plan, yard)
        result = replay(yard, log, POLICIES).to_json()
        for account in (result["log"], *result["results"]):
            # A move that is not followed puts its train where the log says, which is no move.
            lost = (*result["log"]["not_followed"], *account["not_followed"])
            until = min((remark["line"] for remark in lost), default=len(log))
            checker = Checker(layout, yard.route_table())
            for move in (move for move in account["made"] if move["line"] < until):
                logged = log[move["line"]]
                checker.move(logged.train, logged.length, move["candidates"], bool(logged.road))
                made[len(move["candidates"]) > 1] += 1
            assert lost or checker.throws == account["throws"]

    assert made[False] > 500
    assert made[True] > 50


@pytest.mark.parametrize(
    ("name", "moves", "message"),
    [
        ("full-road", ["A 60 S1-A.b", "B 140 S1-A.b"], "200 m stand on 150 m"),
        ("full-road", ["A 60 S1-A.b", "B 60 S1-A.b", "A 60 SA-OUT"], "leaves through another"),
        ("full-road", ["A 60 S1-A.b", "A 60 SA-OUT S1-B.b"], "reverses on IN"),
        ("full-road", ["A 60 S1-A.b", "A 60 SB-OUT"], "does not stand behind"),
        ("short-neck", ["T 140 S1-A.b", "T 140 XA-O S1-B.b"], "reverses on 50 m"),
        ("road-behind-road", ["A 70 IN-AE", "B 70 IN-AE+AE-B.b"], "runs through A"),
        ("two-berths", ["A 90 S1-M", "B 90 S1-M+M-A2.b"], "runs through A"),
        ("two-berths", ["A 150 S1-M+M-A2.b", "B 40 S1-M"], "runs into A"),
        ("no-lengths", ["A 1 S1-A.b", "B 1 S1-A.b"], "is shared"),
    ],
)
def test_the_checker_finds(name, moves, message):
    layout = yaml.safe_load((CASES / "moves" / f"{name}.yaml").read_text("utf-8"))
    checker = Checker(layout, load_yard(layout).route_table())

    def make(text):
        train, length, *legs = text.split()
        checker.move(train, int(length), legs, stays=not legs[-1].endswith("OUT"))

    for move in moves[:-1]:
        make(move)
    with pytest.raises(BrokenRuleError, match=message):
        make(moves[-1])
