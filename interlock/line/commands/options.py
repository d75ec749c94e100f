"""What the `line` commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from interlock.cli.common import NO_ANSWER, print_json
from interlock.errors import InputError
from interlock.files import check_writable, write_file
from interlock.tables.writer import table_bytes

HtmlOption = Annotated[Path | None, typer.Option(help="Also write a report with charts.")]
SeedOption = Annotated[int, typer.Option(min=0, max=2**31 - 1, help="For the random draws.")]


def number(least: float, most: float, meaning: str, metavar: str | None = None) -> Any:
    """Typer's own range lets NaN through."""

    def check(value: float | None) -> float | None:
        if value is not None and not least <= value <= most:
            raise typer.BadParameter(f"{value:g} is not between {least:,} and {most:,}")
        return value

    return typer.Option(callback=check, help=meaning, metavar=metavar)


def minutes_option(meaning: str, least: float = 0) -> Any:
    return number(least, 1440, meaning, "MINUTES")


SecondsOption = Annotated[float, number(0, 86_400, "The longest that the search may take.")]


def repeated(name: str, metavar: str, meaning: str) -> Any:
    return typer.Option(name, metavar=metavar, help=f"{meaning} Repeat for more.")


def assignment(option: str, text: str) -> tuple[str, float]:
    """Split `NAME=NUMBER`."""
    name, _, value = text.rpartition("=")
    try:
        if name:
            return name.strip(), float(value)
    except ValueError:
        pass
    raise InputError(f"{option} {text!r} must end in '=' and a number")


def check_outputs(*tables: Path | None, html: Path | None = None) -> None:
    """Find out before the search, not after it."""
    for path in filter(None, (*tables, html)):
        check_writable(path)
    for path in filter(None, tables):
        if path.suffix.lower() not in (".csv", ".xlsx"):
            raise InputError(f"{path}: a table is written as .csv or .xlsx")


def write_table(path: Path, rows: Sequence[Sequence[object]]) -> None:
    write_file(path, table_bytes(rows, path.suffix))


def no_answer(error: Exception, answer: dict[str, object] | None) -> NoReturn:
    """Print the JSON if there is any, or else the reason."""
    if answer is None:
        print(f"No answer: {error}.")
    else:
        print_json(answer)
    raise typer.Exit(NO_ANSWER)
