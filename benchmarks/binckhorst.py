"""Kleine Binckhorst, a real yard, filled with units that all arrive before any leaves.

The layout is not shipped: `INTERLOCK_CORPUS` names the folder that has it. Times are CPU time.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict
from itertools import product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

import yaml

from benchmarks.measuring import Figure
from interlock import load_yard
from interlock.planning import Demand, Effort, NoPlanError, Stay, plan_day
from tests.trains.plan_checker import check_plan

LOCATION = "tors/kleine_binckhorst.location.json"
EFFORTS = {"width 32": Effort(width=32, bound=False), "15 s": Effort(15, bound=False)}
POOLS = {"no pool": 0, "five pools": 5, "one pool": 1}
LENGTH = 100
COMPARED = 20
"""The number of units at which throws are also compared."""


def night(units: int, pools: int, seed: int = 0) -> Demand:
    """Five minutes apart. The order of the departures, and each unit's pool, are drawn."""
    random = Random(seed)
    order, own = (random.sample(range(units), units) for _ in range(2))
    stays = [
        Stay(
            f"U{n}",
            72_000 + 300 * n,
            108_000 + 300 * order[n],
            LENGTH,
            pool=f"P{own[n] % pools}" if pools else None,
        )
        for n in range(units)
    ]
    return Demand(stays, ["IN1"], ["OUT1"])


def imported(corpus: Path) -> Any:
    with TemporaryDirectory() as folder:
        path = Path(folder, "yard.yaml")
        command = [
            sys.executable,
            "-m",
            "interlock",
            "import",
            str(corpus / LOCATION),
            "-o",
            str(path),
        ]
        subprocess.run(command, check=True, capture_output=True)
        return yaml.safe_load(path.read_text("utf-8"))


def figures() -> Iterator[Figure]:
    if not (corpus := os.environ.get("INTERLOCK_CORPUS")):
        print("Kleine Binckhorst is left out: set INTERLOCK_CORPUS", file=sys.stderr)
        return
    layout = imported(Path(corpus))
    yard = load_yard(layout)
    places = sum(int(road.length // LENGTH) for road in yard.equipment.roads.values())

    def throws(units: int, pools: int, effort: Effort) -> int | None:
        demand = night(units, pools)
        try:
            plan = plan_day(yard, demand, effort, clock=time.process_time)
        except NoPlanError:
            return None
        printed = json.loads(json.dumps(plan.to_json()))
        check_plan(layout, yard.route_table(), printed, [asdict(stay) for stay in demand.stays])
        return plan.throws

    for (search, effort), (name, pools) in product(EFFORTS.items(), POOLS.items()):
        tried = ((units, throws(units, pools, effort)) for units in range(places, 0, -1))
        units, count = next(pair for pair in tried if pair[1] is not None)
        detail = f"{count} throws; {throws(COMPARED, pools, effort)} for {COMPARED} units"
        yield Figure(f"Kleine Binckhorst, {name}, {search}", detail, units, f" of {places} places")
