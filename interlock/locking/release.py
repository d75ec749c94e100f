"""Ending a route: on arrival, by cancelling, or in an emergency, and the timers for each."""

from interlock.locking.setting import supervise
from interlock.locking.state import Lock, State, Wait


def cancel(state: State, lock: Lock) -> None:
    """Put the signal to stop, and release the route as soon as no train can be using it."""
    if lock.showing:
        state.signal_replaced(lock)
    if (
        lock.reached
        or _train_before_berth(state, lock)
        or (lock.cleared and may_be_approached(state, lock))
    ):
        if not lock.cancelled:
            state.route_cancelled(lock)
            review(state, lock, changed=0)
    elif not lock.cancelled:
        state.route_released(lock)
        supervise(state)


def emergency_release(state: State, lock: Lock) -> None:
    """Cancel, and release whatever is left once nothing on the route has moved for a time."""
    cancel(state, lock)
    if lock in state.locks and "emergency" not in lock.timers:
        state.timer_started(lock, "emergency")


def time_up(state: State, lock: Lock, wait: Wait) -> None:
    """A timer has run its full time. One that is no longer running is ignored."""
    if wait not in lock.timers:
        return
    state.timer_stopped(lock, wait)
    if wait == "clear":
        if lock.left > lock.released:
            state.sections_released(lock, lock.left)
        review(state, lock, changed=0)
    elif wait == "approach" and enter_unseen(state, lock):
        # The train may have run past the signal only now, so the wait starts again.
        review(state, lock, changed=0)
    elif wait == "approach" and lock.reached:
        state.sections_released(lock, lock.total)
        review(state, lock, changed=0)
    else:
        state.route_released(lock)
    supervise(state)


def review(state: State, lock: Lock, changed: int) -> None:
    """After a change on the circuits in `changed`: end the route, or keep its timers true."""
    route = lock.route
    if lock.released < lock.berth:
        # The usual case: the train's tail is still over points, and there is nothing to decide.
        under_train = lock.circuits[lock.released] & state.occupied
        if under_train and not (lock.timers or route.overlap_circuits):
            return
    elif lock.released < lock.total and _arrived(state, lock):
        state.sections_released(lock, lock.total)
    if changed & route.overlap_circuits and lock.overlap and _ran_on(state, lock):
        state.overlap_released(lock)

    done = lock.released == lock.total
    if done and not (lock.overlap and route.overlap_circuits) and not route.unplaced:
        state.route_released(lock)
        return

    if done:
        overrun = route.overlap_circuits & (state.occupied | state.unknown | state.faulty)
        _keep(state, lock, "unplaced" if route.unplaced else "overlap", not overrun)
        _keep(state, lock, "clear", False)
    # A route that no train needs any more goes once its points have been left alone for a time.
    # Cars in the berth can hide the end of a calling-on move, so that need only have begun.
    last = 1 if lock.call_on else lock.total
    spent = not done and (lock.cancelled or lock.reached >= last)
    if spent and not _train_before_berth(state, lock):
        _keep(state, lock, "approach", True, restart=changed & route.circuits & ~state.faulty)
    elif lock.timers:
        _keep(state, lock, "approach", False)
    if "emergency" in lock.timers and (
        changed & (route.circuits | route.overlap_circuits) & ~state.faulty
    ):
        state.timer_started(lock, "emergency")


def enter_unseen(state: State, lock: Lock) -> bool:
    """A train may have passed the signal. Take it that one has if the first section is blind."""
    if lock.reached or not (lock.cleared and lock.circuits[0] & (state.unknown | state.faulty)):
        return False
    if lock.showing:
        state.signal_replaced(lock)
    state.section_entered(lock)
    return True


def _keep(state: State, lock: Lock, wait: Wait, running: bool, restart: int = 0) -> None:
    if running and (restart or wait not in lock.timers):
        state.timer_started(lock, wait)
    elif not running and wait in lock.timers:
        state.timer_stopped(lock, wait)


def _arrived(state: State, lock: Lock) -> bool:
    """Whether the train is in the berth, which is all that is left, and so protects it."""
    if lock.call_on:
        return lock.released > 0
    at_the_end = lock.circuits[lock.total - 1] & state.occupied
    if lock.reached < lock.total or at_the_end == at_the_end & state.faulty:
        return False
    # With no section released yet, a false occupation would look just like an arrival.
    return lock.released > 0 or not approached(state, lock)


def _train_before_berth(state: State, lock: Lock) -> bool:
    """Whether a train may stand where it has more of the route ahead of it, or under it."""
    suspect = state.occupied | state.unknown | state.faulty
    return bool(sum(lock.circuits[lock.released : lock.berth]) & suspect)


def approached(state: State, lock: Lock) -> bool:
    """Whether a train may be running towards the entry signal."""
    suspect = state.occupied | state.unknown | state.faulty
    return bool(lock.route.approach & suspect) or any(
        (other.cleared or other.reached) and other.route.circuits & suspect
        for other in routes_before(state, lock)
    )


def may_be_approached(state: State, lock: Lock) -> bool:
    """As `approached`, allowing also for a train that no circuit shows."""
    return lock.route.hides_trains or approached(state, lock) or _hidden_by_flicker(state, lock)


def _hidden_by_flicker(state: State, lock: Lock) -> bool:
    """Whether a train may be running towards the entry signal, though no circuit shows it."""
    return "clear" in lock.timers or any(other.reached for other in routes_before(state, lock))


def routes_before(state: State, lock: Lock) -> list[Lock]:
    return [other for other in state.locks if lock.route.follows(other.route) and other is not lock]


def _ran_on(state: State, lock: Lock) -> bool:
    """The train has passed the exit signal into the next route, which now holds the overlap."""
    return (
        lock.reached == lock.total
        and not lock.route.unplaced
        and bool(lock.route.overlap_circuits & state.occupied)
        and any(
            other.cleared and not other.released and other.route.follows(lock.route)
            for other in state.locks
        )
    )
