"""From a field's reports alone to the saving."""

from datetime import UTC, datetime
from itertools import count, pairwise

from interlock import load_yard
from interlock.yard.routes import circuits_along
from tests.api.forked import external
from tests.api.yards import read, throws


def test_three_trains_that_come_and_go(tmp_path):
    ladder, clock = load_yard("ladder"), count(1_750_000_000, 10)
    with external(tmp_path, "ladder", advisory=True) as service:
        yard = service.yard("ladder")
        before = sum(throws(yard).values())

        def run(start, to, road, *, stays):
            ways = read(yard, "/recommendations", **{"from": start, "to": to})["candidates"]
            way = next(way for way in ways if road in (None, way["road"]))
            routes = [ladder.routes[id_] for id_ in way["routes"]]
            circuits = [c.id for c in (routes[0].entry.circuit, *circuits_along(*routes))]
            changes = [(f"point:{point}", at) for point, at in way["points"].items()]
            changes.append((f"circuit:{circuits[0]}", "occupied"))
            for left, entered in pairwise(circuits):
                changes += (f"circuit:{entered}", "occupied"), (f"circuit:{left}", "clear")
            changes += [] if stays else [(f"circuit:{circuits[-1]}", "clear")]
            reports = [
                {"element": e, "state": s, "time": datetime.fromtimestamp(t, UTC).isoformat()}
                for (e, s), t in zip(changes, clock, strict=False)
            ]
            assert yard.post("/reports", json=reports).is_success
            return way is ways[0]

        roads = ["R5", "R1", "R3"]
        as_advised = [run("WEST", "any", road, stays=True) for road in roads]
        for road in roads:
            run(f"S{road[1]}", "EAST", None, stays=False)
        saving = read(yard, "/savings")

        assert (saving["moves"], saving["left_out"]) == (6, 0)
        assert saving["throws"] == saving["log"]["throws"] == sum(throws(yard).values()) - before
        assert (saving["choices"], saving["choices_as_advised"]) == (3, sum(as_advised))
        assert saving["saved"] > 0
