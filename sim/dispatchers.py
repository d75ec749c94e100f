"""Who chooses the route: chance, habit, or a policy."""

from collections.abc import Callable
from functools import partial
from random import Random

from interlock.ranking.filter import CandidateFilter
from interlock.ranking.policies import Policy, policy_named
from interlock.ranking.prices import BY_ID, WholePrices, ages_of, whole_prices
from interlock.ranking.search import cheapest
from interlock.yard.chains import Chain

Dispatcher = Callable[[CandidateFilter, float], Chain | None]
"""Picks a free candidate, given a random number in [0, 1) that it may use."""


def at_random(filter_: CandidateFilter, draw: float) -> Chain | None:
    candidates = filter_.candidates
    if candidates.listed is not None:
        free = filter_.free(candidates.listed)
        return free[int(draw * len(free))] if free else None
    # Too many to list: give each route a random price, and take the cheapest candidate.
    luck = Random(draw)
    prices = {
        hop.route.id: luck.getrandbits(32) for hops in candidates.hops.values() for hop in hops
    }
    free_throws = [0] * len(candidates.yard.equipment.points)
    return next(iter(cheapest(filter_, WholePrices(free_throws, None, prices), 1)), None)


def first_free(filter_: CandidateFilter, draw: float) -> Chain | None:
    if filter_.candidates.listed is not None:
        return next(filter(filter_.passes, filter_.candidates.listed), None)
    return next(iter(cheapest(filter_, BY_ID, 1)), None)


def by_policy(policy: Policy, filter_: CandidateFilter, draw: float) -> Chain | None:
    state = filter_.availability.state
    best = cheapest(filter_, whole_prices(policy, ages_of(state.equipment, state.throws)), 1)
    return best[0] if best else None


_HABITS: dict[str, Dispatcher] = {"random": at_random, "first-free": first_free}


def dispatcher_for(policy: str | Policy, alpha: float) -> Dispatcher:
    if isinstance(policy, str):
        if habit := _HABITS.get(policy.strip().lower()):
            return habit
        policy = policy_named(policy, alpha, others=tuple(_HABITS))
    return partial(by_policy, policy)
