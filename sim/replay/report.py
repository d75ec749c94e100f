"""A replay as an HTML report."""

from interlock.reports.html import Chart, Heading, Note, Part, report
from sim.output import throws_by_point
from sim.replay import tables
from sim.replay.comparison import Replay


def as_html(replay: Replay) -> str:
    parts: list[Part] = [
        f"{tables.headline(replay)}, as worked and as each policy would have worked them.",
        *map(Note, replay.notes),
        tables.summary(replay),
        "Busiest is the most throws on one point, and spread their standard deviation over the "
        "points in use. Wear cost counts a throw of a point of average age as 1, and that of an "
        "older point as more.",
        Heading("Throws by point"),
        Chart(throws_by_point((replay.log, *replay.results)), "Point", "Throws"),
    ]
    for title, table in tables.troubles(replay):
        parts += [Heading(title), table]
    return report(replay.yard, parts)
