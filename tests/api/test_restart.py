"""What a restart keeps, and what it must forget."""

import json

import pytest

from tests.api.forked import external
from tests.api.yards import ask, codes, fork, journal, read, stages, state, throws, written
from tests.serving import Service, eventually, send, whole_field


@pytest.mark.parametrize("kill", [True, False], ids=["killed", "stopped"])
def test_signals_stay_at_stop_until_the_field_is_known_again(tmp_path, db, kill):
    with external(
        tmp_path, written(tmp_path, fork(rules={"clear_seconds": 0.2})), db=db
    ) as service:
        yard = service.yard("fork")
        send(yard, "P2 R, P2 N")
        first = ask(yard, "R1", key="k")
        ask(yard, "R2", queue=True)
        yard.put("/blocks/C")
        yard.put("/ranking", json={"policy": "energy"})
        before = state(yard)
        assert before["aspects"] == {"S1": "proceed"}

        yard = service.restart(kill=kill).yard("fork")

        after = state(yard)
        assert (after["queue"], after["ranking"]) == (before["queue"], before["ranking"])
        assert after["circuits"]["C"] == ["unknown", "blocked"]
        assert throws(yard) == {"P1": 0, "P2": 2}
        assert [point["position"] for point in read(yard, "/points")] == [None, None]
        assert stages(yard) == ["locked"]
        assert ask(yard, "R1", key="k").json() == first.json()
        assert yard.post("/reports", json=[]).json()["unknown"] == 8
        assert read(yard, "/orders")["aspects"] == {}

        assert yard.post("/reports", json=whole_field(yard)).json()["unknown"] == 0
        eventually(lambda: state(yard)["aspects"] == {"S1": "proceed"})
        assert throws(yard) == {"P1": 0, "P2": 2}
        assert yard.post("/throws", json={"point": "P2", "position": "R"}).json()["throws"] == 2


def test_a_point_moved_while_the_service_was_down_is_counted(tmp_path):
    with external(tmp_path, written(tmp_path, fork())) as service:
        yard = service.restart().yard("fork")
        send(yard, "P1 R, P2 N")

        assert throws(yard) == {"P1": 1, "P2": 0}


def test_a_new_journal_need_not_trust_its_layout(tmp_path):
    with external(tmp_path, written(tmp_path, fork()), "--no-trust-layout") as service:
        assert codes(ask(service.yard("fork"), "R1")) == {"unknown"}


def test_a_throw_that_was_under_way_still_times_out(tmp_path):
    layout = written(tmp_path, fork(rules={"throw_timeout_seconds": 2}))
    with external(tmp_path, layout) as service:
        ask(service.yard("fork"), "R2").raise_for_status()
        yard = service.restart().yard("fork")

        eventually(lambda: "failed" in state(yard)["points"]["P1"])
        assert "throw_failed:P1" in [alarm["id"] for alarm in state(yard)["alarms"]]


def test_a_changed_layout_is_refused_while_it_affects_a_set_route(tmp_path, db):
    file = written(tmp_path, fork())
    with external(tmp_path, file, db=db) as service:
        yard = service.yard("fork")
        send(yard, "P2 R")
        route = ask(yard, "R1").json()["id"]
        entries = len(journal(yard))
        service.stop(kill=True)

        written(tmp_path, fork(A={"road": "R1", "circuit": "TA"}))
        with pytest.raises(RuntimeError, match=f"error: .* changes routes that are set: {route}"):
            service.start()
        assert service.process.exitcode == 2

        written(tmp_path, fork())
        yard = service.start().yard("fork")
        assert len(journal(yard)) == entries + 1
        yard.post("/reports", json=whole_field(yard))
        assert yard.delete(f"/routes/{route}").json()["state"] == "released"

        written(tmp_path, fork(A={"road": "R1", "circuit": "TA"}))
        yard = service.restart().yard("fork")
        assert "TA" in state(yard)["circuits"]
        assert throws(yard) == {"P1": 0, "P2": 1}


def test_the_command_listens_on_loopback_and_its_link_signs_in(tmp_path):
    with Service(tmp_path) as service:
        secret = eventually(lambda: service.log.read_text().partition("#token=")[2].strip())

        assert service.url.startswith("http://127.0.0.1:")
        assert "warning" not in service.log.read_text()
        assert read(service.client(secret), "/v1/me")["role"] == "admin"
        assert secret not in json.dumps(read(service.api, "/v1/tokens"))

        port = service.settings["port"]
        with pytest.raises(RuntimeError, match=f"cannot listen on 127.0.0.1 port {port}"):
            Service(tmp_path, port=port).start()
        service.stop()
        assert "Traceback" not in service.log.read_text()
