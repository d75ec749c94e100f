"""The HTML reports of line planning."""

from collections.abc import Mapping, Sequence

from interlock.line.capacity.formula import Rating
from interlock.line.fleet.roster import Roster
from interlock.line.model import Line
from interlock.line.reports import charts, summaries
from interlock.line.schedule.conflicts import Clash
from interlock.line.schedule.methods import Saving, Schedule
from interlock.reports.html import Heading, Note, Part, report


def capacity_report(line: Line, cases: Mapping[str, Sequence[Rating]], notes: Sequence[str]) -> str:
    most = max(max(r.pairs or 0, r.trains // 2) for ratings in cases.values() for r in ratings)
    parts: list[Part] = [*map(Note, notes)]
    for title, ratings in cases.items():
        parts += [
            Heading(title),
            summaries.capacity(ratings),
            *map(Note, summaries.short_loop_notes(ratings)),
            charts.section_pairs(ratings, most),
            summaries.sections(ratings),
        ]
    return report(f"Capacity of {_name(line)}", parts)


def schedule_report(
    schedule: Schedule,
    conflicts: Sequence[Clash],
    savings: Sequence[Saving],
    notes: Sequence[str],
) -> str:
    network = schedule.network
    diagram = charts.TimeDistance(network, schedule.timetable)
    parts: list[Part] = [
        summaries.total_delay(schedule),
        *map(Note, notes),
        Heading("Before"),
        f"As wished, with any reported delays. Conflicts: {len(conflicts)}. "
        "Drag across a diagram to zoom; double-click to go back.",
        *diagram.before(conflicts),
        Heading("After"),
        *diagram.after(),
        summaries.delays(schedule),
    ]
    if savings:
        parts += [
            Heading("If one section were doubled"),
            summaries.savings(savings, network),
        ]
    if conflicts:
        parts += [Heading("Conflicts before"), summaries.conflicts(conflicts, network)]
    return report(f"Timetable for {_name(network.timetable.line)}", parts)


def fleet_report(roster: Roster, front: Sequence[Roster]) -> str:
    parts: list[Part] = [
        summaries.fleet(roster),
        *map(Note, summaries.fleet_notes(roster, front)),
        Heading("Each train's day"),
        charts.train_days(roster),
        summaries.duties(roster),
    ]
    if len(front) > 1:
        parts += [
            Heading("Trains against energy"),
            charts.trade_off(front, roster),
            summaries.trade_off(front),
        ]
    return report("Fleet assignment", parts)


def _name(line: Line) -> str:
    return f"{line.stations[0].name} – {line.stations[-1].name}"
