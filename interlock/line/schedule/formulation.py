"""A network as a CP-SAT model: a time for each run, and an order for each two that may meet."""

import time
from collections.abc import Container
from math import gcd
from typing import NamedTuple

from ortools.sat.python import cp_model

from interlock.line.schedule.network import Hold, Network, Times, Tracks

_WEIGHT_SCALE = 1000


class Scope(NamedTuple):
    """The schedules to choose among."""

    soonest: Times
    latest: Times
    known: Times | None = None
    """A sound one among them, for the solver to start from."""
    settled: Container[int] = ()
    """Runs that keep their known order among themselves."""


class Formulation:
    """The CP-SAT model. A run's variable is its wait, in the largest unit that divides all times.

    Raises `TimeoutError` if the deadline passes while the model is built.
    """

    def __init__(
        self, network: Network, scope: Scope, deadline: float, *, optional_trains: bool = False
    ) -> None:
        self.network, self.scope = network, scope
        self.model = model = cp_model.CpModel()
        self.unit = _unit(network)
        self.running = [model.new_bool_var("") for _ in network.of_train if optional_trains]
        self.waits = [
            model.new_int_var(self._wait(scope.soonest, run), self._wait(scope.latest, run), "")
            for run in range(len(network.runs))
        ]
        for index, run in enumerate(network.runs):
            if scope.known:
                model.add_hint(self.waits[index], self._wait(scope.known, index))
            if run.dwell is not None:
                self._require(Hold(index, index + 1, run.duration + run.dwell))

        self._ahead: dict[tuple[int, int], cp_model.IntVar] = {}
        for section in range(len(network.in_section)):
            self._order_all(section, deadline)
        self._meet_once()
        for tracks in network.tracks:
            self._limit(tracks)

        weights = [round(run.weight * _WEIGHT_SCALE) for run in network.runs]
        common = gcd(*weights)
        self._cost_unit = self.unit * common / _WEIGHT_SCALE
        if not optional_trains:
            model.minimize(
                cp_model.LinearExpr.weighted_sum(self.waits, [w // common for w in weights])
            )

    def times(self, solver: cp_model.CpSolver) -> list[int]:
        pairs = zip(self.network.earliest, self.waits, strict=True)
        return [earliest + self.unit * solver.value(wait) for earliest, wait in pairs]

    def bound(self, solver: cp_model.CpSolver) -> float:
        unavoidable = self.network.cost(self.network.earliest)
        return unavoidable + max(solver.best_objective_bound, 0) * self._cost_unit

    def _wait(self, times: Times, run: int) -> int:
        return (times[run] - self.network.earliest[run]) // self.unit

    def _require(self, hold: Hold) -> cp_model.Constraint:
        need = hold.wait(self.network.earliest) // self.unit
        return self.model.add(self.waits[hold.waits] >= self.waits[hold.goes] + need)

    def _if_running(self, *runs: int) -> list[cp_model.IntVar]:
        return [self.running[self.network.runs[run].train] for run in runs if self.running]

    def _order_all(self, section: int, deadline: float) -> None:
        soonest, latest = self.scope.soonest, self.scope.latest
        runs = sorted(self.network.in_section[section], key=soonest.__getitem__)
        for position, a in enumerate(runs, 1):
            if time.monotonic() > deadline:
                raise TimeoutError
            for b in runs[position:]:
                if soonest[b] >= latest[a] + self.network.reach(a):
                    break
                self._order(min(a, b), max(a, b))

    def _order(self, a: int, b: int) -> None:
        soonest, latest, known, settled = self.scope
        a_first, b_first = self.network.hold(a, b), self.network.hold(b, a)
        if a_first is None or b_first is None:
            return
        if any(latest[h.goes] + h.gap <= soonest[h.waits] for h in (a_first, b_first)):
            return  # One is always clear before the other comes.
        if known and a in settled and b in settled:
            self._require(a_first if a_first.wait(known) <= 0 else b_first)
            return
        ahead = self._ahead[a, b] = self.model.new_bool_var("")
        self._require(a_first).only_enforce_if([ahead, *self._if_running(a, b)])
        self._require(b_first).only_enforce_if([~ahead, *self._if_running(a, b)])
        if known:
            self.model.add_hint(ahead, a_first.wait(known) <= 0)

    def _meet_once(self) -> None:
        """Implied, but it speeds the proof: opposing trains pass each other only once."""
        runs = self.network.runs
        for (a, b), ahead in self._ahead.items():
            earlier = self._ahead.get((a - 1, b + 1))
            if earlier is None or runs[a].outbound == runs[b].outbound:
                continue
            if (runs[a - 1].train, runs[b + 1].train) == (runs[a].train, runs[b].train):
                self.model.add_implication(ahead, earlier)

    def _limit(self, tracks: Tracks) -> None:
        earliest, (soonest, latest, known, _) = self.network.earliest, self.scope
        intervals = []
        for enters, after, leaves, until in tracks.stands:
            start = self.waits[enters] + (earliest[enters] + after) // self.unit
            end = self.waits[leaves] + (earliest[leaves] + until) // self.unit
            longest = latest[leaves] + until - soonest[enters] - after
            size = self.model.new_int_var(1, longest // self.unit, "")
            if known:
                stay = known[leaves] + until - known[enters] - after
                self.model.add_hint(size, stay // self.unit)
            [present] = self._if_running(enters) or [self.model.new_constant(1)]
            intervals.append(self.model.new_optional_interval_var(start, size, end, present, ""))
        self.model.add_cumulative(intervals, [1] * len(intervals), tracks.count)


def _unit(network: Network) -> int:
    headways = [section.headways for section in network.timetable.line.sections]
    return gcd(
        network.timetable.track_headway,
        *network.earliest,
        *(span for run in network.runs for span in (run.duration, run.dwell or 0)),
        *(span for h in headways for span in (h.crossing, h.entry, h.exit)),
    )
