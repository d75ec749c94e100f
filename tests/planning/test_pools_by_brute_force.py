"""Every way to run a small day with pools, reversals and shunts, tried on the checker alone."""

from collections import Counter
from copy import copy
from functools import cache
from math import inf
from random import Random

from interlock import load_yard
from interlock.locking.state import State
from interlock.planning import Effort, NoPlanError, Situation, plan_day
from interlock.planning.bound import fewest_throws
from interlock.planning.day import CompiledDay
from tests.trains.checker import BrokenRuleError, Checker
from tests.trains.generated import day_from, pooled, yard_from

DAYS = 45
MAX_LEGS = 4


def fewest(layout, table, demand):
    """The fewest throws, or inf. No train is there at the start."""
    stays, first = demand.stays, Checker(layout, table)
    chains = [[row] for row in table]
    for chain in chains:
        chains += (
            [*chain, row] for row in table if row["entry"] == chain[-1]["exit"] and row not in chain
        )
    legs = {
        "+".join(row["id"] for row in chain): (chain[0]["entry"], chain[-1]["exit"])
        for chain in chains
    }

    @cache
    def ways(length):
        """Each run of legs that a train could make in an empty yard, with no signal twice."""
        found = [(leg,) for leg in legs]
        for way in found:
            for leg in legs if len(way) < MAX_LEGS else ():
                if legs[leg][0] not in (legs[one][0] for one in way):
                    try:
                        forked(first).move("X", length, (way[-1], leg), stays=False)
                    except BrokenRuleError:
                        continue
                    found.append((*way, leg))
        return found

    shunted = {s for s in stays for t in stays if (t.train, t.departure) == (s.train, s.arrival)}
    events = [(s.arrival, "shunt" if s in shunted else "arrival", s) for s in stays]
    ends = {(s.train, s.arrival) for s in shunted}
    leaving = [s for s in stays if s.departure and (s.train, s.departure) not in ends]
    events = sorted(events + [(s.departure, "departure", s) for s in leaving], key=lambda e: e[0])

    def is_free(row):
        later = (s for s in stays if s.train == row.train and s.since >= row.since)
        return (
            row.pool and (row.train, row.departure) not in ends and not any(s.pinned for s in later)
        )

    def movers(time, kind, row, rows):
        if kind != "departure":
            return [row]
        return [
            own
            for own in rows.values()
            if own == row
            or (
                is_free(own)
                and is_free(row)
                and own.pool == row.pool
                and time - own.arrival >= demand.min_stay
            )
        ]

    layer = {None: (first, {})}
    for time, kind, row in events:
        after = {}
        for checker, rows in layer.values():
            for own in movers(time, kind, row, rows):
                for way in ways(own.length):
                    start, end = legs[way[0]][0], legs[way[-1]][1]
                    if (kind == "arrival" and start != row.entrance) or (
                        kind == "departure" and end != row.exit
                    ):
                        continue
                    try:
                        (then := forked(checker)).move(
                            own.train, own.length, way, kind != "departure"
                        )
                    except BrokenRuleError:
                        continue
                    now = {t: s for t, s in rows.items() if t != own.train}
                    if kind != "departure":
                        if row.road not in (None, then.road_of(own.train)):
                            continue
                        now[own.train] = row
                    orders = frozenset((k, *v) for k, v in then.orders.items() if v != {()})
                    key = tuple(then.lies.values()), orders
                    if key not in after or then.throws < after[key][0].throws:
                        after[key] = then, now
        layer = after
    return min((checker.throws for checker, _ in layer.values()), default=inf)


def forked(checker):
    other = copy(checker)
    for name in ("lies", "length", "on", "orders"):
        setattr(other, name, getattr(checker, name).copy())
    return other


def test_the_search_is_exact_and_the_bound_is_true():
    seen, seed = Counter(), 0
    while seen["days"] < DAYS:
        layout = yard_from(random := Random(seed := seed + 1))
        yard, demand = load_yard(layout), pooled(random, day_from(random, layout, trains=(3, 4)))
        turns = {turn.signal for own in yard.turns.values() for turn in own}
        if any(stay.arrival is None for stay in demand.stays) or len(turns) > 3:
            continue
        best = fewest(layout, yard.route_table(), demand)
        try:
            plan = plan_day(yard, demand, Effort(width=5000))
        except NoPlanError:
            assert best == inf, seed
            continue

        assert plan.throws == best, seed
        day = CompiledDay(yard, demand, Situation.of(State(yard)), every=True)
        assert all(fewest_throws(day, w, lambda: False) <= best for w in (1, 4, 1000)), seed
        seen["days"] += 1
        seen["proven"] += plan.optimal
        seen["exchange"] += any(one.departs_as != one.train for one in plan.assignments)
        seen["reversal"] += any(move.candidates[1:] for move in plan.moves)
        seen["shunt"] += any(move.kind == "shunt" for move in plan.moves)

    assert min(seen.values()) >= 5, seen
