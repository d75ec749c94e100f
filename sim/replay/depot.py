"""One version of events: a yard, and the trains that stand in its roads between their moves."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from interlock.ranking.shunts import ShuntSearch, price_of

from interlock.locking.availability import Availability
from interlock.locking.state import State
from interlock.locking.trains import report_clear, report_occupied
from interlock.ranking.candidates import MAX_LISTED, candidates_between
from interlock.ranking.filter import CandidateFilter
from interlock.ranking.policies import Policy, WholePrices, whole_prices
from interlock.ranking.prices import ages_of
from interlock.ranking.search import cheapest
from interlock.yard.chains import Chain
from interlock.yard.equipment import Road, Signal
from interlock.yard.names import Destination
from interlock.yard.routes import Route
from sim.passage import run_train
from sim.replay.orders import Order, Places

Legs = list[Chain]
_MAX_REASONS = 4


class Chooser(NamedTuple):
    direct: Callable[[CandidateFilter], Chain | None]
    policy: Policy
    """It ranks shunts, and the ways from different signals of one road."""


class Depot:
    def __init__(self, places: Places, chooser: Chooser) -> None:
        self.state = State(places.yard)
        self.standing: dict[str, Road] = {}
        self.most_in: Counter[Road] = Counter()
        """The most trains that each road has held at once."""
        self._places, self._chooser = places, chooser
        self._trains_in: Counter[Road] = Counter()

    def put(self, train: str, road: Road | None) -> None:
        """Stand a train in a road, or take it off the yard, without moving any point."""
        if old := self.standing.pop(train, None):
            self._trains_in[old] -= 1
            self._show(old, occupied=self._trains_in[old] > 0)
        if road:
            self.standing[train] = road
            self._trains_in[road] += 1
            self.most_in[road] = max(self.most_in[road], self._trains_in[road])
            self._show(road, occupied=True)

    def follow(self, order: Order) -> str | None:
        """Make the move as it was logged, or say why not. It may join trains in its road."""
        self.put(order.move.train, None)
        starts = self._starts(order, order.origin)
        with self._sharing(order.origin, order.rests_in):
            why_not = self._go(order, starts, order.went, order.via, arrive=False)
        self.put(order.move.train, order.rests_in)
        return why_not

    def decide(self, order: Order, capacity: Counter[Road]) -> str | None:
        """Make the move as the policy would, from where the policy left the train.

        It shares a road only if none is empty, and with no more trains than `capacity` allows.
        """
        train = order.move.train
        origin = self.standing.get(train, order.origin) if order.origin else None
        self.put(train, None)
        starts = self._starts(order, origin)
        if order.asked == "any":
            with_room = [road for road, n in self._trains_in.items() if 0 < n < capacity[road]]
            attempts = [[], with_room] if with_room else [[]]
        elif origin and origin is order.rests_in is not order.origin:
            self.put(train, origin)  # The policy has already put it where it is now wanted.
            return None
        else:
            attempts = [[order.rests_in] if order.rests_in else []]
        why_not = None
        for shared in attempts:
            with self._sharing(origin, *shared):
                if not (why_not := self._go(order, starts, order.asked, None, arrive=True)):
                    return None
        self.put(train, order.rests_in)
        return why_not

    def _starts(self, order: Order, origin: Road | None) -> list[Signal]:
        if isinstance(order.start, Signal) and origin is order.origin:
            return [order.start]
        return self._places.signals[origin] if origin else []

    def _go(
        self,
        order: Order,
        starts: list[Signal],
        to: Destination,
        via: Road | Route | None,
        arrive: bool,
    ) -> str | None:
        yard, length = self.state.yard, order.move.length
        sieves = [
            CandidateFilter(self.state, candidates_between(yard, start, to), length)
            for start in starts
        ]
        direct = [sieve for sieve in sieves if sieve.ways.listed != []]
        obstacles: list[object] = []
        legs = (
            self._direct(direct, via, obstacles) if direct else self._shunt(sieves, via, obstacles)
        )
        if not legs:
            return _why_not(order, starts, via, obstacles)
        for chain in legs:
            run_train(Availability(self.state), chain)
        if arrive:
            self.put(order.move.train, legs[-1].routes[-1].road)
        return None

    def _direct(
        self, sieves: list[CandidateFilter], via: Road | Route | None, obstacles: list[object]
    ) -> Legs:
        prices = self._prices()
        found = []
        for sieve in sieves:
            if via:
                ranked = (c for c in cheapest(sieve, prices, MAX_LISTED) if _runs_over([c], via))
                chain = next(ranked, None)
            else:
                chain = self._chooser.direct(sieve)
            if chain:
                found.append(chain)
                continue
            for out in sieve.excluded(MAX_LISTED if via else _MAX_REASONS)[0]:
                obstacles += sieve.reasons(out) if _runs_over([out], via) else ()
        away = sieves[0].availability.away
        return sorted(found, key=lambda chain: price_of(chain, chain.positions & away, prices))[:1]

    def _shunt(
        self, sieves: list[CandidateFilter], via: Road | Route | None, obstacles: list[object]
    ) -> Legs:
        options = []
        for sieve in sieves:
            search = ShuntSearch(sieve, self._prices(), MAX_LISTED if via else 1)
            for plan in search.best():
                if _runs_over(legs := [move.chain for move in plan.moves], via):
                    options.append(((len(legs), plan.price, plan.throws, plan.order), legs))
            obstacles += (reason for reasons in search.obstacles.values() for reason in reasons)
        return min(options, key=lambda option: option[0])[1] if options else []

    def _prices(self) -> WholePrices:
        return whole_prices(self._chooser.policy, ages_of(self.state.equipment, self.state.throws))

    @contextmanager
    def _sharing(self, *roads: Road | None) -> Iterator[None]:
        """A train joins or leaves others in these roads, which throws what it would alone."""
        for road in filter(None, roads):
            self._show(road, occupied=False)
        yield
        for road in filter(None, roads):
            self._show(road, occupied=self._trains_in[road] > 0)

    def _show(self, road: Road, occupied: bool) -> None:
        for circuit in road.circuits:
            (report_occupied if occupied else report_clear)(self.state, circuit)


def _runs_over(legs: Legs, via: Road | Route | None) -> bool:
    return via is None or any(
        route is via or any(stretch.road is via for stretch in route.stretches)
        for chain in legs
        for route in chain.routes
    )


def _why_not(
    order: Order, starts: list[Signal], via: Road | Route | None, obstacles: list[object]
) -> str:
    if reasons := list(dict.fromkeys(map(str, obstacles))):
        more = "; and more" if reasons[_MAX_REASONS:] else ""
        return f"no way is free: {'; '.join(reasons[:_MAX_REASONS])}{more}"
    start = " or ".join(signal.id for signal in starts) or order.move.start
    return f"no way leads from {start} to {order.move.to}" + (f" over {via.id}" if via else "")
