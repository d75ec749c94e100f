"""The day planner: its throws, its cost as days grow, and the search against CP-SAT.

Times are the process's CPU time.
"""

import gc
import time
import tracemalloc
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from benchmarks.cp_sat import fewest_by_cp_sat
from benchmarks.days import full_night, ladder_day
from benchmarks.measuring import Figure
from interlock import Yard, load_yard
from interlock.formats.demand import read_demand
from interlock.formats.layout_file import shipped_layouts
from interlock.locking.state import State
from interlock.planning import Demand, Effort, NoPlanError, Situation, plan_day
from interlock.planning.day import CompiledDay

SECONDS = 10
LONG_WIDTH = 12_000
DAYS = 4
POOL_SECONDS = 15
_IN = {None: "", "pool": " in one pool"}

plan = partial(plan_day, clock=time.process_time)


def figures() -> Iterator[Figure]:
    yield from growth()
    yield from growth("pool")
    yield from shipped_day()
    yield from full_nights()
    yield from other_days()
    yield from other_days("pool")


def growth(pool: str | None = None) -> Iterator[Figure]:
    yard, first = load_yard("ladder"), Effort(width=1, bound=False)
    days = [_pooled(ladder_day(0, trains), pool) for trains in (200, 2000)]
    seconds, peaks = [float("inf")] * 2, []
    for _ in range(5):
        for index, day in enumerate(days):
            began = time.process_time()
            plan(yard, day, first)
            seconds[index] = min(seconds[index], time.process_time() - began)
    for day in days:
        gc.collect()  # This empties the free lists, which would hide a small day's memory.
        tracemalloc.start()
        plan(yard, day, first)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    for what, (few, many), unit in (("time", seconds, "s"), ("memory", peaks, "MB")):
        detail = f"{many:.2f} {unit} for 2,000 trains, {few:.3f} {unit} for 200"
        yield Figure(
            f"First plan, ten times the trains{_IN[pool]}, {what}", detail, many / few, at_most=12
        )


def shipped_day() -> Iterator[Figure]:
    yard, path = load_yard("ladder"), shipped_layouts()["ladder"].with_name("ladder-day.csv")
    demand = Demand(read_demand(path.read_bytes(), path.name, yard)[0], ["WEST"], ["EAST"])
    found = plan(yard, demand, Effort(SECONDS))
    detail = f"in {SECONDS} s; lower bound {found.lower_bound}"
    yield Figure("ladder-day, search", detail, found.throws, " throws", at_most=231)
    found = plan(yard, _pooled(demand, "pool"), Effort(POOL_SECONDS))
    detail = f"in {POOL_SECONDS} s; lower bound {found.lower_bound}"
    yield Figure("ladder-day in one pool, search", detail, found.throws, " throws", at_most=153)
    throws, bound = fewest_by_cp_sat(_compiled(yard, demand), SECONDS)
    detail = f"in {SECONDS} s on one core; lower bound {bound}"
    yield Figure("ladder-day, CP-SAT", detail, throws or float("inf"), " throws")


def full_nights(nights: int = 6) -> Iterator[Figure]:
    yard = load_yard("esenler-depot")
    for name, effort in (("search alone", Effort(width=256)), ("with CP-SAT", Effort(SECONDS))):
        planned, began = 0, time.process_time()
        for seed in range(nights):
            with suppress(NoPlanError):
                plan(yard, full_night(seed), effort)
                planned += 1
        detail = f"{time.process_time() - began:.0f} s in all"
        yield Figure(f"Full nights planned, {name}", detail, planned, f" of {nights}")


def other_days(pool: str | None = None) -> Iterator[Figure]:
    yard, seconds = load_yard("ladder"), POOL_SECONDS if pool else SECONDS
    for seed in range(1, DAYS + 1):
        day = _pooled(ladder_day(seed), pool)
        quick = plan(yard, day, Effort(seconds)).throws
        began = time.process_time()
        long = plan(yard, day, Effort(width=LONG_WIDTH, bound=False)).throws
        detail = f"{quick} throws in {seconds} s, {long} in {time.process_time() - began:.0f} s"
        name = f"Day {seed}{_IN[pool]} against a long search"
        yield Figure(name, detail, quick / long, at_most=1.03)


def _pooled(demand: Demand, pool: str | None) -> Demand:
    return replace(demand, stays=[replace(stay, pool=pool) for stay in demand.stays])


def _compiled(yard: Yard, demand: Demand) -> CompiledDay:
    return CompiledDay(yard, demand, Situation.of(State(yard)))
