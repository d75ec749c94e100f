"""The part of a yard's thread that deals with the depot's own interlocking."""

import time
from collections.abc import Callable, Hashable
from functools import partial

from interlock.field.link import RouteOrder
from interlock.service import ordering
from interlock.service.authority import HeldRoute
from interlock.service.live import SYSTEM, LiveYard
from interlock.service.trains.watching import doubts_due, settle_doubts
from interlock.service.transaction import Transaction

_Deadline = tuple[float, Callable[[Transaction], None]]


class DepotWatch:
    """Hands out a yard's route orders, and times them and its lapsed routes.

    Like every timer, these run on the monotonic clock and start again after a restart.
    """

    def __init__(self, live: LiveYard) -> None:
        self._live = live
        self._began: dict[Hashable, float] = {}

    def choose_mode(self) -> None:
        """Journal this instance's mode, as the one that holds the lease."""
        if (mode := self._live.mode) != self._live.record.authority.mode:
            self._live.change(SYSTEM, "start", {}, partial(ordering.choose_mode, mode=mode))

    def take_orders(self, actor: str = SYSTEM) -> list[RouteOrder]:
        orders = self._live.record.authority.orders.values()
        if self._live.mode != "requests" or all(order.state != "waiting" for order in orders):
            return []
        return self._live.change(actor, "send_orders", {}, ordering.take_orders)

    def fail(self, order: RouteOrder, why: str) -> None:
        work = partial(ordering.fail_order, route=order.route, id_=order.id, why=why)
        self._live.change(SYSTEM, "send_orders", {}, work)

    def run_timers(self, now: float) -> None:
        if doubts_due(self._live.record.trains, time.time()) and not self._live.trouble:
            self._live.change(SYSTEM, "timer", {"wait": "trains"}, settle_doubts)
        running = self._running()
        self._began = {key: self._began.get(key, now) for key in running}
        for key, (seconds, work) in running.items():
            if now - self._began[key] >= seconds and not self._live.trouble:
                self._live.change(SYSTEM, "timer", {"wait": "depot"}, work)

    def _running(self) -> dict[Hashable, _Deadline]:
        record = self._live.record
        running: dict[Hashable, _Deadline] = {}
        for route, order in record.authority.open_orders.items():
            time_out = partial(ordering.time_out, route=route, order=order)
            running[order] = ordering.patience(record, route), time_out
        for route, held in record.authority.held.items():
            if held.lapsed:
                seconds = record.state.yard.rules.clear_seconds
                running[route, held] = seconds, partial(_free, route=route, held=held)
        return running


def _free(transaction: Transaction, route: str, held: HeldRoute) -> None:
    if transaction.record.authority.held.get(route) == held:
        transaction.happen("route_freed", route)
