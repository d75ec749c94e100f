"""What stands in a route's way. Ranking filters by it, and setting refuses by it."""

from collections.abc import Iterator, Sequence

from interlock.locking import reasons
from interlock.locking.reasons import Reason
from interlock.locking.state import Lock, State
from interlock.yard.equipment import Point, bits
from interlock.yard.routes import Route


def pins_its_points(state: State, lock: Lock) -> bool:
    """Once a train may be on its way, a route's points do not move, even to where it wants them."""
    suspect = (state.occupied & ~lock.call_on) | state.unknown | state.faulty
    return bool(lock.cleared or lock.reached or lock.route.circuits & suspect)


def immovable(state: State) -> int:
    """The points that must not be told to move now."""
    equipment = state.equipment
    out_of_use = state.faulty | state.blocked
    stuck = (out_of_use | state.driven | state.moving) & equipment.positions
    if circuits := (out_of_use | state.occupied | state.unknown) & equipment.circuits_with_points:
        stuck |= equipment.points_on(circuits)
    for lock in state.locks:
        if pins_its_points(state, lock):
            held = lock.held() & equipment.positions
            stuck |= held | equipment.opposite(held)
    if stuck & equipment.coupled:
        for point in equipment.points_in(stuck & equipment.coupled):
            stuck |= point.group
    return stuck


class Availability:
    """One look at a state, good until the state changes."""

    __slots__ = ("_firm", "away", "barred", "state")

    def __init__(self, state: State) -> None:
        positions = state.equipment.positions
        driven = state.driven
        self.state = state
        self.away = positions ^ (state.heading if driven else state.lie)
        """The positions that cost a throw."""

        firm = state.faulty | state.failed | state.unknown | self.away & immovable(state)
        if state.moving or state.blocked:
            # A blocked point still serves the position in which it lies.
            firm |= state.moving & ~driven | state.blocked & ~positions
        held_circuits = 0
        for lock in state.locks:
            held = lock.held()
            firm |= state.equipment.opposite(held)
            firm |= lock.route.unplaced
            held_circuits |= held & ~positions
        self._firm = firm
        self.barred = firm | state.occupied | held_circuits
        """A route that needs none of this is free. For one that does, ask `against`."""

    def against(self, route: Route, call_on: bool = False) -> int:
        """What bars this route, allowing for calling-on and for overlaps that it may share."""
        found = route.needs & self.barred
        if found and (call_on or self.state.locks):
            barred = self._firm | self.state.occupied & ~(route.sections.call_on if call_on else 0)
            for lock in self.state.locks:
                barred |= self._circuits_held(lock, route)
            return found & barred
        return found

    def reasons(self, routes: Sequence[Route], call_on: bool = False) -> list[Reason]:
        """Everything against routes set end to end. Only the last can be a calling-on move."""
        found: list[Reason] = []
        for route in routes:
            if route is not routes[0] and route.straddles:
                found.append(reasons.Conflict(route.entry.circuit.id))
            for bit in bits(self.against(route, call_on and route is routes[-1])):
                device = self.state.equipment.owners[bit]
                if isinstance(device, Point):
                    found += self.point_reasons(device, 1 << bit)
                    continue
                found += _troubles(self.state, device.id, 1 << bit)
                for lock in self.state.locks:
                    if self._circuits_held(lock, route) >> bit & 1:
                        found.append(reasons.Locked(device.id, by=lock.route.id))
        return list(dict.fromkeys(found)) if len(found) > 1 else found

    def point_reasons(self, point: Point, position: int) -> Iterator[Reason]:
        """Why a point cannot be had in a position, which is given as its bit."""
        state = self.state
        yield from _troubles(state, point.id, position, heed_blocks=False)
        if position & state.failed:
            yield reasons.ThrowFailed(point.id)
        if position & state.moving & ~state.driven:
            yield reasons.Moving(point.id)
        for lock in state.locks:
            if lock.held() & point.mask & ~position or lock.route.unplaced & position:
                yield reasons.Locked(point.id, by=lock.route.id)
        if position & self.away:
            yield from why_immovable(state, point)

    def _circuits_held(self, lock: Lock, route: Route) -> int:
        return lock.held() & ~self.state.equipment.positions & ~route.shares_with(lock.route)


def why_immovable(state: State, point: Point) -> Iterator[Reason]:
    """The reasons behind `immovable`, for one point and those coupled to it."""
    for member in state.equipment.points_in(point.group):
        circuit = member.circuit
        if member.mask & state.faulty:
            yield reasons.Faulty(member.id)
        if member.mask & state.blocked:
            yield reasons.Blocked(member.id)
        if member.mask & (state.driven | state.moving):
            yield reasons.Moving(member.id)
        yield from _troubles(state, circuit.id, circuit.mask)
        for lock in state.locks:
            if lock.held() & member.mask and pins_its_points(state, lock):
                yield reasons.Locked(member.id, by=lock.route.id)


def _troubles(state: State, element: str, mask: int, *, heed_blocks: bool = True) -> list[Reason]:
    found: list[Reason] = []
    if mask & state.faulty:
        found.append(reasons.Faulty(element))
    if mask & state.unknown:
        found.append(reasons.Unknown(element))
    if mask & state.occupied:
        found.append(reasons.Occupied(element))
    if mask & state.blocked and heed_blocks:
        found.append(reasons.Blocked(element))
    return found
