"""The `spare` command. It works beside a running service."""

from typing import Annotated

import typer

from interlock.cli.common import DbOption, JsonOption, command, print_json, print_table, warn
from interlock.cli.points import ACTOR, YardArgument, stored_yard
from interlock.cli.storage import opened
from interlock.errors import InputError


@command
def spare(
    yard: YardArgument,
    point: Annotated[str | None, typer.Argument(help="Without one, list the requests.")] = None,
    reason: Annotated[str | None, typer.Option(help="Why it is to be spared.")] = None,
    withdraw: Annotated[bool, typer.Option("--withdraw", help="End the request.")] = False,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Ask that the policy `care` keep from throwing a point."""
    from interlock.service import sparing

    if (reason is not None) + withdraw != (point is not None):
        raise InputError("give a point with either --reason or --withdraw, or none of the three")
    with opened(db) as database:
        live = stored_yard(database, yard, begin=False)
        if point is not None and reason is not None:
            detail = {"point": point, "reason": reason}
            live.change(ACTOR, "spare", detail, lambda t: sparing.ask_to_spare(t, point, reason))
        elif point is not None:
            detail = {"point": point}
            live.change(ACTOR, "stop_sparing", detail, lambda t: sparing.withdraw_spare(t, point))
    spared = sparing.spared_points(live.record)
    if spared:
        warn(sparing.sparing_warnings(live.record))
    if as_json:
        print_json([each.model_dump(mode="json") for each in spared])
    elif spared:
        rows = ((s.point, live.yard.day_of(s.since.timestamp()), s.by, s.reason) for s in spared)
        print_table("Spared on request", ("Point", "Since", "By", "Reason"), rows)
    else:
        print("No point is spared on request.")
