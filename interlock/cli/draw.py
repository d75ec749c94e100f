"""The `draw` command."""

from pathlib import Path
from typing import Annotated

import typer

from interlock.cli.common import LayoutArgument, command, open_yard, warn
from interlock.errors import InputError
from interlock.files import write_file


@command
def draw(
    layout: LayoutArgument,
    output: Annotated[Path, typer.Option("--output", "-o", help="The SVG file to write.")],
) -> None:
    """Draw the schematic that the panel shows."""
    from interlock.drawing.schematic import schematic_of

    yard = open_yard(layout)
    if not yard.layout.has_track:
        raise InputError(f"{layout}: cannot be drawn: it declares routes, but has no track")
    schematic = schematic_of(yard)
    warn(schematic.warnings)
    write_file(output, schematic.svg.encode())
