"""PostgreSQL behind a real PgBouncer."""

from contextlib import ExitStack, closing

import psycopg
import pytest
from sqlalchemy import text

from interlock.store.database import Database
from interlock.store.lease import lease_for
from tests.postgres import pgbouncer
from tests.serving import eventually
from tests.store.contents import contents
from tests.support import run

OPTIONS_DROPPED = {"ignore_startup_parameters": "options"}


@pytest.mark.parametrize(
    "settings",
    [
        {"pool_mode": "transaction"},
        {"pool_mode": "transaction", **OPTIONS_DROPPED},
        {"pool_mode": "transaction", "default_pool_size": 1},
        {"pool_mode": "transaction", "default_pool_size": 2, "server_round_robin": 1},
        {"pool_mode": "statement"},
    ],
    ids=str,
)
def test_a_pooler_that_shares_sessions_is_refused_with_the_cause(postgres, settings):
    url = postgres.new_database()
    with pgbouncer(postgres, **settings) as through:
        if "server_round_robin" in settings:  # Give it two server processes to deal out.
            with psycopg.connect(through(url)) as one, psycopg.connect(through(url)) as other:
                one.execute("SELECT 1")
                other.execute("SELECT 1")

        for arguments in ("token create me --role admin", "serve --port 0"):
            result = run(*arguments.split(), "--db", through(url))

            assert result.exit_code == 2
            assert "PgBouncer in transaction mode" in result.stderr
        assert postgres.sql("SHOW statement_timeout", through(url)) == [("0",)]
    assert contents(url) == {}


@pytest.mark.parametrize("settings", [{}, OPTIONS_DROPPED], ids=str)
def test_session_pooling_keeps_our_limits_and_one_holder_of_a_lease(postgres, settings):
    with (
        pgbouncer(postgres, pool_mode="session", **settings) as through,
        closing(Database(through(postgres.new_database()))) as database,
        ExitStack() as leases,
    ):
        with database.transaction() as connection:
            assert connection.scalar(text("SHOW statement_timeout")) == "10s"
        first, second = lease_for(database, "yard"), lease_for(database, "yard")
        leases.callback(second.release)

        assert [(first.keep(), second.keep()) for _ in range(10)] == [(True, False)] * 10
        first.release()
        eventually(second.keep)


def test_a_pooler_that_begins_to_share_sessions_gives_no_second_holder(postgres):
    with (
        pgbouncer(postgres, pool_mode="session", **OPTIONS_DROPPED) as through,
        closing(Database(through(postgres.new_database()))) as database,
        ExitStack() as leases,
    ):
        first, second = lease_for(database, "yard"), lease_for(database, "yard")
        leases.callback(first.release)
        leases.callback(second.release)
        assert first.keep()

        postgres.sql("SET pool_mode = 'transaction'", through(postgres.url("pgbouncer")))

        assert (True, True) not in [(first.keep(), second.keep()) for _ in range(10)]
