"""An export gives the same events however it was saved."""

import random
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from interlock import load_yard
from interlock.errors import FileError
from interlock.formats.event_meanings import StateMeanings
from interlock.formats.events import STATE_COLUMNS, TimeOptions, read_events
from interlock.tables import streams, time_order
from interlock.tables.dates import MONTH_FIRST
from interlock.tables.writer import table_bytes

YARD = load_yard("ladder")
BERLIN = ZoneInfo("Europe/Berlin")
START = datetime(2025, 3, 12, 23, 50, tzinfo=UTC)
CYCLE = [("PM5", "moving"), ("PM5", "R"), ("T1", "occupied"), ("PM5", "N"), ("T1", "clear")]
ROWS = [(START + timedelta(seconds=n // 2 * 16.125), *CYCLE[n % 5]) for n in range(200)]
EVENTS = [(time.timestamp(), element, state) for time, element, state in ROWS]


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    """So that a short file has many."""
    monkeypatch.setattr(streams, "_PIECE", 400)
    monkeypatch.setattr(streams, "_FIRST_PIECE", 200)
    monkeypatch.setattr(time_order, "_RUN", 16)
    monkeypatch.setattr(time_order, "_PIECE", 3)
    monkeypatch.setattr(time_order, "_PIECES_A_STEP", 2)


@pytest.fixture
def read(tmp_path):
    def read(content, zone=UTC, **options):
        file = tmp_path / "events.csv"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        meanings = StateMeanings(YARD).of
        with read_events(file, STATE_COLUMNS, meanings, TimeOptions(zone, **options)) as export:
            read.warnings = [f"{each.line}: {each.message}" for each in export.warnings]
            return [
                (time, change.element, change.state)
                for times, codes in export.order.blocks()
                for time, code in zip(times, codes, strict=True)
                for change in export.meanings[code]
            ]

    return read


def text(spell=datetime.isoformat, rows=ROWS, header="time,element,state", form="{},{},{}"):
    return "\n".join([header, *(form.format(spell(time), *rest) for time, *rest in rows)]) + "\n"


def at(*times):
    return "time,element,state\n" + "".join(f"{time},PM5,N\n" for time in times)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S.%f",
        "%Y-%m-%dT%H:%M:%S.%fZ",
        '"%Y-%m-%d %H:%M:%S,%f"',
        "%d.%m.%Y %H:%M:%S.%f",  # Its order shows only after midnight.
        "%m/%d/%Y %I:%M:%S.%f %p",
        "%d.%m.%y %H.%M.%S.%f",
        "%d-%b-%Y %H:%M:%S:%f UTC",
        " %Y/%m/%d  %H:%M:%S.%f ",
    ],
)
def test_spellings_of_time(read, form):
    assert read(text(lambda time: time.strftime(form))) == EVENTS


@pytest.mark.parametrize(
    "spell",
    [
        lambda time: time.astimezone(BERLIN).isoformat(),
        datetime.timestamp,
        lambda time: round(time.timestamp() * 1000),
        lambda time: time.timestamp() / 86_400 + 25_569,
    ],
    ids=["offset", "seconds", "milliseconds", "serial"],
)
def test_zones_and_numbers(read, spell):
    assert (read(text(spell)), read.warnings) == (EVENTS, [])


@pytest.mark.parametrize(
    ("headings", "form"),
    [
        ("Date;Time", "%Y-%m-%d;%H:%M:%S.%f"),
        ("TARİH;SAAT", "%d.%m.%Y;%H:%M:%S,%f"),
        ("time;date", "%H:%M:%S.%f+00:00;%d.%m.%Y 00:00:00"),
    ],
)
def test_a_column_of_dates(read, headings, form):
    saved = text(lambda t: t.strftime(form), header=f"{headings};element;state", form="{};{};{}")

    assert read(saved) == EVENTS


def test_a_column_of_milliseconds(read):
    saved = text(lambda t: f"{t:%F %T},{t.microsecond // 1000}", header="time,ms,element,state")

    assert read(saved) == EVENTS


@pytest.mark.parametrize(
    "save",
    [
        lambda plain: plain.encode("utf-16"),
        lambda plain: plain.replace("occupied", "MEŞGUL").encode("cp1254"),
        lambda plain: plain.replace(",", "\t").replace("\n", "\r"),
        lambda plain: "sep=|\n" + plain.replace(",", "|") + "\x1a",
        lambda plain: 'Recorder "4", export\n\n' + plain.lower(),
        lambda plain: plain.replace("\n", "\n\n").replace("clear\n", "clear\n,,\n"),
        lambda plain: plain.replace("clear\n", "clear\n\ufefftime,element,state\n"),
        lambda plain: plain.replace("\n", ",\n").replace(",", " , "),
        lambda plain: plain.replace("\n", ',"two\nlines"\n'),
        lambda plain: plain.replace("PM5,R", '"PM5" ,"Reverse"'),
    ],
)
def test_ways_of_saving(read, save):
    assert read(save(text())) == EVENTS
    assert len(read.warnings) <= 1


def test_a_workbook_keeps_fractions_of_a_second(read):
    rows = [(time.replace(tzinfo=None), *rest) for time, *rest in ROWS]

    assert read(table_bytes([("Time", "Element", "State"), *rows], ".xlsx")) == EVENTS


def test_newest_first(read):
    assert (read(text(rows=ROWS[::-1])), read.warnings) == (EVENTS, [])


def test_rows_in_any_order(read):
    rows = ROWS[::2]
    random.Random(1).shuffle(rows)

    assert read(text(rows=rows)) == EVENTS[::2]
    assert "is out of order" in read.warnings[0]


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("night", [datetime(2025, 3, 29, 23), datetime(2025, 10, 25, 23)])
def test_local_times_over_a_change_of_the_clocks(read, night, way):
    times = [night.replace(tzinfo=UTC) + timedelta(minutes=3 * n) for n in range(80)]

    events = read(at(*(f"{time.astimezone(BERLIN):%F %T}" for time in times[::way])), BERLIN)

    assert ([time for time, *_ in events], read.warnings) == ([t.timestamp() for t in times], [])


def test_an_hour_that_is_doubtful_or_was_skipped_gets_a_warning(read):
    read(at("2025-03-30 02:30", "2025-10-26 02:30", "2025-10-26 04:00"), BERLIN)

    skipped, twice = read.warnings
    assert skipped.startswith("2: clocks in Europe/Berlin skipped this time")
    assert twice.startswith("3: is in the hour that came twice on 2025-10-26")


@pytest.mark.parametrize("way", [1, -1])
def test_times_with_no_date_pass_midnight(read, way):
    saved = text(lambda time: f"{time:%T.%f}", ROWS[::way])

    assert read(saved, first_day=START.date()) == EVENTS
    assert "taken as the next day" in read.warnings[0]


def test_a_late_row_from_before_midnight_begins_no_day(read):
    saved = at("23:59:58", "00:00:01", "23:59:59", "00:00:02", "00:00:03")

    events = read(saved, first_day=date(1971, 1, 1))

    assert [time - 366 * 86_400 for time, *_ in events] == [-2, -1, 1, 2, 3]


def test_an_ambiguous_date_needs_its_order(read):
    saved = at("03/04/2025 06:00:00", "03/04/2025 06:00:01")

    with pytest.raises(FileError, match=r"csv:2: time: .* ambiguous.*--day-first[^\n]*$"):
        read(saved)
    assert (
        read(saved, date_order=MONTH_FIRST)[0][0]
        == datetime(2025, 3, 4, 6, 0, 0, 0, UTC).timestamp()
    )


def test_what_is_not_used_is_counted_and_named(read):
    others = [(START, "UPS", f"{n} V") for n in range(3)] + [(START, "PM99", "N")]

    assert read(text(rows=[(START, "PM5", "fault"), *others, *ROWS])) == EVENTS
    assert read.warnings == [
        "2: 1 row is not used; states that show no movement: 'fault' (1)",
        "3: 4 rows are not used; elements that the layout does not have: 'UPS' (3), 'PM99' (1)",
    ]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2025-03-13T00:30:00+00:00,T1,ocupied", "state: .*did you mean 'occupied'"),
        ("2025-03-13T00:30:00+00:00,PM5,1", "state: .*give --tags"),
        ("2025-03-13T00:30:00+00:00,PM5", "state: 'PM5' has no state ''"),
        ("2025-03-13T00:30:00+00:00,PM5,N,7", "has 4 cells"),
        ("2025-02-30T00:30:00+00:00,PM5,N", "time: '2025-02-30' is not a date"),
        ("2025-03-13T00:30:00,PM5,N", "time: has a date but no time zone"),
        ("1899-12-30T00:30:00+00:00,PM5,N", "time: .*not between 1970"),
        ("30:15.2,PM5,N", "time: .*lost its hour"),
        ("soon 00:30:15,PM5,N", "time: 'soon 00:30:15' is not a time"),
        (",PM5,N", "time: is empty"),
        ('2025-03-13T00:30:00+00:00,"PM5,N', "a quote"),
        ("\0", "holds binary data"),
        pytest.param("x" * 300_000, "has a line longer", id="long"),
    ],
)
def test_an_error_far_down_has_its_line_and_cause(read, row, cause):
    with pytest.raises(FileError, match=f"events.csv:202: {cause}"):
        read(text() + row + "\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("time,element,state\n", "no rows below the header"),
        ("time,element\n06:00,PM5\n", "no column 'state'"),
        ("time,element,state\n06:00,W7,N\n", "none to follow.*'W7'"),
    ],
)
def test_a_file_with_no_events_is_refused(read, content, cause):
    with pytest.raises(FileError, match=cause):
        read(content)
