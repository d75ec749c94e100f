"""The table reader, under the name by which release 0.1 offers it."""

from interlock.tables.reader import MAX_BYTES, Column, Table, load_table, read_table

__all__ = ["MAX_BYTES", "Column", "Table", "load_table", "read_table"]
