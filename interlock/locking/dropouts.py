"""Waiting out a dropout: a circuit that reads clear for a moment with a vehicle on it.

While a circuit is `settling`, no signal clears over it and no point on it is driven. The caller
has the clock, and says which circuits have been clear for less than `clear_seconds`.
"""

from interlock.locking.setting import supervise
from interlock.locking.state import State
from interlock.yard.equipment import Circuit


def begin_settling(state: State, circuit: Circuit) -> None:
    """Call this before a report of `clear` is taken in, so that nothing acts on it at once."""
    if circuit.mask & (state.occupied | state.unknown) & ~state.settling & _awaited(state):
        state.circuit_settling(circuit)


def review_settling(state: State, just_cleared: int) -> None:
    """End each wait that is over or needless, and begin one for throws that must start later.

    A person may set a route over a circuit that has just cleared. That does not cover a throw
    which the cap holds back.
    """
    if not (state.settling or (just_cleared and state.locks)):
        return
    under_later_throws = 0
    for lock in state.locks:
        if not (lock.cleared or lock.reached or lock.cancelled):
            under_later_throws |= _under(state, lock.route.positions & ~(state.lie | state.driven))
    wanted = just_cleared & (state.settling & _awaited(state) | under_later_throws)
    settled = state.settling & ~wanted
    for circuit in state.equipment.circuits.values() if wanted != state.settling else ():
        if circuit.mask & settled:
            state.circuit_settled(circuit)
        elif circuit.mask & wanted & ~state.settling:
            state.circuit_settling(circuit)
    if settled:
        supervise(state)


def _awaited(state: State) -> int:
    """The circuits on which a signal at stop or a throw depends."""
    awaited = _under(state, state.driven)
    for lock in state.locks:
        if not (lock.showing or lock.reached or lock.cancelled):
            awaited |= lock.route.needs | _under(state, lock.route.positions & ~state.lie)
    return awaited


def _under(state: State, points: int) -> int:
    return sum({point.circuit.mask for point in state.equipment.points_in(points)})
