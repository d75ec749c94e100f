"""A genetic search over the decoder's choices.

A child competes only with its mother, which keeps the population varied. The clock can end the
search but never steers it, so a seed and a number of generations fix the result.
"""

from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from random import Random
from time import monotonic

from interlock.line.schedule.decoder import Chooser, Decoder, by_departure, by_priority
from interlock.line.schedule.network import Network
from interlock.line.schedule.offspring import UNLIMITED, Breeder, Individual

_CROSSOVER = 0.3
"""The share of children that have a father."""
_FAVOUR = 0.5
"""The share of children that go to the best individual, until it is stuck."""
_OVERRUN = 0.1
_REPEATS = 1000
"""After so many children in a row that were tried before, the search has nothing new to try."""


@dataclass(frozen=True, slots=True)
class Breeding:
    population: int = 16
    generations: int | None = None
    """None goes on until the deadline."""
    mutation: float = 0.001
    """The chance that an inherited choice is reversed."""


def evolve(
    decoder: Decoder,
    breeding: Breeding,
    seed: int,
    deadline: float,
    founder: Chooser | None = None,
    max_delay: int | None = None,
) -> list[int]:
    """The best schedule found. Those of the priority rule and of the founder are among the first.

    Raises `TimeoutError` if the deadline passes before there is any.
    """
    network, random = decoder.network, Random(seed)
    breeder = Breeder(decoder, random, breeding.mutation, max_delay, deadline)
    population = _Population(breeder, random, _founders(breeder, network, founder, deadline))
    unavoidable = breeder.unfitness(network.earliest)
    with suppress(TimeoutError):
        population.fill(breeding.population)
        for _ in count() if breeding.generations is None else range(breeding.generations):
            if population.best.unfitness == unavoidable or breeder.repeats >= _REPEATS:
                break
            population.breed()
    return population.best.times


def _founders(
    breeder: Breeder, network: Network, founder: Chooser | None, deadline: float
) -> list[Individual]:
    """The priority rule goes first, so that it has all the time that it would have alone.

    Where stations are small it can use that up in vain. Order of departure never starts again, so
    it is the likeliest to give an answer, and may run over for that.
    """
    overrun = _OVERRUN * max(deadline - monotonic(), 0)
    founders = []
    for rule, extra in ((by_priority(network), 0), (by_departure(network), overrun), (founder, 0)):
        if rule:
            with suppress(TimeoutError):
                founders.append(breeder.by_rule(rule, deadline + extra))
    if not founders:
        raise TimeoutError
    return founders


class _Population:
    """The schedules being bred. The best is only ever replaced by one as good."""

    def __init__(self, breeder: Breeder, random: Random, founders: list[Individual]) -> None:
        self._breeder, self._random = breeder, random
        self._members = founders
        self._failures = [0] * len(founders)
        """For each member, its children since it last changed for better or worse."""

    @property
    def best(self) -> Individual:
        return min(self._members)

    def fill(self, size: int) -> None:
        """Add random schedules that match the best founder, or else copies of that."""
        founder = self.best
        while len(self._members) < size:
            self._members.append(self._breeder.at_random(founder.unfitness) or founder)
            self._failures.append(0)

    def breed(self) -> None:
        """One generation: as many children as there are members."""
        for turn in range(len(self._members)):
            best = self._members.index(self.best)
            favoured = not self._is_stuck(best) and self._random.random() < _FAVOUR
            place = best if favoured else turn
            self._replace(place, by_any=place != best and self._is_stuck(place))

    def _is_stuck(self, place: int) -> bool:
        return self._failures[place] > len(self._members[place].genes)

    def _replace(self, place: int, *, by_any: bool) -> None:
        """Put a member's child in its place, if it is new and no worse, or `by_any` that is new."""
        mother = self._members[place]
        limit = UNLIMITED if by_any else mother.unfitness
        father = self._random.choice(self._members)
        if self._random.random() < _CROSSOVER and father.times != mother.times:
            child = self._breeder.crossed(mother, father, limit)
        else:
            child = self._breeder.mutated(mother, limit)
        self._failures[place] += 1
        if child and all(child.times != other.times for other in self._members):
            self._members[place] = child
            if child.unfitness != mother.unfitness:
                self._failures[place] = 0
