"""An observation as JSON, as a log for `replay`, and in sentences."""

from collections.abc import Iterator
from typing import Any

from interlock.history.observation import Observation

MOVE_HEADINGS = ("time", "train", "from", "to", "road")


def to_json(seen: Observation) -> dict[str, Any]:
    return {
        "moves": [
            {
                "time": seen.time_text(move.time),
                "train": move.train,
                "from": move.start,
                "to": move.to,
                "road": move.road,
                "throws": move.throws,
                "certain": move.certain,
            }
            for move in seen.moves
        ],
        "throws_by_point": {point: tally.count for point, tally in seen.tallies.items()},
        "throw_seconds_by_point": {
            point: {
                "timed": tally.seconds.total(),
                "median": tally.median_seconds,
                "longest": max(tally.seconds),
            }
            for point, tally in seen.tallies.items()
            if tally.seconds
        },
        "doubts": [
            {**doubt._asdict(), "time": seen.time_text(doubt.time)} for doubt in seen.doubts
        ],
        "events": seen.events,
        "first": seen.time_text(seen.first),
        "last": seen.time_text(seen.last),
        "unused": seen.unused,
        "warnings": [warning.to_json() for warning in seen.warnings],
    }


def move_rows(seen: Observation) -> Iterator[tuple[str | None, ...]]:
    for move in seen.moves:
        yield seen.time_text(move.time), move.train, move.start, move.to, move.road


def conclusion(seen: Observation) -> str:
    throws = sum(tally.count for tally in seen.tallies.values())
    trains = len({move.train for move in seen.moves})
    first, last = (short_time(seen, time) for time in (seen.first, seen.last))
    sentences = [
        f"{counted(len(seen.moves), 'move')} of {counted(trains, 'train')} and "
        f"{counted(throws, 'throw')}, from {first} to {last}."
    ]
    if throws:
        busiest = max(seen.tallies, key=lambda point: seen.tallies[point].count)
        sentences.append(f"The busiest point is {busiest}, with {seen.tallies[busiest].count:,}.")
    if uncertain := sum(not move.certain for move in seen.moves):
        sentences.append(f"Uncertain: {counted(uncertain, 'move')}.")
    if seen.doubts:
        sentences.append(f"{counted(len(seen.doubts), 'doubt')} to check.")
    return " ".join(sentences)


def short_time(seen: Observation, time: float) -> str:
    return seen.time_text(time, fractions=False).replace("T", " ")[: len("2025-03-15 06:30:15")]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
