"""The point-counters file: what a depot's own records say of each point's use."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from interlock.errors import FileError, InputError, Problem
from interlock.tables.cells import tidy
from interlock.tables.reader import Column, Table, read_table
from interlock.wear.health import HEADINGS
from interlock.wear.ledger import Counts
from interlock.yard.yard import Yard

MAX_COUNT = 10**12


def _column(name: str, english: str, turkish: str, required: bool = False) -> Column:
    return Column(name, (*english.split(", "), *turkish.split(", ")), required)


COLUMNS = (
    _column(
        "point",
        "points, point id, point no, point name, switch, switch id, turnout",
        "makas, makas no, makas adı, makas kodu, makas numarası",
        required=True,
    ),
    _column(
        "throws",
        "throw count, since service, throws since service, throws since last service, operations",
        "atım, atım sayısı, hareket sayısı, manevra sayısı, tanzim sayısı, bakımdan beri",
    ),
    _column(
        "lifetime",
        "lifetime throws, throws lifetime, total, total throws, total operations",
        "toplam, toplam atım, toplam atım sayısı, toplam hareket, toplam hareket sayısı, "
        "toplam manevra, toplam tanzim, ömür boyu",
    ),
    _column(
        "serviced_on",
        "serviced, last service, last serviced, service date, last service date, last maintenance",
        "bakım tarihi, son bakım, son bakım tarihi",
    ),
    _column(
        "installed_on",
        "installed, install date, installation date, date installed, commissioned",
        "montaj, montaj tarihi, kurulum, kurulum tarihi, devreye alma tarihi",
    ),
)


@dataclass(frozen=True)
class Counter:
    """None where the file does not say."""

    point: str
    """The point's id in the yard."""
    since_service: int | None
    lifetime: int | None
    serviced_on: date | None
    installed_on: date | None
    line: int | None = field(default=None, compare=False)

    @property
    def counts(self) -> Counts:
        return Counts(self.since_service, self.lifetime, self.serviced_on, self.installed_on)


def read_counters(
    data: bytes, file: str, yard: Yard, today: date, held: Mapping[str, Counts] | None = None
) -> tuple[list[Counter], list[Problem]]:
    """The counters in the file's order, and warnings. Raises `FileError` with every error.

    A row that repeats what the ledger has `held` for its point is never at fault.
    """
    table = _table(data, file)
    values = [column.name for column in COLUMNS if not column.required]
    if not any(name in table for name in values):
        message = f"needs at least one of the columns {', '.join(values)}"
        table.refuse(message, table.header_line)

    counters = []
    points = _points(table, yard)
    rows = map(
        Counts,
        table.whole_numbers("throws"),
        table.whole_numbers("lifetime"),
        table.dates("serviced_on"),
        table.dates("installed_on"),
    )
    for line, point, counts in zip(table.lines, points, rows, strict=True):
        if not (held and point and held.get(point) == counts):
            for column, fault in _faults(counts, today):
                table.refuse(fault, line, column)
        if point is not None:
            counters.append(Counter(point, *counts, line))
    return counters, table.check()


def _table(data: bytes, file: str) -> Table:
    """The other columns of our own export get no warning."""
    with suppress(FileError):
        table = read_table(data, file, COLUMNS, keep_others=True)
        if set(table.others) == set(HEADINGS) - {column.name for column in COLUMNS}:
            return table
    return read_table(data, file, COLUMNS)


def _points(table: Table, yard: Yard) -> list[str | None]:
    points: list[str | None] = []
    first_lines: dict[str, int] = {}
    # Cells are tidied, so an export can spell an id otherwise than the layout does.
    ids = {tidy(id_): id_ for id_ in yard.equipment.points} | {p: p for p in yard.equipment.points}
    for line, text in zip(table.lines, table.texts("point"), strict=True):
        point = None
        try:
            point = yard.names.point(ids.get(text, text[:200])).id if text else None
        except InputError as error:
            table.refuse(str(error), line)
        if point is not None and first_lines.setdefault(point, line) != line:
            table.refuse(f"is already on line {first_lines[point]}", line, point)
        points.append(point)
    return points


def _faults(counts: Counts, today: date) -> Iterator[tuple[str, str]]:
    """Each column that is at fault in a row, and why."""
    throws, lifetime, serviced_on, installed_on = counts
    for name, count in (("throws", throws), ("lifetime", lifetime)):
        if count is not None and not 0 <= count <= MAX_COUNT:
            why = "is negative" if count < 0 else f"is above the limit of {MAX_COUNT:,}"
            yield name, f"{count} {why}"
    for name, day in (("serviced_on", serviced_on), ("installed_on", installed_on)):
        if day and day > today:
            yield name, f"{day} is in the future; today is {today}"
    if throws is not None and lifetime is not None and 0 <= lifetime < throws <= MAX_COUNT:
        yield "lifetime", f"{lifetime} is below the {throws} throws since the last service"
