"""Assign grid columns, keeping a minimum gap between neighbours."""

from collections.abc import Sequence
from typing import NamedTuple

from scipy.optimize import linprog
from scipy.sparse import coo_array


class Apart(NamedTuple):
    """`after` is at least `least` past `before`, and is pulled back towards it by `pull`."""

    before: int
    after: int
    least: int
    pull: float


def spaced(count: int, rules: Sequence[Apart]) -> list[int]:
    """The tightest places from 0 up. A linear programme of this shape has whole solutions."""
    if not rules:
        return [0] * count
    costs = [1e-4] * count
    for rule in rules:
        costs[rule.after] += rule.pull
        costs[rule.before] -= rule.pull
    rows = [row for row in range(len(rules)) for _ in range(2)]
    columns = [index for rule in rules for index in rule[:2]]
    matrix = coo_array(([1.0, -1.0] * len(rules), (rows, columns)), shape=(len(rules), count))
    bounds = [-rule.least for rule in rules]
    solved = linprog(costs, matrix, bounds, method="highs-ds")  # type: ignore[call-overload]
    assert solved.x is not None, solved.message
    return [round(place) for place in solved.x]
