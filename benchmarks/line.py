"""The scheduling methods side by side on synthetic 13-station lines, each result checked.

`python -m benchmarks.line SECONDS` gives each search that long, in place of 30, and the long
search ten times as long. `python -m benchmarks.line decisions` prints the shipped synthetic log.
"""

import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import Figure
from benchmarks.timetables import synthetic_timetable
from interlock.line.files.decisions import decision_rows, read_decisions
from interlock.line.files.timetable import read_timetable, timetable_rows
from interlock.line.model import Headways, minutes
from interlock.line.schedule.decoder import Decoder
from interlock.line.schedule.learned import decisions_in
from interlock.line.schedule.methods import Schedule, Search, resolve
from interlock.line.schedule.network import Network
from interlock.line.schedule.training import train
from interlock.tables.writer import csv_text
from tests.line import checker

SIZES = ((2, 5), (3, 5), (4, 6), (6, 7), (8, 9))
METHODS = ("priority", "genetic", "learned", "hybrid", "exact")
SEED = 0
TRAINING_SEEDS = range(1000, 1060)


class Day:
    def __init__(self, out: int, back: int, seed: int, hours: float = 10) -> None:
        self.rows = synthetic_timetable(out, back, seed, hours=hours)
        with TemporaryDirectory() as folder:
            path = Path(folder, "timetable.csv")
            path.write_text(csv_text([list(self.rows[0]), *(list(r.values()) for r in self.rows)]))
            self.network = Network(read_timetable(path, None, Headways())[0])

    def resolved(self, search: Search) -> tuple[Schedule, str]:
        began = time.perf_counter()
        found = resolve(self.network, search)
        took = time.perf_counter() - began
        if faults := checker.faults(self.rows, list(timetable_rows(found.timetable))):
            raise AssertionError(f"{search.method} broke the rules: {faults}")
        bound = "" if found.bound is None else f", bound {minutes(found.bound)}"
        proof = ", proven" if found.optimal else bound
        return found, f"{search.method} {minutes(found.cost)} ({took:.1f} s{proof})"


def figures(seconds: float = 30) -> Iterator[Figure]:
    training = train(read_decisions(Path("synthetic-decisions"))[0])
    detail = f"{training.held_out} held out; the priority rule has {training.priority_accuracy:.1%}"
    yield Figure("learned, accuracy on synthetic decisions", detail, 100 * training.accuracy, "%")

    for out, back in SIZES:
        day = Day(out, back, SEED)
        results = [day.resolved(Search(one, seconds, model=training.model)) for one in METHODS]
        exact, short = results[-1]
        yield Figure(
            f"{out} × {back} trains, exact's gap to its bound",
            "weighted minutes: " + "; ".join(words for _, words in results),
            100 * (1 - (exact.bound or 0) / exact.cost) if exact.cost else 0,
            "%",
            at_most=0 if (out, back) == SIZES[0] else None,
        )

    patient, long = day.resolved(Search("exact", 10 * seconds))
    yield Figure(
        f"{out} × {back} trains, exact in {seconds:g} s above itself in {10 * seconds:g} s",
        f"{short} against {long}; load average {os.getloadavg()[1]:.1f} on {os.cpu_count()} cores",
        100 * (exact.cost / patient.cost - 1),
        "%",
        at_most=5,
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
