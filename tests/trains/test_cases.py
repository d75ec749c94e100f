"""Yards on which the planner, `recommend`, the service, timed days and `replay` must agree."""

import pytest
import yaml

from interlock import load_yard
from interlock.formats.demand import read_demand
from tests.planning.depots import LINKS, SIGNALS, stay
from tests.support import CASES, run, run_json, wired
from tests.trains.checker import Checker
from tests.trains.plan_checker import check_plan

MOVES = CASES / "moves"
DEMAND = "train,arrival,departure,length\n"
LOG = "time,train,from,to,road,length\n"


def layout(name):
    return yaml.safe_load((MOVES / f"{name}.yaml").read_text("utf-8"))


def stays(name):
    return read_demand((MOVES / f"{name}.csv").read_bytes(), name, load_yard(layout(name)))[0]


def plan(name, start, to, demand=None, status=0):
    ask = MOVES / f"{name}.yaml", demand or MOVES / f"{name}.csv", "--from", start, "--to", to
    found = run_json("plan", *ask, "--width", 100, status=status)
    if not status:
        check_plan(layout(name), load_yard(layout(name)).route_table(), found)
    return found


def recommend(name, *ask, status=0):
    return run_json("recommend", MOVES / f"{name}.yaml", *ask, status=status)


def timed(path, start, to, demand):
    calm = "--days", 1, "--runs", 1, "--late", 0, "--faults-per-day", 0
    results = run_json("simulate", path, start, to, "--demand", demand, *calm)["results"]
    return {(r["unserved"], r["blocked_in"]) for r in results}


def written(path, text):
    path.write_text(text)
    return path


@pytest.mark.parametrize("policy", ["wear", "energy", "co-aging", "planned"])
def test_the_service_puts_no_train_across_the_way_out_of_another(serve, policy):
    depot = serve(layout("road-behind-road"))
    depot.load(stays("road-behind-road"), ("IN",), ("OUT",))
    depot.move("IN", "RB")
    depot.plan()

    last = depot.advice("IN", "any", policy=policy)["candidates"][-1]
    depot.move("IN", "any", policy=policy)

    assert depot.standing() == {"RB": ("A",), "RC": ("B",)}
    assert (last["road"], last["cautions"][0]["message"]) == (
        "RA",
        "on RA, B would block in A, due to leave earlier",
    )


def test_nor_do_timed_days():
    path = MOVES / "road-behind-road"

    assert timed(path.with_suffix(".yaml"), "IN", "OUT", path.with_suffix(".csv")) == {(0, 0)}


def test_no_train_reverses_on_a_neck_that_is_too_short(serve):
    failure = plan("short-neck", "S1", "O", status=1)["failure"]
    advice = recommend("short-neck", "XA", "R2", "--train-length", 140, status=1)
    depot = serve(layout("short-neck"))
    depot.load(stays("short-neck"), ("S1",), ("O",))

    why = "IN has room for 50 m, and the train is 140 m long"
    assert (failure["proven"], why in failure["cause"]) == (True, True)
    for answer in (advice, depot.advice("XA", "R2")):
        assert (answer["shunts"], answer["shunts_excluded"][0]["reasons"][0]["message"]) == (
            [],
            why,
        )
    assert timed(MOVES / "short-neck.yaml", "S1", "O", MOVES / "short-neck.csv") == {(1, 0)}


def test_a_plan_reverses_on_a_headshunt(serve):
    found = plan("headshunt", "S1", "S9")
    depot = serve(layout("headshunt"))
    depot.load(stays("headshunt"), ("S1",), ("S9",))
    depot.plan()

    legs = [["S1-H.b", "SH-A.a"], ["SA-H.b", "SH-S9"]]
    assert ([move["candidates"] for move in found["moves"]], found["optimal"]) == (legs, True)
    assert depot.advice("S1", "any", policy="planned")["shunts"][0]["planned"]
    assert [depot.move(*ends, policy="planned") for ends in (("S1", "any"), ("R1", "S9"))] == legs
    assert (depot.live.record.day.has_plan, depot.live.record.day.moves) == (True, ())
    assert timed(MOVES / "headshunt.yaml", "S1", "S9", MOVES / "headshunt.csv") == {(0, 0)}


def test_the_far_berth_is_filled_first(serve):
    found = plan("two-berths", "S1", "O")
    depot = serve(layout("two-berths"))

    ways = [["S1-M+M-A2.b"], ["S1-M"]]
    assert [move["candidates"] for move in found["moves"]] == ways
    assert [one["berth"] for one in found["assignments"]] == ["R1/A2", "R1/A1"]
    for to in ("any", "R1"):
        assert [[c["id"]] for c in recommend("two-berths", "S1", to)["candidates"]] == ways
        assert [recommend("two-berths", "S1", to, "--limit", 1)["candidates"][0]["id"]] == ways[0]
    assert [depot.move("S1", "any", train=name, train_length=90) for name in ("T1", "T2")] == ways
    assert [depot.advice("X", "O")["train"], depot.move("X", "O")] == ["T2", ["X-O"]]
    assert [depot.advice("X", "O")["train"], depot.move("X", "O")] == ["T1", ["X-O"]]


def test_a_long_train_takes_both_berths(tmp_path):
    day = written(tmp_path / "day.csv", DEMAND + "LONG,20:00,22:00,150\nNEXT,23:00,,90\n")
    tight = written(tmp_path / "tight.csv", DEMAND + "LONG,20:00,,150\nNEXT,23:00,,90\n")

    assert [one["berth"] for one in plan("two-berths", "S1", "O", day)["assignments"]] == [
        None,
        "R1/A2",
    ]
    assert plan("two-berths", "S1", "O", tight, status=1)["failure"]["proven"]


def test_a_road_of_unknown_length_takes_one_train_of_any_length(tmp_path):
    day = written(tmp_path / "day.csv", DEMAND + "A,08:00,,70\nB,09:00,,70\n")
    log = written(tmp_path / "log.csv", LOG + "08:00,A,S1,any,R1,70\n09:00,B,S1,any,R2,70\n")

    found = plan("no-lengths", "S1", "OUT", day)
    advice = recommend("no-lengths", "S1", "any", "--train-length", 70)
    replay = run_json("replay", MOVES / "no-lengths.yaml", log)

    note = "The layout gives no length for R1, R2. Each is taken to hold one train of any length."
    assert [one["road"] for one in found["assignments"]] == ["R1", "R2"]
    assert [candidate["road"] for candidate in advice["candidates"]] == ["R1", "R2"]
    assert {(r["followed"], r["throws"]) for r in (replay["log"], *replay["results"])} == {(2, 1)}
    assert found["notes"] == advice["notes"] == replay["notes"] == [note]
    assert (
        note in run("recommend", MOVES / "no-lengths.yaml", "S1", "any", "--train-length", 7).stdout
    )


def test_a_replay_makes_only_moves_that_can_be_made():
    replay = run_json("replay", MOVES / "full-road.yaml", MOVES / "full-road-log.csv")

    for result in replay["results"]:
        checker = Checker(layout("full-road"), load_yard(layout("full-road")).route_table())
        for move in result["made"]:
            length = 140 if move["train"] == "T3" else 60
            checker.move(move["train"], length, move["candidates"], stays=move["line"] < 5)
        assert (result["followed"], result["throws"]) == (6, checker.throws)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("08:10,B,S1,any,R1,140", "R1 has no room for B"),
        ("08:10,B,S1,any,R1,60\n08:20,A,R1,OUT,,60", "on R1, A cannot get past B"),
    ],
)
def test_a_logged_move_that_cannot_have_been_made_is_listed(tmp_path, rows, reason):
    log = written(tmp_path / "log.csv", f"{LOG}08:00,A,S1,any,R1,60\n{rows}\n")

    [remark] = run_json("replay", MOVES / "full-road.yaml", log)["log"]["not_followed"]

    assert remark["reason"] == f"no way is free: {reason}"


@pytest.mark.parametrize(("share_roads", "stabled"), [(True, 4), (False, 3)])
@pytest.mark.parametrize("has_day", [True, False])
def test_the_yard_says_whether_roads_are_shared(serve, tmp_path, share_roads, stabled, has_day):
    roads = {track: {"road": f"R{track}", "length": 150} for track in "ABC"}
    yard = wired(LINKS, SIGNALS, buffers=["C.b"], rules={"share_roads": share_roads}, **roads)
    path = written(tmp_path / "yard.yaml", yaml.safe_dump(yard))
    day = written(tmp_path / "day.csv", DEMAND + "".join(f"T{n},0{n}:00,,70\n" for n in "1234"))
    depot = serve(yard)
    if has_day:
        depot.load([stay(f"T{n}", f"0{n}:00", None) for n in "1234"], ("W_IN",), ("W_OUT",))

    served = [depot.move("W_IN", "any", train_length=None if has_day else 70) for _ in range(4)]

    assert sum(map(bool, served)) == sum(map(len, depot.standing().values())) == stabled
    assert timed(path, "W_IN", "W_OUT", day) == {(4 - stabled, 0)}
    assert run("plan", path, day, "--from", "W_IN", "--width", 9).exit_code == 4 - stabled
