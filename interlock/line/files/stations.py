"""The line file: a row for each station in order, with the section from it to the next."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from interlock.errors import Problem
from interlock.line.files import reading
from interlock.line.model import Headways, Line, Section, Station
from interlock.tables.cells import plain, shown
from interlock.tables.reader import Column, Table

MAX_STATIONS = 100

STATION = Column("station", ("stop", "stop name", "istasyon"), required=True)
_HEADWAYS = {f"{name}_headway": name for name in ("crossing", "entry", "exit")}
_SECTION_COLUMNS = (
    Column("double", ("double track", "çift hat")),
    Column("blocks_km"),
    *map(Column, _HEADWAYS),
)
_DOUBLE = {"yes", "y", "true", "1", "x", "evet", "double"}
_SINGLE = {"no", "n", "false", "0", "", plain("hayır"), "single"}


def read_line(
    path: Path, headways: Headways, *, needs_km: bool = False
) -> tuple[Line, list[Problem]]:
    columns = (
        STATION,
        Column("km", ("chainage", "kilometre"), required=needs_km),
        Column("tracks", ("yol sayısı",)),
        Column("loop", ("loop m", "loop length")),
        *_SECTION_COLUMNS,
    )
    table = reading.open_table(path, columns, MAX_STATIONS)
    if "km" in table:
        table.required.add("km")
    stations = tuple(
        map(
            Station,
            reading.unique_texts(table, "station"),
            reading.counts(table, "tracks", 1, 20),
            reading.numbers(table, "loop", 0, reading.MAX_METRES),
        )
    )
    onward = map(
        Section,
        [*_lengths(table), None],
        _doubles(table),
        reading.numbers(table, "blocks_km", 0.01, reading.MAX_KM),
        _headways(table, headways),
    )
    table.check()
    *sections, beyond = onward
    if plain(stations[-1].name) in ("total", "toplam"):
        table.refuse("a row of totals would count as a station; remove it", table.lines[-1])
    elif not sections:
        table.refuse("a line needs at least two stations", table.lines[0])
    elif beyond != Section(headways=headways):
        table.warn("no section follows the last station, so its values are unused", table.lines[-1])
    return Line(stations, tuple(sections)), table.check()


def _lengths(table: Table) -> list[float | None]:
    posts = reading.numbers(table, "km", -reading.MAX_KM, reading.MAX_KM)
    steps = [None if a is None or b is None else round(b - a, 6) for a, b in pairwise(posts)]
    way = next(filter(None, steps), 1)
    for line, step in zip(table.lines[1:], steps, strict=True):
        if step is not None and step * way <= 0:
            table.refuse("must rise or fall all along the line; list stations in order", line, "km")
    return [step and abs(step) for step in steps]


def _doubles(table: Table) -> list[bool]:
    words = table.texts("double")
    for line, word in zip(table.lines, words, strict=True):
        if word and plain(word) not in _DOUBLE | _SINGLE:
            table.refuse(f"{shown(word)} is not yes or no", line, "double")
    return [plain(word or "") in _DOUBLE for word in words]


def _headways(table: Table, default: Headways) -> list[Headways]:
    given = {name: reading.durations(table, column) for column, name in _HEADWAYS.items()}
    return [
        replace(
            default, **{n: span for n, spans in given.items() if (span := spans[row]) is not None}
        )
        for row in range(len(table.rows))
    ]
