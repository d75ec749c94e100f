"""A beam search over the day's moves in order. One that leaves nothing out is exact."""

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass
from math import inf
from operator import itemgetter
from typing import NamedTuple

from interlock.planning.day import CompiledDay
from interlock.planning.options import Busy, Option, options
from interlock.planning.outlook import Outlook
from interlock.planning.wear_forecast import forecast
from interlock.ranking.policies import throw_wear
from interlock.trains.roads import Lines
from interlock.trains.ways import Way, throws_of

HURRIED_WIDTH = 4
"""A search that runs out of time finishes at this width, so that its work is not lost."""
_RIVALS = 4

Trail = tuple["Trail", Way, int] | None


class Node(NamedTuple):
    """One way to have made the moves so far."""

    throws: int
    wear: float
    waited: int
    lie: int
    ages: tuple[int, ...]
    trail: Trail

    def steps(self) -> list[tuple[Way, int]]:
        """The way and the start of each move."""
        found, trail = [], self.trail
        while trail:
            trail, way, start = trail
            found.append((way, start))
        return found[::-1]


Layer = dict[tuple[Lines[int], Busy], list[Node]]
_Rank = tuple[float, float, int]
_Child = tuple[_Rank, int, int, Node, Option]


@dataclass
class SearchResult:
    best: Node | None = None
    exact: bool = True
    """Nothing was left out that could do better on the first objective."""
    ties_exact: bool = True
    """Nor on the second."""
    stuck_at: int = 0
    """The move that could not be made, if there is no best."""
    stuck_with: Lines[int] = ()


class Beam:
    def __init__(self, day: CompiledDay, wear_first: bool) -> None:
        self._day = day
        self._outlook = Outlook(day)
        self._wear_first = wear_first
        equipment = self._day.yard.equipment
        self._scale = equipment.wear_per_throw or [1] * len(equipment.point_list)
        self._daily = [1] * len(equipment.point_list)
        """How often the best plan so far throws each point."""

    def cost(self, node: Node) -> _Rank:
        if self._wear_first:
            return node.wear, node.throws, node.waited
        return node.throws, node.wear, node.waited

    def search(
        self,
        width: int,
        *,
        rival: Node | None = None,
        prefer: Mapping[int, int] | None = None,
        late: Callable[[], bool] = lambda: False,
    ) -> SearchResult:
        """Follows nothing worse than `rival`. Stays keep to the berths in `prefer` if they can."""
        day = self._day
        result = SearchResult(exact=not prefer)
        ceiling = rival.throws if rival and not self._wear_first else inf
        first = Node(0, 0, 0, day.state.lie, tuple(day.state.throws), None)
        if rival:
            self._daily = [
                after - before for after, before in zip(rival.ages, first.ages, strict=True)
            ]
        may_detour: Container[int] = range(len(day.moves)) if day.yard.turns else ()
        if rival:  # Elsewhere, a search that finds nothing has only failed to beat it.
            steps = enumerate(zip(day.moves, rival.steps(), strict=True))
            may_detour = {at for at, (m, (way, _)) in steps if way.legs[1:] and way not in m.ways}
        layer: Layer = {(day.lines, ()): [first]}
        for index, move in enumerate(day.moves):
            if width > HURRIED_WIDTH and late():
                width = HURRIED_WIDTH
            wanted = prefer.get(move.begins) if prefer and move.begins is not None else None
            children = sorted(self._children(index, layer, wanted, ceiling), key=itemgetter(0))
            if not children and index in may_detour:
                # Detours multiply the ways, so they are tried only where nothing else is open.
                found = self._children(index, layer, wanted, ceiling, detours=True)
                children = sorted(found, key=itemgetter(0))
            if not children:
                result.stuck_at, result.stuck_with = index, next(iter(layer))[0]
                return result
            layer = self._select(children, move.time, width, result)
        result.best = min((node for nodes in layer.values() for node in nodes), key=self.cost)
        return result

    def _children(
        self, index: int, layer: Layer, wanted: int | None, ceiling: float, detours: bool = False
    ) -> Iterator[_Child]:
        due, share_left = self._day.moves[index].time, 1 - index / len(self._day.moves)
        for (lines, busy), nodes in layer.items():
            open_ = list(options(self._day, index, lines, busy, detours))
            if wanted is not None:
                open_ = [o for o in open_ if o.way.target == wanted] or open_
            outlook = self._outlook.after(index, lines)
            wears = [
                forecast(n.ages, self._scale, self._daily, share_left)
                for n in nodes
                if self._wear_first
            ]
            for option in open_:
                way, wait = option.way, option.start - due
                first, _, _, later = outlook(way.target)
                for place, node in enumerate(nodes):
                    throws, wear, waited, lie, _, _ = node
                    for keep, positions in way.steps:
                        throws += (positions & ~lie).bit_count()
                        lie = lie & keep | positions
                    at_least = throws + later + (first & ~lie).bit_count()
                    rank: _Rank = at_least, wear, waited + wait
                    if wears:
                        now = way.steps[0][1] & ~node.lie if way.steps else 0
                        likely = wears[place].with_throws((now, first & ~lie), later)
                        rank = likely, at_least, waited + wait
                    if at_least <= ceiling:
                        yield rank, throws, lie, node, option

    def _select(self, children: list[_Child], due: int, width: int, result: SearchResult) -> Layer:
        """The best that differ, and then, while there is room, those that differ only in wear."""
        layer: Layer = {}
        twins, room = [], width
        for child in children:
            _, throws, lie, _, option = child
            place = option.lines, option.busy
            margin = self._margin(throws, lie, layer.get(place))
            if margin == 0:
                twins.append(child)
            elif margin < 0:
                if not room:
                    result.exact = False
                    break
                room -= 1
                layer.setdefault(place, []).append(self._node(child, due))
        if len(twins) > room:
            result.ties_exact = False
            result.exact &= not self._wear_first
        for child in twins[:room]:
            node, nodes = self._node(child, due), layer[child[4].lines, child[4].busy]
            if not any(node.ages == n.ages and node.waited >= n.waited for n in nodes[-_RIVALS:]):
                nodes.append(node)
        return layer

    def _margin(self, throws: int, lie: int, rivals: list[Node] | None) -> int:
        """By how many throws a rival is ahead, even after throwing its points to this lie."""
        if not rivals:
            return -1
        if self._wear_first:
            return 0 if any(rival.lie == lie for rival in rivals) else -1
        return max(throws - r.throws - (lie & ~r.lie).bit_count() for r in rivals[:_RIVALS])

    def _node(self, child: _Child, due: int) -> Node:
        _, throws, lie, parent, (way, start, _, _) = child
        wear, ages = self._worn(parent, way)
        return Node(
            throws, wear, parent.waited + start - due, lie, ages, (parent.trail, way, start)
        )

    def _worn(self, node: Node, way: Way) -> tuple[float, tuple[int, ...]]:
        ages, thrown_at = list(node.ages), []
        for thrown in throws_of(way.legs, node.lie):
            for point in thrown:
                thrown_at.append(ages[point] * self._scale[point])
                ages[point] += 1
        return node.wear + sum(throw_wear(thrown_at)), tuple(ages)
