"""The `plan` and `demand` commands."""

from collections.abc import Sequence
from datetime import datetime
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from interlock.cli.common import (
    NO_ANSWER,
    JsonOption,
    LayoutArgument,
    command,
    open_yard,
    print_json,
    print_table,
    warn,
)
from interlock.errors import InputError
from interlock.extras import how_to_install
from interlock.files import check_writable, read_bytes, write_file
from interlock.tables.writer import csv_text, table_bytes

if TYPE_CHECKING:
    from interlock.planning import Closure, Stay

DEFAULT_SECONDS = 10

demand = typer.Typer(no_args_is_help=True, help="Make a demand file for 'plan'.")

_Output = Annotated[
    Path | None, typer.Option("--output", "-o", help="A .csv or .xlsx file; printed if not given.")
]
_Length = Annotated[float, typer.Option(help="Each train's length in metres.")]


def _signals(name: str, verb: str) -> object:
    return typer.Option(name, metavar="SIGNAL", help=f"Where trains {verb}. Repeat for a choice.")


@command
def plan(
    layout: LayoutArgument,
    demand_file: Annotated[
        Path, typer.Argument(metavar="DEMAND", help="A table, or ladder-day or esenler-depot-day.")
    ],
    entrances: Annotated[list[str] | None, _signals("--from", "arrive")] = None,
    exits: Annotated[list[str] | None, _signals("--to", "leave")] = None,
    seconds: Annotated[
        float | None, typer.Option(help=f"How long to search; {DEFAULT_SECONDS} by default.")
    ] = None,
    width: Annotated[
        int | None, typer.Option(help="Search this wide instead, for the same plan on any machine.")
    ] = None,
    wear_first: Annotated[
        bool, typer.Option("--wear-first", help="Least wear cost, and then fewest throws.")
    ] = False,
    closed: Annotated[
        list[str] | None,
        typer.Option(metavar="ID[@HH:MM-HH:MM]", help="A closed road or element. Repeat for more."),
    ] = None,
    move_seconds: Annotated[int, typer.Option(help="How long a move holds its routes.")] = 60,
    max_wait: Annotated[int, typer.Option(help="Seconds that a move may wait for others.")] = 600,
    html: Annotated[Path | None, typer.Option(help="Write a report with the chart here.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Give each train of a day a road, for the fewest throws."""
    from interlock.formats.demand import read_demand
    from interlock.planning import Demand, Effort, NoPlanError, plan_day
    from interlock.planning.planner import MAX_WIDTH, has_solver
    from interlock.reports import plan_text
    from interlock.tables.reader import MAX_BYTES

    if seconds is None and width is None:
        seconds = DEFAULT_SECONDS
    effort = Effort(seconds, MAX_WIDTH if width is None else width)
    if html:
        check_writable(html)
    yard = open_yard(layout)
    path = shipped_or(demand_file)
    stays, warnings = read_demand(read_bytes(path, MAX_BYTES), str(path), yard)
    warn(warnings)
    closures = [_closure(text) for text in closed or ()]
    day = Demand(stays, entrances or (), exits or (), closures, move_seconds, max_wait)
    try:
        found = plan_day(yard, day, effort, wear_first=wear_first)
    except NoPlanError as error:
        if not (error.proven or has_solver()):
            warn([f"CP-SAT may settle this day; {how_to_install('planning')}"])
        if as_json:
            print_json({"throws": None, "assignments": [], "failure": error.to_json()})
        else:
            print(plan_text.failure(error))
        raise typer.Exit(NO_ANSWER) from None

    if html:
        from interlock.reports.plan_html import plan_report

        write_file(html, plan_report(yard, found, closures).encode())
    if as_json:
        print_json(found.to_json())
        return
    if found.standing:
        rows = ((road, ", ".join(trains)) for road, trains in found.standing.items())
        print_table("At the start", ("Road", "Trains"), rows)
        print()
    print_table(f"Day plan for {yard.name}", plan_text.COLUMNS, plan_text.move_rows(found))
    print(plan_text.summary(found))


@demand.command()
@command
def gtfs(
    feed: Annotated[Path, typer.Argument(metavar="FEED.zip", help="A GTFS feed with blocks.")],
    line: Annotated[str, typer.Option(help="A route's id or name.")],
    date: Annotated[datetime, typer.Option(formats=["%Y-%m-%d"], help="The service day.")],
    length: _Length,
    run_minutes: Annotated[
        int, typer.Option(min=0, help="From the depot to a first stop, and back from a last.")
    ] = 10,
    output: _Output = None,
) -> None:
    """Take each block's first and last trips as its pull-out and pull-in."""
    from interlock.formats.feeds import MAX_BYTES
    from interlock.formats.gtfs import read_blocks

    data = read_bytes(feed, MAX_BYTES)
    stays, warnings = read_blocks(data, str(feed), line, date.date(), length, run_minutes * 60)
    warn(warnings)
    _write(stays, output)


@demand.command()
@command
def metro(
    seed: Annotated[int, typer.Option(help="The same seed gives the same day.")] = 0,
    trains: Annotated[int, typer.Option(help="The size of the fleet.")] = 22,
    layovers: Annotated[int, typer.Option(help="Returns to the depot in the daytime.")] = 76,
    length: _Length = 70,
    washes: Annotated[int, typer.Option(help="Layovers that begin on the wash road.")] = 0,
    repairs: Annotated[int, typer.Option(help="Layovers spent in the workshop.")] = 0,
    wash_from: Annotated[
        str | None, typer.Option(metavar="SIGNAL", help="Where trains arrive for a wash.")
    ] = None,
    output: _Output = None,
) -> None:
    """Generate a synthetic metro day."""
    from interlock.planning import metro_day

    stays = metro_day(
        seed, trains, layovers, length, washes=washes, repairs=repairs, wash_entrance=wash_from
    )
    _write(stays, output)


def _write(stays: Sequence["Stay"], output: Path | None) -> None:
    from interlock.formats.demand import demand_rows
    from interlock.trains.demand import check_stays

    check_stays(stays)
    if output:
        write_file(output, table_bytes(demand_rows(stays), output.suffix))
    else:
        print(csv_text(demand_rows(stays)).replace("\r\n", "\n"), end="")


def shipped_or(path: Path) -> Path:
    """A file of that name wins over a shipped demand."""
    shipped = {file.stem: file for file in Path(str(files("yard_layouts"))).glob("*.csv")}
    return shipped[str(path)] if str(path) in shipped and not path.is_file() else path


def _closure(text: str) -> "Closure":
    from interlock.planning import Closure
    from interlock.tables.cells import CellError
    from interlock.tables.times import seconds_of

    element, at, span = text.rpartition("@")
    if not at:
        return Closure(text)
    start, _, end = span.partition("-")
    try:
        return Closure(element, seconds_of(start), seconds_of(end))
    except CellError as error:
        raise InputError(f"--closed {text}: {error}, as in R3@10:00-12:30") from None
