"""What is kept, and for how long, in days that the test counts out."""

import json
import time
from contextlib import closing
from datetime import date

import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import MetaData, create_engine, func, insert, select

from interlock.field.link import Report
from interlock.service.intake import take_reports
from interlock.service.live import LiveYard
from interlock.service.retention import DAY, Retention
from interlock.service.settings import Settings
from interlock.service.upkeep import days_of, record_visit
from interlock.store import schema
from interlock.store.database import Database
from interlock.store.jobs import Jobs
from interlock.store.journal import Journal
from interlock.store.tokens import Tokens
from tests.api.yards import fork
from tests.support import ROOT, run_json

YEAR = 365 * DAY


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr("interlock.store.archive.BLOCK_ENTRIES", 4)


@pytest.fixture
def set_clock(monkeypatch):
    """Puts the time of day this many seconds from the true one."""
    true_time = time.time
    return lambda seconds: monkeypatch.setattr(time, "time", lambda: true_time() + seconds)


@pytest.fixture
def live(start):
    """A yard with a service between two runs of ten throws."""
    live = start(fork())
    throw(live, "early")
    live.change("Ayşe", "service", {}, lambda d: record_visit(d, "P1", "service", None, "oiled"))
    throw(live, "late")
    return live


def throw(live, name, times=10):
    for n in range(times):
        batch = [Report(element="P1", state="RN"[n % 2], id=f"{name} {n}")]
        live.change(
            "gateway",
            "report",
            {},
            lambda transaction, batch=batch: take_reports(transaction, batch),
        )
    live.save_snapshot()


def serving(database, **settings):
    """A function that lets days of service pass."""
    retention = Retention(database, Settings(**settings))

    def serve(days):
        return list(retention.batches(days * DAY))

    serve(0)
    return serve


def count(database, table):
    with database.transaction() as connection:
        return connection.scalar(select(func.count()).select_from(table))


def test_report_ids_last_seven_days(live, database):
    serve = serving(database)
    serve(1)
    throw(live, "next day", 4)

    serve(5.9)
    assert count(database, schema.receipts) == 24
    serve(0.2)
    assert count(database, schema.receipts) == 4


def test_the_journal_is_archived_after_thirty_days_and_kept_for_good(live, database):
    entries, serve = live.journal.after(0, 99), serving(database)

    serve(29.9)
    assert count(database, schema.journal) == len(entries)
    serve(36_500)

    assert count(database, schema.journal) <= 4
    assert live.journal.after(0, 99) == entries


def test_pruning_keeps_the_ledger_and_what_people_did_to_it(live, database, start):
    ledger, throws = live.record.ledger, days_of(live.record, live.journal, "P1", date.min)
    serve = serving(database, journal_days=365)

    serve(364)
    assert live.journal.archive.pruned_seq() == 0
    serve(2)

    left = live.journal.after(0, 99)
    assert [entry.action for entry in left] == ["begin", "stop", "service", "stop"]
    assert "oiled" in left[2].events[0].details
    assert start(fork()).record.ledger == ledger
    assert days_of(live.record, live.journal, "P1", date.min) == throws
    assert sum(day.throws for day in throws) == 20


@pytest.mark.parametrize("settings", [{}, {"journal_days": 1}], ids=["archived", "pruned"])
@pytest.mark.parametrize("first_act", ["reads", "writes"])
def test_an_instance_that_lags_far_behind_catches_up(live, database, start, settings, first_act):
    lagging = start(fork())
    throw(live, "unseen", 11)
    serving(database, **settings)(31)
    assert count(database, schema.journal) <= 4

    if first_act == "reads":
        assert lagging.catch_up()
        assert lagging.record.ledger == live.record.ledger
    throw(lagging, "woken", 2)  # The point lies R already, so one of these is a throw.

    live.catch_up()
    assert lagging.record.ledger == live.record.ledger == start(fork()).record.ledger
    assert live.record.ledger["P1"].since_service == 10 + 11 + 1


def test_finished_jobs_last_ninety_days(database, set_clock):
    jobs = Jobs(database)
    done, abandoned, running = (jobs.add("fork", "Ayşe", {}, 1).id for _ in range(3))
    jobs.change(done, "done")
    set_clock(60)
    jobs.vouch_for([running])
    serve = serving(database)

    serve(89)
    assert {job.id for job in jobs.newest("fork", 9)} == {done, abandoned, running}
    serve(2)
    assert [job.id for job in jobs.newest("fork", 9)] == [running]


def test_of_tokens_only_expired_sign_in_links_go(database, set_clock):
    tokens = Tokens(database)
    tokens.create_sign_in()
    tokens.create("night shift", "viewer", 0.5)
    tokens.create("sign-in link", "viewer")
    tokens.adopt("from the environment")
    tokens.revoke(tokens.all()[-1].id)
    set_clock(DAY)
    tokens.create_sign_in()
    before, serve = tokens.all(), serving(database)

    serve(29)
    assert tokens.all() == before
    serve(2)
    assert tokens.all() == before[1:]


def test_a_clock_that_jumps_a_year_ahead_and_back_ages_nothing(live, database, set_clock):
    Tokens(database).create_sign_in()
    job = Jobs(database).add("fork", "Ayşe", {}, 1)
    serve = serving(database, journal_days=30)

    for seconds in (YEAR, -YEAR, 0):
        set_clock(seconds)
        throw(live, f"at {seconds}", 2)
        assert not serve(1)
    Jobs(database).vouch_for([job.id])

    serve(1)
    assert count(database, schema.receipts) == 26
    serve(100)
    assert count(database, schema.receipts) == 0
    assert "report" not in [entry.action for entry in live.journal.after(0, 99)]
    assert count(database, schema.tokens) == count(database, schema.jobs) == 1


def test_two_instances_count_a_day_once_and_a_restart_keeps_the_count(live, database):
    instances = serving(database), serving(database)

    for _ in range(6):
        for serve in instances:
            serve(1)
    assert count(database, schema.receipts) == 20

    serving(database)(1.1)
    assert count(database, schema.receipts) == 0


def test_a_backup_holds_the_archive_and_the_ages(live, database, db, tmp_path, postgres):
    serving(database, journal_days=60)(31)
    entries = live.journal.after(0, 99)
    run_json("backup", tmp_path / "backup.db", "--db", db)
    other_kind = postgres.new_database() if database.path else str(tmp_path / "restored.db")

    assert run_json("restore", tmp_path / "backup.db", "--db", other_kind)["rows"]["archive"]

    with closing(Database(other_kind)) as restored:
        journal = Journal(restored, "fork")
        assert journal.after(0, 99) == entries
        serving(restored, journal_days=60)(30)
        assert len(journal.after(0, 99)) == 4
        assert LiveYard(journal).record.ledger == live.record.ledger


def test_a_database_of_the_first_release_loses_nothing_on_upgrade(db, set_clock):
    """The rows are those that release 0.1.0 stored for a synthetic yard."""
    stored = json.loads((ROOT / "tests/store/rows-0001.json").read_text())
    url = db.replace("postgresql:", "postgresql+psycopg:") if "://" in db else f"sqlite:///{db}"
    config, tables = Config(), MetaData()
    config.set_main_option("script_location", "interlock.store:migrations")
    with (engine := create_engine(url)).begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
        tables.reflect(connection)
        for name, rows in stored.items():
            connection.execute(insert(tables.tables[name]), rows)
    engine.dispose()
    set_clock(10 * YEAR)

    with closing(Database(db)) as database:
        serve, journal = serving(database), Journal(database, "dead-end")
        assert not serve(6.9)
        with database.transaction() as connection:
            for name, rows in stored.items():
                found = connection.execute(select(tables.tables[name])).all()
                assert set(map(tuple, found)) == {tuple(row.values()) for row in rows}
        entries = journal.after(0, 99)

        serve(365)

        assert count(database, schema.archive) > 0
        assert journal.after(0, 99) == entries
        assert [count(database, table) for table in (schema.receipts, schema.jobs)] == [0, 0]
        assert [token.name for token in Tokens(database).all()] == ["admin"]
        record = LiveYard(journal).record.ledger["P1"]
        assert (record.since_service, record.lifetime) == (4, 8)
