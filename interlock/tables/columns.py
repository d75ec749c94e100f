"""A table that has been found in a file: its columns' values, and what is wrong with them."""

from collections.abc import Callable
from datetime import date
from typing import TypeVar

from interlock.errors import FileError, Problem
from interlock.tables.cells import (
    CellError,
    decimal_marks,
    is_placeholder,
    number,
    proven_marks,
    shown,
    text_of,
    whole_number,
)
from interlock.tables.dates import date_of, date_orders, has_short_year
from interlock.tables.moments import Moment, day_part, moment_of
from interlock.tables.sheets import EXCEL_EPOCH, Cell, Row
from interlock.tables.times import seconds_of

MAX_ERRORS = 500

_T = TypeVar("_T")


class Table:
    """A user's table. It is read by column, as a cell's meaning can depend on the others there.

    A column has a value for each of `lines`: None where the cell is empty or at fault, or the
    file lacks the column. Errors gather until `check`, so that a user sees them all at once.
    """

    def __init__(self, file: str, header_line: int, epoch: date = EXCEL_EPOCH) -> None:
        self.file = file
        self.header_line = header_line
        self.rows: list[Row] = []
        self.places: dict[str, int] = {}
        self.others: list[str] = []
        """Headings that name no known column, if they were kept. They read like any other."""
        self.required: set[str] = set()
        self.epoch = epoch
        self._errors: list[Problem] = []
        self._warnings: list[Problem] = []

    def __contains__(self, name: str) -> bool:
        return name in self.places

    @property
    def lines(self) -> list[int]:
        return [row.line for row in self.rows]

    def texts(self, name: str) -> list[str | None]:
        return self._read(name, self._cells(name), text_of)

    def whole_numbers(self, name: str) -> list[int | None]:
        cells = self._without_placeholders(name)
        marks = decimal_marks(cells)
        return self._read(name, cells, lambda cell: whole_number(cell, marks))

    def numbers(self, name: str) -> list[float | None]:
        cells = self._without_placeholders(name)
        marks = proven_marks(cells)
        return self._read(name, cells, lambda cell: number(cell, marks))

    def times(self, name: str) -> list[int | None]:
        """Seconds from the day's first midnight."""
        return self._read(name, self._without_placeholders(name), seconds_of)

    def dates(self, name: str) -> list[date | None]:
        cells = self._without_placeholders(name)
        orders = date_orders(cells)
        days = self._read(name, cells, lambda cell: date_of(cell, orders, self.epoch))
        self._warn_of_short_years(name, cells, days)
        return days

    def moments(self, name: str) -> list[Moment | None]:
        """Times, each with its date if the cell gives one."""
        cells = self._without_placeholders(name)
        written = list(map(day_part, cells))
        orders = date_orders(written)
        moments = self._read(name, cells, lambda cell: moment_of(cell, orders, self.epoch))
        self._warn_of_short_years(name, written, [m.day if m else None for m in moments])
        return moments

    def _warn_of_short_years(self, name: str, cells: list[Cell], days: list[date | None]) -> None:
        for row, cell, day in zip(self.rows, cells, days, strict=True):
            if day and has_short_year(cell):
                message = f"years have two digits, so {shown(cell)} is read as {day}"
                self.warn(message, row.line, name)
                break

    def refuse(self, message: str, line: int | None = None, element: str | None = None) -> None:
        if len(self._errors) == MAX_ERRORS:
            last = Problem(f"has more errors than these {MAX_ERRORS}", file=self.file)
            raise FileError([*_in_order(self._errors), last])
        self._errors.append(Problem(message, element, file=self.file, line=line))

    def warn(self, message: str, line: int | None = None, element: str | None = None) -> None:
        self._warnings.append(Problem(message, element, file=self.file, line=line))

    def check(self) -> list[Problem]:
        """Raise `FileError` with the errors so far, or else return the warnings."""
        if self._errors:
            raise FileError(_in_order(self._errors))
        return _in_order(self._warnings)

    def _cells(self, name: str) -> list[Cell]:
        if (place := self.places.get(name)) is None:
            return [""] * len(self.rows)
        return [row.cells[place] if place < len(row.cells) else "" for row in self.rows]

    def _without_placeholders(self, name: str) -> list[Cell]:
        cells = self._cells(name)
        for row, cell in zip(self.rows, cells, strict=True):
            if is_placeholder(cell):
                self.warn(f"{shown(cell)} and its like are read as empty", row.line, name)
                break
        return ["" if is_placeholder(cell) else cell for cell in cells]

    def _read(self, name: str, cells: list[Cell], parse: Callable[[Cell], _T]) -> list[_T | None]:
        values: list[_T | None] = [None] * len(cells)
        for index, (row, cell) in enumerate(zip(self.rows, cells, strict=True)):
            try:
                if cell != "":
                    values[index] = parse(cell)
                elif name in self.required:
                    raise CellError("is empty")
            except CellError as error:
                self.refuse(str(error), row.line, name)
        return values


def _in_order(problems: list[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda problem: problem.line or 0)
