"""The random draws of a run, which every dispatcher meets alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from interlock.yard.equipment import Device
from sim.days.repeating import BookedMove
from sim.days.scenario import DAY, Days


class Fault(NamedTuple):
    time: int
    seconds: int
    device: Device


class Disturbances(NamedTuple):
    delays: dict[BookedMove, int]
    """Seconds, for the moves that are late."""
    choices: dict[BookedMove, float]
    """For a dispatcher that picks at random."""
    faults: list[Fault]


def disturbances_for(
    settings: Days, run: int, moves: Sequence[BookedMove], devices: Sequence[Device]
) -> Disturbances:
    """A function of the seed and the run's number. Faults and delays have a stream each."""
    trains, equipment = np.random.default_rng([settings.seed, run]).spawn(2)
    chance, size, choice = trains.random((len(moves), 3)).T
    seconds = np.ceil(-np.log1p(-size) * settings.late_minutes * 60).astype(int).tolist()
    delays = {
        move: delay
        for move, late, delay in zip(moves, chance < settings.late, seconds, strict=True)
        if late and delay and move.kind != "shunt"
    }
    faults = [
        Fault(
            day * DAY + int(equipment.integers(DAY)),
            round(equipment.exponential(settings.repair_minutes * 60)),
            devices[int(equipment.random() * len(devices))],
        )
        for day in range(settings.days if devices else 0)
        for _ in range(equipment.poisson(settings.faults_per_day))
    ]
    return Disturbances(delays, dict(zip(moves, choice.tolist(), strict=True)), faults)
