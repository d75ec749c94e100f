"""Faults of detection, put into a field's events."""

from collections import defaultdict
from random import Random
from typing import NamedTuple

SHORTEST_DROPOUT = 0.2


class Spoiled(NamedTuple):
    events: list[tuple[float, str, str]]
    missed: list[tuple[float, float, str]]
    """From when to when each circuit should have read occupied, and did not at all."""
    dropouts: list[tuple[float, float, str]]
    """From when to when each occupied circuit read clear."""


def spoil(events, *, seed, missed=0.02, dropouts=0.05, longest_dropout=3.0):
    """Leave out the share `missed` of all occupations, and put a dropout in the share `dropouts`.

    Any occupation may be drawn: that of a point by a passing train, or of a road for a whole stay.
    One that is there at the start or the end is left alone.
    """
    draws = Random(seed)
    spells = list(occupations(events))
    draws.shuffle(spells)
    count = round(missed * len(spells))
    lost, kept = spells[:count], spells[count:]
    gaps = []
    for starts, ends, circuit in kept[: round(dropouts * len(spells))]:
        seconds = min(draws.uniform(SHORTEST_DROPOUT, longest_dropout), (ends - starts) / 2)
        clears = starts + draws.uniform(0.05, 0.95) * (ends - starts - seconds)
        gaps.append((round(clears, 3), round(clears + seconds, 3), circuit))

    unseen = {(time, circuit) for *times, circuit in lost for time in times}
    seen = [event for event in events if event[:2] not in unseen]
    for clears, returns, circuit in gaps:
        seen += [(clears, circuit, "clear"), (returns, circuit, "occupied")]
    return Spoiled(sorted(seen, key=lambda event: event[0]), sorted(lost), sorted(gaps))


def occupations(events):
    """Each time that a circuit went from clear to occupied and back: from, until, and which."""
    changes = defaultdict(list)
    for time, element, state in events:
        own = changes[element]
        own.append((time, state))
        if [state for _, state in own[-3:]] == ["clear", "occupied", "clear"]:
            yield own[-2][0], time, element
