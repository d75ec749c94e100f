"""Opening a database: migrations, and what is refused."""

import os
import signal
import sqlite3
import threading
import time
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import inspect, text

from interlock.errors import InputError, UnavailableError
from interlock.store import postgresql
from interlock.store.database import Database
from interlock.store.schema import metadata
from interlock.store.tokens import Tokens
from tests.api.yards import at_once
from tests.support import run


def test_the_migrations_make_the_tables_of_the_schema(db):
    with closing(Database(db)) as database, database.transaction() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})

        assert compare_metadata(context, metadata) == []
        for name, table in metadata.tables.items():  # Alembic does not compare primary keys.
            made = inspect(connection).get_pk_constraint(name)["constrained_columns"]
            assert made == [column.name for column in table.primary_key]


def test_a_database_from_a_newer_release_is_refused_and_left_alone(db):
    with closing(Database(db)) as database:
        with database.transaction() as connection:
            connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))

        result = run("serve", "--db", db, "--port", 0)

        assert result.exit_code == 2
        assert "was written by a newer release" in result.output
        with database.transaction() as connection:
            assert connection.scalar(text("SELECT version_num FROM alembic_version")) == "9999"


def test_opening_waits_for_another_process_that_is_making_the_file(tmp_path):
    file = tmp_path / "new.db"
    with closing(sqlite3.connect(file, check_same_thread=False)) as other:
        other.execute("BEGIN IMMEDIATE")

        def finish():
            time.sleep(0.3)
            other.rollback()

        database, _ = at_once([lambda: Database(str(file)), finish])

    with closing(database):
        assert Tokens(database).all() == []


def test_postgresql_must_be_able_to_hold_any_name(postgres):
    with pytest.raises(InputError, match="LATIN1"):
        Database(postgres.new_database("ENCODING LATIN1 TEMPLATE template0"))

    url = postgres.new_database("ENCODING SQL_ASCII TEMPLATE template0")
    with closing(Database(url)) as database:
        Tokens(database).create("Ayşe", "viewer")
        assert [token.name for token in Tokens(database).all()] == ["Ayşe"]


def test_a_server_that_freezes_is_given_up_on(postgres, monkeypatch):
    with closing(Database(postgres.new_database())) as database:
        with database.transaction() as connection:
            backend = connection.scalar(text("SELECT pg_backend_pid()"))
        os.kill(backend, signal.SIGSTOP)
        thaw = threading.Timer(10, os.kill, (backend, signal.SIGCONT))  # Fail, and do not hang.
        thaw.start()
        try:
            with monkeypatch.context() as patch:
                patch.setattr(postgresql, "ANSWER_SECONDS", 0.3)
                with pytest.raises(UnavailableError, match="no answer"):
                    Tokens(database).all()
        finally:
            thaw.cancel()
            os.kill(backend, signal.SIGCONT)

        assert Tokens(database).all() == []


def test_the_users_own_options_win_and_ours_fill_in(postgres, monkeypatch):
    monkeypatch.setenv("PGOPTIONS", "-c search_path=elsewhere")
    url = postgres.new_database()
    postgres.sql(f"ALTER DATABASE {url.rpartition('/')[2]} SET synchronous_commit = off")

    for query, timeout in (("", "10s"), ("?options=-c%20statement_timeout=77s", "77s")):
        with closing(Database(url + query)) as database, database.transaction() as connection:
            assert connection.scalar(text("SHOW statement_timeout")) == timeout
            assert connection.scalar(text("SHOW synchronous_commit")) == "on"
