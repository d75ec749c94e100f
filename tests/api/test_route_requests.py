"""Request mode with an HTTP gateway."""

from datetime import UTC, datetime

from tests.api.forked import external
from tests.api.yards import ask, at_once, codes, fork, read, stages, state, written
from tests.serving import send, whole_field


def take(yard):
    return [(order["action"], order["route"]) for order in yard.post("/route-orders").json()]


def test_an_order_is_handed_out_once_and_its_outcome_is_shown(tmp_path):
    with external(tmp_path, written(tmp_path, fork()), request_routes=True) as service:
        yard = service.yard("fork")
        assert read(service.api, "/v1/yards")[0]["request_routes"]
        assert codes(yard.post("/throws", json={"point": "P1", "position": "R"})) == {
            "requests_only"
        }

        asked = ask(yard, "R2", key="k", train="T7")
        answers = at_once([lambda: yard.post("/route-orders").json()] * 4)

        [order] = (order for answer in answers for order in answer)
        assert (order["action"], order["route"]) == ("request", "S1-B.b")
        assert (datetime.fromisoformat(order["expires"]) - datetime.now(UTC)).total_seconds() < 5
        assert asked.status_code == 202
        assert asked.json().items() >= {"state": "requested", "train": "T7"}.items()
        assert ask(yard, "R2", key="k", train="T7").json() == asked.json()
        assert read(yard, "/orders") == {"throws": {}, "aspects": {}}

        yard = service.restart().yard("fork")
        yard.post("/reports", json=whole_field(yard))
        assert (take(yard), stages(yard)) == ([], ["requested"])
        send(yard, "P1 R, S1-B.b set, S1 proceed")
        assert (stages(yard), state(yard)["aspects"]) == (["set"], {"S1": "proceed"})
        assert state(yard)["points"]["P1"] == ["locked"]

        assert codes(yard.post("/emergency-releases", json={"route": "S1-B.b"})) == {
            "requests_only"
        }
        assert yard.delete("/routes/S1-B.b").json()["state"] == "cancelling"
        assert take(yard) == [("cancel", "S1-B.b")]
        send(yard, "S1-B.b refused")
        assert [alarm["id"] for alarm in state(yard)["alarms"]] == ["cancel_failed:S1-B.b"]
        send(yard, "S1 stop, S1-B.b unset")
        assert yard.delete("/routes/S1-B.b").status_code == 404


def test_advisory_mode_cancels_no_route_of_the_depots(tmp_path):
    with external(tmp_path, written(tmp_path, fork()), advisory=True) as service:
        yard = service.yard("fork")
        send(yard, "S1 proceed")

        assert codes(yard.delete("/routes/S1-A.b")) == {"advisory"}
        assert codes(yard.post("/emergency-releases", json={"route": "S1-A.b"})) == {"advisory"}
        assert (take(yard), stages(yard)) == ([], ["set"])
