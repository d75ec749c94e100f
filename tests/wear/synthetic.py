"""Synthetic throws with scatter and a season. `python -m tests.wear.synthetic` scores the flag."""

import math
import random
from datetime import date

from interlock.wear.drift import shifts_of
from interlock.wear.ledger import PointRecord

DAY = 86_400
START = 1_767_225_600
YARDS = {
    "One point, 20 throws a day": [20],
    "One point, 1 a day": [1],
    "One point, 1 a week": [1 / 7],
    "Two points, 10 a day": [10, 10],
    "Eight points, from 30 a day to 1 a week": [30, 15, 8, 4, 2, 1, 0.5, 1 / 7],
}


def year(rates, seed, *, rising=None, swing=0.1, scatter=0.01):
    """A year of a yard, in which the point `rising` takes 10% more energy from some day on.

    Returns how often a sound point's flag was raised, and the throws until the rising one's was.
    """
    chance = random.Random(seed)
    phase = chance.uniform(0, math.tau)
    throws = sorted(
        (chance.uniform(0, 365), point)
        for point, rate in enumerate(rates)
        for _ in range(round(365 * rate))
    )
    rise_day = chance.uniform(170, 220)
    usual = [{side: chance.uniform(0.38, 0.8) for side in "NR"} for _ in rates]
    ledger = [PointRecord(date(2026, 1, 1)) for _ in rates]
    made, flagged = [0] * len(rates), [False] * len(rates)
    false_alarms = risen = 0
    for day, point in throws:
        made[point] += 1
        side, has_risen = "NR"[made[point] % 2], point == rising and day > rise_day
        season = 1 + swing * math.sin(phase + math.tau * day / 365)
        wh = usual[point][side] * season * chance.gauss(1, scatter) * (1.1 if has_risen else 1)
        ledger[point] = ledger[point].measured([(START + day * DAY, side, None, wh)])
        risen += has_risen
        if rising is None or has_risen:
            was, flagged[point] = flagged[point], bool(shifts_of(ledger[point], ledger, 0.25))
            if has_risen and flagged[point]:
                return false_alarms, risen
            false_alarms += flagged[point] and not was
    return false_alarms, math.inf


if __name__ == "__main__":
    for name, rates in YARDS.items():
        alarms = sum(year(rates, seed)[0] for seed in range(10)) / 10 / len(rates)
        delays = sorted(year(rates, seed, rising=seed % len(rates))[1] for seed in range(40))
        in_time = sum(delay <= 20 for delay in delays)
        print(f"{name}: {alarms:.2f} false alarms; {in_time} of 40 within 20, most {delays[-1]}")
