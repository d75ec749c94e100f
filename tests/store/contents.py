"""Plain SQL on either kind of database, and all that one holds."""

import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg


def execute(address, *statements):
    connect = psycopg.connect if "://" in str(address) else sqlite3.connect
    with closing(connect(address)) as connection:
        for statement in statements:
            connection.execute(statement)
        connection.commit()


def contents(address):
    """The bytes of a SQLite file and its log, or the columns and rows of each PostgreSQL table."""
    if "://" not in str(address):
        files = (Path(f"{address}{suffix}") for suffix in ("", "-wal", "-journal"))
        return {file.name: file.read_bytes() for file in files if file.exists()}
    with psycopg.connect(address) as connection:
        found = {}
        for [table] in connection.execute("SELECT relid::regclass::text FROM pg_stat_user_tables"):
            rows = connection.execute(f"SELECT * FROM {table}")
            found[table] = [column.name for column in rows.description], sorted(rows, key=repr)
        return found
