"""The scheduling methods side by side on synthetic 13-station lines, each result checked.

`python -m benchmarks.line SECONDS` gives each search that long, in place of 30, and the long
search ten times as long. `python -m benchmarks.line decisions` prints the shipped synthetic log.
Each result comes with its CPU time, which shows whether a search had a core to itself.
"""

import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import Figure
from benchmarks.timetables import synthetic_line, synthetic_timetable
from interlock.line.files.decisions import decision_rows, read_decisions
from interlock.line.files.stations import read_line
from interlock.line.files.timetable import read_timetable, timetable_rows
from interlock.line.model import Headways, minutes
from interlock.line.schedule.decoder import Decoder
from interlock.line.schedule.learned import Model, decisions_in
from interlock.line.schedule.methods import Schedule, Search, resolve
from interlock.line.schedule.network import Network
from interlock.line.schedule.training import train
from interlock.tables.writer import csv_text
from tests.line import checker

SIZES = ((2, 5), (3, 5), (4, 6), (6, 7), (8, 9))
METHODS = ("priority", "genetic", "learned", "hybrid", "exact")
SEED = 0
OTHER_DAYS = ((11, None), (12, None), (13, None), (14, None), (0, 2), (11, 2))
"""At the largest size: a seed for the timetable and the searches, and the tracks at a station."""
TRAINING_SEEDS = range(1000, 1060)

Results = dict[str, tuple[Schedule, str]]
"""By method, its schedule and a few words on it."""


class Day:
    def __init__(
        self, out: int, back: int, seed: int, hours: float = 10, tracks: int | None = None
    ) -> None:
        self.rows = synthetic_timetable(out, back, seed, hours=hours)
        stations = synthetic_line(tracks)
        self.tracks = {row["station"]: tracks for row in stations if tracks}
        with TemporaryDirectory() as folder:
            line, _ = read_line(_saved(Path(folder, "line.csv"), stations), Headways())
            path = _saved(Path(folder, "timetable.csv"), self.rows)
            self.network = Network(read_timetable(path, line, Headways())[0])

    def resolved(self, search: Search) -> tuple[Schedule, str]:
        name = search.method + " --thesis" * search.thesis
        began, cpu_began = time.perf_counter(), time.process_time()
        found = resolve(self.network, search)
        took = f"{time.perf_counter() - began:.1f} s, CPU {time.process_time() - cpu_began:.1f} s"
        answer = list(timetable_rows(found.timetable))
        if faults := checker.faults(self.rows, answer, tracks=self.tracks):
            raise AssertionError(f"{name} broke the rules: {faults}")
        bound = "" if found.bound is None else f", bound {minutes(found.bound)}"
        proof = ", proven" if found.optimal else bound
        return found, f"{name} {minutes(found.cost)} ({took}{proof})"


def _saved(path: Path, rows: list[dict[str, str]]) -> Path:
    path.write_text(csv_text([list(rows[0]), *(list(row.values()) for row in rows)]))
    return path


def figures(seconds: float = 30) -> Iterator[Figure]:
    training = train(read_decisions(Path("synthetic-decisions"))[0])
    detail = f"{training.held_out} held out; the priority rule has {training.priority_accuracy:.1%}"
    yield Figure("learned, accuracy on synthetic decisions", detail, 100 * training.accuracy, "%")

    for out, back in SIZES:
        day, name = Day(out, back, SEED), f"{out} × {back} trains"
        results = _by_every_method(day, seconds, 0, training.model)
        yield _against_exact(name, results)
        exact, short = results["exact"]
        gap = 100 * (1 - (exact.bound or 0) / exact.cost) if exact.cost else 0
        proof_due = (out, back) == SIZES[0]
        yield Figure(
            f"{name}, exact's gap to its bound", short, gap, "%", at_most=0 if proof_due else None
        )

    for seed, tracks in OTHER_DAYS:
        other = Day(out, back, seed, tracks=tracks)
        results = _by_every_method(other, seconds, seed, training.model)
        stations = f", {tracks} tracks a station" if tracks else ""
        yield _against_exact(f"{name}, seed {seed}{stations}", results)

    patient, long = day.resolved(Search("exact", 10 * seconds))
    yield Figure(
        f"{name}, exact in {seconds:g} s above itself in {10 * seconds:g} s",
        f"{short} against {long}; load average {os.getloadavg()[1]:.1f} on {os.cpu_count()} cores",
        100 * (exact.cost / patient.cost - 1),
        "%",
        at_most=5,
    )


def _by_every_method(day: Day, seconds: float, seed: int, model: Model) -> Results:
    searches = {method: Search(method, seconds, seed=seed, model=model) for method in METHODS}
    searches["thesis"] = Search("genetic", seconds, seed=seed, thesis=True)
    return {name: day.resolved(search) for name, search in searches.items()}


def _against_exact(name: str, results: Results) -> Figure:
    cost = {method: found.cost for method, (found, _) in results.items()}
    return Figure(
        f"{name}, the worse of genetic and hybrid above exact",
        "weighted minutes: " + "; ".join(words for _, words in results.values()),
        100 * (max(cost["genetic"], cost["hybrid"]) / cost["exact"] - 1),
        "%",
        at_most=10,
    )


def synthetic_decisions() -> str:
    """The choices in proven optima of 4 × 4 trains over five hours."""
    log = []
    for seed in TRAINING_SEEDS:
        day = Day(4, 4, seed, hours=5)
        found, _ = day.resolved(Search("exact", seconds=600))
        log += decisions_in(Decoder(day.network), found.times, f"synthetic-{seed}")
    return csv_text(decision_rows(log)).replace("\r\n", "\n")


if __name__ == "__main__":
    if sys.argv[1:] == ["decisions"]:
        print(synthetic_decisions(), end="")
    else:
        for figure in figures(*map(float, sys.argv[1:])):
            print(figure, flush=True)
