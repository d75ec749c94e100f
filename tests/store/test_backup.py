"""The `backup` and `restore` commands."""

import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import select

from interlock.service.live import LiveYard
from interlock.store.database import Database
from interlock.store.jobs import Jobs
from interlock.store.journal import Journal
from interlock.store.savings import BatchTable, StoredBatch
from interlock.store.schema import metadata
from interlock.store.tokens import Tokens
from interlock.trains.seen import SeenMove
from tests.api.forked import external
from tests.api.seeing import tell
from tests.api.yards import ask, journal, stages, throws
from tests.serving import eventually, send
from tests.support import run, run_json


def rows(address):
    with closing(Database(str(address))) as database, database.transaction() as connection:
        return {
            name: set(map(tuple, connection.execute(select(table))))
            for name, table in metadata.tables.items()
        }


def refused(*arguments):
    result = run(*arguments)
    assert result.exit_code == 2
    return result.output


@pytest.fixture
def backup(tmp_path):
    run_json("token", "create", "x", "--role", "viewer", "--db", tmp_path / "old.db")
    run_json("backup", tmp_path / "backup.db", "--db", tmp_path / "old.db")
    return tmp_path / "backup.db"


def test_a_depot_moves_from_sqlite_to_postgresql_and_back(tmp_path, postgres):
    with external(tmp_path) as service:
        secret, yard = service.token("dispatcher"), service.yard()
        send(yard, "PM28 R")
        granted = ask(service.yard(token=secret), "R3", "SL3004", key="k").json()
        counts = throws(yard)
    source = service.settings["db"]
    with closing(Database(str(source))) as database:
        Jobs(database).add("esenler", "Ayşe", {}, 1)
        live = LiveYard(Journal(database, "esenler"))
        tell(live, SeenMove(1, 1.5, "M1", "SL3004", "any", "R3", 1))
        with database.transaction() as connection:
            batch = StoredBatch(0, 1, "1970-01-01", 1.5, 1.5, 1, 0, "digest", "{}", "{}")
            BatchTable(connection, "esenler").put([batch], seq=1, count=1)
        live.save_snapshot()
        live.journal.archive.pack(2, part_block=True)
    original = rows(source)
    assert all(original.values())

    for n, target in enumerate([postgres.new_database(), tmp_path / "again.db"]):
        saved = run_json("backup", tmp_path / f"{n}.backup", "--db", source)
        assert run_json("restore", tmp_path / f"{n}.backup", "--db", target) == saved
        assert rows(target) == original
        source = target

    with external(tmp_path, db=source) as service:
        yard = service.yard(token=secret)
        assert (throws(yard), stages(yard)) == (counts, ["locked"])
        assert ask(yard, "R3", "SL3004", key="k").json() == granted


def test_a_backup_under_load_holds_one_moment(tmp_path, db):
    done = threading.Event()

    def load(yard):
        while not done.is_set():
            send(yard, "PM28 R, PM28 N").raise_for_status()

    with external(tmp_path, db=db) as service, ThreadPoolExecutor() as pool:
        loading = pool.submit(load, service.yard())
        try:
            eventually(lambda: len(journal(service.yard())) > 20)
            saved = [run_json("backup", tmp_path / f"{n}.backup", "--db", db) for n in range(5)]
        finally:
            done.set()
        loading.result()

    for each in saved:
        assert each["rows"]["throws"] == 2 * (each["rows"]["journal"] - 2)


def test_restoring_never_mixes_with_what_is_there(backup, db):
    with closing(Database(db)) as database:
        Tokens(database).create("mine", "admin")
    before = rows(db)

    assert "is not empty" in refused("restore", backup, "--db", db)
    assert rows(db) == before


def test_a_backup_is_private_and_never_replaces_a_file(backup, tmp_path):
    before = backup.read_bytes()

    assert "exists already" in refused("backup", backup, "--db", tmp_path / "old.db")
    assert "cannot be written" in refused("backup", tmp_path / "no/x", "--db", tmp_path / "old.db")
    assert "cannot be opened" in refused("backup", tmp_path / "x", "--db", tmp_path / "typo.db")
    assert backup.read_bytes() == before
    assert backup.stat().st_mode & 0o077 == 0
    assert {file.name for file in tmp_path.iterdir()} == {"old.db", "backup.db"}


@pytest.mark.parametrize("harm", ["cut short", "empty", "missing", "newer"])
def test_an_unusable_backup_is_named_and_restores_nothing(backup, tmp_path, harm):
    if harm == "newer":
        with closing(sqlite3.connect(backup)) as connection, connection:
            connection.execute("UPDATE alembic_version SET version_num = '9999'")
    elif harm == "missing":
        backup.unlink()
    else:
        backup.write_bytes(backup.read_bytes()[: 9000 if harm == "cut short" else 0])

    assert f"error: {backup}" in refused("restore", backup, "--db", tmp_path / "new.db")
    assert not (tmp_path / "new.db").exists()
