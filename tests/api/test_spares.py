"""Asking a running service to spare a point."""

import pytest

from tests.api.forked import Forked
from tests.serving import eventually
from tests.support import run, run_json

ASK = {"from": "WEST", "to": "any"}


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with Forked(tmp_path_factory.mktemp("spares"), "ladder", "--policy", "care") as served:
        for road in ("R2", "R3", "R6"):
            served.yard("ladder").put(f"/blocks/{road}").raise_for_status()
        yield served


def why(service, **more):
    return service.yard("ladder").get("/recommendations", params=ASK | more).json()["why"]


def test_a_request_steers_care_survives_a_restart_and_is_withdrawn(service):
    token = service.token("maintainer")
    asked = service.yard("ladder", token).put("/spares/pm13", json={"reason": " Stiff "}).json()

    assert (asked["point"], asked["reason"], asked["warnings"]) == ("PM13", "Stiff", [])
    assert why(service, policy="wear")["way"] == "R4"
    assert why(service, policy="planned")["point"] == "PM13"
    service.restart()
    eventually(lambda: (why(service) or {}).get("cause") == "asked")
    yard = service.yard("ladder", token)
    assert [spare["point"] for spare in yard.get("/spares").json()] == ["PM13"]

    assert [yard.delete("/spares/PM13").status_code for _ in range(2)] == [204, 404]
    assert why(service)["way"] == "R4"
    actions = [entry["action"] for entry in yard.get("/journal?limit=100").json()["entries"]]
    assert {"spare", "stop_sparing"} <= set(actions)


@pytest.mark.parametrize(("point", "reason"), [("PM99", "x"), ("PM13", " "), ("PM13", "a\x1b[2J")])
def test_a_bad_request_changes_nothing(service, point, reason):
    yard = service.yard("ladder")

    assert yard.put(f"/spares/{point}", json={"reason": reason}).status_code in (400, 422)
    assert yard.get("/spares").json() == []


def test_the_command_works_beside_the_service(service):
    spare = "spare", "ladder", "--db", service.folder / "interlock.db"

    [listed] = run_json(*spare, "PM13", "--reason", "Stiff")

    assert (listed["point"], listed["by"]) == ("PM13", "command line")
    eventually(lambda: why(service)["point"] == "PM13")
    assert "Stiff" in run(*spare).stdout
    assert run(*spare, "PM13").exit_code == 2
    assert run_json(*spare, "PM13", "--withdraw") == []


def test_the_option_sets_only_a_new_yards_policy(service):
    service.yard("ladder").put("/ranking", json={"policy": "energy"})

    yard = service.restart().yard("ladder")

    assert yard.get("/ranking").json()["policy"] == "energy"
    [warning] = yard.put("/spares/PM13", json={"reason": "Stiff"}).json()["warnings"]
    assert "ranks by energy" in warning
    yard.delete("/spares/PM13")
    yard.put("/ranking", json={"policy": "care"})
