"""Line results as tables and sentences, for the terminal and the reports alike."""

from collections.abc import Sequence
from itertools import pairwise

from interlock.line.capacity.formula import Rating, bottleneck
from interlock.line.fleet.roster import Roster
from interlock.line.model import minutes
from interlock.line.schedule.conflicts import Clash
from interlock.line.schedule.methods import Saving, Schedule
from interlock.line.schedule.network import Network
from interlock.reports.grid import Grid
from interlock.tables.times import clock_text


def sections(ratings: Sequence[Rating]) -> Grid:
    headings = ("Section", ">km", "Track", "Signalled", ">Pair, min", ">Pairs", ">Trains", ">Use")
    return Grid(
        headings,
        [
            (
                rating.name,
                f"{rating.km:.1f}",
                "double" if rating.double else "single",
                "yes" if rating.signalled else "no",
                f"{rating.pair_minutes:.1f}" if rating.trains else "",
                "" if rating.pairs is None else rating.pairs,
                rating.trains,
                "" if rating.use is None else f"{rating.use:.0%}",
            )
            for rating in ratings
        ],
    )


def capacity(ratings: Sequence[Rating]) -> str:
    worst = bottleneck(ratings)
    return f"Capacity: {worst.pairs} train pairs a day, set by {worst.name}."


def short_loops(ratings: Sequence[Rating]) -> list[dict[str, object]]:
    """The stations where trains cannot meet. One with a single track has a loop of 0."""
    return [
        {
            "station": before.end.name,
            "loop": 0 if before.end.tracks == 1 else before.end.loop,
            "longest_train": max(before.longest_train, after.longest_train),
        }
        for rating in ratings
        for before, after in pairwise(rating.stretch)
    ]


def short_loop_notes(ratings: Sequence[Rating]) -> list[str]:
    return [
        f"Trains cannot meet at {short['station']}: "
        + (
            f"its loop is {short['loop']:g} m and the longest train {short['longest_train']:g} m."
            if short["loop"]
            else "it has no loop."
        )
        for short in short_loops(ratings)
    ]


def place_of(conflict: Clash, network: Network) -> str:
    line = network.timetable.line
    if conflict.in_section:
        return line.section_name(conflict.place)
    return line.stations[conflict.place].name


def trains_in(conflict: Clash, network: Network) -> list[str]:
    return [network.timetable.trains[number].id for number in conflict.trains(network)]


def conflicts(found: Sequence[Clash], network: Network) -> Grid:
    causes = {
        "opposing": "opposing trains",
        "following": "too close behind",
        "tracks": "too few tracks",
        "loop": "too long for the loop",
    }
    return Grid(
        ("Time", "Place", "Trains", "Conflict"),
        [
            (
                clock_text(c.time),
                place_of(c, network),
                ", ".join(trains_in(c, network)),
                causes[c.kind],
            )
            for c in found
        ],
    )


def delays(schedule: Schedule) -> Grid:
    wished = schedule.network.timetable
    stations = wished.line.stations
    rows: list[Sequence[object]] = []
    for before, after in zip(wished.trains, schedule.timetable.trains, strict=True):
        waits = (
            f"{stations[c.station].name} ({minutes(w)})" for c, w in after.waits_beyond(before)
        )
        first, last = after.calls[0], after.calls[-1]
        rows.append(
            (
                after.id,
                f"{after.weight:g}",
                f"{stations[first.station].name} {clock_text(first.departure)}",
                f"{stations[last.station].name} {clock_text(last.arrival)}",
                minutes(last.arrival - before.calls[-1].arrival),
                ", ".join(waits),
            )
        )
    return Grid(("Train", ">Weight", "Leaves", "Arrives", ">Late, min", "Waits at (min)"), rows)


def total_delay(schedule: Schedule) -> str:
    network = schedule.network
    weighted = "weighted " * any(train.weight != 1 for train in network.timetable.trains)
    where = "over all stops" if network.all_stops else "at destinations"
    if schedule.optimal:
        proof = "proven optimal"
    elif schedule.bound is None:
        proof = "not proven optimal"
    else:
        proof = f"not proven optimal; no timetable has less than {minutes(schedule.bound)}"
    return f"Total delay: {minutes(schedule.cost)} {weighted}minutes {where}, {proof}."


def savings(found: Sequence[Saving], network: Network) -> Grid:
    name = network.timetable.line.section_name
    return Grid(
        ("Section", ">Saves, min", ">Leaves, min", "Proven"),
        [
            (name(s.section), minutes(s.saved), minutes(s.cost), "yes" if s.proven else "no")
            for s in found
        ],
    )


def fleet(roster: Roster) -> str:
    proof = "proven optimal" if roster.optimal else "not proven optimal"
    return f"Trains: {len(roster.duties)} ({_mix(roster)}). Energy: {roster.kwh:,.3f} kWh, {proof}."


def duties(roster: Roster) -> Grid:
    return Grid(
        ("Train", "Starts", "Ends", "Trips", ">kWh"),
        [
            (
                duty.train,
                f"{duty.trips[0].origin} {clock_text(duty.trips[0].departure)}",
                f"{duty.trips[-1].destination} {clock_text(duty.trips[-1].arrival)}",
                ", ".join(trip.id for trip in duty.trips),
                f"{duty.kwh:,.0f}",
            )
            for duty in roster.duties
        ],
    )


def trade_off(front: Sequence[Roster]) -> Grid:
    return Grid(
        (">Trains", ">kWh", "Types", "Proven"),
        [
            (len(one.duties), f"{one.kwh:,.3f}", _mix(one), "yes" if one.optimal else "no")
            for one in front
        ],
    )


def fleet_notes(roster: Roster, front: Sequence[Roster]) -> list[str]:
    notes = [
        f"{station} ends the day with {count} fewer {kind} than it needs to repeat it."
        for (station, kind), count in roster.shortfalls().items()
    ]
    return notes if front else [*notes, "Time ran out before the trade-off; raise --seconds."]


def _mix(roster: Roster) -> str:
    return ", ".join(f"{count} {kind}" for kind, count in roster.mix.items())
