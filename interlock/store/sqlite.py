"""Connections to a SQLite file."""

import sqlite3
import time
from pathlib import Path

from sqlalchemy import URL, Engine, create_engine

_WAIT_SECONDS = 5


def engine_for(path: Path, *, read_only: bool) -> Engine:
    def connect() -> sqlite3.Connection:
        # Neither mode makes a new, empty file in place of a lost one. As the last to close, `rw`
        # would empty a log into the file, and `ro` would leave a new log behind.
        mode = "ro" if read_only and Path(f"{path}-wal").exists() else "rw"
        connection = sqlite3.connect(
            f"{path.as_uri()}?mode={mode}", _WAIT_SECONDS, uri=True, check_same_thread=False
        )
        try:
            if read_only:
                connection.execute("PRAGMA query_only = ON")
            else:
                _use_write_ahead_log(connection)
                connection.execute("PRAGMA synchronous = FULL")
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    url = URL.create("sqlite", database=str(path))
    return create_engine(url, creator=connect, pool_timeout=_WAIT_SECONDS)


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    """SQLite does not wait for the lock that this takes on a new file."""
    give_up = time.monotonic() + _WAIT_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > give_up:
                raise
            time.sleep(0.01)
