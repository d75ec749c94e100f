"""The sample database as the release left it, laid out afresh by plain SQL."""

import shutil
import sqlite3
from contextlib import closing

import psycopg

from tests.release.driving import SAMPLES


def rows_in(file):
    """Each table's rows, as dicts."""
    with closing(sqlite3.connect(f"{file.as_uri()}?immutable=1", uri=True)) as connection:
        connection.row_factory = sqlite3.Row
        tables = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
        return {
            name: list(map(dict, connection.execute(f"SELECT * FROM {name}")))
            for [name] in tables.fetchall()
        }


def fill(address):
    """Make an empty database of either kind hold the sample, at schema 0001."""
    if not address.startswith("postgresql:"):
        shutil.copy(SAMPLES / "database.db", address)
        return address
    with psycopg.connect(address) as connection:
        connection.execute((SAMPLES / "postgresql.sql").read_text())
        for table, rows in rows_in(SAMPLES / "database.db").items():
            with connection.cursor().copy(
                f"COPY {table} ({', '.join(rows[0])}) FROM STDIN"
            ) as copy:
                for row in rows:
                    copy.write_row(list(row.values()))
    return address
