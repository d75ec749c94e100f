"""One run: one dispatcher meets one sequence of requests."""

from collections import defaultdict
from collections.abc import Callable
from typing import Generic, TypeVar

from interlock.locking.devices import report_fault, report_repair
from interlock.locking.state import State
from interlock.locking.trains import report_clear, report_occupied
from interlock.ranking.candidates import Candidates
from interlock.ranking.filter import CandidateFilter
from interlock.trains.passage import run_over, set_and_prove
from interlock.yard.equipment import Circuit, Device
from sim.dispatchers import Dispatcher
from sim.requests.scenario import Draws, Scenario
from sim.results import Totals

_MAX_CHECKPOINTS = 50
_D = TypeVar("_D", bound=Device)


def checkpoints(requests: int) -> list[int]:
    """The request counts at which the running total is noted; the last is the whole run."""
    count = min(requests, _MAX_CHECKPOINTS)
    return [requests * step // count for step in range(1, count + 1)]


class _Spells(Generic[_D]):
    """Faults or occupations that last some requests. Two on one device last to the later end."""

    def __init__(
        self, state: State, begin: Callable[[State, _D], None], end: Callable[[State, _D], None]
    ) -> None:
        self._state, self._begin, self._end = state, begin, end
        self._until: dict[_D, int] = {}
        self.ending: defaultdict[int, list[_D]] = defaultdict(list)

    def begin(self, device: _D, until: int) -> None:
        if until > self._until.get(device, 0):
            self._until[device] = until
            self.ending[until].append(device)
            self._begin(self._state, device)

    def end(self, request: int) -> None:
        for device in self.ending.pop(request):
            if self._until[device] == request:
                self._end(self._state, device)


def run_once(
    candidates: Candidates, scenario: Scenario, dispatcher: Dispatcher, draws: Draws
) -> Totals:
    state = State(candidates.yard)
    if not scenario.keep_ages:
        state.throws = [0] * len(state.throws)
    before = state.throws.copy()
    devices = candidates.yard.equipment.devices_in(candidates.needs)
    circuits = [device for device in devices if isinstance(device, Circuit)]
    faults = _Spells[Device](state, report_fault, report_repair)
    obstacles = _Spells[Circuit](state, report_occupied, report_clear)

    waits_on = candidates.start.circuit
    marks = set(checkpoints(scenario.requests))
    so_far, unserved = [], 0
    for request, drawn in enumerate(zip(*draws, strict=True), start=1):
        choice, cars_spell, fault_spell, fault_target, occupancy_spell, occupancy_target = drawn
        if request in faults.ending:
            faults.end(request)
        if request in obstacles.ending:
            obstacles.end(request)
        if fault_spell:
            faults.begin(devices[int(fault_target * len(devices))], request + fault_spell)
        if occupancy_spell:
            circuit = circuits[int(occupancy_target * len(circuits))]
            obstacles.begin(circuit, request + occupancy_spell)

        filter_ = CandidateFilter(state, candidates)
        if chain := dispatcher.candidate(filter_, choice):
            set_and_prove(state, chain, False, filter_.availability)
            if waits_on.mask & (chain.needs | state.occupied):
                run_over(state, chain)
            else:
                report_occupied(state, waits_on)
                run_over(state, chain, (waits_on,))
            if cars_spell and chain.road:
                for circuit in chain.road.circuits:
                    obstacles.begin(circuit, request + 1 + cars_spell)
        else:
            unserved += 1
        if request in marks:
            so_far.append((request, sum(state.throws) - sum(before)))

    throws = [now - then for now, then in zip(state.throws, before, strict=True)]
    return Totals(throws, so_far, unserved)
