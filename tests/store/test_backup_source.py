"""`backup` changes nothing, whatever the version of its source, and `restore` migrates."""

import shutil

import pytest

from interlock.store import backup, versions
from tests.api.forked import external
from tests.release.driving import SAMPLES
from tests.release.stored import fill, rows_in
from tests.serving import send
from tests.store.contents import contents, execute
from tests.support import ROOT, run, run_json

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
    assert {token["name"] for token in rows_in(tmp_path / "new.db")["tokens"]} == {"migrated"}
    assert contents(tmp_path / "copy.db") == saved


def test_a_refused_restore_does_not_migrate_its_target(db, next_release):
    before = contents(fill(db))

    result = run("restore", SAMPLES / "backup.db", "--db", db)

    assert (result.exit_code, "is not empty" in result.stderr) == (2, True)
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


def test_a_backup_of_a_backup_leaves_it_one_unchanged_file(tmp_path):
    before = contents(first := shutil.copy(SAMPLES / "backup.db", tmp_path))

    run_json("backup", tmp_path / "again.db", "--db", first)

    assert contents(first) == before


def test_a_crashed_service_s_log_is_copied_and_left_where_it_is(tmp_path):
    with external(tmp_path) as service:
        send(service.yard(), "PM28 R").raise_for_status()
    before = contents(db := service.settings["db"])
    assert before["interlock.db-wal"]

    assert run_json("backup", tmp_path / "copy.db", "--db", db)["rows"]["throws"] == 1
    assert contents(db) == before


def test_a_backup_that_a_migration_overtakes_is_not_kept(db, tmp_path, monkeypatch):
    copy = backup._copy

    def overtaken(*arguments):
        execute(db, "UPDATE alembic_version SET version_num = '9999'")
        return copy(*arguments)

    monkeypatch.setattr(backup, "_copy", overtaken)

    result = run("backup", tmp_path / "copy.db", "--db", fill(db))

    assert (result.exit_code, "try again" in result.stderr) == (2, True)
    assert not (tmp_path / "copy.db").exists()
