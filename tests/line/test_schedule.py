from itertools import pairwise, product
from random import Random

import pytest

from benchmarks.timetables import synthetic_timetable
from interlock.line.files.stations import read_line
from interlock.line.files.timetable import read_timetable, timetable_rows
from interlock.line.model import Headways
from interlock.line.schedule.decoder import Decoder, by_priority
from interlock.line.schedule.exact import ExactSearch
from interlock.line.schedule.network import Network
from tests.line import checker
from tests.line.files import EXAMPLES, rows_in, rows_of, saved
from tests.support import run, run_json

METHODS = ("exact", "priority", "genetic", "learned", "hybrid")
UNHURRIED = ("--seconds", 3000, "--generations", 3)
YENICUBUK = rows_of(EXAMPLES / "yenicubuk.csv")
THREE = [("Şarkışla", "Gücük"), ("Gücük", "Hanlı"), ("Bostankaya", "Eskiköy")]

#  A ──── B ──── C     1 runs east and 2 west, and both reach B at 08:10.
MEET = """train,station,arrival,departure,length
1,A,,08:00,700 1,B,08:10,08:10, 1,C,08:20,,
2,C,,08:00,700 2,B,08:10,08:10, 2,A,08:20,,"""


def schedule(timetable, *options, status=0):
    return run_json("line", "schedule", timetable, *UNHURRIED, *options, status=status)


def awkward(tmp_path, seed, out=2, back=2):
    """Crowded, with few tracks, short loops, delays, short workings and some double track."""
    random = Random(seed)
    rows = []
    whole = synthetic_timetable(out, back, seed, stations=6, hours=0.7)
    for first in range(0, len(whole), 6):
        calls = whole[first : first + 6][random.choice((0, 0, 1)) : random.choice((6, 6, 4))]
        calls[0] |= {"arrival": "", "length": random.choice((200, 700))}
        calls[-1]["departure"] = ""
        random.choice(calls[:-1])["delay"] = random.choice((0, 0, 7, 2.5))
        rows += calls
    names = [f"S{n}" for n in range(1, 7)]
    rules = {
        "tracks": {name: random.choice((1, 2, 2, 3)) for name in names},
        "loops": {name: random.choice((500, 800)) for name in names},
        "double": [pair for pair in list(pairwise(names))[1:-1] if random.random() < 0.3],
    }
    line = [
        {"station": n, "tracks": rules["tracks"][n], "loop": rules["loops"][n]}
        | {"double": "yes" * any(n == first for first, _ in rules["double"])}
        for n in names
    ]
    return rows, rules, saved(tmp_path / "t.csv", rows), saved(tmp_path / "line.csv", line)


def network_of(timetable, line=None):
    line = line and read_line(line, Headways())[0]
    return Network(read_timetable(timetable, line, Headways())[0])


def answer_of(network, times):
    return list(timetable_rows(network.timetable_at(times)))


def test_yenicubuk_is_34_minutes_proven():
    result = schedule("yenicubuk")

    assert (result["total_delay"], result["optimal"], result["bound"]) == (34, True, 34)
    assert checker.total_delay(YENICUBUK, result["timetable"]) == 34
    assert result["timetable"][47] == {
        "train": "3",
        "station": "Çetinkaya",
        "arrival": "27:17",
        "departure": None,
    }


def test_yenicubuk_is_3_minutes_with_three_sections_doubled():
    result = schedule("yenicubuk", *(f"--double={a}:{b}" for a, b in THREE))

    assert (result["total_delay"], result["optimal"]) == (3, True)
    assert checker.faults(YENICUBUK, result["timetable"], double=THREE) == []


def test_the_sections_best_doubled_are_those_that_the_thesis_chose():
    ranked = schedule("yenicubuk", "--doubling")["doubling"]

    assert {(row["from"], row["to"]) for row in ranked[:3]} == set(THREE)
    assert (
        ranked[0]["total_delay"]
        == schedule("yenicubuk", "--double=Eskiköy:Bostankaya")["total_delay"]
    )
    assert len(ranked) == 15
    assert all(row["proven"] and row["saved"] + row["total_delay"] == 34 for row in ranked)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_needs_only_the_timetable(method):
    result = schedule("yenicubuk", "--method", method)

    assert checker.faults(YENICUBUK, result["timetable"]) == []
    assert result["optimal"] == (method == "exact")


@pytest.mark.parametrize("seed", range(20))
def test_every_method_passes_the_checker_and_none_beats_exact(seed, tmp_path):
    rows, rules, timetable, line = awkward(tmp_path, seed)
    all_stops = seed % 2 == 1
    options = ("--line", line, *["--all-stops"] * all_stops)

    results = {method: schedule(timetable, "--method", method, *options) for method in METHODS}

    for result in results.values():
        assert checker.faults(rows, result["timetable"], **rules) == []
        delay = checker.total_delay(rows, result["timetable"], all_stops=all_stops)
        assert result["total_delay"] == pytest.approx(delay)
        assert delay >= results["exact"]["total_delay"]
    assert results["exact"]["optimal"]
    for bred, rule in (("genetic", "priority"), ("hybrid", "priority"), ("hybrid", "learned")):
        assert results[bred]["total_delay"] <= results[rule]["total_delay"]


@pytest.mark.parametrize("seed", range(6))
def test_exact_matches_trying_every_wait(seed, tmp_path):
    random = Random(seed)
    trains = [(way, random.randrange(4), random.randint(1, 3)) for way in ("ABC", "CBA", "ABC")]
    tracks = {"B": 1 + seed % 2}

    def rows(waits):
        found = []
        for number, (way, start, weight) in enumerate(trains):
            first, second = waits[2 * number : 2 * number + 2]
            leaves = start + first
            times = [(None, leaves), (leaves + 1, leaves + 1 + second), (leaves + 2 + second, None)]
            for station, pair in zip(way, times, strict=True):
                arrival, departure = (None if t is None else f"08:{t:02}" for t in pair)
                row = {"train": str(number), "station": station, "weight": weight}
                found.append(row | {"arrival": arrival, "departure": departure})
        return found

    wished = rows([0] * 6)
    line = saved(tmp_path / "line.csv", f"station,tracks A, B,{tracks['B']} C,")
    headways = ("--crossing-headway=1", "--entry-headway=2", "--exit-headway=1")
    result = schedule(saved(tmp_path / "t.csv", wished), "--line", line, *headways)

    def cost(waits):
        return sum(wait * trains[index // 2][2] for index, wait in enumerate(waits))

    best = result["total_delay"]
    limits = [range(best // weight + 1) for *_, weight in trains for _ in "ab"]
    cheaper = (rows(waits) for waits in product(*limits) if cost(waits) < best)
    rules = {"tracks": tracks, "headways": (1, 2, 1)}
    assert checker.faults(wished, result["timetable"], **rules) == []
    assert all(checker.faults(wished, answer, **rules) for answer in cheaper)


def test_the_decoder_survives_any_choices_even_those_that_deadlock(tmp_path, monkeypatch):
    attempts = []
    attempt = Decoder._attempt
    monkeypatch.setattr(Decoder, "_attempt", lambda *a: attempts.append(1) or attempt(*a))

    for seed in range(60):
        rows, rules, timetable, line = awkward(tmp_path, seed, out=5, back=5)
        network, random = network_of(timetable, line), Random(seed)

        times = Decoder(network).decode(lambda conflict, _, r=random: r.choice(conflict.holds))

        assert checker.faults(rows, answer_of(network, times), **rules) == []
    assert len(attempts) > 60


def test_sweeping_windows_improves_a_schedule_and_keeps_it_sound(tmp_path, monkeypatch):
    monkeypatch.setattr("interlock.line.schedule.exact._FRUITLESS_SWEEPS", 1)
    monkeypatch.setattr("interlock.line.schedule.exact._FIRST_WINDOW", 12)
    rows, rules, timetable, line = awkward(tmp_path, 3, out=4, back=4)
    network = network_of(timetable, line)
    start = Decoder(network).decode(by_priority(network))
    search = ExactSearch(network, start, None, seed=0)

    search._sweep(deadline=float("inf"))

    assert network.cost(search.best) < network.cost(start)
    assert checker.faults(rows, answer_of(network, search.best), **rules) == []


def test_exact_proves_two_by_five(tmp_path):
    rows = synthetic_timetable(2, 5, seed=1)

    result = schedule(saved(tmp_path / "t.csv", rows))

    assert result["optimal"]
    assert checker.faults(rows, result["timetable"]) == []


@pytest.mark.parametrize("method", ["exact", "genetic"])
def test_with_no_time_the_answer_is_sound_and_claims_no_proof(method, tmp_path):
    rows = synthetic_timetable(8, 9, seed=1)

    result = schedule(saved(tmp_path / "t.csv", rows), "--seconds=0", "--method", method)

    assert not result["optimal"]
    assert checker.faults(rows, result["timetable"]) == []


def test_an_overfull_line_gives_up_when_time_runs_out(tmp_path):
    timetable = saved(tmp_path / "t.csv", synthetic_timetable(30, 30, seed=1, hours=1))

    failure = schedule(timetable, "--seconds=0", "--method=priority", status=1)["failure"]

    assert ("time ran out" in failure["message"], failure["proven"]) == (True, False)


@pytest.mark.parametrize(
    ("line", "delay", "kinds"),
    [
        ("station A B C", 4, {"opposing"}),
        ("station,tracks A, B,1 C,", 22, {"opposing", "tracks"}),
        ("station,loop A, B,699 C,", 22, {"opposing", "loop"}),
        ("station,loop A, B,700 C,", 4, {"opposing"}),
        ("station,crossing_headway A,5 B, C,", 7, {"opposing"}),
        ("station,double,loop A,yes, B,yes,100 C,,", 0, set()),
    ],
)
def test_the_line_decides_where_trains_can_meet(line, delay, kinds, tmp_path):
    result = schedule(saved(tmp_path / "t.csv", MEET), "--line", saved(tmp_path / "l.csv", line))

    assert result["total_delay"] == delay
    assert {conflict["kind"] for conflict in result["conflicts"]} == kinds


@pytest.mark.parametrize("method", ["exact", "priority"])
@pytest.mark.parametrize(("weights", "delays"), [((5, 1), [0, 12]), ((1, 5), [12, 0])])
def test_the_lighter_train_waits(method, weights, delays, tmp_path):
    text = (
        "train,station,arrival,departure,weight 1,A,,08:00,{} 1,B,08:10,, 2,B,,08:00,{} 2,A,08:10,,"
    )

    result = schedule(saved(tmp_path / "t.csv", text.format(*weights)), "--method", method)

    assert [train["delay"] for train in result["delays"]] == delays


def test_a_reported_delay_moves_the_meet(tmp_path):
    result = schedule(saved(tmp_path / "t.csv", MEET), "--delay", "2=20")

    assert [train["delay"] for train in result["delays"]] == [0, 22]
    assert schedule(tmp_path / "t.csv", "--delay", "2@B=20")["total_delay"] == 22


def test_conflicts_alone_are_those_that_the_checker_finds():
    result = run_json("line", "schedule", "yenicubuk", "--conflicts")

    assert list(result) == ["conflicts"]
    assert len(result["conflicts"]) == len(checker.faults(YENICUBUK, YENICUBUK)) == 5
    assert "Şarkışla – Gücük" in run("line", "schedule", "yenicubuk", "--conflicts").stdout


def test_an_impossible_limit_names_the_trains_at_fault():
    result = schedule("yenicubuk", "--max-delay", 12, status=1)

    assert result["timetable"] == []
    assert (result["failure"]["at_fault"], result["failure"]["proven"]) == (["2", "6"], True)


def test_a_limit_that_a_rule_misses_is_not_called_impossible(tmp_path):
    text = (
        "train,station,arrival,departure,weight 1,A,,08:00,1 1,B,08:10,, 2,B,,08:08,9 2,A,08:18,,"
    )
    timetable = saved(tmp_path / "t.csv", text)

    missed = schedule(timetable, "--max-delay=5", "--method=priority", status=1)["failure"]
    met = schedule(timetable, "--max-delay=5")

    assert (missed["at_fault"], missed["proven"]) == (["1"], False)
    assert (met["total_delay"], met["optimal"]) == (36, True)
    assert schedule(timetable, "--max-delay=5", "--delay=2=6", status=1)["failure"]["proven"]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_written_timetable_reads_back_without_conflicts(suffix, tmp_path):
    output = tmp_path / f"out.{suffix}"
    wished = [row | {"weight": "1.1250"} for row in rows_in(MEET)]

    first = schedule(saved(tmp_path / "t.csv", wished), "-o", output)
    second = schedule(output, "--delay=1=80")

    assert schedule(output)["timetable"] == first["timetable"]
    assert schedule(output)["conflicts"] == []
    assert second["total_delay"] == 90
