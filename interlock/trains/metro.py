"""A synthetic metro day, the same for the same seed."""

from random import Random

from interlock.errors import InputError
from interlock.trains.demand import Stay

_SLOT = 120
"""No two moves fall in the same two minutes."""
_HOUR = 3600 // _SLOT
_PULL_OUT = (5 * _HOUR, 8 * _HOUR)
_DAYTIME = (8 * _HOUR, 22 * _HOUR)
_PULL_IN = (22 * _HOUR, 25 * _HOUR)
_WASH = 10
MAX_TRAINS = 60
MAX_LAYOVERS = 120


def metro_day(
    seed: int,
    trains: int = 22,
    layovers: int = 76,
    length: float = 70,
    *,
    washes: int = 0,
    repairs: int = 0,
    wash_entrance: str | None = None,
) -> list[Stay]:
    """The fleet pulls out from 05:00 to 08:00, and in from 22:00 to 01:00.

    In between, trains come in for layovers of 30 to 100 minutes. Of those, `washes` begin with
    20 minutes on the wash road and `repairs` are spent in the workshop, one train at a time.
    The day has 2 × (trains + layovers) + washes moves.
    """
    if not (1 <= trains <= MAX_TRAINS and 0 <= layovers <= min(MAX_LAYOVERS, 4 * trains)):
        raise InputError(
            f"a metro day has 1 to {MAX_TRAINS} trains, and up to 4 layovers a train "
            f"and {MAX_LAYOVERS} in all"
        )
    if min(washes, repairs) < 0 or max(washes, repairs) > 6 or washes + repairs > layovers:
        raise InputError("a metro day has up to 6 washes and 6 repairs, each in a layover")
    diary = _Diary(seed)
    names = [f"M{number:02}" for number in range(1, trains + 1)]
    stays = []
    for name in names:
        stays.append(Stay(name, None, diary.book(_PULL_OUT, name, (0,))[0], length))
        stays.append(Stay(name, diary.book(_PULL_IN, name, (0,))[0], None, length))
    for turn in range(layovers):
        name, spell = names[turn % trains], diary.draw(15, 51)
        if turn < washes:
            marks = (0, _WASH, _WASH + spell)
            arrival, washed, departure = diary.book(_DAYTIME, name, marks, "wash", _WASH)
            stays.append(Stay(name, arrival, washed, length, wash_entrance, kind="wash"))
            stays.append(Stay(name, washed, departure, length))
        elif turn < washes + repairs:
            arrival, departure = diary.book(_DAYTIME, name, (0, spell), "workshop", spell)
            stays.append(Stay(name, arrival, departure, length, kind="workshop"))
        else:
            arrival, departure = diary.book(_DAYTIME, name, (0, spell))
            stays.append(Stay(name, arrival, departure, length))
    return sorted(stays, key=lambda stay: (stay.since, stay.until))


class _Diary:
    def __init__(self, seed: int) -> None:
        self._random = Random(seed)
        self._taken: set[tuple[str | None, int]] = set()

    def draw(self, low: int, high: int) -> int:
        # Only `random` is promised to give the same numbers in every version of Python.
        return low + int(self._random.random() * (high - low))

    def book(
        self,
        window: tuple[int, int],
        train: str,
        marks: tuple[int, ...],
        road: str = "",
        slots: int = 0,
    ) -> list[int]:
        """The times of moves this many slots after a random start at which all are free."""
        for _ in range(10_000):
            start = self.draw(window[0], window[1] - marks[-1])
            wanted: set[tuple[str | None, int]] = {(None, start + mark) for mark in marks}
            wanted |= {(train, start + slot) for slot in range(marks[-1] + 1)}
            wanted |= {(road, start + slot) for slot in range(slots)}
            if not wanted & self._taken:
                self._taken |= wanted
                return [(start + mark) * _SLOT for mark in marks]
        raise InputError("the day is too full for so many layovers; ask for fewer")
