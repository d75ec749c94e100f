"""Whose tables a database holds, at which version, and migrating them."""

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, inspect, text

from interlock.errors import InputError

SCRIPTS = "interlock.store:migrations"

# Every version has these columns. Other programs use Alembic too, and may number as we do.
_MARKS = {"alembic_version": "version_num", "yards": "snapshot", "journal": "events"}
_TABLES = {
    "sqlite": "SELECT name FROM sqlite_master "
    "WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite!_%' ESCAPE '!'",
    # Those on the search path, without the server's own and those of its extensions.
    "postgresql": "SELECT relname FROM pg_class "
    "WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND pg_table_is_visible(oid) "
    "AND relnamespace <> 'pg_catalog'::regnamespace AND oid NOT IN "
    "(SELECT objid FROM pg_depend WHERE classid = 'pg_class'::regclass AND deptype = 'e')",
}


def table_names(connection: Connection) -> list[str]:
    return sorted(connection.scalars(text(_TABLES[connection.dialect.name])))


def version_of(connection: Connection, name: str) -> str | None:
    """None if the database is empty. Raises `InputError` if it is another program's."""
    if not (tables := table_names(connection)):
        return None
    columns = inspect(connection).get_columns
    if all(
        table in tables and any(each["name"] == column for each in columns(table))
        for table, column in _MARKS.items()
    ) and (version := connection.scalar(text("SELECT version_num FROM alembic_version"))):
        return str(version)
    raise InputError(
        f"{name}: is not an Interlock database: it holds another program's tables, "
        f"such as {max(tables, key=lambda table: table not in _MARKS)!r}"
    )


def is_known(version: str) -> bool:
    """False for the version of a newer release."""
    scripts = ScriptDirectory.from_config(_config()).walk_revisions()
    return any(script.revision == version for script in scripts)


def migrate(connection: Connection, version: str = "head") -> None:
    config = _config()
    config.attributes["connection"] = connection
    command.upgrade(config, version)


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", SCRIPTS)
    return config
