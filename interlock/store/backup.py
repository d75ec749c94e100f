"""Backup and restore. A backup is a SQLite database, whichever kind it was taken from."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import (
    URL,
    Column,
    Connection,
    MetaData,
    NullPool,
    Table,
    create_engine,
    insert,
    inspect,
    select,
    text,
)
from sqlalchemy.exc import DBAPIError

from interlock.errors import InputError, UnavailableError
from interlock.store.database import Database
from interlock.store.schema import metadata
from interlock.store.versions import is_known, migrate, table_names

_BATCH = 5000
_VERSION = "alembic_version"


def back_up(address: str, file: Path) -> dict[str, int]:
    """Copy one moment of a database, at its own version. It may be in use, and is not changed.

    Returns the rows of each table.
    """
    if os.path.lexists(file):
        raise InputError(f"{file}: exists already; a backup never replaces a file")
    try:
        with (
            closing(Database(address, read_only=True)) as source,
            TemporaryDirectory(dir=file.parent, prefix=".backup-") as folder,
        ):
            draft = Path(folder, "draft.db")
            draft.touch(mode=0o600)
            counts = _save(source, draft, file)
            _sync(draft)
            draft.rename(file)
        if os.name == "posix":
            _sync(file.parent)
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}") from None
    return counts


def restore(file: Path, address: str) -> dict[str, int]:
    """Fill an empty database from a backup of this or an earlier release, all or nothing."""
    with TemporaryDirectory() as folder, closing(_migrated(file, Path(folder, "copy"))) as backup:
        _check_before_migrating(address)
        with (
            closing(Database(address)) as target,
            backup.frozen() as reading,
            target.transaction() as writing,
        ):
            _check_empty(writing, target.name)
            return _copy(metadata, reading, writing)


def _save(source: Database, draft: Path, file: Path) -> dict[str, int]:
    engine = create_engine(URL.create("sqlite", database=str(draft)), poolclass=NullPool)
    with source.frozen() as reading:
        version = source.version(reading, or_newer=True)
        assert version
        try:
            with engine.begin() as writing:
                tables = _make_tables(version, reading, writing)
                counts = _copy(tables, reading, writing)
        except DBAPIError as error:
            if getattr(error.orig, "sqlite_errorname", "") in ("SQLITE_FULL", "SQLITE_IOERR_WRITE"):
                raise InputError(f"{file}: cannot be written: {error.orig}") from None
            raise
    # PostgreSQL shows an older transaction no rows in a table that a migration has rewritten.
    with source.frozen() as reading:
        if source.version(reading, or_newer=True) != version:
            raise UnavailableError(f"{source.name} was migrated during the backup; try again")
    counts.pop(_VERSION, None)
    return counts


def _make_tables(version: str, reading: Connection, writing: Connection) -> MetaData:
    """Make the tables of that version. Returns those that are still to be filled."""
    tables = MetaData()
    if is_known(version):
        migrate(writing, version)
        tables.reflect(writing, only=lambda name, _: name != _VERSION)
        return tables
    # Which tables are a newer release's is unknown, so all are taken, with their plain types.
    found = inspect(reading)
    for name in found.get_table_names():
        key = found.get_pk_constraint(name)["constrained_columns"]
        columns = (
            Column(each["name"], each["type"].as_generic(True), primary_key=each["name"] in key)
            for each in found.get_columns(name)
        )
        Table(name, tables, *columns).create(writing)
    return tables


def _migrated(file: Path, copy: Path) -> Database:
    """Migrating changes a database, so that is done to a copy."""
    try:
        with (
            closing(sqlite3.connect(f"{file.resolve().as_uri()}?mode=ro", uri=True)) as source,
            closing(sqlite3.connect(copy)) as connection,
        ):
            source.backup(connection)
            [verdict] = connection.execute("PRAGMA integrity_check").fetchone()
    except sqlite3.Error as error:
        raise InputError(f"{file}: is not a readable Interlock backup: {error}") from None
    if verdict != "ok":
        raise InputError(f"{file}: is damaged: {verdict}")
    try:
        return Database(str(copy), create=False)
    except InputError as error:
        raise InputError(str(error).replace(str(copy.resolve()), str(file))) from None


def _check_before_migrating(address: str) -> None:
    try:
        existing = Database(address, read_only=True)
    except InputError:
        return  # It is missing or empty, or else opening it for writing gives the same refusal.
    with closing(existing), existing.frozen() as connection:
        _check_empty(connection, existing.name)


def _check_empty(connection: Connection, name: str) -> None:
    for table in metadata.tables.keys() & table_names(connection):
        if connection.scalar(select(text("1")).select_from(metadata.tables[table]).limit(1)):
            raise InputError(f"{name} is not empty; restore into a new database")


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _copy(tables: MetaData, reading: Connection, writing: Connection) -> dict[str, int]:
    counts = dict.fromkeys(tables.tables, 0)
    for table in tables.sorted_tables:
        rows = reading.execute(select(table).execution_options(yield_per=_BATCH)).mappings()
        for batch in rows.partitions():
            writing.execute(insert(table), list(map(dict, batch)))
            counts[table.name] += len(batch)
    return counts
