"""What is asked of the samples: once of the release, to record it, and then of every commit."""

import json

from prometheus_client.parser import text_string_to_metric_families

from tests.release.comparing import fields_of, without_prose
from tests.release.driving import read

# Commands run in a copy of the samples' folder.

LAYOUTS = (
    *("saved.yaml", "every-element.yaml", "no-track.yaml", "esenler.yaml"),
    *("imported.yaml", "from-table.json", "served.json"),
)
SHIPPED = ("esenler", "esenler-depot", "ladder", "long-roads")

# These must give the same values.
EXACT = (
    *(f"check {layout}" for layout in LAYOUTS + SHIPPED),
    *(f"routes {layout}" for layout in LAYOUTS),
    "check saved.yaml --against routes.csv",
    "check saved.yaml --against routes.xlsx",
    "recommend esenler.yaml SL3004 SL4003 --occupied R3 --fault PM10 --blocked R8",
    "recommend esenler SL3004 SL4003 --policy weighted --alpha 0.3 --limit 2",
    "recommend every-element.yaml West any --train-length 100",
    "recommend no-track.yaml S1 R1 --occupied A --call-on",
    "line capacity kilic-beni-line kilic-beni-traffic --signal A:B=5.3",
    "line schedule yenicubuk --method learned --model model.json",
    "line schedule timetable.csv --conflicts",
)

# These search, draw lots or guess, and may come to do it better. They must give the same fields.
_DAY = "--from S1 --to S4"
_BRIEFLY = "--runs 2 --days 1 --policy wear --jobs 1"
STUDY = f"study saved.yaml --demand day.csv {_DAY} {_BRIEFLY} --keep runs"
FIELDS_ONLY = (
    "check missing.yaml",
    "check no-track.yaml --against routes.csv",
    "import short-way.osm -o new.yaml",
    "import routes.csv -o new.json",
    "recommend esenler-depot SL2001 R3",
    f"plan saved.yaml day.csv {_DAY} --width 4",
    f"plan saved.yaml day.csv {_DAY} --width 4 --closed R1",
    "plan ladder demand.csv --from WEST --to EAST --width 4",
    "plan ladder demand.xlsx --from WEST --to EAST --width 4",
    "plan long-roads fleet-demand.csv --from WEST --to EAST --width 4",
    "replay esenler-depot log.csv --policy wear",
    "simulate esenler SL3004 SL4003 --runs 2 --requests 20",
    f"simulate saved.yaml S1 S4 --demand day.csv {_BRIEFLY}",
    STUDY,
    "line capacity synthetic-line synthetic-traffic --target 20 --costs synthetic-costs",
    "line schedule yenicubuk --method priority",
    "line learn decisions.csv -o new-model.json",
    "line fleet ankara-istanbul-trips ankara-istanbul-types",
    "token create Guest --role viewer --db new.db",
    "token list --db database.db",
    "points saved --db database.db",
    "backup new-backup.db --db database.db",
    "restore backup.db --db restored.db",
)


def command_answer(interlock, line):
    ending = interlock(*line.split(), "--json")
    assert ending.out, ending.err
    printed = json.loads(ending.out)
    if line in EXACT:
        return {"status": ending.status, "printed": without_prose(printed)}
    return {"status": ending.status, "at least": sorted(fields_of(printed))}


# The service

STORY_YARDS = ("saved", "replayed")
REAL_LAYOUTS = ("saved.yaml", "replayed.yaml", "rebuilt.yaml")


def service_answers(service):
    """What a service that has just started says of the yards with a real field."""
    answers = {"tokens": {token["id"]: token for token in read(service.api, "/v1/tokens")}}
    for id_ in (*STORY_YARDS, "rebuilt"):
        yard = service.yard(id_)
        jobs = [job["id"] for job in read(yard, "/simulations")]
        answers[id_] = {
            "state": _state(yard),
            "orders": read(yard, "/orders"),
            "points": point_histories(yard),
            "jobs": [read(yard, f"/simulations/{job}") for job in jobs],
            "metrics": ledger_metrics(service, id_),
        }
    for id_ in STORY_YARDS:
        answers[id_]["day"] = _day(service.yard(id_))
    return answers


def point_histories(yard):
    return {point["id"]: read(yard, f"/points/{point['id']}") for point in read(yard, "/points")}


def ledger_metrics(service, yard):
    text = service.api.get("/metrics").raise_for_status().text
    return {
        " ".join([one.name, *(value for key, value in one.labels.items() if key != "yard")]): (
            one.value
        )
        for family in text_string_to_metric_families(text)
        for one in family.samples
        if one.labels.get("yard") == yard
    }


def _state(yard):
    state = read(yard, "/state")
    del state["seq"]
    state["alarms"] = {alarm["id"]: alarm for alarm in state["alarms"]}
    return state


def _day(yard):
    day = read(yard, "/day")
    del day["now"]
    return day
