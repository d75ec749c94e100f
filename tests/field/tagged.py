"""The gateway's two-road yard behind a tag table, on either protocol."""

from contextlib import closing, contextmanager

from interlock import load_yard
from interlock.service.depot import Depot
from interlock.service.dispatching import request_route
from interlock.service.ordering import request_cancellation
from interlock.service.record import RouteRequest
from interlock.service.settings import Settings
from tests.field.gateway import LAYOUT
from tests.field.stacks import LibmodbusDevice

#              ╱─ A
#  IN ─ S1 ─ P1
#              ╲─ B
MODBUS_TAGS = """element,state,address,value
P1,N,input:0,1
P1,R,input:1,1
IN,occupied,input:40,0
TP1,occupied,input:41,0
A,occupied,coil:5,1
B,occupied,holding:3.9,1
S1,proceed,register:2,2
S1-A.b,set,register:7.3,1
S1-B.b,set,register:7.4,1
S1-A.b,request,coil:100,1
S1-A.b,cancel,coil:101,1
S1-B.b,request,holding:20.2,1
S1-B.b,cancel,holding:21,77
"""
OPCUA_TAGS = """element,state,address,value
P1,N,ns=2;s=P1.Position,Left
P1,R,ns=2;s=P1.Position,2
P1,lost,ns=2;s=P1.Position,UnintendedPosition
IN,occupied,ns=2;s=IN,true
TP1,occupied,nsu=urn:depot;s=TP1,true
A,occupied,ns=2;s=A,1
B,occupied,ns=2;s=B,true
S1,proceed,ns=2;s=S1,Green
S1-A.b,set,ns=2;s=Route,1
S1-B.b,set,ns=2;s=Route,2
S1-A.b,request,ns=2;s=RequestA,true
S1-A.b,cancel,ns=2;s=CancelA,true
S1-B.b,request,ns=2;s=Command,12
S1-B.b,cancel,ns=2;s=Text,Cancel B
"""
_ON_MODBUS = {
    "P1 N": {"input:0": 1, "input:1": 0},
    "P1 R": {"input:0": 0, "input:1": 1},
    "P1 moving": {"input:0": 0, "input:1": 0},
    "P1 lost": {"input:0": 1, "input:1": 1},
    "IN occupied": {"input:40": 0},
    "IN clear": {"input:40": 1},
    "TP1 occupied": {"input:41": 0},
    "TP1 clear": {"input:41": 1},
    "A occupied": {"coil:5": 1},
    "A clear": {"coil:5": 0},
    "B occupied": {"holding:3": 0x0200},
    "B clear": {"holding:3": 0xFDFF},
    "S1 proceed": {"register:2": 2},
    "S1 stop": {"register:2": 1},
    "S1-A.b set": {"register:7": 8},
    "routes unset": {"register:7": 0},
    "orders none": {"coil:100": 0, "coil:101": 0, "holding:20": 0, "holding:21": 0},
}
_ON_OPCUA = {
    **{f"P1 {w}": {"P1.Position": n} for n, w in enumerate(("N", "R", "moving", "lost"), 1)},
    **{f"{circuit} occupied": {circuit: True} for circuit in ("IN", "TP1", "A", "B")},
    **{f"{circuit} clear": {circuit: False} for circuit in ("IN", "TP1", "A", "B")},
    "S1 proceed": {"S1": "GREEN"},
    "S1 stop": {"S1": "RED"},
    "S1-A.b set": {"Route": 1},
    "routes unset": {"Route": 0},
    "orders none": {"RequestA": False, "CancelA": False, "Command": 0, "Text": ""},
}
AT_REST = "P1 N, IN clear, TP1 clear, A clear, B clear, S1 stop, routes unset, orders none"
EVERYTHING = {"P1", "IN", "TP1", "A", "B"}


def show(device, states):
    """Make the device show `"P1 R, IN occupied"`."""
    meanings = _ON_MODBUS if isinstance(device, LibmodbusDevice) else _ON_OPCUA
    device.set({k: v for state in states.split(", ") for k, v in meanings[state].items()})


@contextmanager
def tagged(folder, url, tags=None, layout=LAYOUT, **settings):
    """The running yard. It is advisory unless told otherwise."""
    field = "modbus" if "modbus://" in url else "opcua"
    (folder / "tags.csv").write_text(tags or (MODBUS_TAGS if field == "modbus" else OPCUA_TAGS))
    usual = {"advisory": True, "poll": 0.05, "pulse": 0.1, "link_timeout": 20}
    files = {"db": str(folder / "interlock.db"), "tags": folder / "tags.csv"}
    settings = Settings(field=field, **{f"{field}_url": url} | files | usual | settings)
    with closing(Depot(settings, [load_yard(layout)])) as depot:
        yard = depot.yards["demo"]
        yard.events = []
        yard.live.listeners.append(lambda entry: yard.events.extend(entry.events))
        yield yard


def ask_for(yard, road):
    wanted = RouteRequest.model_validate({"from": "S1", "to": road})
    yard.live.change("test", "set_route", {}, lambda each: request_route(each, wanted))


def cancel(yard, route):
    yard.live.change("test", "cancel_route", {}, lambda each: request_cancellation(each, route))


def order_of(yard, route):
    return yard.live.record.authority.orders[route]


def unknown(yard):
    return {device.id for device in yard.state.equipment.devices_in(yard.state.unknown)}


def occupied(yard):
    state = yard.state
    return {device.id for device in state.equipment.devices_in(state.occupied & ~state.unknown)}


def position(yard):
    return yard.state.detected(yard.state.equipment.points["P1"])


def alarms(yard):
    return {f"{alarm.kind}:{alarm.element}" for alarm in yard.live.record.alarms.values()}


def occupancies(yard):
    """Each change of a circuit since `yard.events` was last cleared."""
    kinds = ("circuit_occupied", "circuit_cleared", "circuit_disturbed")
    return [f"{e.subject} {e.kind.split('_')[1]}" for e in yard.events if e.kind in kinds]


def throw_times(yard):
    return [event.details[2] for event in yard.events if event.kind == "throw_counted"]
