"""What the saving counts."""

from contextlib import closing
from datetime import datetime
from random import Random

import pytest

from interlock.field.link import Report
from interlock.locking.state import Event
from interlock.service.intake import lose_field, take_reports
from interlock.store.database import Database
from interlock.trains.passage import PassageError, set_and_prove
from interlock.trains.seen import SeenMove
from sim.replay.comparison import DEFAULT_POLICIES, replay
from sim.replay.log import read_log
from sim.savings import updating
from tests.api.yards import fork
from tests.savings.watching import DAY, NOON, SHIPPED, Watched, shipped_moves

#             ╭─ A  (R1)
#  IN ─S1─ P1
#             ╰─ P2 ─ B  (R2)      Both points lie normal, for R1 and R2.
#                  ╰─ C  (R3)
ROADS = {track: {"road": f"R{n}", "length": 100} for n, track in enumerate("ABC", 1)}
FORK = fork(**ROADS)


def arrival(number, road, throws, **more):
    move = SeenMove(number, NOON + 60 * number, f"M{number}", "S1", "any", road, throws, length=90)
    return move._replace(**more)


def report(watched, text):
    reports = [Report(element=e, state=s) for e, s in map(str.split, text.split(","))]
    watched.live.change("field", "report", {}, lambda change: take_reports(change, reports))


def runs(figures):
    return {run.policy: (run.throws, run.busiest) for run in (figures.log, *figures.results)}


@pytest.mark.parametrize(("batch", "step"), [(100, 66), (7, 66), (100, 9)])
def test_it_agrees_with_replay_however_the_moves_are_batched(watch, monkeypatch, batch, step):
    monkeypatch.setattr(updating, "BATCH_MOVES", batch)
    depot = watch("esenler-depot")
    moves = shipped_moves(depot.yard.zone)
    for first in range(0, len(moves), step):
        depot.tell(*moves[first : first + step])
        depot.update()

    figures = depot.figures()

    whole = replay(depot.yard, read_log(SHIPPED)[0], [*DEFAULT_POLICIES, "care"]).to_json()
    expected = {r["policy"]: (r["throws"], r["busiest"]) for r in (whole["log"], *whole["results"])}
    assert runs(figures) == expected
    assert (figures.moves, figures.throws, figures.needed) == (66, 198, expected["wear"][0])


def test_days_and_spans_add_up_to_the_whole(db):
    with closing(Database(db)) as database:
        depot = Watched(database, "esenler-depot")
        depot.tell(*(moves := shipped_moves(depot.yard.zone)))
        cut = moves[25].time
        whole, days = depot.figures(), depot.days()
        parts = depot.figures(until=cut), depot.figures(since=cut)
        part_days = depot.days(since=moves[3].time, until=cut)
        assert depot.days(limit=2) == days[-2:]

    dates = [datetime.fromtimestamp(move.time, depot.yard.zone).date() for move in moves]
    assert {day.day: day.moves for day in days} == {day: dates.count(day) for day in dates}
    assert [part.moves for part in parts] == [25, 41]
    assert [day.moves for day in part_days] == [dates[3:25].count(day.day) for day in days[:2]]
    for name in ("throws", "needed", "advice_followed", "choices"):
        for shares in (days, parts):
            assert sum(getattr(share, name) for share in shares) == getattr(whole, name)


def test_advice_is_judged_before_the_moves_own_points_were_thrown(watch):
    depot = watch(FORK)
    report(depot, "P1 R, P2 R")
    depot.tell(arrival(1, "R3", 2), arrival(2, "R1", 1))

    figures = depot.figures()

    # R1 needed no throw for the first. For the second, R1 and R2 tie, and R1 comes first.
    assert (figures.throws, figures.needed, figures.saved) == (3, 1, 2)
    assert (figures.advice_followed, figures.choices) == (1, 2)
    assert (figures.log.busiest_point, figures.log.busiest) == ("P1", 2)


def test_throws_that_the_roads_taken_did_not_need_are_made_but_not_saved(watch):
    depot = watch(FORK)
    depot.tell(arrival(1, "R2", 5))

    figures = depot.figures()

    assert (figures.throws, figures.log.throws, figures.needed, figures.saved) == (5, 1, 0, 1)


def test_it_starts_from_how_the_field_said_that_the_points_lay(watch):
    depot = watch(FORK)
    depot.live.change("test", "forget_field", {}, lambda change: lose_field(change, "started"))
    report(depot, "P1 R, P2 R")
    report(depot, "P2 N")
    depot.tell(arrival(1, "R2", 1))
    report(depot, "P1 N")

    figures = depot.figures()

    assert (figures.log.throws, figures.needed, figures.advice_followed) == (1, 0, 0)


@pytest.mark.parametrize(
    "event",
    [Event("train_placed", "M0", (None, "R1", 0)), Event("device_blocked", "A", ("circuit",))],
)
def test_no_policy_takes_a_road_that_was_not_to_be_had(watch, event):
    depot = watch(FORK)
    if event.kind == "train_placed":
        depot.tell(event)
    else:
        circuit = depot.yard.equipment.circuits["A"]
        depot.live.change(
            "test", "block", {}, lambda c: c.apply(lambda s: s.device_blocked(circuit))
        )
    depot.tell(arrival(1, "R2", 1))

    figures = depot.figures()

    assert {run.throws for run in figures.results} == {1}
    assert (figures.saved, figures.advice_followed) == (0, 1)


@pytest.mark.parametrize(("stays", "needed"), [(True, 1), (False, 0)])
def test_a_train_that_went_with_no_move_frees_its_road_by_the_next_day(watch, stays, needed):
    depot = watch(FORK)
    depot.tell(arrival(1, "R1", 0), Event("train_placed", "M1", (None, "R1", 0)))
    if not stays:
        depot.tell(Event("train_gone", "M1"))
    depot.tell(arrival(2, "R2", 1, time=NOON + DAY))

    assert depot.figures().needed == needed


def test_a_move_that_cannot_be_replayed_is_in_nobodys_totals_and_is_named(watch):
    depot = watch(FORK)
    depot.tell(
        arrival(1, "R3", 2),
        arrival(2, "R9", 5),
        arrival(3, None, 7, certain=False),
        arrival(4, "R2", 1, length=500),
    )

    figures, left_out = depot.figures(), depot.left_out()

    assert (figures.moves, figures.uncertain, figures.throws, figures.log.throws) == (4, 1, 2, 2)
    assert (figures.left_out, figures.left_out_throws) == (3, 13)
    assert [move.train for move in left_out] == ["M2", "M3", "M4"]
    assert "R9" in left_out[0].reason
    assert depot.left_out(since=NOON + 181) == left_out[2:]


def test_so_is_one_that_only_a_policy_cannot_make(watch):
    depot = watch(FORK)
    depot.tell(arrival(1, "R3", 2), arrival(2, "R1", 1, to="R1"))  # The policies put M1 in R1.

    figures, [left_out] = depot.figures(), depot.left_out()

    assert (figures.throws, figures.log.throws, figures.needed) == (2, 2, 0)
    assert left_out.reason.startswith("under advice, no way is free")


def test_under_planned_the_advice_is_the_plans_road(watch):
    depot = watch(FORK)
    depot.tell(Event("ranking_chosen", "planned", (0.5, "service")))
    depot.tell(arrival(1, "R3", 2, planned="R3"), arrival(2, "R1", 1, planned="R2"))

    figures = depot.figures()

    assert (figures.advice_followed, figures.needed) == (1, 3)
    assert runs(figures)["wear"] == (1, 1)


def test_a_move_keeps_the_ranking_that_it_was_made_under(watch):
    depot = watch(FORK)
    depot.tell(arrival(1, "R3", 2, planned="R3"))
    depot.update()

    depot.tell(Event("ranking_chosen", "planned", (0.5, "service")))
    depot.tell(arrival(2, "R2", 1, planned="R2"))

    assert depot.figures().advice_followed == 1


@pytest.mark.parametrize(("old", "followed"), [("P1", 0), ("P2", 1)])
def test_a_loaded_count_changes_the_advice_from_the_next_day(watch, old, followed):
    depot = watch(FORK)
    depot.tell(arrival(1, "R2", 1), Event("train_placed", "M1", (None, "R2", 0)))
    depot.update()

    # R1 needs P1 thrown back, and R3 needs P2.
    depot.tell(Event("counters_loaded", old, (500, 500, None, None, 9, "2027-01-15")))
    depot.tell(arrival(2, "R1", 1, time=NOON + DAY))

    assert depot.figures(since=NOON + DAY).advice_followed == followed


def test_a_move_that_is_replaced_counts_once(watch):
    depot = watch(FORK)
    depot.tell(arrival(1, "R3", 2), arrival(2, "R2", 1, time=NOON + DAY))
    assert len(depot.days()) == 2

    depot.tell(arrival(2, "R1", 4))

    [day] = depot.days()
    assert (day.moves, day.throws) == (2, 6)
    assert depot.figures().moves == 2


def test_a_train_that_is_named_while_it_stands_is_one_train(watch):
    depot = watch("esenler-depot")
    first, *rest = shipped_moves(depot.yard.zone)
    depot.tell(first._replace(train="unnamed-7"), *rest[:8])
    depot.update()

    depot.tell(Event("train_named", first.train, (None, "unnamed-7")), *rest[8:])

    assert (depot.figures().left_out, depot.figures().needed) == (0, 102)


def test_finished_days_are_not_replayed_again(watch):
    depot = watch("esenler-depot")
    *moves, last = shipped_moves(depot.yard.zone)
    depot.tell(*moves)
    depot.update()
    depot.replayed.clear()

    depot.update()
    assert depot.replayed == []

    depot.tell(last)
    depot.update()
    assert len(depot.replayed) == 2  # Of four: the day on which that train came, and its last.


def test_results_of_another_method_are_worked_out_again(watch, monkeypatch):
    depot = watch(FORK)
    depot.tell(arrival(1, "R3", 2))
    with monkeypatch.context() as earlier:
        for module in ("updating", "replaying"):
            earlier.setattr(f"sim.savings.{module}.METHOD", "0")
        depot.update()

    assert depot.figures().moves == 1
    assert len(depot.replayed) == 2


@pytest.mark.parametrize(
    ("layout", "gates"),
    [("esenler-depot", ("GATE_IN", "GATE_OUT")), ("long-roads", ("WEST", "EAST"))],
)
def test_wild_moves_are_all_accounted_for(watch, monkeypatch, layout, gates):
    monkeypatch.setattr(updating, "BATCH_MOVES", 5)
    depot, draws = watch(layout), Random(4)
    roads, signals = list(depot.yard.equipment.roads), list(depot.yard.equipment.signals)
    depot.tell(Event("train_placed", "idle", (None, draws.choice(roads), 0)))
    throws = {}
    for count in range(80):
        number, road = draws.randrange(60), draws.choice(roads)
        start, to = draws.choice(
            [(gates[0], "any"), (road, gates[1]), draws.sample(roads + signals, 2)]
        )
        train, length = f"M{draws.randrange(12)}", draws.choice([None, 70, 140])
        throws[number] = draws.randrange(4)
        time = NOON + draws.randrange(3 * DAY)
        depot.tell(SeenMove(number, time, train, start, to, road, throws[number], True, length))
        if count % 20 == 0:
            depot.update()

    figures = depot.figures()

    assert figures.left_out < figures.moves == len(throws)
    assert figures.throws + figures.left_out_throws == sum(throws.values())


def test_a_way_that_the_locking_rules_refuse_leaves_only_its_move_out(watch, monkeypatch):
    def refusing(state, chain, call_on):
        set_and_prove(state, chain, call_on)
        if chain.road.id == "R3":
            raise PassageError("it was refused")

    monkeypatch.setattr("sim.replay.replayer.set_and_prove", refusing)
    depot = watch(FORK)
    depot.tell(arrival(1, "R3", 2), arrival(2, "R2", 1))

    assert [move.reason for move in depot.left_out()] == ["it was refused"]
    assert depot.figures().log.throws == 1


def test_under_care_the_advice_spares_what_it_was_asked_to(watch):
    depot = watch(FORK)
    depot.tell(Event("ranking_chosen", "care", (0.5, "service")))
    depot.tell(Event("spare_asked", "P2", ("Stiff", "maintainer")))
    depot.tell(arrival(1, "R2", 1, to="R2"), arrival(2, "R1", 1))

    figures = depot.figures()

    assert figures.choices_as_advised == 1
    assert (runs(figures)["care"], runs(figures)["wear"]) == ((2, 2), (2, 1))
