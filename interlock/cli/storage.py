"""Commands on the service's database: tokens, backup and restore."""

from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast, get_args

import typer

from interlock.cli.common import DbOption, JsonOption, command, print_json, print_table
from interlock.errors import InputError

if TYPE_CHECKING:
    from interlock.store.database import Database

token = typer.Typer(no_args_is_help=True, help="Make, list and revoke access tokens.")


def address_of(db: str | None) -> str:
    from interlock.service.settings import settings_from

    return settings_from(db=db).db


def opened(db: str | None, *, create: bool = False) -> "closing[Database]":
    from interlock.store.database import Database

    return closing(Database(address_of(db), create=create))


@token.command("create")
@command
def create_token(
    name: Annotated[str, typer.Argument(help="Who or what it is for. The journal shows it.")],
    role: Annotated[str, typer.Option(help="viewer, dispatcher, maintainer, field or admin.")],
    days: Annotated[float | None, typer.Option(help="Until it expires; never by default.")] = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print a new token. It is never shown again."""
    from interlock.store.tokens import Role, Tokens

    if role not in get_args(Role):
        raise InputError(f"there is no role {role!r} ({', '.join(get_args(Role))})")
    with opened(db, create=True) as database:
        made, secret = Tokens(database).create(name, cast(Role, role), days)
        _record(database, "token_created", made.id, name, role)
    if as_json:
        print_json({"id": made.id, "name": name, "role": role, "token": secret})
    else:
        print(secret)


@token.command("list")
@command
def list_tokens(db: DbOption = None, as_json: JsonOption = False) -> None:
    """List the tokens, without their secrets."""
    from interlock.store.tokens import Tokens

    def day(time: float | None) -> str | None:
        return f"{datetime.fromtimestamp(time, UTC):%Y-%m-%dT%H:%M:%SZ}" if time else None

    columns = ("id", "name", "role", "created_at", "expires_at", "revoked_at")
    with opened(db) as database:
        rows = [
            (t.id, t.name, t.role, day(t.created_at), day(t.expires_at), day(t.revoked_at))
            for t in Tokens(database).all()
        ]
    if as_json:
        print_json([dict(zip(columns, row, strict=True)) for row in rows])
    else:
        headings = [column.removesuffix("_at").capitalize() for column in columns]
        print_table("Tokens", headings, ([cell or "" for cell in row] for row in rows))


@token.command("revoke")
@command
def revoke_token(
    id_: Annotated[str, typer.Argument(metavar="ID", help="As `token list` shows it.")],
    db: DbOption = None,
) -> None:
    """Revoke a token. A running service stops taking it within a second."""
    from interlock.store.tokens import Tokens

    with opened(db) as database:
        if not Tokens(database).revoke(id_):
            raise InputError(f"there is no token with the id {id_!r}")
        _record(database, "token_revoked", id_)


@command
def backup(file: Path, db: DbOption = None, as_json: JsonOption = False) -> None:
    """Copy the database into a new file, while the service runs. The database is not changed."""
    from interlock.store.backup import back_up

    _show(back_up(address_of(db), file), f"Saved in {file}", as_json)


@command
def restore(file: Path, db: DbOption = None, as_json: JsonOption = False) -> None:
    """Fill a new, empty database from a backup. SQLite and PostgreSQL can be swapped this way."""
    from interlock.store import backup

    _show(backup.restore(file, address_of(db)), f"Restored from {file}", as_json)


def _record(database: "Database", kind: str, token_id: str, *details: str) -> None:
    """A token is good for every yard, so every yard's journal says that it was made or revoked."""
    from interlock.service.live import LiveYard
    from interlock.store.journal import Journal, stored_yards

    for yard in stored_yards(database):
        LiveYard(Journal(database, yard), advisory=True).change(
            "command line",
            "tokens",
            {},
            lambda transaction: transaction.happen(kind, token_id, *details),
        )


def _show(rows: dict[str, int], title: str, as_json: bool) -> None:
    if as_json:
        print_json({"rows": rows})
    else:
        print_table(title, ("Table", ">Rows"), rows.items())
