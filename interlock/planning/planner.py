"""Planning a day: ever wider searches within the effort allowed, a bound, and a polish."""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from math import inf

from interlock.errors import InputError
from interlock.locking.state import State
from interlock.planning.beam import HURRIED_WIDTH, Beam, Node, SearchResult
from interlock.planning.bound import fewest_throws
from interlock.planning.day import CompiledDay
from interlock.planning.impossible import check_room, stuck, unknown_lengths
from interlock.planning.plan import Assignment, Plan
from interlock.planning.polish import polished
from interlock.planning.proving import ProvingRun
from interlock.planning.situation import Situation
from interlock.ranking.policies import wear_unit
from interlock.ranking.prices import ages_of
from interlock.trains.demand import Demand
from interlock.trains.passage import PassageError
from interlock.trains.reversing import MAX_REVERSALS
from interlock.trains.ways import unmeasured
from interlock.yard.yard import Yard

MAX_WIDTH = 50_000
MAX_SECONDS = 86_400
_GROWTH = 8
_WIDENING_SHARE = 0.35
"""Of the time left, for the last wide search. The rest goes to polishing its plan."""
_FOLLOW_WIDTH = 32
_RESCUE_WIDTH = 32
"""A day that still has no plan at this width is tight enough to be worth CP-SAT."""
_MAX_SOLVER_SIZE = 300_000


@dataclass(frozen=True)
class Effort:
    """With `width` alone the clock is never read, and every machine gives the same plan."""

    seconds: float | None = None
    width: int = MAX_WIDTH
    """The most part-plans that are kept after each move."""
    bound: bool = True
    """Whether to spend some of the effort on a lower bound."""

    def __post_init__(self) -> None:
        if self.seconds is not None and not 0 < self.seconds <= MAX_SECONDS:
            raise InputError(f"seconds must be above 0 and at most {MAX_SECONDS:,}")
        if not 1 <= self.width <= MAX_WIDTH:
            raise InputError(f"width must be between 1 and {MAX_WIDTH:,}")


def has_solver() -> bool:
    return find_spec("ortools") is not None


def plan_day(
    yard: Yard,
    demand: Demand,
    effort: Effort,
    *,
    situation: Situation | None = None,
    previous: Plan | None = None,
    wear_first: bool = False,
    clock: Callable[[], float] = time.monotonic,
) -> Plan:
    """The best plan found. Raises `NoPlanError` if there is none, and `InputError` on bad input.

    The roads of `previous` are kept unless they fail, or others do better on the objective.
    """
    deadline = inf if effort.seconds is None else clock() + effort.seconds
    start = situation or Situation.of(State(yard))

    def searching(every: bool) -> _PlanSearch:
        day = CompiledDay(yard, demand, start, every)
        return _PlanSearch(day, wear_first, lambda: inf if deadline == inf else deadline - clock())

    # A proof must allow for every detour. No way turns twice at one signal, so with few such
    # signals all can be listed.
    search = searching(every=False)
    signals = {turn.signal for turns in yard.turns.values() for turn in turns}
    wider = searching(every=True) if 0 < len(signals) <= MAX_REVERSALS else None
    if wider and _size(wider.day) == _size(search.day):
        search, wider = wider, None
    check_room(search.day)
    if wider and not search.begin(effort):
        search, wider = wider, None
    best, proof = search.finish(effort, previous), search
    if wider and search.exact and wider.begin(effort):
        proof, other = wider, wider.finish(effort, previous)
        if search.beam.cost(other)[:2] < search.beam.cost(best)[:2]:
            search, best = wider, other
    return _finished(search.day, best, proof, wear_first)


class _PlanSearch:
    def __init__(self, day: CompiledDay, wear_first: bool, time_left: Callable[[], float]) -> None:
        self.day = day
        self.beam = Beam(day, wear_first)
        self.best: Node | None = None
        self.furthest = SearchResult(stuck_at=-1)
        self.exact = self.ties_exact = False
        self.bound = 0
        self._left = time_left
        self._spent: dict[int, float] = {}

    def begin(self, effort: Effort) -> bool:
        """Whether a narrow search finds a plan."""
        for width in (HURRIED_WIDTH, _RESCUE_WIDTH):
            if not (self.best or self.exact):
                self._run(min(width, effort.width))
        return self.best is not None

    def finish(self, effort: Effort, previous: Plan | None) -> Node:
        kept = self.follow(_berths_in(previous, self.day), effort.width) if previous else None
        self.widen(effort)
        if effort.seconds is not None:
            self.polish(effort.width)
        if (best := self.best) is None:
            raise stuck(self.day, self.furthest.stuck_at, self.furthest.stuck_with, self.exact)
        if kept and self.beam.cost(kept)[0] <= self.beam.cost(best)[0]:
            self.ties_exact &= self.beam.cost(kept)[:2] == self.beam.cost(best)[:2]
            return kept
        return best

    def follow(self, berths: dict[int, int], width: int) -> Node | None:
        result = self.beam.search(min(width, _FOLLOW_WIDTH), prefer=berths, late=self._late)
        self._take(result)
        return result.best

    def widen(self, effort: Effort) -> None:
        timed = effort.seconds is not None
        width = min(effort.width, HURRIED_WIDTH)
        needs_bound, may_rescue = effort.bound, timed and has_solver()
        was_last = False
        while True:
            spent = self._run(width)
            if self.ties_exact or (self.exact and not self.best):
                return
            if may_rescue and not self.best and width >= _RESCUE_WIDTH:
                may_rescue = False
                if self._rescue():
                    return
            reach = effort.width
            if timed:
                share = _WIDENING_SHARE if self.best else 0.9
                reach = min(reach, int(share * width * self._left() / max(spent, 1e-3)))
            # With effort left for little more than one wider search, make that one the last.
            last = self.best is not None and reach <= width * _GROWTH * 4
            if last and needs_bound:
                needs_bound = False
                self._find_bound(max(width, reach * 5 // 2 if timed else reach))
                reach = reach * 4 // 5 if reach < effort.width else reach
            if reach <= width or was_last:
                return
            was_last = last and timed
            width = reach if last else min(reach, width * _GROWTH)

    def polish(self, width: int) -> None:
        if self.best and not self.exact:
            for plan in polished(self.beam, self.day, self.best, width, self._late):
                self.best = min(self.best, plan, key=self.beam.cost)

    def _run(self, width: int) -> float:
        """Search at this width, unless that has been done. Returns the seconds that it took."""
        if width not in self._spent:
            before = self._left()
            self._take(self.beam.search(width, rival=self.best, late=self._late))
            self._spent[width] = before - self._left()
        return self._spent[width]

    def _find_bound(self, width: int) -> None:
        reserve = self._left() * 0.75
        self.bound = fewest_throws(self.day, max(width // 6, 16), lambda: self._left() < reserve)

    def _rescue(self) -> bool:
        """Ask CP-SAT for berths to follow. True if it proves that there are none."""
        day = self.day
        if self._late() or _solver_size(day) > _MAX_SOLVER_SIZE:
            return False
        from interlock.planning.solver import solve

        verdict = solve(day, max(self._left() * 0.6, 0.1))
        if verdict.berths:
            self.follow(verdict.berths, MAX_WIDTH)
        self.exact = verdict.impossible
        return verdict.impossible

    def _take(self, result: SearchResult) -> None:
        if result.best:
            self.best = min(filter(None, (self.best, result.best)), key=self.beam.cost)
        elif result.stuck_at >= self.furthest.stuck_at:
            self.furthest = result
        self.exact |= result.exact
        self.ties_exact |= result.exact and result.ties_exact

    def _late(self) -> bool:
        return self._left() <= 0


def _size(day: CompiledDay) -> int:
    return sum(len(move.ways) for move in day.moves)


def _solver_size(day: CompiledDay) -> int:
    """About how many pairs of trains the model must keep in order, road by road."""
    present, pairs = sum(map(len, day.lines)), 0
    for move in day.moves:
        present += (move.begins is not None) - (move.ends is not None)
        pairs += present if move.begins is not None else 0
    return pairs * len(day.lines)


def _berths_in(previous: Plan, day: CompiledDay) -> dict[int, int]:
    """A train's stays are matched from its last, as those that are over will have been dropped."""
    roads: defaultdict[str, list[str]] = defaultdict(list)
    for old in sorted(previous.assignments, key=lambda a: -inf if a.arrival is None else a.arrival):
        roads[old.train].append(old.berth or old.road)
    found = {}
    for index, stay in sorted(enumerate(day.stays), key=lambda pair: -pair[1].since):
        if roads[stay.train] and (road := roads[stay.train].pop()) in day.roads.index:
            found[index] = day.roads.index[road]
    return found


def _finished(day: CompiledDay, best: Node, proof: _PlanSearch, wear_first: bool) -> Plan:
    steps = best.steps()
    run = ProvingRun(day, steps)
    if (counted := sum(len(move.throws) for move in run.moves)) != best.throws:
        raise PassageError(f"the plan has {best.throws} throws, and the core counted {counted}")

    places = {stay: berth for berth, line in enumerate(day.lines) for stay in line}
    for move, (way, _) in zip(day.moves, steps, strict=True):
        if way.target is not None:
            places[move.stay] = way.target
    assignments = []
    for index, stay in enumerate(day.stays):
        berth = day.roads.berths[places[index]]
        road, part = berth.road.id, None if berth.id == berth.road.id else berth.id
        assignments.append(
            Assignment(stay.train, road, stay.arrival, stay.departure, stay.length, part)
        )
    is_whole = proof.day.complete and not (
        day.roads.irregular or unknown_lengths(day, day.roads.all)
    )
    exact = proof.exact and is_whole
    bound = best.throws if exact and not wear_first else proof.bound * is_whole
    return Plan(
        objective="wear" if wear_first else "throws",
        throws=best.throws,
        wear_cost=round(best.wear / wear_unit(ages_of(day.yard.equipment, day.state.throws)), 6),
        lower_bound=bound,
        optimal=exact or (not wear_first and bound == best.throws),
        tie_break_optimal=proof.ties_exact and is_whole,
        waiting_seconds=best.waited,
        assignments=tuple(assignments),
        moves=run.moves,
        standing=run.standing,
        notes=tuple(unmeasured(day.yard, {way for way, _ in steps})),
    )
