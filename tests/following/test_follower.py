"""Following trains from circuits and point positions, case by case."""

import pytest

from tests.following.watched import Watched
from tests.service.layouts import BOTH_WAYS
from tests.support import CASES, wired

#  BOTH_WAYS        ╭─◁SA─ A (R1) ─┤
#  ◁OUT─ IN ─S1▷─ P1
#                   ╰─◁SB─ B (R2) ─┤
INTO_R1 = "IN+ P1+ IN- A+ P1-"
BEHIND_IN_R1 = "IN+ P1+ IN- P1-"
#  ladder:  IN ─WEST▷─ PM5 ─ PM9 ─ PM13 ─ T3 (R3) ─S3▷─ PM18 ─ PM23 ─ PM25 ─ OUT ─EAST▷
INTO_R3 = "IN+ PM5+ IN- PM9+ PM5- PM13+ PM9- T3+ PM13-"
BEHIND_IN_R3 = INTO_R3.replace(" T3+", "")
OUT_OF_R3 = "PM18+ T3- PM23+ PM18- PM25+ PM23- OUT+ PM25- OUT-"
ONE_OUT_OF_R3 = OUT_OF_R3.replace(" T3-", "")
PACES = pytest.mark.parametrize("step", [5, 0.001], ids=["real time", "fed fast"])


@PACES
def test_an_arrival_and_a_departure_are_one_trains_with_their_throws(step):
    yard = Watched(BOTH_WAYS, step=step).see("P1=R IN+ P1+ IN- B+ P1-")
    assert (yard.moves, yard.places) == (["1 S1 any R2"], {"1": "R2"})

    yard.see("P1=N P1=R 600 P1+ B- IN+ P1- IN-")

    assert (yard.moves, yard.places, yard.doubts) == (["1 S1 any R2", "1 R2 OUT"], {}, [])
    assert [move.throws for move in yard.follower.moves.values()] == [1, 2]


@PACES
def test_the_last_train_into_a_dead_end_is_the_first_out(step):
    yard = Watched(BOTH_WAYS, step=step).see(f"{INTO_R1} 600 {BEHIND_IN_R1} 600")

    yard.see("P1+ IN+ P1- IN- 600 P1+ A- IN+ P1- IN- 600")

    assert yard.moves == ["1 S1 any R1", "2 S1 any R1", "2 R1 OUT", "1 R1 OUT"]
    assert (yard.places, yard.doubts) == ({}, [])


@PACES
def test_the_first_train_into_a_through_road_is_the_first_out(step):
    yard = Watched("ladder", step=step).see(f"{INTO_R3} 600 {BEHIND_IN_R3} 600 {ONE_OUT_OF_R3}")

    assert (yard.moves[2:], yard.places) == (["1 R3 EAST"], {"2": "R3"})


@PACES
def test_a_train_that_does_not_stand_runs_from_signal_to_signal(step):
    assert Watched("ladder", step=step).see(f"{INTO_R3} {OUT_OF_R3}").moves == ["1 WEST EAST R3"]


def test_a_train_that_stands_for_two_minutes_has_arrived():
    yard = Watched("ladder").see(f"{INTO_R3} 120 {OUT_OF_R3}")

    assert yard.moves == ["1 WEST any R3", "1 R3 EAST"]


def test_one_train_leaves_a_road_while_another_enters_it():
    yard = Watched("ladder").see(f"{INTO_R3} 600")

    yard.see(
        "IN+ PM5+ PM18+ IN- PM9+ PM23+ PM5- PM13+ PM18- PM9- PM25+ PM23- PM13- OUT+ PM25- OUT-"
    )

    assert (yard.moves[1:], yard.places) == (["2 WEST any R3", "1 R3 EAST"], {"2": "R3"})


def test_the_next_train_may_be_at_the_entrance_before_that_has_cleared():
    yard = Watched(BOTH_WAYS).see("IN+ P1+ A+ P1- P1=R P1+ IN- B+ P1- 600")

    assert (yard.moves, yard.doubts) == (["1 S1 any R1", "2 S1 any R2"], [])


@PACES
def test_a_train_that_reverses_at_the_gate_makes_one_move(step):
    yard = Watched(BOTH_WAYS, "A", step).see("P1+ A- IN+ P1- 30 P1=R P1+ IN- B+ P1-")

    assert (yard.moves, yard.places) == (["1 R1 R2 R2"], {"1": "R2"})


def test_a_train_reverses_in_a_headshunt():
    #  IN ─S1▷─ P1 ─◁SH─ HEAD ─┤
    #  ├─ A (R1) ╯
    layout = wired(
        "IN.b P1.normal, A.b P1.reverse, P1.toe HEAD.a",
        "S1 IN.b, SH HEAD.a, SA A.b, OUT IN.a",
        A={"road": "R1"},
        buffers=["HEAD.b", "A.a"],
    )
    yard = Watched(layout).see("IN+ P1+ IN- HEAD+ P1- 600")
    assert (yard.moves, yard.places) == ([], {"1": "HEAD"})

    yard.see("P1=R P1+ HEAD- A+ P1- 600 P1+ A- HEAD+ P1- P1=N P1+ HEAD- IN+ P1- IN-")

    assert (yard.moves, yard.doubts) == (["1 S1 any R1", "1 R1 OUT"], [])


def test_a_road_that_is_occupied_at_the_start_may_hold_several_trains():
    yard = Watched("ladder", "T3").see(f"{ONE_OUT_OF_R3} 600 {OUT_OF_R3} 600")

    assert (yard.moves, yard.places, yard.doubts) == (["1 R3 EAST", "2 R3 EAST"], {}, [])


@pytest.mark.parametrize("missed", ["IN", "PM5", "PM9", "PM13", "PM18", "PM23", "PM25"])
@pytest.mark.parametrize("shared", [False, True])
def test_a_circuit_may_miss_a_train(missed, shared):
    yard = Watched("ladder", "T3" * shared)
    first, second = (BEHIND_IN_R3, ONE_OUT_OF_R3) if shared else (INTO_R3, OUT_OF_R3)

    yard.see(" ".join(w for w in f"{first} 600 {second} 600".split() if w[:-1] != missed))

    assert yard.moves == [f"{1 + shared} WEST any R3", "1 R3 EAST"]
    assert yard.doubts in ([f"missed {missed}"], [])
    assert yard.places == ({"2": "R3"} if shared else {})


def test_a_road_that_does_not_show_its_train_is_asked_about():
    yard = Watched("ladder").see(f"{BEHIND_IN_R3} 60")
    assert (yard.moves, yard.places) == (["1 WEST any R3?"], {"1": "R3?"})

    yard.see(f"600 {ONE_OUT_OF_R3}")

    assert (yard.moves[1:], yard.doubts[0]) == (["1 R3 EAST?"], "assumed R3")


@PACES
def test_any_one_dropout_changes_nothing(step):
    words = f"{INTO_R3} 600 {BEHIND_IN_R3} 600 {ONE_OUT_OF_R3} 600 {OUT_OF_R3} 600".split()
    clean, occupied = Watched("ladder", step=step).see(" ".join(words)), set()
    for at, word in enumerate(words, 1):
        occupied ^= set() if word.isdigit() else {word[:-1]}
        for circuit in occupied - {"OUT"} if step < 1 else occupied:
            yard = Watched("ladder", step=step).see(" ".join(words[:at]))
            yard.see(f"{circuit}- {circuit}+", step / 5).see(" ".join(words[at:]))

            first = yard.moves[0][0]
            found = [("1" if move[0] == first else "2") + move[1:] for move in yard.moves]
            assert (found, yard.places) == (clean.moves, {}), (words[:at], circuit)


@pytest.mark.parametrize("circuit", ["IN", "P1", "B"])
def test_a_blip_is_no_train(circuit):
    yard = Watched(BOTH_WAYS).see(f"{INTO_R1} 600").see(f"{circuit}+ {circuit}-", 1).see("600")

    assert (yard.moves, yard.places, yard.doubts) == (["1 S1 any R1"], {"1": "R1"}, [])


def test_what_comes_from_nowhere_is_uncertain():
    yard = Watched("ladder").see(f"{INTO_R3} T7+ 60")

    assert (yard.places, yard.doubts) == ({"1": "R3", "2": "R7?"}, ["unexplained R7"])


def test_a_train_too_few_puts_earlier_departures_in_doubt():
    yard = Watched("ladder").see(f"{INTO_R3} 600 {BEHIND_IN_R3} 600 {ONE_OUT_OF_R3} 600 T3- 60")

    assert (yard.moves[2], yard.doubts) == ("1 R3 EAST?", ["missing R3"])


def test_a_circuit_that_sticks_takes_no_trains_name():
    yard = Watched("ladder").see(f"{INTO_R3} 600".replace(" PM9-", ""))

    yard.see("PM13=R IN+ PM5+ IN- PM13+ PM5- T4+ PM13-")

    assert [move[2:] for move in yard.moves] == ["WEST any R3", "WEST any R4"]
    assert yard.doubts == ["left_behind PM9"]


def test_a_circuit_that_cannot_be_read_is_passed_over():
    yard = Watched("ladder").see("PM9? IN+ PM5+ IN- PM5- PM13+ T3+ PM13- 600")

    assert (yard.moves, yard.doubts) == (["1 WEST any R3"], [])


def test_a_train_that_runs_against_the_points_is_uncertain():
    yard = Watched(BOTH_WAYS).see("IN+ P1+ IN- B+ P1-")

    assert (yard.moves, yard.doubts) == (["1 S1 any R2?"], ["against_points R2"])


@pytest.mark.parametrize(("cleared", "moved"), [("SA", "1 R1 R2 R2"), ("SB", "2 R2 R1 R1")])
def test_an_aspect_says_which_of_two_trains_has_set_off(cleared, moved):
    #  ├─ A (R1) ─SA▷─ M ─◁SB─ B (R2) ─┤
    layout = wired(
        "A.b M.a, M.b B.a",
        "SA A.b, SB B.a",
        A={"road": "R1"},
        B={"road": "R2"},
        buffers=["A.a", "B.b"],
    )
    yard = Watched(layout, "A B").see(f"SA=stop SB=stop 60 {cleared}=proceed M+ M-")
    blind = Watched(layout, "A B").see("M+ M-")

    assert yard.moves == [moved]
    assert blind.moves[0].endswith("?")


@pytest.mark.parametrize("seen", range(1, len(INTO_R3.split())))
@pytest.mark.parametrize("shared", [False, True])
def test_a_train_is_found_again_after_an_outage_in_mid_move(seen, shared):
    yard = Watched("ladder", "T3" * shared).see(" ".join(INTO_R3.split()[:seen]))

    yard.go_blind()
    yard.see("20").restore("T3")

    # Only a train that was still at its signal might have gone back instead.
    doubt = "?" * (shared and seen == 1)
    assert yard.moves == [f"{1 + shared} WEST any R3{doubt}"]


def test_points_that_moved_in_a_long_outage_put_their_road_in_doubt():
    yard = Watched("ladder", "T4 T7").see(INTO_R3)

    yard.go_blind()
    yard.see("3600 PM13=R").restore("T3 T4 T7")

    assert sorted(yard.places.values()) == ["R3", "R4?", "R7"]


def test_a_yard_that_is_only_a_route_table_is_followed():
    layout = {
        "format": 1,
        "id": "table",
        "points": [{"id": "P1", "circuit": "P"}],
        "signals": [
            {"id": id_, "approach": [on]} for id_, on in (("S1", "IN"), ("SB", "B"), ("OUT", "IN"))
        ],
        "roads": [{"id": "R1", "circuits": ["A"]}, {"id": "R2", "circuits": ["B"]}],
        "routes": [
            {
                "id": "G1",
                "entry": "S1",
                "exit": "R1",
                "points": {"P1": "N"},
                "circuits": ["P", "A"],
            },
            {
                "id": "G2",
                "entry": "S1",
                "exit": "R2",
                "points": {"P1": "R"},
                "circuits": ["P", "B"],
            },
            {
                "id": "G3",
                "entry": "SB",
                "exit": "OUT",
                "points": {"P1": "R"},
                "circuits": ["P", "IN"],
            },
        ],
    }

    yard = Watched(layout).see("P1=R IN+ P+ IN- B+ P- 600 IN+ P+ IN- P- 600 P+ IN+ P- IN- 60")

    assert (yard.moves, yard.doubts) == (["1 S1 any R2", "2 S1 any R2", "2 R2 OUT"], [])


def test_a_dead_end_with_no_signal_out_still_lets_a_train_leave():
    yard = Watched(CASES / "dead-end.yaml").see(f"{INTO_R1} 600 P1+ A- IN+ P1- IN-")

    assert yard.moves == ["1 S1 any R1", "1 R1 IN.a"]


def test_a_train_too_long_for_its_road_has_stood_there_all_the_same():
    yard = Watched("ladder").see(INTO_R3.removesuffix(" PM13-"))

    yard.see(f"600 {OUT_OF_R3}".replace("PM18+", "PM18+ PM13-"))

    assert yard.moves == ["1 WEST any R3", "1 R3 EAST"]


def test_a_dropout_does_not_rename_a_train_that_reverses_at_the_gate():
    yard = Watched("esenler-depot", "TSHOP").see("PM3=R PM2=R PM3+ TSHOP- PM2+ PM3- TGATE+ PM2-")

    yard.see("TGATE- TGATE+", 0.3).see("60 PM2+ TGATE- PM3+ PM2- TSHOP+ PM3-")

    assert yard.moves == ["1 WORKSHOP WORKSHOP WORKSHOP"]


def test_a_train_is_certain_again_when_its_road_shows_it():
    yard = Watched("ladder").see(f"{INTO_R3} 600 T3- 60")
    assert yard.places == {"1": "R3?"}

    assert yard.see("T3+").places == {"1": "R3"}


def test_without_a_clock_a_throw_shows_that_a_train_has_stood():
    yard = Watched("ladder", step=0.001).see(f"{INTO_R3} PM25=R PM25=N {OUT_OF_R3}")

    assert yard.moves == ["1 WEST any R3", "1 R3 EAST"]
