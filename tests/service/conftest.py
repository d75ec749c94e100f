from contextlib import closing

import pytest

from interlock import load_yard
from interlock.service import live, runner
from interlock.store.database import Database
from interlock.store.journal import Journal
from tests.postgres import db, postgres  # noqa: F401
from tests.service.stepped import Clock, Stepped


@pytest.fixture
def database(db):  # noqa: F811
    with closing(Database(db)) as opened:
        yield opened


@pytest.fixture
def start(database):
    """Opens a layout on the test's database, as a service does when it starts."""

    def start(layout):
        yard = load_yard(layout)
        return live.LiveYard(Journal(database, yard.id), yard)

    return start


@pytest.fixture
def clock(monkeypatch):
    """The service's time, which passes only when the test adds to `now`."""
    clock = Clock()
    monkeypatch.setattr(live, "time", clock)
    monkeypatch.setattr(runner, "time", clock)
    return clock


@pytest.fixture
def serve(tmp_path, clock):
    """Starts one more instance of a layout, on a SQLite file of the test's own."""
    running = []

    def serve(layout, **settings):
        running.append(Stepped(database, layout, clock, **settings))
        return running[-1]

    with closing(Database(str(tmp_path / "served.db"))) as database:
        yield serve
        for service in running:
            service.kill()
