"""The day as a CP-SAT model, which is better than the search at packing a full depot.

The model leaves out waiting and the timing of closures. So the search cannot plan a day that it
cannot, and a plan that it finds is advice that the search still has to follow through.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from ortools.sat.python import cp_model

from interlock.planning.day import CompiledDay, DueMove
from interlock.trains.roads import ENDS
from interlock.trains.ways import Way
from interlock.yard.routes import fits

_Ways = list[tuple[Way, cp_model.IntVar]]


class Verdict(NamedTuple):
    berths: dict[int, int] | None
    """The berth of each stay."""
    impossible: bool


def solve(day: CompiledDay, seconds: float) -> Verdict:
    model, solver = DayModel(day), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 0
    status = solver.solve(model.model)
    berths = None
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        berths = {stay: berth for (stay, berth), on in model.on.items() if solver.value(on)}
    return Verdict(berths, status == cp_model.INFEASIBLE)


class DayModel:
    def __init__(self, day: CompiledDay) -> None:
        self.day = day
        self.model = cp_model.CpModel()
        self.on: defaultdict[tuple[int, int], cp_model.IntVar] = defaultdict(self._flag)
        self._enters: defaultdict[tuple[int, int], cp_model.IntVar] = defaultdict(self._flag)
        self._leaves: defaultdict[tuple[int, int], cp_model.IntVar] = defaultdict(self._flag)
        """These two are true where a stay uses end 1 of a berth."""
        self.chosen = [[(way, self._flag()) for way in move.ways] for move in day.moves]

        present = [stay for line in day.lines for stay in line]
        for berth, line in enumerate(day.lines):
            for stay in line:
                self.model.add(self.on[stay, berth] == 1)
        for move, ways in zip(day.moves, self.chosen, strict=True):
            self.model.add_exactly_one(chosen for _, chosen in ways)
            if move.ends is not None:
                present.remove(move.ends)
            self._make(move, ways, present)
            if move.begins is not None:
                self._join(move.begins, ways, present)
                present.append(move.begins)
        for stay in range(len(day.stays)):
            self.model.add_exactly_one(self.on[stay, berth] for berth in range(len(day.lines)))
        for berth, line in enumerate(day.lines):
            for low, high in combinations(line, 2):
                first = min(low, high, key=day.leaves.__getitem__)
                if day.leaves[first] < len(day.moves):
                    self.model.add(self._leaves[first, berth] == (first == high))

    def _flag(self) -> cp_model.IntVar:
        return self.model.new_bool_var("")

    def _make(self, move: DueMove, ways: _Ways, others: list[int]) -> None:
        for way, chosen in ways:
            needed = [~self.on[other, berth] for berth in self._empty(way) for other in others]
            for stay, berth, end, ends in (
                (move.ends, way.origin, way.leaves_by, self._leaves),
                (move.begins, way.target, way.enters_by, self._enters),
            ):
                if stay is not None and berth is not None:
                    needed += [
                        self.on[stay, berth],
                        ends[stay, berth] if end else ~ends[stay, berth],
                    ]
            self.model.add_bool_and(needed).only_enforce_if(chosen)

    @staticmethod
    def _empty(way: Way) -> Iterator[int]:
        yield from way.crosses
        if way.target is not None and not (way.shares and way.room):
            yield way.target

    def _join(self, stay: int, ways: _Ways, others: list[int]) -> None:
        """The newcomer fits, and of each pair the first to go leaves on its own side."""
        day = self.day
        rooms: dict[int, float] = {}
        for way, _ in ways:
            assert way.target is not None
            rooms[way.target] = max(way.room, rooms.get(way.target, 0))
        for berth, room in rooms.items():
            here = self.on[stay, berth]
            if room:
                taken = sum(
                    int(day.stays[s].length * 100) * self.on[s, berth] for s in (stay, *others)
                )
                self.model.add(taken <= round(room * 100)).only_enforce_if(here)
            for other in others:
                if day.leaves[other] == day.leaves[stay]:
                    continue
                apart = [~here, ~self.on[other, berth]]
                if not fits(day.stays[stay].length + day.stays[other].length, room):
                    self.model.add_bool_or(apart)
                    continue
                first = min(stay, other, key=day.leaves.__getitem__)
                enters, leaves = self._enters[stay, berth], self._leaves[first, berth]
                for end in ENDS:
                    out = leaves if bool(end) == (first == stay) else ~leaves
                    self.model.add_bool_or([*apart, ~enters if end else enters, out])
