"""The HTTP field link falling silent, advisory mode, and which instance drives the field."""

from tests.api.forked import Forked, external
from tests.api.yards import ask, codes, fork, journal, problem, read, stages, state, throws, written
from tests.serving import eventually, send, whole_field


def test_silence_makes_the_equipment_unknown_until_it_is_reported(tmp_path):
    layout = written(tmp_path, fork(rules={"clear_seconds": 0.2}))
    with external(tmp_path, layout, link_timeout=2) as service:
        yard = service.yard("fork")
        clear = [{"element": f"circuit:{c}", "state": "clear"} for c in ("IN", "P1", "A")]
        clear.append({"element": "P1", "state": "N"})
        eventually(lambda: yard.post("/reports", json=clear) and ask(yard, "R1").is_success)

        # Reports that are turned away are not a sign of life.
        eventually(lambda: send(yard, "nowhere clear") and not state(yard)["link_up"])

        now = state(yard)
        assert now["aspects"] == {}
        assert now["points"] == {"P1": ["unknown", "locked"], "P2": ["unknown"]}
        assert [alarm["id"] for alarm in now["alarms"]] == ["link_down:field"]
        assert yard.post("/reports", json=[]).json()["unknown"] == 8
        assert stages(yard) == ["locked"]
        eventually(
            lambda: yard.post("/reports", json=whole_field(yard)) and stages(yard) == ["set"]
        )


def test_advisory_mode_counts_and_recommends_but_commands_nothing(tmp_path):
    with external(tmp_path, written(tmp_path, fork()), "--advisory") as service:
        yard = service.yard("fork")
        send(yard, "P1 R, B occupied")

        assert codes(ask(yard, "R1")) == codes(ask(yard, "R2", queue=True)) == {"advisory"}
        assert codes(yard.post("/throws", json={"point": "P2", "position": "R"})) == {"advisory"}
        assert read(yard, "/orders") == {"throws": {}, "aspects": {}}
        assert throws(yard) == {"P1": 1, "P2": 0}
        advice = read(yard, "/recommendations", **{"from": "S1", "to": "any"})
        assert {candidate["road"] for candidate in advice["candidates"]} == {"R1", "R3"}
        problem(yard.post("/injections", json={"action": "jam", "element": "P1"}), 409)


def test_one_instance_drives_the_field_and_the_other_takes_over(tmp_path, db):
    layout = written(tmp_path, fork())
    settings = {"db": db, "speed": 100, "link_timeout": 3600}
    with Forked(tmp_path, layout, **settings) as one, Forked(tmp_path, layout, **settings) as two:
        yard = two.yard("fork")

        def throw(position, count):
            order = {"point": "P2", "position": position}
            eventually(lambda: yard.post("/throws", json=order).status_code == 202)
            eventually(lambda: throws(yard)["P2"] == count)

        throw("R", 1)
        one.stop(kill=True)
        throw("N", 2)

        kinds = [event["kind"] for entry in journal(yard) for event in entry["events"]]
        assert kinds.count("field_forgotten") == kinds.count("point_thrown") == 2
