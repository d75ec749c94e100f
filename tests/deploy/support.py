"""A small yard with odd ids, a day's work in it, and the files under test."""

import json
import subprocess
from datetime import UTC, datetime, timedelta

import httpx
import yaml
from prometheus_client.parser import text_string_to_metric_families

from tests.serving import Service, program, send
from tests.support import ROOT, wired

DEPLOY = ROOT / "deploy"
ODD = 'P"2\\n{ş},\\'


def read(name):
    return yaml.safe_load((DEPLOY / name).read_text(encoding="utf-8"))


def alerts():
    return [rule for group in read("alerts.yml")["groups"] for rule in group["rules"]]


def promtool(*arguments, text=None):
    """Its output, if it finds nothing wrong."""
    done = subprocess.run(
        [program("promtool"), *arguments], input=text, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def instance(folder, rules=None, **settings):
    """A service for the yard `test`. Those made in one folder share a database."""
    #  IN ─S1─ P1 ─────── A
    #           ╲─ ODD ── B
    #                ╲─── C
    layout = wired(
        "IN.b P1.toe, P1.normal A.a, P1.reverse P2.toe, P2.normal B.a, P2.reverse C.a",
        "S1 IN.b",
        P1={"throws": 12, "machine": {"rated_throws": 100_000}},
        P2={"id": ODD},
        A={"road": "R1"},
        B={"road": "R2"},
        C={"road": "R3"},
        timezone="Asia/Tokyo",
        rules=rules or {"throw_timeout_seconds": 3600},
    )
    layout["links"] = [[port.replace("P2", ODD) for port in link] for link in layout["links"]]
    (folder / "yard.json").write_text(json.dumps(layout))
    return Service(folder, "yard.json", **{"field": "external", "link_timeout": 3600} | settings)


def throws(point, seconds):
    """Reports of a throw that takes each of these times, starting from normal."""
    start, reports = datetime.now(UTC) - timedelta(hours=1), []
    for count, took in enumerate(seconds):
        began = start + timedelta(minutes=count)
        for state, at in ("moving", began), ("RN"[count % 2], began + timedelta(seconds=took)):
            reports.append({"element": point, "state": state, "time": at.isoformat()})
    return reports


def work(yard):
    """30 throws of P1, the last 10 slow. Two routes set, one as advised; one refused; a fault."""
    reports = throws("P1", [4] * 20 + [6] * 10)
    reports[-1]["energy_wh"] = 0.5
    yard.post("/reports", json=reports).raise_for_status()
    ask = {"from": "S1", "to": "any"}
    worst = yard.get("/recommendations", params=ask).json()["candidates"][-1]["id"]
    best = yard.post("/routes", json=ask).raise_for_status().json()["id"]
    assert yard.post("/routes", json=ask).status_code == 409
    assert yard.delete(f"/routes/{best}").json()["state"] == "released"
    yard.post("/routes", json=ask | {"candidate": worst}).raise_for_status()
    send(yard, "A fault").raise_for_status()


def exposition(service):
    return httpx.get(f"{service.url}/metrics", timeout=30, trust_env=False).raise_for_status().text


def ledger(service):
    """The yard's samples, as `{"routes_set_total": 2, "faults_total circuit": 1}`."""
    found = {}
    for family in text_string_to_metric_families(exposition(service)):
        for name, labels, value, *_ in family.samples:
            if labels.get("yard") == "test":
                rest = [
                    labels[key] for key in ("point", "kind", "flag", "measure") if key in labels
                ]
                found[" ".join([name.removeprefix("interlock_"), *rest])] = value
    return found
