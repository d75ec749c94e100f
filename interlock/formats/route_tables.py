"""Reading a route table, and making a layout without track of it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from interlock.errors import FileError, Problem
from interlock.tables.cells import plain, shown
from interlock.tables.reader import Column, Table, load_table
from interlock.yard.declared import is_track_end
from interlock.yard.layout import FORMAT, Position
from interlock.yard.order import natural_key
from interlock.yard.parsing import parse_layout
from interlock.yard.yard import Yard

COLUMNS = (
    Column("route", ("route id", "route name", "id", "güzergâh", "güzergâh no", "rota"), True),
    Column("entry", ("entry signal", "from", "start", "giriş", "giriş sinyali", "başlangıç"), True),
    Column("exit", ("exit signal", "to", "end", "çıkış", "çıkış sinyali", "bitiş"), True),
    Column("circuits", ("track circuits", "tracks", "sections", "ray devreleri", "devreler"), True),
    Column("points", ("switches", "point positions", "makaslar", "makas konumları")),
    Column("flank", ("flank points", "flank protection", "yan koruma")),
    Column("overlap", ("overlap circuits", "emniyet mesafesi")),
    Column("approach", ("approach circuits", "yaklaşım")),
    Column("road", ("yol",)),
    Column("road circuits", ("yol devreleri",)),
    Column("point circuits", ("makas devreleri",)),
)

_LIES: dict[str, Position] = {"n": "N", "normal": "N", "duz": "N"}
_LIES |= {"r": "R", "reverse": "R", "ters": "R", "sapan": "R"}
_NOTHING = ("-", "--", "–", "—")
_QUOTED = r'"(?:[^"]|"")*"'
_WORD = re.compile(rf'(?:{_QUOTED}|[^\s,;"])+')
_PAIR = re.compile(rf'({_QUOTED}|[^"]+)[:=]({_QUOTED}|[^":=]+)')


@dataclass
class TableRoute:
    """A row of a route table."""

    line: int
    id: str
    entry: str
    exit: str
    road: str | None
    points: dict[str, Position]
    circuits: list[str]
    flank: list[str]
    overlap: list[str]
    approach: list[str]
    road_circuits: list[str]
    point_circuits: dict[str, str]


@dataclass
class RouteTable:
    routes: list[TableRoute]
    points: list[str]
    """With those that have a column but that no route needs."""
    columns: set[str]
    """Which of `COLUMNS` the file has."""
    warnings: list[Problem]


def read_route_table(path: Path) -> RouteTable:
    """Raises `FileError` with every error."""
    table = load_table(path, COLUMNS, keep_others=True)
    by_column = _point_columns(table)
    texts = {column.name: table.texts(column.name) for column in COLUMNS}
    first_lines: dict[str, int] = {}
    routes = []
    for index, line in enumerate(table.lines):
        row = _RouteRow(table, line, {name: cells[index] or "" for name, cells in texts.items()})
        for point, lies in by_column.items():
            if lie := lies[index]:
                row.points[point] = lie
        route = row.route()
        if route.id and first_lines.setdefault(route.id, line) != line:
            table.refuse(f"is already on line {first_lines[route.id]}", line, route.id)
        routes.append(route)
    points = {*by_column, *(point for route in routes for point in route.points)}
    columns = {column.name for column in COLUMNS if column.name in table}
    return RouteTable(routes, sorted(points, key=natural_key), columns, table.check())


def _point_columns(table: Table) -> dict[str, list[Position | None]]:
    """Any other column is a point's, unless it holds remarks and nothing like a position."""
    columns = {}
    for heading in table.others:
        cells = [cell if cell not in _NOTHING else None for cell in table.texts(heading)]
        lies = [_LIES.get(plain(cell or "")) for cell in cells]
        if not any(lies) and any(len(cell or "") > 3 for cell in cells):
            table.warn("this column holds no N or R, so it is not used", table.header_line, heading)
            continue
        for line, cell, lie in zip(table.lines, cells, lies, strict=True):
            if cell and not lie:
                table.refuse(f"{shown(cell)} is no position; write N, R or -", line, heading)
        columns[heading] = lies
    return columns


class _RouteRow:
    def __init__(self, table: Table, line: int, cells: dict[str, str]) -> None:
        self.table, self.line, self.cells = table, line, cells
        self.points: dict[str, Position] = {}

    def route(self) -> TableRoute:
        for word in self._words("points"):
            self._take_point(word, "points")
        flank = [
            _unquoted(word) if _unquoted(word) in self.points else self._take_point(word, "flank")
            for word in self._words("flank")
        ]
        homes = (self._pair(word, "point circuits", "T5") for word in self._words("point circuits"))
        return TableRoute(
            line=self.line,
            id=self.cells["route"],
            entry=self.cells["entry"],
            exit=self.cells["exit"],
            road=self.cells["road"] if self.cells["road"] not in ("", *_NOTHING) else None,
            points=self.points,
            circuits=self._names("circuits"),
            flank=flank,
            overlap=self._names("overlap"),
            approach=self._names("approach"),
            road_circuits=self._names("road circuits"),
            point_circuits=dict(filter(None, homes)),
        )

    def _take_point(self, word: str, column: str) -> str:
        if not (pair := self._pair(word, column, "N")):
            return word
        point, text = pair
        if not (lie := _LIES.get(plain(text))):
            self.table.refuse(f"{shown(word)} gives no position; write N or R", self.line, column)
        elif self.points.setdefault(point, lie) != lie:
            self.table.refuse("is needed both N and R", self.line, point)
        return point

    def _pair(self, word: str, column: str, example: str) -> tuple[str, str] | None:
        if pair := _PAIR.fullmatch(word):
            return _unquoted(pair[1]), _unquoted(pair[2])
        self.table.refuse(f"{shown(word)} is not like PM5:{example}", self.line, column)
        return None

    def _names(self, column: str) -> list[str]:
        return list(map(_unquoted, self._words(column)))

    def _words(self, column: str) -> list[str]:
        text = self.cells[column]
        if text.count('"') % 2:
            self.table.refuse('a quote (") is left open', self.line, column)
        elif '"' not in text:
            text = re.sub(r" ?([:=]) ?", r"\1", " ".join(text.split()))
        return [] if text in _NOTHING else _WORD.findall(text)


def _unquoted(word: str) -> str:
    return word[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, word) else word


def layout_from_table(path: Path) -> tuple[dict[str, Any], list[Problem]]:
    """A valid layout as plain data, and warnings. Raises `FileError` with the table's lines."""
    table = read_route_table(path)
    roads = _named_roads(table.routes)
    notes = []
    if "road" not in table.columns and (roads := _guessed_roads(table)):
        notes.append(f"circuits that tell alternative routes apart became roads: {' '.join(roads)}")
    if table.points:
        notes.append("a table has no lies or ages, so every point starts N with 0 throws")

    errors: list[Problem] = []
    layout = {
        "format": FORMAT,
        "id": path.stem.strip()[:200] or "yard",
        "points": list(_points(table, errors)),
        "signals": list(_signals(table.routes, roads)),
        "roads": [{"id": road, "circuits": circuits} for road, circuits in roads.items()],
        "routes": list(map(_declaration, table.routes)),
    }
    try:
        Yard(parse_layout(layout))
    except FileError as error:
        errors += (replace(p, line=_line_of(p, table.routes)) for p in error.problems)
    if errors:
        errors.sort(key=lambda problem: problem.line or 0)
        raise FileError(replace(problem, file=str(path)) for problem in errors)
    warnings = [*table.warnings, *(Problem(note, file=str(path)) for note in notes)]
    return {key: value for key, value in layout.items() if value}, warnings


def _declaration(route: TableRoute) -> dict[str, Any]:
    keys = ("id", "entry", "exit", "road", "points", "flank", "circuits", "overlap")
    return {key: value for key in keys if (value := getattr(route, key))}


def _points(table: RouteTable, errors: list[Problem]) -> Iterator[dict[str, str]]:
    homes: dict[str, str] = {}
    for route in table.routes:
        for point, circuit in route.point_circuits.items():
            if point not in route.points:
                message = "has a circuit here, but is not one of this route's points"
                errors.append(Problem(message, point, line=route.line))
            elif homes.setdefault(point, circuit) != circuit:
                message = f"lies on {circuit} here, and on {homes[point]} in an earlier row"
                errors.append(Problem(message, point, line=route.line))
    for point in table.points:
        yield {"id": point, "circuit": homes[point]} if point in homes else {"id": point}


def _signals(routes: list[TableRoute], roads: dict[str, list[str]]) -> Iterator[dict[str, Any]]:
    approaches: dict[str, dict[str, None]] = {route.entry: {} for route in routes}
    arriving: defaultdict[str, list[TableRoute]] = defaultdict(list)
    for route in routes:
        approaches[route.entry] |= dict.fromkeys(route.approach)
        arriving[route.exit].append(route)
        if not is_track_end(route.exit) and route.exit != route.road:
            approaches.setdefault(route.exit, {})
    for signal in sorted(approaches, key=natural_key):
        # Trains that end in a road, all on one circuit, wait at their exit signal there.
        berths = {r.circuits[-1] if r.road and r.circuits else "" for r in arriving[signal]}
        berth = list(filter(None, berths)) if len(berths) == 1 else []
        approach = list(approaches[signal]) or berth
        yield {"id": signal, "approach": approach} if approach else {"id": signal}


def _named_roads(routes: list[TableRoute]) -> dict[str, list[str]]:
    roads: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for route in routes:
        if route.road:
            roads[route.road] |= dict.fromkeys(route.road_circuits or route.circuits[-1:])
    return {road: list(roads[road]) for road in sorted(roads, key=natural_key)}


def _guessed_roads(table: RouteTable) -> dict[str, list[str]]:
    """Where a table lists no point circuits, alternatives differ by the road that they run over."""
    points = set(table.points)
    alternatives: defaultdict[tuple[str, str], list[list[str]]] = defaultdict(list)
    for route in table.routes:
        if not route.point_circuits and points.isdisjoint(route.circuits):
            alternatives[route.entry, route.exit].append(route.circuits)
    roads, taken = {}, set[str]()
    for ways in alternatives.values():
        uses = Counter(circuit for way in ways for circuit in way)
        for way in ways if len(ways) > 1 else ():
            if (own := [c for c in way if uses[c] == 1]) and taken.isdisjoint(own):
                roads["-".join(dict.fromkeys((own[0], own[-1])))] = own
                taken.update(own)
    return roads


def _line_of(problem: Problem, routes: list[TableRoute]) -> int | None:
    """The line of the route at fault, or the first that names the thing at fault."""
    match problem.where:
        case ("routes", int(index), *_):
            return routes[index].line
    lines = (r.line for r in routes if problem.element in (r.entry, r.exit, r.road, *r.points))
    return next(lines, None) if problem.element else None
