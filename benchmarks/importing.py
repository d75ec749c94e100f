"""Importing Cologne from OpenStreetMap: one depot, and the whole city. All times are CPU time."""

import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import osmium

from benchmarks.measuring import Figure, best_seconds
from interlock.files import write_file
from interlock.formats.layout_text import layout_yaml
from interlock.importing.geography import BoundingBox
from interlock.importing.importer import Options, import_layout

DEPOT = "6.9016,50.9379,6.9095,50.9415"
PART = "6.80,50.80,6.93,51.10"
ITERATE = "import osmium, sys\nfor _ in osmium.FileProcessor(sys.argv[1]): pass"


class Process(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def python(*arguments: object) -> Process:
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        assert child.stdout
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, command
    return Process(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output)


def depot(source: Path, layout: Path) -> Iterator[Figure]:
    def iterate() -> None:
        for _ in osmium.FileProcessor(source):
            pass

    def import_and_write() -> None:
        imported = import_layout(source, Options(box=BoundingBox.parse(DEPOT)))
        assert not imported.yard.warnings
        write_file(layout, layout_yaml(imported.data, imported.summary.lines()).encode())

    bare, ours = best_seconds(iterate, import_and_write, clock=time.process_time)
    detail = f"{ours:.3f} s to import, check and write, against {bare:.3f} s to iterate"
    yield Figure("a depot against pyosmium", detail, ours / bare, at_most=3)

    command = "-m", "interlock", "import", source, "-o", layout, "--bbox", DEPOT
    rounds = [(python("-c", ITERATE, source).seconds, python(*command).seconds) for _ in range(5)]
    bare, ours = map(min, zip(*rounds, strict=True))
    detail = f"{ours:.2f} s against {bare:.2f} s, each with its start-up"
    yield Figure("the same, as whole processes", detail, ours / bare)


def city(source: Path, layout: Path) -> Iterator[Figure]:
    start_up = python("-m", "interlock", "--version").seconds
    sizes, seconds = [], []
    for cut in (("--bbox", PART), ()):
        imported = python("-m", "interlock", "import", source, "-o", layout, *cut, "--json")
        checked = python("-m", "interlock", "check", layout, "--json")
        counts = json.loads(checked.output)
        sizes.append(counts["points"])
        seconds.append(imported.seconds + checked.seconds - 2 * start_up)
    detail = (
        f"{counts['points']:,} points and {counts['routes']:,} routes; "
        f"import {imported.seconds:.1f} s, check {checked.seconds:.1f} s"
    )
    peak = max(imported.megabytes, checked.megabytes)
    yield Figure("peak memory, all of Cologne", detail, peak, " MB", at_most=2000)
    detail = " and ".join(
        f"{s:.1f} s for {n:,} points" for s, n in zip(seconds, sizes, strict=True)
    )
    power = math.log(seconds[1] / seconds[0], sizes[1] / sizes[0])
    yield Figure("time grows as size to the power", detail, power, "", at_most=1.3)


def figures() -> Iterator[Figure]:
    source = Path(os.environ.get("INTERLOCK_CORPUS", ""), "osm", "cologne-railway.osm.pbf")
    if not source.is_file():
        print("importing: skipped, as INTERLOCK_CORPUS does not name the folder of public layouts")
        return
    with TemporaryDirectory() as folder:
        yield from depot(source, Path(folder, "depot.yaml"))
        yield from city(source, Path(folder, "city.yaml"))
