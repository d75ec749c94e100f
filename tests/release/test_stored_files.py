"""What the release wrote or read still loads, and the commands give what they gave."""

import pytest

from tests.release import questions
from tests.release.comparing import breaks
from tests.release.driving import READ_AT, SAMPLES, ServiceAt, read, recorded
from tests.serving import eventually, send

ANSWERS = recorded("command-answers")


@pytest.mark.parametrize("line", ANSWERS)
def test_a_command_answers_as_the_release_did(interlock, line):
    assert breaks(ANSWERS[line], questions.command_answer(interlock, line)) == []


@pytest.mark.parametrize("export", ["points.csv", "points.xlsx"])
def test_an_export_of_the_points_loads(interlock, export):
    kept = ("id", "throws", "lifetime", "serviced_on", "installed_on")
    exported = [{key: one[key] for key in kept} for one in recorded("points-answers")["replayed"]]

    loaded = interlock("points", "saved.yaml", "--load", export, "--json", db=f"{export}.db")

    assert breaks(exported, loaded.json()) == []


def test_a_printed_plan_loads_and_keeps_its_roads(folder):
    plan = recorded("plan")
    with ServiceAt(READ_AT, folder, "saved.yaml", db="plan.db") as service:
        yard = service.yard("saved")
        send(yard, "B occupied").raise_for_status()

        loading = yard.put("/day?seconds=1", content=(SAMPLES / "plan.json").read_bytes())

        assert loading.status_code == 200, loading.text
        eventually(lambda: read(yard, "/day")["status"] == "planned", 60)
        assert breaks(plan["assignments"], read(yard, "/day")["stays"]) == []
