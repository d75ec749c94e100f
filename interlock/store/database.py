"""Opening a database, bringing it up to date, and one error for every way of losing it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Table, text
from sqlalchemy import exc as sql_errors

from interlock.errors import InputError, UnavailableError
from interlock.store import sqlite
from interlock.store.address import shown, url_of


class Database:
    def __init__(self, address: str, *, create: bool = True, read_only: bool = False) -> None:
        """Open a SQLite file or a PostgreSQL database, and migrate it to this release's tables.

        With `read_only` it stays as it is, at whatever version. One that is refused is untouched.
        """
        url = url_of(address)
        self.path = Path(url.database or "").resolve() if url.drivername == "sqlite" else None
        self.name = str(self.path or shown(url))
        """Its path, or its URL without the password."""
        self._create = create and not read_only
        if self.path:
            self._inode = _inode(self.path, self._create)
            self.engine = sqlite.engine_for(self.path, read_only=True)
        else:
            from interlock.store import postgresql

            self.engine = postgresql.engine_for(url, self.name, read_only=read_only)
        try:
            if read_only or self.path:  # To open a file for writing changes its journal mode.
                with self.frozen() as connection:
                    self.version(connection, or_newer=read_only)
            if not read_only:
                self._migrate()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        """Commits at the end. Raises `UnavailableError` if the database is lost, full or busy."""
        try:
            with self.engine.begin() as connection:
                yield connection
            # SQLite goes on writing to a file that has been deleted, without complaint.
            if self.path and self.path.stat().st_ino != self._inode:
                raise UnavailableError(f"the database {self.name} has been replaced")
        except sql_errors.IntegrityError:
            raise
        except (sql_errors.DBAPIError, sql_errors.TimeoutError, OSError) as error:
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            raise UnavailableError(f"the database {self.name} is unavailable: {cause}") from error

    @contextmanager
    def frozen(self) -> Iterator[Connection]:
        """A transaction in which every query sees the same moment."""
        with self.transaction() as connection:
            if self.path:
                connection.execute(text("BEGIN"))
            else:
                connection.execute(text("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"))
                connection.execute(text("SET LOCAL idle_in_transaction_session_timeout = 0"))
            yield connection

    def version(self, connection: Connection, *, or_newer: bool = False) -> str | None:
        """That of its tables, or None if they are still to be made."""
        from interlock.store.versions import is_known, version_of

        version = version_of(connection, self.name)
        if version is None and not self._create:
            raise InputError(f"{self.name}: is not an Interlock database: it is empty")
        if version and not (or_newer or is_known(version)):
            raise InputError(f"{self.name} was written by a newer release, at version {version!r}")
        return version

    def _migrate(self) -> None:
        from interlock.store.versions import migrate

        if self.path:
            self.close()
            self.engine = sqlite.engine_for(self.path, read_only=False)
        with self.transaction() as connection:
            # All of a migration or none, and one instance at a time.
            if self.path:
                connection.execute(text("BEGIN IMMEDIATE"))
            else:
                from interlock.store.postgresql import begin_migration

                begin_migration(connection, self.name)
            self.version(connection)
            migrate(connection)


def put_rows(
    connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]], changed: Iterable[str]
) -> None:
    """Insert rows. Where a row's key is taken, only the `changed` columns are set."""
    if rows:
        dialect = import_module(f"sqlalchemy.dialects.{connection.dialect.name}")
        add = dialect.insert(table)
        values = {name: add.excluded[name] for name in changed}
        connection.execute(
            add.on_conflict_do_update(index_elements=list(table.primary_key), set_=values), rows
        )


def _inode(path: Path, create: bool) -> int:
    try:
        if create and not path.exists():
            path.touch(mode=0o600)
        return path.stat().st_ino
    except OSError as error:
        raise InputError(f"{path}: cannot be opened: {error.strerror}") from None
