"""The thesis's genetic search, for comparison: bit n is set if the later train wins conflict n.

One changed choice changes which conflicts follow, so the later bits then decide other conflicts
than those they were bred for. `genetic` has the search that is meant for use.
"""

import time
from contextlib import suppress
from random import Random
from typing import NamedTuple

from interlock.line.model import MINUTE
from interlock.line.schedule.conflicts import Clash
from interlock.line.schedule.decoder import Chooser, Decoder
from interlock.line.schedule.genetic import Breeding
from interlock.line.schedule.network import Hold, Times

ELITE = 2
GENERATIONS = 100


class _Individual(NamedTuple):
    cost: float
    bits: tuple[bool, ...]
    times: list[int]


def evolve_as_in_thesis(
    decoder: Decoder, breeding: Breeding, seed: int, deadline: float, founder: Chooser | None = None
) -> list[int]:
    """The best schedule found. A founder's choices join the first population."""
    random = Random(seed)

    def toss(conflict: Clash, _: Times) -> Hold:
        return random.choice(conflict.holds[:2])

    def grown(genes: tuple[bool, ...], beyond: Chooser) -> _Individual:
        if time.monotonic() > deadline:
            raise TimeoutError
        return _grown(decoder, genes, beyond, deadline)

    population = [_grown(decoder, (), founder or toss, deadline)]
    with suppress(TimeoutError):
        while len(population) < breeding.population:
            population.append(grown((), toss))
        for _ in range(GENERATIONS if breeding.generations is None else breeding.generations):
            parents, population = population, sorted(population)[:ELITE]
            known = {one.bits: one for one in parents}
            fitness = [1 / (one.cost + MINUTE) for one in parents]
            while len(population) < breeding.population and time.monotonic() <= deadline:
                mother, father = random.choices(parents, fitness, k=2)
                cut = random.randint(0, min(len(mother.bits), len(father.bits)))
                crossed = mother.bits[:cut] + father.bits[cut:]
                bits = tuple(bit ^ (random.random() < breeding.mutation) for bit in crossed)
                population.append(known.get(bits) or grown(bits, founder or toss))
    return min(population).times


def _grown(
    decoder: Decoder, genes: tuple[bool, ...], beyond: Chooser, deadline: float
) -> _Individual:
    """Choices change how many conflicts follow, so `beyond` decides those past the last gene."""
    used: list[bool] = []

    def choose(conflict: Clash, times: Times) -> Hold:
        if len(used) < len(genes):
            used.append(genes[len(used)])
        else:
            used.append(beyond(conflict, times) == conflict.holds[1])
        return conflict.holds[used[-1]]

    times = decoder.decode(choose, deadline)
    return _Individual(decoder.network.cost(times), tuple(used), times)
