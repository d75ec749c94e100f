"""A yard on an MQTT link, in this process."""

from contextlib import closing, contextmanager

from interlock import load_yard
from interlock.service.depot import Depot
from interlock.service.dispatching import request_route
from interlock.service.record import RouteRequest
from interlock.service.settings import Settings
from tests.field.gateway import LAYOUT


@contextmanager
def linked(folder, broker, db="interlock.db", **settings):
    settings = Settings(db=str(folder / db), field="mqtt", mqtt_url=broker.url, **settings)
    with closing(Depot(settings, [load_yard(LAYOUT)])) as depot:
        yield depot.yards["demo"]


def knows_all(yard):
    return not yard.state.unknown


def alarms(yard):
    return {alarm.kind: alarm.element for alarm in yard.live.record.alarms.values()}


def set_route(yard, to):
    wanted = RouteRequest.model_validate({"from": "S1", "to": to})
    yard.live.change(
        "test", "set_route", {}, lambda transaction: request_route(transaction, wanted)
    )
    return yard.state.locks
