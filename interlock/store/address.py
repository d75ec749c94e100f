"""Reading what `--db` gives. No message here repeats it, as it may hold a password."""

import os
import re
from urllib.parse import unquote_plus

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from interlock.errors import InputError
from interlock.extras import require

_DRIVER = "postgresql+psycopg"
_FORMS = "write postgresql://USER@HOST:PORT/NAME or 'host=HOST dbname=NAME', or ./NAME for a file"
UNREADABLE = f"the database address cannot be read; {_FORMS}"
_SHOWN = ("host", "hostaddr", "port", "dbname", "user", "service")

# The keywords of libpq, ODBC and .NET.
_KEYWORDS = re.compile(
    r"""(^|[\s;,'"])(host(addr)?|port|dbname|user( id|name)?|pass(word|file)|service|ssl\w+"""
    r"|options|application_name|connect_timeout"
    r"|server|database|data source|driver|dsn|uid|pwd)\s*=",
    re.IGNORECASE,
)
_SCHEME = re.compile(r"[\w+]+://")
_BROKEN_URL = re.compile(
    r"""[\s'"]*((jdbc|postgres(ql)?|pg(sql)?|psql|mysql|sqlite|file)(\+\w+)?(:|//)"""
    r"|[^/]*:.*@"  # user:password@host
    r"|[^/]+:\d{4,5}(/|$)"  # host:port
    r"|.*://)",
    re.IGNORECASE | re.DOTALL,
)
# A URL whose password has a bare @ is split there, and the rest of it taken for the host.
_BARE_AT = re.compile(r"[\w+]+://([^:/]*:[^@]*@[^=]*@|[^:/@]*:\d+/[^@]*\?[^@]*@)")


def url_of(address: str) -> URL:
    """Raises `InputError` for anything but a SQLite file or an address of PostgreSQL."""
    if _SCHEME.match(address.lstrip()):
        url = _from_url(address.strip())
    elif address.startswith(("/", "./", "../")) or not (
        _KEYWORDS.search(address) or _BROKEN_URL.match(address)
    ):
        url = URL.create("sqlite", database=address)
    elif os.path.lexists(address):
        raise InputError(
            "the database address reads as a connection string, but a file has that name; "
            "rename the file, or put ./ before the name to use it"
        )
    else:
        url = _from_keywords(address)

    if url.drivername == "sqlite":
        if url.database in (None, "", ":memory:"):
            raise InputError("a SQLite database needs a file, or nothing would survive a restart")
    elif re.search(r"(password|pwd)\s*=|://.*://", unquote_plus(shown(url)), re.IGNORECASE):
        raise InputError(UNREADABLE)  # A wrong separator has put the password into another part.
    return url


def shown(url: URL) -> str:
    """The URL as messages give it: where the database is, and no secret."""
    return url.difference_update_query(url.query.keys() - _SHOWN).render_as_string()


def _from_url(address: str) -> URL:
    if _BARE_AT.match(address):
        raise InputError("the database URL cannot be read; write an @ in its password as %40")
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        raise InputError(UNREADABLE) from None
    kind = url.drivername.partition("+")[0].lower()
    if kind in ("postgresql", "postgres"):
        require("psycopg", "postgres", "PostgreSQL")
        return url.set(drivername=_DRIVER)
    if kind != "sqlite":
        raise InputError(f"the database must be a SQLite file or a PostgreSQL URL, not {kind}")
    return url.set(drivername="sqlite")


def _from_keywords(address: str) -> URL:
    """libpq's other form, as in `host=db dbname=depot`."""
    if not re.match(r"\s*\w+\s*=", address):
        raise InputError(UNREADABLE)
    require("psycopg", "postgres", "PostgreSQL")
    from psycopg import ProgrammingError
    from psycopg.conninfo import conninfo_to_dict

    try:
        parts = {key: str(value) for key, value in conninfo_to_dict(address).items()}
    except (ProgrammingError, UnicodeError):
        raise InputError(UNREADABLE) from None
    if re.search("[;=]", parts.get("host", "") + parts.get("port", "")):
        raise InputError(UNREADABLE)
    user, password, name = (parts.pop(key, None) for key in ("user", "password", "dbname"))
    return URL.create(_DRIVER, user, password, database=name, query=parts)
