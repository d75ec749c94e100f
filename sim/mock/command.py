"""The `mock-plc` and `mock-events` commands."""

import signal
import threading
from contextlib import ExitStack, suppress
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from interlock.cli.common import LayoutArgument, command, warn
from interlock.errors import InputError
from interlock.extras import require
from interlock.files import check_writable, write_file

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from sim.days.site import Site
    from sim.mock.timeline import MockDay

_Demand = Annotated[
    Path, typer.Argument(metavar="DEMAND", help="A table, or ladder-day or esenler-depot-day.")
]
_Entrances = Annotated[
    list[str] | None, typer.Option("--from", metavar="SIGNAL", help="Where trains arrive.")
]
_Exits = Annotated[
    list[str] | None, typer.Option("--to", metavar="SIGNAL", help="Where trains leave.")
]


@command
def mock_plc_command(
    layout: LayoutArgument,
    demand: _Demand,
    entrances: _Entrances = None,
    exits: _Exits = None,
    plc_port: Annotated[int, typer.Option(min=0, max=65_535, help="0 takes a free one.")] = 5020,
    speed: Annotated[float, typer.Option(help="Times as fast as the real day.")] = 1,
    wait: Annotated[int, typer.Option(min=0, max=3600, help="Seconds until the first move.")] = 15,
    write_tags: Annotated[Path | None, typer.Option(help="Write its tag table here.")] = None,
    write_day: Annotated[
        Path | None, typer.Option(help="Write the day here, with the times as played.")
    ] = None,
    shadow: Annotated[
        bool, typer.Option("--shadow", help="Also start the service beside it, in advisory mode.")
    ] = False,
) -> None:
    """Show a day, worked by a first-free dispatcher, as a PLC on Modbus TCP would."""
    require("pymodbus", "modbus", "the mock PLC")
    from interlock.formats.demand import demand_rows
    from interlock.tables.writer import table_bytes
    from sim.mock.bits import tag_rows, tag_table
    from sim.mock.legs import LEG_SECONDS
    from sim.mock.playback import Playback
    from sim.mock.plc import serving_inputs
    from sim.mock.shadow import shadowing

    if not 1 <= speed <= 1000:
        raise InputError("--speed must be from 1 to 1,000")
    site, day = _worked(layout, demand, entrances, exits, 1, (write_tags, write_day))
    _write(write_tags, tag_table(day.yard))
    playback, inputs = Playback(day, speed), len(tag_rows(day.yard))

    for each in signal.Signals:
        if each.name in ("SIGINT", "SIGTERM", "SIGHUP"):
            signal.signal(each, _interrupt_once)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        url = stack.enter_context(serving_inputs(playback.inputs, inputs, plc_port))
        service = stack.enter_context(shadowing(layout, day.yard, url)) if shadow else None
        today, stays = playback.begin(wait)
        _write(write_day, demand_rows(stays))
        if service:
            gates = {"from": site.demand.entrances, "to": site.demand.exits}
            parameters = gates | {"date": today, "move_seconds": int(LEG_SECONDS / speed)}
            warn(service.load_day(table_bytes(demand_rows(stays), ".csv"), parameters))
        print(
            f"Mock PLC at {url}: {len(day.moves)} moves in {playback.seconds / 60:,.0f} minutes, "
            f"the first in {wait} s. Ctrl-C stops it.",
            flush=True,
        )
        if service:
            service.wait()
            raise InputError("the service has stopped")
        threading.Event().wait()


@command
def mock_events_command(
    layout: LayoutArgument,
    demand: _Demand,
    output: Annotated[Path, typer.Option("--output", "-o", help="A .csv or .xlsx file.")],
    entrances: _Entrances = None,
    exits: _Exits = None,
    days: Annotated[int, typer.Option(min=1, max=100, help="How often the day repeats.")] = 1,
    first: Annotated[
        datetime | None,
        typer.Option("--date", formats=["%Y-%m-%d"], help="The first; by default all are past."),
    ] = None,
    write_tags: Annotated[
        Path | None, typer.Option(help="Write a tag table here, and export time,tag,value.")
    ] = None,
) -> None:
    """Write synthetic history: what the mock PLC's event recorder would export."""
    from sim.mock.bits import recorded, tag_table

    if first and not 1971 <= first.year <= 2999:
        raise InputError("--date must be in the years 1971 to 2999")
    _, day = _worked(layout, demand, entrances, exits, days, (output, write_tags))
    ago = timedelta(seconds=day.events[-1].time) + timedelta(days=2)
    on = first.date() if first else date.today() - ago
    rows = list(recorded(day, on, by_tag=write_tags is not None))
    _write(write_tags, tag_table(day.yard))
    _write(output, rows)
    throws = sum(move.throws for move in day.moves)
    print(f"Wrote {len(rows) - 1:,} events from {on}: {len(day.moves):,} moves, {throws:,} throws.")


def _interrupt_once(number: int, _: object) -> None:
    """`make` passes on a signal that we have had already, which must not cut the stopping short."""
    signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _worked(
    layout: str,
    demand: Path,
    entrances: list[str] | None,
    exits: list[str] | None,
    days: int,
    outputs: "Iterable[Path | None]",
) -> "tuple[Site, MockDay]":
    from sim.mock.timeline import mock_day
    from sim.study.console import open_sites

    for path in filter(None, outputs):
        check_writable(path)
    [site] = open_sites([layout], [demand], entrances or (), exits or ())
    day = mock_day(site, days)
    if day.unserved:
        warn([f"the first-free dispatcher finds no way for {day.unserved:,} of the moves"])
    return site, day


def _write(path: Path | None, rows: "Iterable[Sequence[object]]") -> None:
    from interlock.tables.writer import table_bytes

    if path:
        write_file(path, table_bytes(rows, path.suffix))
