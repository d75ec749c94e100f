"""The size of a depot's database after a year, with retention and without.

One synthetic day goes through the service's own code. Its rows are then written again for each day
of the year, with new numbers, times and ids, and retention runs after each day.
"""

import random
import time
from collections.abc import Iterator
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

from sqlalchemy import delete, event, insert, select, update

from benchmarks.measuring import Figure
from interlock import load_yard
from interlock.field.link import Report, orders_for
from interlock.service.intake import take_reports
from interlock.service.live import LiveYard
from interlock.service.retention import DAY, Retention
from interlock.service.settings import Settings
from interlock.store.database import Database
from interlock.store.journal import Journal
from interlock.store.schema import journal, receipts, throws, yards
from interlock.yard.routes import circuits_along

LAYOUT = "esenler-depot"
ROUTES_A_DAY = 500
DAYS = 365
_START = 1_800_000_000


def run_a_day(database: Database) -> None:
    """Set routes at random and run a train over each. Every report is a batch, with id and time."""
    chance, now = random.Random(0), float(_START)

    def clock() -> float:
        return now

    def report(element: str, state: str) -> None:
        nonlocal now
        now += chance.uniform(1, 15)
        fields = {"element": element, "state": state, "id": chance.randbytes(16).hex()}
        batch = [Report.model_validate(fields | {"time": round(now, 3)})]
        live.change("mqtt gateway", "report", {"reports": 1}, lambda d: take_reports(d, batch))

    with patch.object(time, "time", clock), patch.object(time, "monotonic", clock):
        live = LiveYard(Journal(database, LAYOUT), load_yard(LAYOUT))
        for route in chance.choices(list(live.yard.routes.values()), k=ROUTES_A_DAY):
            asked = {"from": route.entry.id, "to": route.road.id if route.road else route.exit}
            assert live.change(
                "dispatcher (0a1b2c3d4e5f)",
                "set_route",
                asked,
                lambda transaction, r=route, to=asked["to"]: transaction.set_route(
                    r.entry.id, to, r.id
                ),
            )
            while orders := orders_for(live.record.state).throws:
                for point, position in orders.items():
                    report(f"point:{point}", "moving")
                    report(f"point:{point}", position)
            path = [f"circuit:{circuit.id}" for circuit in circuits_along(route)]
            for behind, ahead in zip([None, *path], [*path, None], strict=True):
                if ahead:
                    report(ahead, "occupied")
                else:
                    now += 120
                    live.run_timers()
                if behind:
                    report(behind, "clear")
            now += 120
            live.run_timers()


def opened(path: Path) -> Database:
    database = Database(str(path))
    database.engine.dispose()
    quick = "PRAGMA synchronous = OFF; PRAGMA cache_size = -250000"
    event.listen(database.engine, "connect", lambda c, _: c.executescript(quick))
    return database


def a_year(path: Path, rows: dict[Any, list[Any]], settings: Settings | None) -> float:
    """Fill a new database. Returns its megabytes."""
    chance, each_day = random.Random(1), len(rows[journal])
    with closing(opened(path)) as database:
        LiveYard(Journal(database, LAYOUT), load_yard(LAYOUT))
        with database.transaction() as connection:
            connection.execute(delete(journal))
        retention = settings and Retention(database, settings)
        for day in range(DAYS):
            first, on = day * each_day, (date(2027, 1, 15) + timedelta(day)).isoformat()
            changes = {
                journal: lambda row, day=day: {"time": row["time"] + day * DAY},
                receipts: lambda _: {"key": chance.randbytes(32).hex()},
                throws: lambda _, on=on: {"day": on},
            }
            with database.transaction() as connection:
                for table, change in changes.items():
                    moved = [{**r, **change(r), "seq": first + r["seq"]} for r in rows[table]]
                    connection.execute(insert(table), moved)
                connection.execute(update(yards).values(seq=first + each_day))
            if retention:
                list(retention.batches(DAY))
    size = path.stat().st_size / 1e6
    path.unlink()
    return size


def figures() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        with closing(opened(Path(folder, "day.db"))) as database:
            run_a_day(database)
            with database.transaction() as connection:
                tables = journal, receipts, throws
                rows = {t: list(connection.execute(select(t)).mappings()) for t in tables}
        year = Path(folder, "year.db")
        without, size = a_year(year, rows, None), a_year(year, rows, Settings())
    day = f"{len(rows[journal]):,} entries and {len(rows[throws]):,} throws a day"
    detail = f"{size:.0f} MB against {without:.0f} MB without retention, at {day}"
    yield Figure("a year's database, by default", detail, size / without, at_most=0.35)
