import io
from datetime import UTC, date, datetime
from pathlib import Path

import pytest
from openpyxl import load_workbook

from interlock import InputError
from interlock.files import write_file
from interlock.tables.writer import csv_text, table_bytes


def test_text_is_not_a_formula_and_numbers_stay_numbers():
    assert csv_text([["=1+1", "@x", "-a", -2.5, "a,b"]]) == "'=1+1,'@x,'-a,-2.5,\"a,b\"\r\n"


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    target = tmp_path / "out.csv"
    target.write_text("old")

    def full_disk(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_file(target, b"new")

    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]


def test_a_csv_table_has_the_mark_that_excel_needs():
    data = table_bytes([["İş", None, date(2024, 3, 1), 7]], ".CSV")

    assert data == "\ufeffİş,,2024-03-01,7\r\n".encode()


def test_an_xlsx_table_keeps_each_kind_of_value():
    noon = datetime(2024, 3, 1, 12, tzinfo=UTC)
    row = ["=1+1", "#N/A", "007", None, date(2024, 3, 1), 2.5, "a\x07", float("inf"), noon]

    (cells,) = load_workbook(io.BytesIO(table_bytes([row], ".xlsx"))).active.rows

    assert [(cell.data_type, cell.value) for cell in cells] == [
        ("s", "=1+1"),
        ("s", "#N/A"),
        ("s", "007"),
        ("n", None),
        ("d", datetime(2024, 3, 1)),
        ("n", 2.5),
        ("s", "a\ufffd"),
        ("s", "inf"),
        ("s", "2024-03-01T12:00:00+00:00"),
    ]


def test_other_kinds_of_table_are_refused():
    with pytest.raises(InputError, match=r"\.csv or \.xlsx, not as '\.ods'"):
        table_bytes([["a"]], ".ods")
