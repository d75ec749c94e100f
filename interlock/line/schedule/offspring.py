"""How the genetic search makes one schedule from others.

A gene is a hold: which of two runs goes first. It means the same wherever its conflict falls in a
decoding, so a child keeps what its parents got right. A child has its mother's genes, except over
a few hours that are decoded again. There it follows a father (crossover), or follows her but for
one gene (mutation). Where it inherits nothing, the cheaper wait is the likelier.
"""

from collections.abc import Callable, Iterable
from math import fsum, inf
from random import Random
from time import monotonic
from typing import NamedTuple

from interlock.line.model import MINUTE
from interlock.line.schedule.conflicts import Clash
from interlock.line.schedule.decoder import Chooser, Decoder, Decoding
from interlock.line.schedule.network import Hold, Times

# The most that is decoded again, before and after a gene drawn at random.
_BEFORE = 60 * MINUTE
_AFTER = 300 * MINUTE
_KEEP_ORDER = 0.5
"""The share of children that keep a parent's order of trains even where it had no conflict."""
_FORGET = 0.5
"""The share of mutations after which the gene's two trains inherit nothing for a while."""
_REMEMBERED = 100_000

_Preference = Callable[[Clash, Times], list[Hold]]
"""The ways out of a conflict, in the order in which to try them."""


class Unfitness(NamedTuple):
    """What the search lowers. Neither part ever falls in the course of a decoding."""

    past_max_delay: float
    cost: float


UNLIMITED = Unfitness(inf, inf)


class Individual(NamedTuple):
    unfitness: Unfitness
    times: list[int]
    genes: list[Hold]
    """The holds that a train waits for, in time order."""


class Breeder:
    """Makes sound schedules. One that deadlocks or passes its `limit` is dropped, as None.

    Raises `TimeoutError` past the deadline.
    """

    def __init__(
        self,
        decoder: Decoder,
        random: Random,
        mutation: float,
        max_delay: int | None,
        deadline: float,
    ) -> None:
        self.repeats = 0
        """How many tries in a row have ended as an earlier one did."""
        self._decoder, self._random, self._mutation = decoder, random, mutation
        self._max_delay, self._deadline = max_delay, deadline
        self._network = network = decoder.network
        self._weights = [network.timetable.trains[run.train].weight for run in network.runs]
        self._charged = [(i, r.weight, r.due) for i, r in enumerate(network.runs) if r.weight]
        self._tried: set[int] = set()

    def unfitness(self, times: Times) -> Unfitness:
        past = 0
        if self._max_delay is not None:
            past = sum(max(late - self._max_delay, 0) for late in self._network.lateness(times))
        return Unfitness(past, fsum([w * (times[run] - due) for run, w, due in self._charged]))

    def by_rule(self, rule: Chooser, deadline: float) -> Individual:
        return self._individual(self._decoder.finished(rule, deadline))

    def at_random(self, limit: Unfitness) -> Individual | None:
        return self._grown((), self._cheapest_first, limit)

    def crossed(
        self, mother: Individual, father: Individual, limit: Unfitness
    ) -> Individual | None:
        kept = self._away_from(self._random.choice(mother.genes), mother)
        return self._grown(kept, self._following(father), limit)

    def mutated(self, mother: Individual, limit: Unfitness) -> Individual | None:
        random, runs = self._random, self._network.runs
        gene = random.choice(mother.genes)
        freed = {runs[gene.goes].train, runs[gene.waits].train}
        forgets = random.random() < _FORGET
        until = mother.times[gene.goes] + random.randrange(_AFTER) if forgets else -inf
        inherited = self._following(mother)

        def prefer(conflict: Clash, times: Times) -> list[Hold]:
            if gene in conflict.holds:
                return [hold for hold in self._cheapest_first(conflict, times) if hold != gene]
            if conflict.time < until and freed.intersection(conflict.trains(self._network)):
                return self._cheapest_first(conflict, times)
            return inherited(conflict, times)

        return self._grown(self._away_from(gene, mother), prefer, limit)

    def _away_from(self, gene: Hold, mother: Individual) -> list[Hold]:
        """Her genes, less those of a few hours around this one."""
        start = mother.times[gene.goes] - self._random.randrange(_BEFORE)
        end = mother.times[gene.goes] + self._random.randrange(_AFTER)
        return [other for other in mother.genes if not start <= mother.times[other.goes] <= end]

    def _following(self, parent: Individual) -> _Preference:
        genes = set(parent.genes)
        keeps_order = self._random.random() < _KEEP_ORDER

        def prefer(conflict: Clash, times: Times) -> list[Hold]:
            holds = self._cheapest_first(conflict, times)
            holds.sort(key=lambda h: h.wait(parent.times) > 0 if keeps_order else h not in genes)
            if self._random.random() < self._mutation:
                holds[0], holds[1] = holds[1], holds[0]
            return holds

        return prefer

    def _cheapest_first(self, conflict: Clash, times: Times) -> list[Hold]:
        """By weighted wait, each taken at random as up to twice what it is."""
        weights, draw = self._weights, self._random.random
        return sorted(conflict.holds, key=lambda h: weights[h.waits] * h.wait(times) * (1 + draw()))

    def _grown(
        self, kept: Iterable[Hold], prefer: _Preference, limit: Unfitness
    ) -> Individual | None:
        decoding, grown = Decoding(self._decoder), None
        for gene in kept:
            decoding.take(gene)
        while self.unfitness(decoding.times) <= limit:
            if monotonic() > self._deadline:
                raise TimeoutError
            conflict = decoding.next_conflict()
            if conflict is None:
                grown = self._individual(decoding)
                break
            if not any(map(decoding.take, prefer(conflict, decoding.times))):
                break
        self._count(decoding.times)
        return grown

    def _individual(self, decoding: Decoding) -> Individual:
        times = decoding.times
        genes = [hold for hold in decoding.taken if hold.wait(times) == 0]
        return Individual(self.unfitness(times), times, sorted(genes, key=lambda h: times[h.goes]))

    def _count(self, times: Times) -> None:
        mark = hash(tuple(times))
        self.repeats = self.repeats + 1 if mark in self._tried else 0
        if len(self._tried) >= _REMEMBERED:
            self._tried.clear()
        self._tried.add(mark)
