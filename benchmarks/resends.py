"""How much the database grows when a gateway sends its unchanged state every minute."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

from benchmarks.measuring import Figure
from interlock import load_yard
from interlock.field.link import Report
from interlock.service.depot import Depot
from interlock.service.settings import Settings

RESENDS = 360
MINUTES_A_YEAR = 365 * 24 * 60


def _bytes_after(file: Path, resends: int, first: datetime) -> int:
    yard = load_yard("esenler")
    state = [(f"point:{id_}", p.first_position) for id_, p in yard.equipment.points.items()]
    state += [(f"circuit:{id_}", "clear") for id_ in yard.equipment.circuits]
    with (
        closing(Depot(Settings(db=str(file), field="external"), [yard])) as depot,
        closing(sqlite3.connect(file)) as database,
    ):
        for minute in range(resends):
            time = first + timedelta(minutes=minute)
            batch = [Report(element=e, state=s, id=uuid4().hex, time=time) for e, s in state]
            assert depot.yards[yard.id].report(batch, "gateway").applied == len(batch)
        pages, size = (
            database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("page_count", "page_size")
        )
    return int(pages * size)


def figures() -> Iterator[Figure]:
    first = datetime.now(UTC) - timedelta(days=1)
    with TemporaryDirectory() as name:
        few, many = (
            _bytes_after(Path(name, f"{resends}.db"), resends, first)
            for resends in (RESENDS, 2 * RESENDS)
        )
    detail = f"{few:,} bytes after {RESENDS} resends on esenler, and {many:,} after twice as many"
    yearly = (many - few) / RESENDS * MINUTES_A_YEAR / 1e6
    yield Figure("growth by resends", detail, yearly, " MB a year", at_most=10)
