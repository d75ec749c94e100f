"""Request mode through a real broker."""

from tests.field.gateway import Gateway
from tests.field.linked import alarms, knows_all, linked, set_route
from tests.serving import eventually


def test_a_request_is_published_once_and_nothing_else_is_ordered(start, tmp_path, broker, gateway):
    with linked(tmp_path, broker, request_routes=True) as yard:
        eventually(lambda: knows_all(yard))
        assert set_route(yard, "R2") == ()
        [order] = eventually(lambda: gateway.heard["routes"])
        assert (order["action"], order["route"]) == ("request", "S1-B.b")

    yard = start(linked(tmp_path, broker, request_routes=True))
    eventually(lambda: knows_all(yard))
    gateway.change("S1-B.b", "refused")
    eventually(lambda: alarms(yard).get("request_failed") == "S1-B.b")

    # One that subscribes later hears the next request alone, so none was retained.
    gateway.beating = gateway.answering = False
    late = Gateway(broker)
    late.beating = late.answering = False
    start(late)
    set_route(yard, "R1")
    assert [each["route"] for each in eventually(lambda: late.heard["routes"])] == ["S1-A.b"]
    gateway.change("S1", "proceed")
    eventually(lambda: "S1-A.b" not in yard.live.record.authority.orders)

    assert [each["route"] for each in gateway.heard["routes"]] == ["S1-B.b", "S1-A.b"]
    assert yard.live.record.authority.held["S1-A.b"].shown
    assert gateway.heard["orders"] == []
