"""The real service with no thread of its own, on clocks that a test moves."""

import time
from datetime import UTC, datetime
from unittest.mock import Mock

from interlock import load_yard
from interlock.api.yards import state_of
from interlock.field.http import HttpLink
from interlock.field.link import Report, orders_for
from interlock.service.dispatching import request_route
from interlock.service.live import LiveYard
from interlock.service.record import RouteRequest
from interlock.service.runner import YardRunner
from interlock.store.journal import Journal
from tests.service.acts import do


class Clock:
    """Time passes when a test adds to `now`. `error` is how wrong the wall clock is."""

    def __init__(self):
        self.now = float(int(time.time()))
        self.error = 0

    def time(self):
        return self.now + self.error

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        time.sleep(seconds)


class Stepped:
    """One instance, with an HTTP field link unless it is given another."""

    def __init__(self, database, layout, clock, link_timeout=1e9, link=None, **mode):
        self.link, self.mode = link or HttpLink(), mode
        self.database, self.clock, self.link_timeout = database, clock, link_timeout
        self.yard = load_yard(layout)
        self.start()

    def start(self):
        self.live = LiveYard(Journal(self.database, self.yard.id), self.yard, **self.mode)
        self.runner = YardRunner(self.live, self.link, self.link_timeout)
        self.runner._thread = Mock()
        self.runner.start(trust_layout=True)

    def kill(self):
        self.runner._lease.release()

    def restart(self):
        self.kill()
        self.start()

    def step(self):
        self.runner._step()

    def wait(self, seconds):
        self.clock.now += seconds
        self.step()

    def do(self, work):
        return do(self.live, work)

    def post(self, *reports):
        """Each is `(element, state, id, time)`, or the start of that. A time may be in seconds."""
        batch = [dict(zip(("element", "state", "id", "time"), r, strict=False)) for r in reports]
        for report in batch:
            if isinstance(report.get("time"), int | float):
                report["time"] = datetime.fromtimestamp(report["time"], UTC)
        return self.runner.report([Report(**report) for report in batch], "gateway")

    def send(self, reports):
        """Post `"P1 R, A occupied"`."""
        return self.post(*(one.split() for one in reports.split(",")))

    def ask(self, start, to, **more):
        request = RouteRequest.model_validate({"from": start, "to": to} | more)
        return self.do(lambda transaction: request_route(transaction, request))

    @property
    def state(self):
        self.live.catch_up()
        return state_of(self.live.record)

    @property
    def orders(self):
        """The points to drive and the aspects to show, in one."""
        self.live.catch_up()
        orders = orders_for(self.live.record.state)
        return orders.throws | orders.aspects

    @property
    def alarms(self):
        return {alarm.id for alarm in self.state.alarms}

    @property
    def stages(self):
        return [route.state for route in self.state.routes]

    def throws(self, point):
        return self.live.record.ledger[point].total
