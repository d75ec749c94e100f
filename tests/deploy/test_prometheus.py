"""A real Prometheus, with the shipped rules, scrapes two instances on one database."""

import json
import math
import re
import subprocess
import time

import httpx
import pytest
import yaml

from tests.deploy.support import DEPLOY, ODD, alerts, instance, read, work
from tests.serving import eventually, free_port, program, send

DASHBOARD = json.loads((DEPLOY / "grafana/dashboards/point-age.json").read_text("utf-8"))
QUERIES = {
    f"{panel['title']} {target['refId']}": target["expr"]
    for panel in DASHBOARD["panels"]
    for target in panel["targets"]
}
SELECTORS = sorted(
    {s for rule in alerts() for s in re.findall(r"\b(?:interlock_\w+|up)(?:{.*?})?", rule["expr"])}
)


class Prometheus:
    def __init__(self, client, services):
        self.client, self.services = client, services

    def get(self, path, **params):
        answer = self.client.get(f"/api/v1/{path}", params=params)
        assert answer.status_code == 200, answer.text
        return answer.json()["data"]

    def values(self, query, label=None, **params):
        query = query.replace("$yard", "test").replace("$__rate_interval", "1h")
        series = self.get("query", query=query, **params)["result"]
        found = [(each["metric"].get(label), float(each["value"][1])) for each in series]
        return dict(found) if label else [value for _, value in found]


@pytest.fixture(scope="module")
def prometheus(tmp_path_factory):
    server, folder = program("prometheus"), tmp_path_factory.mktemp("prometheus")
    with instance(folder) as first, instance(folder) as second:
        config = read("prometheus.yml")
        [job] = config["scrape_configs"]
        targets = [service.url.removeprefix("http://") for service in (first, second)]
        config = {
            "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
            "rule_files": [str(DEPLOY / name) for name in config["rule_files"]],
            "scrape_configs": [
                {"job_name": job["job_name"], "static_configs": [{"targets": targets}]}
            ],
        }
        (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
        address = f"127.0.0.1:{free_port()}"
        options = "--config.file=prometheus.yml", "--storage.tsdb.path=series"
        with (
            (folder / "prometheus.log").open("w") as log,
            httpx.Client(base_url=f"http://{address}", timeout=30, trust_env=False) as client,
        ):
            process = subprocess.Popen(
                [server, *options, f"--web.listen-address={address}"], cwd=folder, stderr=log
            )
            try:
                running = Prometheus(client, (first, second))
                # A rate needs a sample from before the work.
                send(first.yard("test"), "").raise_for_status()
                eventually(lambda: running.values("interlock_routes_set_total") == [0, 0], 90)
                work(first.yard("test"))
                faults = 'interlock_faults_total{kind="circuit"}'
                eventually(lambda: running.values(faults) == [1, 1], 90)
                yield running
            finally:
                process.kill()
                process.wait()


@pytest.mark.parametrize("panel", QUERIES)
def test_every_dashboard_query_returns_data(prometheus, panel):
    assert eventually(lambda: any(map(math.isfinite, prometheus.values(QUERIES[panel]))))


def test_the_dashboard_finds_its_yards(prometheus):
    [variable] = (each for each in DASHBOARD["templating"]["list"] if each["name"] == "yard")
    metric, label = re.fullmatch(r"label_values\((\w+), (\w+)\)", variable["query"]).groups()

    assert prometheus.get(f"label/{label}/values", **{"match[]": metric}) == ["test"]


@pytest.mark.parametrize("selector", SELECTORS)
def test_every_metric_in_an_alert_has_data(prometheus, selector):
    assert eventually(lambda: prometheus.values(selector))


def test_the_dashboard_shows_the_ledger_with_odd_ids_as_text(prometheus):
    expected = {"Age spread A": [42], "Drifting A": [1], "Faulty A": [1], "Field link A": [1]}
    expected["Advice followed A"] = [0.5]

    assert eventually(lambda: {p: prometheus.values(QUERIES[p]) for p in expected} == expected)
    assert eventually(lambda: prometheus.values(QUERIES["Age A"], "point") == {"P1": 42, ODD: 0})


@pytest.mark.parametrize("panel", [panel for panel in QUERIES if "$yard" in QUERIES[panel]])
def test_a_second_instance_changes_no_answer(prometheus, panel):
    query = QUERIES[panel]
    alone = [
        query.replace('"$yard"', f'"$yard", instance="{service.url.removeprefix("http://")}"')
        for service in prometheus.services
    ]

    def agree():
        # Each instance is scraped at its own moments, so their increases differ a little.
        now = time.time()
        both, *each = (sorted(prometheus.values(one, time=now)) for one in (query, *alone))
        return both and both in each

    assert eventually(agree)


def test_the_rules_run_and_raise_each_alert_once(prometheus):
    def raised():
        rules = [rule for group in prometheus.get("rules")["groups"] for rule in group["rules"]]
        assert [rule["health"] for rule in rules] == ["ok"] * len(alerts())
        return sorted(
            alert["annotations"]["summary"]
            for rule in rules
            for alert in rule["alerts"]
            if "yard" in alert["labels"]  # Those about the service depend on this machine's load.
        )

    expected = ["Faulty circuits in test: 1.", "P1 in test is drifting."]
    assert eventually(lambda: raised() == expected)
