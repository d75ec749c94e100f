"""The ranking against listing and scoring every candidate in exact fractions."""

from collections import Counter
from fractions import Fraction
from random import Random

import pytest

from benchmarks.yards import passing_loops
from interlock import Interlocking, load_yard
from interlock.ranking.candidates import Candidates
from tests.tangles import tangle

POLICIES = {"wear": None, "energy": 0, "co-aging": 1, "weighted:0.15": Fraction(15, 100)}


@pytest.fixture(params=["scanned", "searched"])
def either_method(request, monkeypatch):
    if request.param == "searched":
        monkeypatch.setattr(Candidates, "_list", lambda self: None)


def chains(rows, start, to):
    """Every run of routes end to end, as lists of table rows. The table is in natural order."""

    def extend(chain):
        for row in rows:
            if row["entry"] != (chain[-1]["exit"] if chain else start):
                continue
            if any(row["entry"] == before["entry"] for before in chain):
                continue
            needs = {need for each in [*chain, row] for need in each["points"].items()}
            passed = {circuit for before in chain for circuit in before["circuits"]}
            if len(dict(needs)) < len(needs):
                continue
            if passed & {*row["circuits"], *row["overlap"]} - {row["waits_on"]}:
                continue
            if to in (row["exit"], row["road"]) or (to == "any" and row["road"]):
                yield [*chain, row]
            if row["exit"] != to:
                yield from extend([*chain, row])

    return list(extend([]))


def expected(yard, rows, start, to, alpha, troubles):
    points = {point.id: point for point in yard.points()}
    mean = Fraction(sum(point.throws for point in points.values()), len(points) or 1)
    free, excluded = [], []
    for chain in chains(rows, start, to):
        id_ = "+".join(row["id"] for row in chain)
        needs = {point: lie for row in chain for point, lie in row["points"].items()}
        throws = [point for point in needs if points[point].position != needs[point]]
        circuits = {circuit for row in chain for circuit in row["circuits"] + row["overlap"]}
        if (
            any(row["waits_on"] in row["circuits"] for row in chain[1:])
            or circuits & troubles["occupied"]
            or needs.keys() & troubles["faulty"]
            or set(throws) & troubles["stuck"]
        ):
            excluded.append(id_)
            continue
        co_aging = sum(points[point].throws for point in needs) / mean if mean else 0
        wear = sum(((points[point].throws + 1) / (mean + 1)) ** 2 for point in throws)
        score = wear if alpha is None else alpha * co_aging + (1 - alpha) * len(throws)
        free.append((score, len(throws), len(free), id_, needs, co_aging, wear))
    return sorted(free), excluded


def compare(layout, luck, seen):
    yard = Interlocking(load_yard(layout))
    equipment = yard.yard.equipment
    rows = yard.yard.route_table()
    for row in rows:
        row["waits_on"] = equipment.signals[row["entry"]].circuit.id
    troubles = {
        "occupied": {circuit for circuit in equipment.circuits if luck.random() < 0.04},
        "faulty": {point for point in equipment.points if luck.random() < 0.04},
    }
    blocked = {point for point in equipment.points if luck.random() < 0.08}
    for circuit in troubles["occupied"]:
        yard.report(circuit, "occupied")
    for point in troubles["faulty"]:
        yard.report(point, "fault")
    for point in blocked:
        yard.block(point)
    troubles["stuck"] = {
        member.id
        for point in equipment.point_list
        if point.id in blocked or point.circuit.id in troubles["occupied"]
        for member in equipment.points_in(point.group)
    }

    signals = list(equipment.signals)
    for policy, alpha in POLICIES.items():
        # Of a few requests, take the one with the most to rank.
        places = [*signals, *equipment.roads, "any", "any"]
        requests = [(luck.choice(signals), luck.choice(places)) for _ in range(12)]
        start, to = max(requests, key=lambda request: len(chains(rows, *request)))
        limit = luck.choice([1, 2, 3, 50])
        free, excluded = expected(yard, rows, start, to, alpha, troubles)

        advice = yard.recommend(start, to, policy=policy, limit=limit)

        assert [c.id for c in advice.candidates] == [entry[3] for entry in free[:limit]]
        assert [out.id for out in advice.excluded] == excluded[:limit]
        assert all(out.reasons for out in advice.excluded)
        assert advice.candidates_truncated == (len(free) > limit)
        assert advice.excluded_truncated == (len(excluded) > limit)
        for candidate, (_, throws, _, _, needs, co_aging, wear) in zip(
            advice.candidates, free, strict=False
        ):
            assert candidate.points == needs
            assert candidate.energy_penalty == throws - min(entry[1] for entry in free)
            assert candidate.co_aging_penalty == pytest.approx(float(co_aging))
            assert candidate.wear_cost == pytest.approx(float(wear))
        seen.update(ranked=len(free) > 1, cut=len(free) > limit, excluded=bool(excluded))


@pytest.mark.usefixtures("either_method")
def test_tangled_yards():
    seen = Counter()
    for seed in range(400):
        compare(tangle(seed), Random(seed), seen)

    assert min(seen[kind] for kind in ("ranked", "cut", "excluded")) > 100


@pytest.mark.usefixtures("either_method")
def test_loops_whose_routes_share_points():
    # Couplings and overlaps make a route's price depend on the routes before it.
    seen = Counter()
    for seed in range(60):
        luck = Random(seed)
        layout = passing_loops(6, seed=seed)
        for point in luck.sample(layout["points"][2:], 2):
            del point["position"]
            point["coupled"] = luck.choice(["A1", "B1"])
        for signal in luck.sample(layout["signals"], 3):
            signal["overlap"] = 50
        compare(layout, luck, seen)

    assert seen["cut"] > 30
