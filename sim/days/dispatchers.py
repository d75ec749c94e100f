"""Who chooses a move's way: chance, habit or a policy. None blocks a train in if it need not."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from random import Random

from interlock.planning.access import Way

from interlock.ranking.policies import Policy, whole_prices
from interlock.ranking.prices import ages_of
from interlock.yard.equipment import bits
from sim.days.depot import Depot
from sim.days.timetable import Move

Preference = Callable[[Depot, Move], Sequence[Way]]
"""A move's ways, the most wanted first."""


def first_free(depot: Depot, move: Move) -> Sequence[Way]:
    return depot.ways_for(move)


def at_random(choices: Mapping[Move, float], depot: Depot, move: Move) -> Sequence[Way]:
    ways, luck = depot.ways_for(move), Random(choices[move])
    return sorted(ways, key=lambda _: luck.random())


def by_policy(policy: Policy, depot: Depot, move: Move) -> Sequence[Way]:
    ways, state = depot.ways_for(move), depot.state
    if len(ways) < 2:
        return ways
    prices = whole_prices(policy, ages_of(state.equipment, state.throws))

    def score(way: Way) -> tuple[int, int]:
        price, throws, lie = 0, 0, state.lie
        for keep, positions in way.steps:
            thrown = positions & ~lie
            throws += thrown.bit_count()
            price += sum(prices.throwing[bit >> 1] for bit in bits(thrown))
            if prices.using:
                price += sum(prices.using[bit >> 1] for bit in bits(positions))
            lie = lie & keep | positions
        if prices.routes:
            price += sum(prices.routes.get(r.id, 0) for chain in way.chains for r in chain.routes)
        return price, throws

    return sorted(ways, key=score)


class Dispatcher:
    def __init__(self, preference: Preference) -> None:
        self._preference = preference
        self.plans = 0
        self.unplanned = 0
        """Moves that a dispatcher with a plan made without it."""

    @classmethod
    def following(cls, policy: Policy) -> "Dispatcher":
        return cls(partial(by_policy, policy))

    def choose(self, depot: Depot, move: Move, queued: bool) -> Way | None:
        """The way to set now, or None to wait. `queued` says that an earlier move is waiting.

        A train waits for a tidy way that a passing move holds, rather than take an untidy one.
        """
        untidy, worth_waiting = None, False
        for way in self._preference(depot, move):
            free = depot.is_free(way)
            if (free or not worth_waiting) and depot.is_open(move, way):
                if not depot.is_tidy(move, way):
                    untidy = untidy or (way if free else None)
                elif free:
                    return way
                else:
                    worth_waiting = True
        return None if worth_waiting else untidy
