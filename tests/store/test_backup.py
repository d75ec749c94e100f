"""The `backup` and `restore` commands."""

import shutil
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import select

from interlock.store import backup as backups
from interlock.store import versions
from interlock.store.database import Database
from interlock.store.jobs import Jobs
from interlock.store.schema import metadata
from interlock.store.tokens import Tokens
from tests.api.forked import external
from tests.api.yards import ask, journal, stages, throws
from tests.release.driving import SAMPLES
from tests.release.stored import fill, rows_in
from tests.serving import eventually, send
from tests.store.contents import contents, execute
from tests.support import ROOT, run, run_json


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


NEXT_MIGRATION = """
from alembic import op
from sqlalchemy import Column, Text

revision, down_revision = "next", "{head}"


def upgrade():
    op.add_column("tokens", Column("remark", Text))
    op.execute("UPDATE tokens SET name = 'migrated'")
"""


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    """Gives Interlock one more migration than it has."""
    scripts = shutil.copytree(ROOT / "interlock/store/migrations", tmp_path / "migrations")
    head = max(scripts.glob("versions/v*.py")).name[1:5]
    (scripts / "versions/next.py").write_text(NEXT_MIGRATION.format(head=head))
    monkeypatch.setattr(versions, "SCRIPTS", str(scripts))


def unordered(tables):
    return {name: sorted(rows, key=repr) for name, rows in tables.items()}


def test_backup_copies_the_version_that_it_finds_and_restore_migrates(db, tmp_path, next_release):
    before = contents(fill(db))

    run_json("backup", tmp_path / "copy.db", "--db", db)

    assert contents(db) == before
    assert unordered(rows_in(tmp_path / "copy.db")) == unordered(rows_in(SAMPLES / "backup.db"))
    saved = contents(tmp_path / "copy.db")
    run_json("restore", tmp_path / "copy.db", "--db", tmp_path / "new.db")
    assert {t["name"] for t in run_json("token", "list", "--db", tmp_path / "new.db")} == {
        "migrated"
    }
    assert contents(tmp_path / "copy.db") == saved


def test_a_refused_restore_does_not_migrate_its_target(backup, db, next_release):
    before = contents(fill(db))

    assert "is not empty" in refused("restore", backup, "--db", db)
    assert contents(db) == before


def test_the_database_of_a_newer_release_is_copied_whole(db, tmp_path):
    execute(
        fill(db),
        "UPDATE alembic_version SET version_num = '9999'",
        "ALTER TABLE jobs ADD COLUMN priority INTEGER DEFAULT 7",
        f"CREATE TABLE later (id INTEGER PRIMARY KEY, data {'BYTEA' if '://' in db else 'BLOB'})",
        "INSERT INTO later VALUES (1, NULL)",
    )
    before, expected = contents(db), rows_in(SAMPLES / "backup.db")
    expected["jobs"][0]["priority"] = 7
    expected |= {"alembic_version": [{"version_num": "9999"}], "later": [{"id": 1, "data": None}]}

    run_json("backup", tmp_path / "copy.db", "--db", db)

    assert contents(db) == before
    assert unordered(rows_in(tmp_path / "copy.db")) == unordered(expected)


def test_a_backup_of_a_backup_leaves_it_one_unchanged_file(backup, tmp_path):
    before = contents(backup)

    run_json("backup", tmp_path / "again.db", "--db", backup)

    assert contents(backup) == before


def test_a_crashed_service_s_log_is_copied_and_left_where_it_is(tmp_path):
    with external(tmp_path) as service:
        send(service.yard(), "PM28 R").raise_for_status()
    before = contents(db := service.settings["db"])
    assert before["interlock.db-wal"]

    assert run_json("backup", tmp_path / "copy.db", "--db", db)["rows"]["throws"] == 1
    assert contents(db) == before


def test_a_backup_that_a_migration_overtakes_is_not_kept(db, tmp_path, monkeypatch):
    copy = backups._copy

    def overtaken(*arguments):
        execute(db, "UPDATE alembic_version SET version_num = '9999'")
        return copy(*arguments)

    monkeypatch.setattr(backups, "_copy", overtaken)

    assert "try again" in refused("backup", tmp_path / "copy.db", "--db", fill(db))
    assert not (tmp_path / "copy.db").exists()
