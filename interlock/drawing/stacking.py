"""Putting level lines in an order, top to bottom, in which few tracks cross."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Pair = tuple[int, int]
Clash = tuple[Pair, Pair]
"""A crossing unless both pairs of lines are the same way up."""

_CHAINS = 32
_STEPS_A_LINE = 250
_MOST_WORK = 600_000_000
"""Comparisons. It bounds the time on a large yard, which then gets more crossings."""
_HEAT = (2.0, 0.05)
_DISTANCE = 0.04
"""What it costs, in crossings, to put one more line between two that a slant joins."""

Orders = NDArray[np.int64]


def stack(count: int, clashes: Iterable[Clash], joined: Iterable[Pair]) -> list[int]:
    """Each line's rank. Simulated annealing with a fixed seed, so a yard always looks the same.

    A move lifts a block of lines, perhaps turns it over, and puts it back elsewhere. Many chains
    of moves run side by side, which costs numpy little more than one.
    """
    weighted = Counter((*one, *other) for one, other in clashes)
    a, b, c, d = np.array(list(weighted), dtype=int).reshape(-1, 4).T
    weights = np.array(list(weighted.values()), dtype=np.float32)
    upper, lower = np.array(list(joined), dtype=int).reshape(-1, 2).T

    def costs(ranks: Orders) -> NDArray[np.float64]:
        crossed = (ranks[a] < ranks[b]) != (ranks[c] < ranks[d])
        return np.asarray(weights @ crossed + _DISTANCE * abs(ranks[upper] - ranks[lower]).sum(0))

    draws = np.random.default_rng(0)
    ranks = np.tile(np.arange(count)[:, None], _CHAINS)
    cost = costs(ranks)
    steps = min(_STEPS_A_LINE * count, _MOST_WORK // (_CHAINS * (len(weighted) + 4 * count + 1)))
    for heat in np.geomspace(*_HEAT, steps):
        tried = _moved(ranks, draws)
        tried_cost = costs(tried)
        taken = tried_cost < cost + draws.exponential(heat, _CHAINS)
        ranks, cost = np.where(taken, tried, ranks), np.where(taken, tried_cost, cost)
    return list(ranks[:, cost.argmin()].tolist())


def _moved(ranks: Orders, draws: np.random.Generator) -> Orders:
    """In each chain, two neighbouring blocks change places, and each may be turned over."""
    count = len(ranks)
    # Small blocks are the likelier to fit, so sizes are spread evenly on a log scale.
    first, second = (count ** draws.random((2, _CHAINS))).astype(int)
    second = np.minimum(second - draws.integers(0, 2, _CHAINS), count - first)
    start = draws.integers(0, count - first - second + 1)
    middle, end = start + first, start + first + second
    turn_first, turn_second = draws.random((2, _CHAINS)) < 0.4
    in_first = np.where(turn_first, end - 1 - (ranks - start), ranks + second)
    in_second = np.where(turn_second, start + (end - 1 - ranks), ranks - first)
    moved = np.where(ranks < middle, in_first, in_second)
    return np.where((start <= ranks) & (ranks < end), moved, ranks)
