"""Connections to PostgreSQL that give up on a server which has died, or has stopped answering."""

import time
from collections.abc import Callable, Generator
from functools import partial
from typing import Any

import psycopg
from sqlalchemy import URL, Connection, Engine, create_engine, event, text
from sqlalchemy.exc import ArgumentError

from interlock.errors import InputError
from interlock.store.address import UNREADABLE

CONNECT_SECONDS = 5
STATEMENT_SECONDS = 10
ANSWER_SECONDS = 12
"""A frozen server's machine keeps TCP alive, so only the client's own clock can end the wait."""
_MIGRATION_LOCK = 0x1C7E_410C
# They are set after connecting, as a pooler refuses or drops `options`. The user's own still win.
_SET = (
    "SELECT set_config(name, wanted.value, false) "
    "FROM unnest(%s::text[], %s::text[]) AS wanted (name, value) "
    "JOIN pg_settings USING (name) WHERE source <> 'client'"
)


class _Impatient(psycopg.Connection[Any]):
    migrating = False

    def wait(self, gen: Any, *args: Any, **options: Any) -> Any:
        return super().wait(gen if self.migrating else self._timed(gen), *args, **options)

    def _timed(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """psycopg resumes this several times a second, whether or not the socket is ready."""
        give_up = time.monotonic() + ANSWER_SECONDS
        try:
            wanted = next(steps)
            while (ready := (yield wanted)) or time.monotonic() < give_up:
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value
        self.close()
        raise psycopg.OperationalError(f"no answer for {ANSWER_SECONDS} s")


def engine_for(url: URL, name: str, *, read_only: bool) -> Engine:
    """Its first connection raises `InputError` if a pooler shares sessions between clients."""
    milliseconds = 1000 * STATEMENT_SECONDS
    settings = {
        "statement_timeout": milliseconds,
        "synchronous_commit": "on",
        # An instance that freezes in the middle of a change must not hold up the others.
        "idle_in_transaction_session_timeout": milliseconds,
        # The server drops a connection whose machine has died, and so frees its lease.
        "tcp_keepalives_idle": CONNECT_SECONDS,
        "tcp_keepalives_interval": 2,
        "tcp_keepalives_count": 3,
    } | ({"default_transaction_read_only": "on"} if read_only else {})
    arguments = {
        "options": url.query.get("options", ""),  # Never PGOPTIONS, which may be meant for psql.
        "client_encoding": "utf8",
        "connect_timeout": CONNECT_SECONDS,
        "tcp_user_timeout": milliseconds,
    }
    try:
        engine = create_engine(url, connect_args=arguments, pool_timeout=CONNECT_SECONDS)
    except ArgumentError:
        raise InputError(UNREADABLE) from None
    checked = False

    @event.listens_for(engine, "do_connect")
    def connect(_dialect: object, _record: object, args: Any, named: Any) -> _Impatient:
        nonlocal checked
        another = partial(_Impatient.connect, *args, **named | {"autocommit": True})
        connection = another()
        try:
            if not checked and _shares_sessions(connection, another):
                raise InputError(
                    f"{name} is behind a pooler that shares sessions, such as PgBouncer in "
                    "transaction mode, so two instances could both drive the field; "
                    "connect to PostgreSQL itself, or use pool_mode = session"
                )
            checked = True
            connection.execute(_SET, (list(settings), list(map(str, settings.values()))))
            connection.autocommit = False
        except BaseException:
            connection.close()
            raise
        return connection

    return engine


def _shares_sessions(first: _Impatient, another: Callable[[], _Impatient]) -> bool:
    """Whether two clients fail to keep a server process each. It leaves nothing in a session."""

    def process(connection: _Impatient) -> int:
        [(number,)] = connection.execute("SELECT pg_backend_pid()", prepare=False)
        return int(number)

    if process(first) == first.info.backend_pid:  # A pooler makes up the number that it announces.
        return False
    with another() as second:
        # Uneven turns, so that a pooler which deals out its processes in a ring is seen too.
        turns = (first, first, second, first, second, second) * 5
        pairs = {(connection is first, process(connection)) for connection in turns}
    return len(pairs) != 2 or len({number for _, number in pairs}) != 2


def begin_migration(connection: Connection, name: str) -> None:
    """Wait for any other instance's migration. The connection is then for this one alone."""
    encoding = connection.scalar(text("SHOW server_encoding"))
    if encoding not in ("UTF8", "SQL_ASCII"):
        raise InputError(f"{name} is in {encoding}, which cannot hold every name; use UTF8")
    driver = connection.connection.driver_connection
    assert isinstance(driver, _Impatient)
    driver.migrating = True
    connection.detach()
    connection.execute(text("SET LOCAL statement_timeout = 0"))
    connection.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
