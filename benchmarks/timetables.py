"""Synthetic timetables on a single-track line, each train timed as if it ran alone."""

from itertools import pairwise
from random import Random

from interlock.tables.times import clock_text

# Weight, and running time against the quickest: an express, a stopping train and a freight.
CLASSES = ((3, 1.0), (2, 1.2), (1, 1.5))


def synthetic_line(tracks: int | None, stations: int = 13) -> list[dict[str, str]]:
    """Rows of a line file with so many tracks at every station. None sets no limit."""
    return [{"station": f"S{n + 1}", "tracks": str(tracks or "")} for n in range(stations)]


def synthetic_timetable(
    out: int, back: int, seed: int, stations: int = 13, hours: float = 10
) -> list[dict[str, str]]:
    """Rows of a timetable file. Trains set out at random over `hours`, from 06:00."""
    random = Random(seed)
    quickest = [random.randint(6, 14) for _ in range(stations - 1)]
    rows = []
    for number in range(out + back):
        weight, pace = random.choice(CLASSES)
        way = range(stations) if number < out else range(stations)[::-1]
        minute = 360 + random.randrange(round(hours * 60))
        calls = [(way[0], "", clock_text(minute * 60))]
        for start, end in pairwise(way):
            arrival = minute + round(quickest[min(start, end)] * pace)
            minute = arrival + random.choice((0, 0, 1, 2))
            departure = "" if end == way[-1] else clock_text(minute * 60)
            calls.append((end, clock_text(arrival * 60), departure))
        rows += [
            {
                "train": f"T{number + 1}",
                "station": f"S{station + 1}",
                "arrival": arrival,
                "departure": departure,
                "weight": str(weight),
            }
            for station, arrival, departure in calls
        ]
    return rows
