"""The order in which a train made the changes of circuits that one poll shows together."""

from collections import defaultdict
from itertools import pairwise

from interlock.formats.tag_decoder import StateChange
from interlock.yard.routes import circuits_along
from interlock.yard.yard import Yard


class RunningOrder:
    """A train occupies circuits outwards from where it was, and clears them from its far end."""

    def __init__(self, yard: Yard) -> None:
        self._occupied: set[str] = set()
        self._next_to: defaultdict[str, set[str]] = defaultdict(set)
        for route in yard.routes.values():
            for a, b in pairwise((route.entry.circuit, *circuits_along(route))):
                self._next_to[a.id].add(b.id)
                self._next_to[b.id].add(a.id)

    def arrange(self, changes: list[StateChange]) -> list[StateChange]:
        """Every change must pass through here. Only circuits' changes trade places."""
        circuits = [change for change in changes if change.kind == "circuit"]
        if not circuits:
            return changes
        entered = [change for change in circuits if change.state == "occupied"]
        left = [change for change in circuits if change.state == "clear"]
        in_turn = {"occupied": iter(self._outwards(entered))}
        self._occupied.difference_update(change.element for change in circuits)
        self._occupied.update(change.element for change in entered)
        in_turn["clear"] = reversed(self._outwards(left[::-1]))
        return [next(in_turn[each.state]) if each.state in in_turn else each for each in changes]

    def _outwards(self, changes: list[StateChange]) -> list[StateChange]:
        """Those next to an occupied circuit, then those next to them, and so on."""
        found: list[StateChange] = []
        reached = self._occupied
        while ring := [c for c in changes if not reached.isdisjoint(self._next_to[c.element])]:
            found += ring
            reached = {change.element for change in ring}
            changes = [change for change in changes if change.element not in reached]
        return found + changes
