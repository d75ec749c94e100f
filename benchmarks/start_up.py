"""Start-up time and memory with a million events in the journal, against an empty journal."""

import re
import shutil
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import event

from benchmarks.measuring import Figure, best_seconds
from benchmarks.servers import load, request, started
from interlock import load_yard
from interlock.field.link import Report
from interlock.service.intake import take_reports
from interlock.service.live import SNAPSHOT_EVERY, LiveYard
from interlock.store.database import Database
from interlock.store.journal import Journal

EVENTS = 1_000_000


def fill(path: Path, events: int) -> int:
    """Through the service's own code, one throw an entry. Returns the number of entries.

    It stops just short of a snapshot, as a crash at the worst moment would.
    """
    with closing(Database(str(path))) as database:
        database.engine.dispose()
        event.listen(database.engine, "connect", lambda c, _: c.execute("PRAGMA synchronous = OFF"))
        live = LiveYard(Journal(database, "esenler"), load_yard("esenler"))
        sizes: list[int] = []
        live.listeners.append(lambda entry: sizes.append(len(entry.events)))
        points = live.yard.equipment.point_list
        written = 0
        while written < events or (events and (live.record.seq + 1) % SNAPSHOT_EVERY):
            point = points[live.record.seq % len(points)]
            other = "R" if live.record.state.detected(point) == "N" else "N"
            report = Report(element=point.id, state=other, id=str(live.record.seq))
            live.change(
                "benchmark",
                "report",
                {},
                lambda transaction, r=report: take_reports(transaction, [r]),
            )
            written += sizes.pop()
        return live.record.seq


class Start:
    def __init__(self, folder: Path, events: int, rounds: int) -> None:
        self.entries = fill(folder / f"{events}.db", events)
        self.copies = [
            shutil.copy(folder / f"{events}.db", folder / f"{events}-{n}.db") for n in range(rounds)
        ]
        self.folder = folder

    def __call__(self) -> None:
        with started(self.folder, "interlock", "serve", "--db", self.copies.pop()) as server:
            load(server, [request("/v1/yards/esenler/points")], connections=1)
            status = Path(f"/proc/{server.process.pid}/status").read_text()
            self.kilobytes = int(re.findall(r"VmHWM:\s*(\d+)", status)[0])


def figures() -> Iterator[Figure]:
    with TemporaryDirectory() as name:
        empty, full = (Start(Path(name), events, rounds=5) for events in (0, EVENTS))
        quick, slow = best_seconds(empty, full, rounds=5)
    what = f"{EVENTS:,} events in {full.entries:,} entries"
    yield Figure(
        f"start-up, {what}", f"{slow:.2f} s against {quick:.2f} s", slow / quick, at_most=2
    )
    detail = f"{full.kilobytes / 1024:.0f} MB against {empty.kilobytes / 1024:.0f} MB"
    yield Figure(f"memory, {what}", detail, full.kilobytes / empty.kilobytes, at_most=2)
