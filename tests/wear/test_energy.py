"""Each throw's energy, from reports, tags and exports, and what corrections do to its charts."""

from datetime import UTC, datetime, timedelta

import pytest

from interlock import load_yard
from interlock.formats.tag_decoder import StateChange
from interlock.formats.tag_energy import EnergyTags
from interlock.formats.tags import read_tags
from tests.api.yards import fork, problem, read, written
from tests.wear.site import renamed

RISING = [0.5] * 30 + [0.55] * 12
BEGIN = datetime.now(UTC).replace(microsecond=0) - timedelta(3)


def post(yard, energies, point="P1", *, late=False):
    reports = []
    for n, wh in enumerate(energies):
        report = {"element": point, "state": "RN"[n % 2]}
        reports += [*([report] if late else []), report | {"energy_wh": wh}]
    yard.post("/reports", json=reports).raise_for_status()


def health(point):
    return point["flags"], point["energy_wh"], point["shifts"], point["lost_detections"]


@pytest.mark.parametrize("late", [False, True])
def test_a_rise_in_reported_energy_survives_a_withdrawal_and_a_restart(any_site, late):
    with any_site.serve() as yard:
        post(yard, RISING, late=late)
        risen = any_site.agreed(yard)["P1"]
        visit = yard.post("/services", json={"point": "P1"}).json()
        yard.delete(f"/services/{visit['visit']}").raise_for_status()
        [mean] = read(yard, "/points/P1")["energy_by_day"].values()

    assert (risen["flags"], risen["throws"], risen["energy_wh"]) == (["drifting"], 42, 0.55)
    assert [round(shift["change"], 3) for shift in risen["shifts"]] == [0.1, 0.1]
    assert visit["flags"] == []
    assert mean == pytest.approx(sum(RISING) / 42)
    with any_site.serve() as yard:
        assert any_site.agreed(yard)["P1"] == risen


def test_a_renamed_point_keeps_its_charts_and_symptoms(site):
    with site.serve() as yard:
        post(yard, RISING)
        yard.post("/reports", json=[{"element": "P1", "state": s} for s in ("lost", "N")])
        before = read(yard, "/points/P1")
    with site.serve(renamed(fork(), "P1", "P9")) as yard:
        after = yard.post("/renames", json={"from": "P1", "to": "P9"}).json()

    assert health(after) == health(before)
    assert before["lost_detections"] == 1


@pytest.mark.parametrize(("state", "wh"), [("moving", 0.5), ("N", -1), ("N", 1e9), ("N", "NaN")])
def test_an_energy_that_cannot_be_is_refused(site, state, wh):
    with site.serve() as yard:
        sent = yard.post("/reports", json=[{"element": "P1", "state": state, "energy_wh": wh}])

        assert "energy" in str(problem(sent, 422))


def observe(site, text, *more, status=0):
    (file := site.folder / "events.csv").write_text(text)
    return site.run("observe", written(site.folder, fork()), file, *more, status=status)


def states(first, last):
    rows = [
        "time;element;state;Energy (Wh)",
        f"{BEGIN + timedelta(0, 60 * first - 30)};P1;{'NR'[first % 2]};",
    ]
    for n in range(first, last):
        wh = str(RISING[n]).replace(".", ",")
        rows.append(f"{BEGIN + timedelta(0, 60 * n)};P1;{'RN'[n % 2]};{wh}")
    return "\n".join(rows)


def test_exports_give_the_same_charts_in_any_order_and_count_a_loss_once(site):
    lost = f"\n{BEGIN + timedelta(0, 3000)};P1;lost;"
    for text in (states(25, 42) + lost, states(0, 30), states(0, 42) + lost):
        observe(site, text)
    point = site.points("fork")["P1"]

    assert (point["flags"], point["energy_wh"], point["lost_detections"]) == (["drifting"], 0.55, 1)
    assert "'much' is not a number" in observe(site, states(0, 1)[:-3] + "much", status=2).output


@pytest.mark.parametrize("after", [-1, 0, 2])
def test_an_exports_energy_tag_may_change_before_with_or_after_the_detection(site, after):
    tags = site.folder / "tags.csv"
    tags.write_text("element,state,address,value\nP1,N,lie,0\nP1,R,lie,1\nP1,energy,used,0.001\n")
    rows = ["time,tag,value", f"{BEGIN - timedelta(0, 60)},lie,0"]
    for n, wh in enumerate(RISING):
        at = BEGIN + timedelta(0, 60 * n)
        rows += [f"{at},lie,{1 - n % 2}", f"{at + timedelta(0, after)},used,{wh * 1000:.0f}"]
    observe(site, "\n".join(rows), "--tags", tags)

    with site.serve() as yard:
        point = read(yard, "/points/P1")
    total = sum(day["throws"] * point["energy_by_day"][day["day"]] for day in point["days"])
    assert (point["flags"], total) == (["drifting"], pytest.approx(sum(RISING)))


def test_a_tag_that_does_not_change_is_taken_after_a_wait_and_an_unknown_one_never():
    table = b"element,state,address,value\nP1,N,lie,0\nP1,energy,used,mWh\n"
    energy = EnergyTags(read_tags(table, "tags.csv", load_yard(fork()))[0].rows)
    energy.put("used", 500)

    assert energy.take([StateChange("point", "P1", "N")], 0) == ([], [("P1", "N", 0.5)])
    assert energy.take([StateChange("point", "P1", "R")], 10) == ([], [])
    assert energy.take([], 15) == ([("P1", "R", 0.5)], [])
    energy.put("used", None)
    assert energy.take([StateChange("point", "P1", "N")], 20) == energy.take([], 30) == ([], [])
