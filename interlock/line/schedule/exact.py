"""The schedule of least weighted lateness, by CP-SAT, with a bound on how good any can be.

A glance at the whole problem settles a small one. A larger one is improved a few hours at a time,
which finds good schedules sooner than the whole does. The time left goes to the whole again, for
the bound and the proof.
"""

import time
from contextlib import suppress
from random import Random

from ortools.sat.python import cp_model

from interlock.line.model import NoAnswerError, minutes
from interlock.line.schedule.formulation import Formulation, Scope
from interlock.line.schedule.network import Network, Times
from interlock.line.solving import SOLVED, irreconcilable, solver_until

# CP-SAT's deterministic time, which is the same amount of work on any machine.
_GLANCE_WORK = 0.2
_WINDOW_WORK = 0.05
_FIRST_WINDOW = 50
_FRUITLESS_SWEEPS = 12


class ExactSearch:
    """A CP-SAT search that starts from a known schedule, which may break `max_delay`."""

    def __init__(self, network: Network, known: Times, max_delay: int | None, seed: int) -> None:
        self.network = network
        self.max_delay = max_delay
        self.best = known
        self.bound = network.cost(network.earliest)
        self._random = Random(seed)

    def is_optimal(self, times: Times) -> bool:
        return round(self.network.cost(times) - self.bound, 4) <= 0

    def run(self, deadline: float) -> None:
        if self.max_delay is not None and max(self.network.lateness(self.best)) > self.max_delay:
            self._meet_max_delay(self.max_delay, deadline)
        seconds = deadline - time.monotonic()
        for step, share in ((self._glance, 0.2), (self._sweep, 0.8), (self._prove, 1)):
            if not self.is_optimal(self.best):
                with suppress(TimeoutError):
                    step(deadline - (1 - share) * seconds)

    def _glance(self, deadline: float) -> None:
        whole = Formulation(self.network, self._scope(), deadline)
        solver = self._solver(deadline, _GLANCE_WORK)
        if self._improve(whole, solver) in SOLVED:
            self.bound = max(self.bound, whole.bound(solver))

    def _sweep(self, deadline: float) -> None:
        """Reorder the runs nearest a random moment. The window grows while it is solved easily."""
        runs = range(len(self.network.runs))
        size, fruitless = float(_FIRST_WINDOW), 0.0
        while fruitless < _FRUITLESS_SWEEPS * len(runs) and size < len(runs):
            cost, moment = self.network.cost(self.best), self._random.choice(self.best)
            by_distance = sorted(runs, key=lambda run: abs(self.best[run] - moment))
            part = Formulation(self.network, self._near(set(by_distance[round(size) :])), deadline)
            solver = self._solver(deadline, _WINDOW_WORK)
            solver.parameters.max_presolve_iterations = 1
            solver.parameters.cp_model_probing_level = 0
            size = (
                size * 1.1 if self._improve(part, solver) == cp_model.OPTIMAL else size * 0.85 + 1
            )
            fruitless = 0 if self.network.cost(self.best) < cost else fruitless + size

    def _prove(self, deadline: float) -> None:
        whole = Formulation(self.network, self._scope(), deadline)
        solver = self._solver(deadline)
        solver.parameters.num_workers = solver.parameters.num_full_subsolvers = 2
        solver.parameters.subsolvers.extend(["core", "no_lp"])
        if self._improve(whole, solver) in SOLVED:
            self.bound = max(self.bound, whole.bound(solver))

    def _meet_max_delay(self, max_delay: int, deadline: float) -> None:
        scope = Scope(self.network.earliest, self._latest([max_delay] * len(self.network.of_train)))
        limit = f"within {minutes(max_delay)} minutes of their times"
        status = cp_model.UNKNOWN
        with suppress(TimeoutError):
            whole = Formulation(self.network, scope, deadline)
            solver = self._solver(deadline)
            solver.parameters.stop_after_first_solution = True
            if (status := solver.solve(whole.model)) in SOLVED:
                self.best = whole.times(solver)
                return
        if status != cp_model.INFEASIBLE:
            message = f"time ran out before a timetable was found with all trains {limit}"
            raise NoAnswerError(message, proven=False)
        trains = [train.id for train in self.network.timetable.trains]
        with suppress(TimeoutError):
            any_of = Formulation(self.network, scope, deadline, optional_trains=True)
            demands = dict(zip(trains, any_of.running, strict=True))
            trains = irreconcilable(any_of.model, demands, deadline)
        raise NoAnswerError(f"trains {', '.join(trains)} cannot all arrive {limit}", trains)

    def _improve(self, problem: Formulation, solver: cp_model.CpSolver) -> cp_model.CpSolverStatus:
        if (status := solver.solve(problem.model)) in SOLVED:
            self.best = min(problem.times(solver), self.best, key=self.network.cost)
        return status

    def _solver(self, deadline: float, work: float | None = None) -> cp_model.CpSolver:
        solver = solver_until(deadline)
        solver.parameters.random_seed = self._random.randrange(2**31)
        solver.parameters.linearization_level = 0  # Either-or constraints relax to almost nothing.
        if work:
            solver.parameters.max_deterministic_time = work
            solver.parameters.catch_sigint_signal = False  # Or Ctrl-C would end only this step.
        return solver

    def _scope(self) -> Scope:
        """In a better schedule, no train alone costs more than all that is avoidable in this."""
        network = self.network
        avoidable = network.cost(self.best) - network.cost(network.earliest)
        trains = zip(network.timetable.trains, network.lateness(network.earliest), strict=True)
        most = [late + round(avoidable / train.weight) for train, late in trains]
        if self.max_delay is not None:
            most = [min(late, self.max_delay) for late in most]
        return Scope(network.earliest, self._latest(most), self.best)

    def _near(self, settled: set[int]) -> Scope:
        """No run moves by more than a few sections' time, which keeps the model small."""
        shift = 4 * max(map(self.network.reach, range(len(self.best))))
        soonest, latest, *_ = self._scope()
        return Scope(
            [max(limit, now - shift) for limit, now in zip(soonest, self.best, strict=True)],
            [min(limit, now + shift) for limit, now in zip(latest, self.best, strict=True)],
            self.best,
            settled,
        )

    def _latest(self, lateness: list[int]) -> list[int]:
        return [run.due + lateness[run.train] for run in self.network.runs]
