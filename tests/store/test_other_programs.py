"""A database that is not ours is refused by every command, and left as it is."""

import pytest

from tests.release.driving import SAMPLES
from tests.release.stored import fill
from tests.store.contents import contents, execute
from tests.support import run, run_json

READERS = ("backup copy.db", "token list", "token revoke 1", "points", "serviced esenler PM5")
MAKERS = (
    "token create me --role admin",
    f"points {SAMPLES}/saved.yaml --load {SAMPLES}/points.csv",
    f"restore {SAMPLES}/backup.db",
    "serve --port 0",
)
VERSION = "CREATE TABLE alembic_version (version_num VARCHAR(32) PRIMARY KEY)"
THEIRS = {
    "tables": ["CREATE TABLE invoices (id INTEGER)"],
    "a view": ["CREATE VIEW totals AS SELECT 1 AS id"],
    "our tables' names": ["CREATE TABLE jobs (id INTEGER)", "CREATE TABLE journal (id INTEGER)"],
    "Alembic with no version": [VERSION],
    "Alembic": [VERSION, "INSERT INTO alembic_version VALUES ('3f2a')"],
    "Alembic with our number": [
        *(VERSION, "INSERT INTO alembic_version VALUES ('0001')"),
        *("CREATE TABLE yards (id INTEGER)", "CREATE TABLE journal (id INTEGER)"),
    ],
}


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("theirs", THEIRS)
def test_another_program_s_database(db, tmp_path, theirs):
    execute(db, *THEIRS[theirs])
    before = contents(db)

    for arguments in READERS + MAKERS:
        result = run(*arguments.split(), "--db", db)

        assert result.exit_code == 2, arguments
        assert "holds another program's tables" in result.stderr
        assert contents(db) == before
    assert not (tmp_path / "copy.db").exists()


@pytest.mark.parametrize("arguments", READERS)
def test_a_command_that_only_uses_a_database_makes_none(db, tmp_path, arguments):
    execute(db)
    before = contents(db)

    result = run(*arguments.split(), "--db", db)

    assert (result.exit_code, "it is empty" in result.stderr) == (2, True)
    assert contents(db) == before
    assert not (tmp_path / "copy.db").exists()


def test_tables_that_were_added_beside_ours_are_no_obstacle_and_not_backed_up(db):
    execute(fill(db), *THEIRS["tables"])

    assert "invoices" not in run_json("backup", "copy.db", "--db", db)["rows"]
    assert run_json("token", "list", "--db", db)


def test_an_extension_s_tables_are_nobody_s(postgres):
    execute(url := postgres.new_database(), "CREATE EXTENSION pg_buffercache")

    assert run_json("token", "create", "me", "--role", "admin", "--db", url)["name"] == "me"


def test_a_schema_of_our_own_can_share_a_database(postgres):
    execute(url := postgres.new_database(), *THEIRS["Alembic"], "CREATE SCHEMA depot")
    theirs, ours = contents(url), f"{url}?options=-csearch_path=depot"

    run_json("token", "create", "me", "--role", "admin", "--db", ours)

    assert run_json("backup", "copy.db", "--db", ours)["rows"]["tokens"] == 1
    assert theirs.items() <= contents(url).items()
