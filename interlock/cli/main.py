"""The entry point. Other packages add commands through the `interlock.commands` group."""

import sys
from importlib import import_module
from importlib.metadata import entry_points, version
from typing import Annotated, Any

import typer
from typer.core import TyperGroup
from typer.main import get_command

from interlock.cli import (
    demand,
    draw,
    importing,
    layouts,
    observe,
    plan,
    points,
    recommend,
    serve,
    spare,
    storage,
    tags,
)
from interlock.cli.common import BAD_INPUT, print_errors, print_json
from interlock.cli.stdout import guard_stdout
from interlock.errors import InputError, Problem


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        """With `--json`, arguments that cannot be parsed give the JSON of any other bad input."""
        as_json = "--json" in ctx.args
        try:
            return super().invoke(ctx)
        except Exception as error:
            # The class of usage errors is Click's or Typer's own, by Typer's version.
            if as_json and hasattr(error, "format_message"):
                print_json({"errors": [Problem(error.format_message()).to_json()]})
            raise


class _LineCommands(TyperGroup):
    """The line's wing is imported only when one of its commands is asked for."""

    def list_commands(self, ctx: Any) -> list[str]:
        return ["capacity", "schedule", "learn", "fleet"]

    def get_command(self, ctx: Any, name: str) -> Any:
        if name not in self.list_commands(ctx):
            return None
        single = typer.Typer(add_completion=False)
        single.command()(getattr(import_module(f"interlock.line.commands.{name}"), name))
        return get_command(single)


app = typer.Typer(
    cls=_Commands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)
app.command("import")(importing.import_command)
app.command()(layouts.check)
app.command()(layouts.routes)
app.command()(draw.draw)
app.command()(recommend.recommend)
app.command()(plan.plan)
app.add_typer(demand.demand, name="demand")
for plugin in entry_points(group="interlock.commands"):
    app.command(plugin.name)(plugin.load())
app.add_typer(
    typer.Typer(cls=_LineCommands),
    name="line",
    no_args_is_help=True,
    help="Plan the line: capacity, timetable and fleet.",
)
app.command()(serve.serve)
app.command()(observe.observe)
app.command()(tags.tags)
app.command()(points.points)
app.command()(points.serviced)
app.command()(points.visits)
app.command()(points.withdraw)
app.command()(points.renamed)
app.command()(spare.spare)
app.add_typer(storage.token, name="token")
app.command()(storage.backup)
app.command()(storage.restore)
app.command()(layouts.schema)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"interlock {version('interlock')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Route advice for railway depots: fewer point throws, and even wear."""


def main() -> None:
    guard_stdout()
    try:
        try:
            app(prog_name="interlock")
        finally:
            sys.stdout.flush()
    except InputError as error:
        print_errors([Problem(str(error))])
        sys.exit(BAD_INPUT)
