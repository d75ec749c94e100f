"""A database or backup of the release opens whole, on SQLite and on PostgreSQL."""

import json
from datetime import datetime

import pytest

from tests.release import questions, story
from tests.release.comparing import breaks
from tests.release.driving import READ_AT, SAMPLES, ServiceAt, read, recorded
from tests.release.stored import fill, rows_in
from tests.serving import eventually, send

ROWS = rows_in(SAMPLES / "database.db")
ANSWERS = recorded("service-answers")
YEAR = 365 * 86_400


def serving(folder, db, at=READ_AT):
    return ServiceAt(at, folder, *questions.REAL_LAYOUTS, db=db)


@pytest.fixture(
    scope="module",
    params=["sqlite", "postgresql", "backup in sqlite", "backup in postgresql"],
)
def upgraded(request, folder, interlock, tmp_path_factory):
    """A service on the sample, and its first answers."""
    if "postgresql" in request.param:
        address = request.getfixturevalue("postgres").new_database()
    else:
        address = str(tmp_path_factory.mktemp("upgraded") / "interlock.db")
    if "backup" in request.param:
        assert interlock("restore", "backup.db", db=address).status == 0
    else:
        fill(address)
    with serving(folder, address) as service:
        service.first_answers = questions.service_answers(service)
        yield service


def test_the_sample_has_every_kind_of_event_after_a_snapshot():
    snapshots = {yard["id"]: yard["seq"] for yard in ROWS["yards"]}
    tails = [entry for entry in ROWS["journal"] if entry["seq"] > snapshots[entry["yard"]]]

    kinds = {kind for entry in tails for kind, _, _ in json.loads(entry["events"])}

    assert kinds == set(recorded("event-kinds"))


def test_the_sample_has_a_full_snapshot_and_rows_in_every_table():
    [saved] = [json.loads(yard["snapshot"]) for yard in ROWS["yards"] if yard["id"] == "saved"]

    assert all(saved[part] for part in ("locks", "queue", "alarms", "reported_at", "tallies"))
    assert all(saved["day"][part] for part in ("plan", "moves", "trips", "lines", "spells"))
    assert all(ROWS.values())
    assert ROWS["alembic_version"] == [{"version_num": "0001"}]
    assert rows_in(SAMPLES / "backup.db") == ROWS


def test_the_service_answers_as_the_release_did(upgraded):
    assert breaks(ANSWERS, upgraded.first_answers) == []


@pytest.mark.parametrize("yard", questions.STORY_YARDS)
def test_the_journal_reads_as_it_was_written(upgraded, yard):
    stored = [
        {key: row[key] for key in ("seq", "time", "actor", "action")}
        | {"detail": json.loads(row["detail"]), "events": json.loads(row["events"])}
        for row in ROWS["journal"]
        if row["yard"] == yard
    ]

    entries = read(upgraded.yard(yard), "/journal", limit=len(stored))["entries"]

    for entry in entries:
        entry["time"] = datetime.fromisoformat(entry["time"]).timestamp()
        entry["events"] = [[e["kind"], e["subject"], e["details"]] for e in entry["events"]]
    assert breaks(stored, entries) == []


def test_each_token_keeps_its_role_or_stays_dead(upgraded):
    roles = {
        name: upgraded.client(secret).get("/v1/me").json().get("role")
        for name, secret in recorded("tokens").items()
    }

    assert roles == {name: name for name in roles} | {"revoked": None, "expired": None}


def test_a_finished_job_still_gives_its_reports(upgraded):
    [job] = ANSWERS["saved"]["jobs"]

    for suffix in ("csv", "html"):
        report = upgraded.yard("saved").get(f"/simulations/{job['id']}/report.{suffix}")
        assert "random" in report.raise_for_status().text


@pytest.mark.parametrize("id_", questions.STORY_YARDS)
def test_work_goes_on_and_nothing_that_is_sent_again_counts_twice(upgraded, id_):
    yard, before = upgraded.yard(id_), ANSWERS[id_]["points"]["P4"]["throws"]

    yard.post("/reports", json=story.whole_field(yard, ["A", "B", "P3"])).raise_for_status()
    yard.post("/reports", json=story.timed_throws()).raise_for_status()
    assert read(yard, "/points/P4")["throws"] == before
    again = yard.post("/routes", json=story.KEYED_REQUEST, headers=story.KEY)
    assert (again.status_code, again.json()["id"]) == (201, "S1-S3")
    assert "S1-S3" not in [route["id"] for route in read(yard, "/routes")]

    send(yard, "P4 " + {"N": "R", "R": "N"}[read(yard, "/points/P4")["last_position"]])
    assert read(yard, "/points/P4")["throws"] == before + 1
    eventually(lambda: read(yard, "/day")["status"] != "planning", 60)
    assert read(yard, "/day")["failure"] is None


def test_commands_read_it_too(folder, interlock, db):
    fill(db)
    assert len(interlock("token", "list", "--json", db=db).json()) == len(ROWS["tokens"])
    with serving(folder, db) as service:
        service.stop()

    points = {
        id_: interlock("points", id_, "--json", db=db).json() for id_ in questions.STORY_YARDS
    }

    assert breaks(recorded("points-answers"), points) == []


def test_the_ledger_is_whole_when_it_is_opened_years_later(folder, db):
    lasting = ("throws", "lifetime", "serviced_on", "installed_on", "visits", "days")

    with serving(folder, fill(db), READ_AT + 5 * YEAR) as service:
        for id_ in questions.STORY_YARDS:
            for point, then in ANSWERS[id_]["points"].items():
                now = read(service.yard(id_), f"/points/{point}", days=3660)
                assert breaks({key: then[key] for key in lasting}, now) == []


def test_a_point_that_was_left_out_of_the_layout_comes_back_with_its_history(folder, db):
    with ServiceAt(READ_AT, folder, "rebuilt-before.yaml", db=fill(db)) as service:
        assert read(service.yard("rebuilt"), "/points/P4")["throws"] == 3


def test_a_simulated_field_goes_on_from_its_own_ledger(folder, db):
    with ServiceAt(READ_AT, folder, "played.yaml", db=fill(db), field="simulated") as service:
        point = read(service.yard("played"), "/points/P1")

    assert (point["throws"], point["last_position"]) == (13, "R")
