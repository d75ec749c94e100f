from datetime import datetime, time, timedelta

import pytest

from interlock.tables.cells import CellError, number, proven_marks
from interlock.tables.times import clock_text, seconds_of


@pytest.mark.parametrize(
    ("cell", "clock"),
    [
        *((text, "05:10") for text in ("5:10", "05.10", "0510", "5h10", "05:10:00", "5:10 AM")),
        *((text, "17:10") for text in ("5:10 pm", "5:10\u202fP.M.", "ÖS 5:10")),
        ("12:05 AM", "00:05"),
        ("25:10:30", "25:10:30"),
        (time(5, 9, 59, 999_900), "05:10"),
        (timedelta(hours=25, minutes=10), "25:10"),
        (datetime(1900, 1, 1, 1, 10), "25:10"),
    ],
)
def test_spellings_of_a_time(cell, clock):
    assert clock_text(seconds_of(cell)) == clock


@pytest.mark.parametrize("cell", ["5", "5:61", "13:00 PM", "soon", 6.15, datetime(2026, 1, 1, 5)])
def test_what_is_not_a_time(cell):
    with pytest.raises(CellError, match=r"HH:MM|time alone"):
        seconds_of(cell)


@pytest.mark.parametrize(
    ("column", "values"),
    [
        (["2,5", "1.250", 3], [2.5, 1250, 3]),
        (["3 237,857"], [3237.857]),
        (["2.5", "1.250"], [2.5, 1.25]),
        (["2855,088", "-0,125", "1e3"], [2855.088, -0.125, 1000]),
    ],
)
def test_a_column_settles_its_decimal_mark(column, values):
    assert [number(cell, proven_marks(column)) for cell in column] == values


def test_a_number_that_nothing_settles_is_refused():
    with pytest.raises(CellError, match=r"write 1\.2500 or 1250"):
        number("1.250", set())
