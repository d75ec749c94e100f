import pytest

from interlock import InputError
from interlock.locking.reasons import Blocked, Conflict, Faulty, Locked, Occupied, TooShort, Unknown
from tests.support import report, running, wired

#                ╭─ A (150 m, R1) ─┤
#  IN ─S1▷─ P1 ──┤
#                ╰─ B (150 m, R2) ─┤


def offered(yard, to="any", **options):
    return [candidate.road for candidate in yard.recommend("S1", to, **options).candidates]


def why(yard, to="any", **options):
    return {out.id: out.reasons for out in yard.recommend("S1", to, **options).excluded}


@pytest.mark.parametrize(
    ("reports", "reason"),
    [("A occupied", Occupied("A")), ("A fault", Faulty("A")), ("A disturbed", Unknown("A"))],
)
def test_an_unavailable_road_is_excluded(reports, reason):
    yard = running("dead-end")

    report(yard, reports)

    assert offered(yard) == ["R2"]
    assert why(yard) == {"S1-A.b": [reason]}


@pytest.mark.parametrize("reports", ["P1 lost", "P1 moving", "P1 fault", "S1 fault"])
def test_doubtful_equipment_is_unavailable_in_either_position(reports):
    yard = running("dead-end")

    report(yard, reports)

    assert offered(yard) == []
    assert {reason.element for out in why(yard).values() for reason in out} == {reports[:2]}


def test_a_blocked_point_serves_the_position_in_which_it_lies():
    yard = running("dead-end")

    yard.block("P1")
    assert offered(yard) == ["R1"]
    assert why(yard) == {"S1-B.b": [Blocked("P1")]}

    yard.unblock("P1")
    assert offered(yard) == ["R1", "R2"]


def test_a_point_whose_circuit_is_blocked_serves_nothing():
    yard = running("dead-end")

    yard.block("circuit:P1")

    assert offered(yard) == []


def test_locked_equipment_names_its_holder():
    yard = running("dead-end")

    yard.set_route("S1", "R1")

    assert why(yard, "R2") == {"S1-B.b": [Locked("P1", by="S1-A.b")]}


def test_a_road_must_be_as_long_as_the_train():
    yard = running("dead-end")

    assert offered(yard, train_length=150) == ["R1", "R2"]
    assert why(yard, "R1", train_length=151) == {"S1-A.b": [TooShort("R1", 150, 151)]}
    assert yard.set_route("S1", "R1", "S1-A.b", train_length=151).reasons[0].code == "too_short"


def test_only_the_road_behind_the_exit_counts():
    #  IN ─S1▷─ A ─S2▷─ B ─┤     A and B are both road R
    road = {"road": "R"}
    yard = running(wired("IN.b A.a, A.b B.a", "S1 IN.b, S2 A.b", A=road, B=road))

    advice = yard.recommend("S1", "R", train_length=150)

    assert [candidate.id for candidate in advice.candidates] == ["S1-S2+S2-B.b"]
    assert [out.id for out in advice.excluded] == ["S1-S2"]


def test_a_road_of_unknown_length_fits_any_train():
    yard = running(wired("IN.b A.a", "S1 IN.b", A={"road": "R", "length": None}))

    assert offered(yard) == ["R"]
    assert offered(yard, train_length=1) == ["R"]


def test_any_means_a_stabling_road():
    yard = running("esenler-depot")

    roads = {candidate.road for candidate in yard.recommend("GATE_IN", "any", limit=99).candidates}

    assert roads == {f"R{number}" for number in range(1, 15)}
    assert yard.recommend("GATE_IN", "Workshop").candidates[0].throws == ["PM2", "PM3"]


def test_routes_that_share_the_circuit_at_a_signal_are_shown_as_excluded():
    #  IN ─S1▷─ A ─S2▷─ B ─S3▷     A and B are one circuit
    yard = running(wired("IN.b A.a, A.b B.a", "S1 IN.b, S2 A.b, S3 B.b", B={"circuit": "A"}))

    assert why(yard, "S3") == {"S1-S2+S2-S3": [Conflict("A")]}
    assert [warning.element for warning in yard.yard.warnings] == ["S2"]


@pytest.mark.parametrize(
    "options", [{"limit": 0}, {"limit": 1001}, {"alpha": 1.1}, {"train_length": float("nan")}]
)
def test_options_out_of_range(options):
    with pytest.raises(InputError, match="must be"):
        offered(running("dead-end"), **options)
