"""A database as its users reach it: by commands, and through services in this process."""

import csv
import io
import json
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

from fastapi.testclient import TestClient
from prometheus_client.parser import text_string_to_metric_families

from interlock import load_yard
from interlock.api.app import create_app
from interlock.service.depot import Depot
from interlock.service.settings import Settings
from tests.api.yards import fork, read, state
from tests.serving import ADMIN
from tests.support import run, run_json

HEADINGS = "point,throws,lifetime,serviced_on,installed_on"


def renamed(layout, old, new):
    return json.loads(json.dumps(layout).replace(f'"{old}', json.dumps(new)[:-1]))


def days_ago(days):
    return str(datetime.now(UTC).date() - timedelta(days))


def throw(yard, point, times=1, *, ago=0, seconds=None):
    """Report throws that were made some days ago, each taking `seconds` if that is given."""
    at = datetime.now(UTC) - timedelta(ago)
    first = state(yard)["positions"][point] == "N"
    reports = []
    for n in range(times):
        took = [("moving", at), ("NR"[(n + first) % 2], at := at + timedelta(0, seconds or 0))]
        reports += took if seconds else took[1:]
    body = [{"element": point, "state": word, "time": at.isoformat()} for word, at in reports]
    assert yard.post("/reports", json=body).json()["applied"] == len(body)


def counts(point):
    return point["throws"], point["lifetime"]


def alarms(yard):
    return [alarm["id"] for alarm in state(yard)["alarms"]]


class Site:
    def __init__(self, folder, db):
        self.folder, self.db = folder, db

    @contextmanager
    def serve(self, *layouts, field="external"):
        """An admin's client for the first yard, a `fork` by default."""
        yards = [load_yard(layout) for layout in layouts or [fork()]]
        settings = Settings(
            db=self.db, field=field, admin_token=ADMIN, link_timeout=3600, speed=1000
        )
        with TestClient(
            create_app(Depot(settings, yards)),
            base_url=f"http://127.0.0.1/v1/yards/{yards[0].id}",
            headers={"Authorization": f"Bearer {ADMIN}"},
        ) as client:
            client.id = yards[0].id
            yield client

    def run(self, *arguments, status=0):
        result = run(*arguments, "--db", self.db)
        assert result.exit_code == status, result.output
        return result

    def load(self, *rows, yard="esenler"):
        """The command's warnings."""
        file = self.folder / "counters.csv"
        file.write_text("\n".join([HEADINGS, *rows]))
        return self.run("points", yard, "--load", file).stderr.replace(str(file), "f").splitlines()

    def points(self, yard="esenler"):
        return {point["id"]: point for point in run_json("points", yard, "--db", self.db)}

    def agreed(self, *instances):
        """Each point's figures, once the command, HTTP, metrics and exports are seen to agree."""
        id_, file = instances[0].id, self.folder / "export.csv"
        points = self.points(id_)
        self.run("points", id_, "-o", file)
        rows = csv.DictReader(io.StringIO(file.read_text("utf-8-sig")))
        assert {row["point"]: tuple(map(int, counts(row))) for row in rows} == {
            point: counts(figures) for point, figures in points.items()
        }
        for yard in instances:
            metrics = text_string_to_metric_families(yard.get("http://127.0.0.1/metrics").text)
            [ages] = (each for each in metrics if each.name == "interlock_point_age_throws")
            assert {s.labels["point"]: s.value for s in ages.samples} == {
                point: figures["throws"] for point, figures in points.items()
            }
            assert yard.get("/points.csv").content == file.read_bytes()
            for served in read(yard, "/points"):
                assert points[served["id"]].items() <= served.items()
        return points
