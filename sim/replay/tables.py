"""A replay as rows, for the terminal and the HTML report."""

from interlock.reports.grid import Grid
from sim.output import Columns, measure, table
from sim.replay.comparison import Replay


def headline(replay: Replay) -> str:
    return f"{replay.yard}: {replay.log.details['followed']:,} of {replay.moves:,} logged moves"


def summary(replay: Replay) -> Grid:
    logged = replay.log.throws.mean
    columns: Columns = {
        "Worked by": lambda result: result.policy,
        ">Moves": lambda result: f"{result.details['followed']:,}",
        ">Throws": measure("throws", ",.0f"),
        ">Of log": lambda result: f"{result.throws.mean / logged:.0%}" if logged else "",
        ">Busiest": measure("busiest", ",.0f"),
        ">Spread": measure("spread", ".1f"),
        ">Wear cost": measure("wear_cost", ",.1f"),
    }
    return table((replay.log, *replay.results), columns)


def troubles(replay: Replay) -> list[tuple[str, Grid]]:
    """Under a title each: the moves that were not followed, and the gaps in the log."""
    headings = [">Line", "Time", "Train", "Why"]
    lists = [
        *(
            (f"Not followed: {a.policy}", a.details["not_followed"])
            for a in (replay.log, *replay.results)
        ),
        ("A move may be missing before these", replay.gaps),
    ]
    return [
        (title, Grid(headings, [list(map(str, r.values())) for r in remarks]))
        for title, remarks in lists
        if remarks
    ]
