from itertools import combinations
from random import Random

import pytest

from interlock.line.capacity.formula import Flow, LoadedSection, Operation, bottleneck, rate
from interlock.line.capacity.upgrades import Upgrade, nearest, upgraded
from interlock.line.model import Station
from tests.line.files import saved
from tests.support import run, run_json

PUBLISHED = ("kilic-beni-line", "kilic-beni-traffic")
SYNTHETIC = ("synthetic-line", "synthetic-traffic")


def capacity(*arguments, status=0):
    return run_json("line", "capacity", *arguments, status=status)


def test_the_published_section_carries_17_pairs_and_24_with_signals():
    result = capacity(*PUBLISHED, "--signal", "A:B=5.3")

    before, after = result["bottleneck"], result["upgraded"]["bottleneck"]
    assert (result["capacity"], round(before["pair_minutes"], 1)) == (17, 37.8)
    assert (after["capacity"], round(after["pair_minutes"], 1)) == (24, 26.9)
    assert before["use"] == pytest.approx(33 / 34, abs=1e-4)


@pytest.mark.parametrize(
    ("options", "pair", "pairs"),
    [
        # 10 minutes for 10 km, so 11 with a train of 1 km. The day is 1,100 minutes, unbuffered.
        (["--signal=A:B=50"], 22, 50),
        (["--double=A:B"], 11, 100),
        (["--double=A:B", "--signal=A:B=3.6"], 5, 220),
        (["--signal=A:B=3.6"], 16, 68),
        (["--speed=A:B=10"], 20, 55),
        (["--new-loop=B:A"], 12, 89),
    ],
)
def test_each_upgrade_against_arithmetic(options, pair, pairs, tmp_path):
    line = saved(tmp_path / "line.csv", "station,km A,20 B,10")
    traffic = "class,from,to,trains,length,minutes x,A,B,5,1000,10 x,B,A,5,1000,10"

    result = capacity(
        line, saved(tmp_path / "t.csv", traffic), "--maintenance=340", "--buffer=0", *options
    )

    worst = result["upgraded"]["bottleneck"]
    assert (result["capacity"], worst["pair_minutes"], worst["capacity"]) == (50, pair, pairs)


def test_a_short_loop_joins_its_two_sections_until_it_is_lengthened():
    result = capacity(*SYNTHETIC, "--longer-loop", "Quarry=700")

    assert result["short_loops"] == [{"station": "Quarry", "loop": 520, "longest_train": 700}]
    assert [result["bottleneck"][key] for key in ("from", "to", "km")] == ["Ford", "Summit", 20]
    assert result["upgraded"]["short_loops"] == []
    assert result["upgraded"]["bottleneck"]["from"] == "Summit"
    assert "cannot meet at Quarry" in run("line", "capacity", *SYNTHETIC).stdout


def test_a_timetable_serves_as_traffic_and_an_unused_section_has_no_rating(tmp_path):
    line = saved(tmp_path / "line.csv", "station,km A,0 B,10 C,20")
    trains = "train,station,arrival,departure,length 1,A,,08:00,1000 1,B,08:10,,"

    result = capacity(line, saved(tmp_path / "t.csv", trains), "--timetable")

    assert [(s["pair_minutes"], s["capacity"]) for s in result["sections"]] == [(22, 29), (0, None)]


def test_the_cheapest_upgrades_for_a_target():
    result = capacity(*SYNTHETIC, "--target=20", "--costs=synthetic-costs")

    assert result["target"] == {"pairs": 20, "reached": True, "cost": 7}
    assert [upgrade["upgrade"] for upgrade in result["upgrades"]] == ["longer-loop", "signal"]


def test_a_target_out_of_reach_gives_the_most_and_its_bottleneck():
    result = capacity(*SYNTHETIC, "--target=90", "--costs=synthetic-costs", status=1)

    most = result["upgraded"]["capacity"]
    assert not result["target"]["reached"]
    assert capacity(*SYNTHETIC, f"--target={most}", "--costs=synthetic-costs")["target"]["reached"]
    assert capacity(*SYNTHETIC, f"--target={most + 1}", "--costs=synthetic-costs", status=1)


@pytest.mark.parametrize("seed", range(25))
def test_the_cheapest_set_matches_trying_every_set(seed):
    random, operation = Random(seed), Operation()
    stations = [Station(str(n), loop=random.choice((400, 400, 800))) for n in range(5)]
    legs = []
    for n in range(4):
        km = random.randint(3, 15)
        flows = [Flow("goods", way, 5, 700, km * random.uniform(1, 2)) for way in (True, False)]
        flows += [Flow("local", True, 20, 100, km * 0.5)] * (seed % 2 and n > 1)
        blocks = random.choice((None, 2))
        legs.append(LoadedSection(*stations[n : n + 2], km, False, blocks, tuple(flows)))
    values = {"longer-loop": 800, "signal": 1.5, "speed": 20, "new-loop": None, "double": None}
    places = random.sample([(kind, n) for kind in values for n in range(4)], 8)
    offers = [Upgrade(kind, n, "", values[kind], random.randint(1, 9)) for kind, n in places]

    def outcome(chosen):
        pairs = bottleneck(rate(upgraded(legs, chosen), operation)).pairs
        return pairs, sum(upgrade.cost for upgrade in chosen)

    outcomes = [outcome(chosen) for size in range(9) for chosen in combinations(offers, size)]
    most = max(outcomes)[0]
    for target in {pairs for pairs, _ in outcomes} | {most + 5}:
        reached, chosen = nearest(legs, offers, target, operation)
        pairs, cost = outcome(chosen)
        assert pairs >= reached == min(target, most)
        assert cost == min(cost for pairs, cost in outcomes if pairs >= reached)
