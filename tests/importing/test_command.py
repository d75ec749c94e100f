"""The command: detection, encodings, limits and what it writes."""

import gzip

import pytest
import yaml

from interlock import FileError, load_yard
from interlock.formats.layout_text import layout_yaml
from interlock.importing import importer, json_file, network, xml_file
from tests.importing.samples import SAMPLES, imported, noted
from tests.support import CASES, ROOT, run, run_json


@pytest.mark.parametrize("suffix", ["yaml", "json"])
@pytest.mark.parametrize("sample", SAMPLES)
def test_import_reports_what_check_finds(tmp_path, sample, suffix):
    (tmp_path / "source").write_text(SAMPLES[sample], "utf-8")
    layout = tmp_path / f"yard.{suffix}"

    report = run_json("import", tmp_path / "source", "-o", layout)

    assert report.items() >= run_json("check", layout).items()
    assert (report["id"], report["points"]) == ("yard", 1)


def test_the_summary_is_printed_and_kept_in_the_layout(tmp_path):
    result = run("import", CASES / "short-way.osm", "-o", tmp_path / "yard.yaml")

    for text in (result.stdout, (tmp_path / "yard.yaml").read_text("utf-8")):
        assert "to 2 roads: IN1" in text
        assert "untagged junctions taken for a point (1): 2" in text


def test_a_layout_imports_as_itself(tmp_path):
    run_json("import", ROOT / "yard_layouts/esenler.yaml", "-o", tmp_path / "copy.yaml")

    assert load_yard(tmp_path / "copy.yaml").layout == load_yard("esenler").layout


def test_a_route_table_is_detected(tmp_path):
    (tmp_path / "table").write_text("route,entry,exit,circuits,P1\nA,S1,S2,T1,N\nB,S1,S3,T1,R\n")

    report = run_json("import", tmp_path / "table", "-o", tmp_path / "yard.yaml")

    assert report["source_format"] == "a route table"
    assert list(load_yard(tmp_path / "yard.yaml").routes) == ["A", "B"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1254"])
@pytest.mark.parametrize("sample", ["railml3", "railjson"])
def test_encodings(tmp_path, sample, encoding):
    yard = imported(tmp_path, SAMPLES[sample].encode(encoding)).yard

    assert yard.equipment.points["P"].name == "Giriş"


def test_a_declared_encoding_wins(tmp_path):
    text = SAMPLES["railml3"].replace("UTF-8", "ISO-8859-2").replace("Giriş", "Łódź")

    assert imported(tmp_path, text.encode("iso-8859-2")).yard.equipment.points["P"].name == "Łódź"


def test_names_lose_only_control_characters(tmp_path):
    text = SAMPLES["railjson"].replace("Giriş", "راه\u200cآهن\\t2")

    _, _, yard, summary = imported(tmp_path, text)

    assert yard.equipment.points["P"].name == "راه\u200cآهن 2"
    assert noted(summary.guessed, "control characters") == ["P"]


def test_text_stays_text_on_one_line():
    names = ["007", "1.10", "NO", "null", "a: b, c", "#1", "İ" * 200, "x " * 90 + "y", "*a", "[t1]"]
    layout = {"format": 1, "tracks": [{"id": name, "xy": [[0, 1], [2, 3]]} for name in names]}

    text = layout_yaml(layout)

    assert yaml.safe_load(text) == layout
    assert text.count("\n") == len(names) + 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"<html/>", "begins none of OpenStreetMap"),
        (b'{"trains": []}', "is JSON, but none of"),
        (b'// saved\n{\n "elements": []}', "text before its JSON"),
        (b"<osm/>", "holds no railway track"),
        (gzip.compress(b"<osm/>", mtime=0), "unpack it first"),
        (b'<!DOCTYPE osm [<!ENTITY a "b">]><osm>&a;</osm>', "XML entities"),
        ('<!DOCTYPE osm [<!ENTITY a "b">]><osm>&a;</osm>'.encode("utf-16"), "XML entities"),
        (b"<osm>" * 5000, "not valid XML"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"elements": ' + b"9" * 5000 + b"}", "too many digits"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failed_import_leaves_the_output_untouched(tmp_path, content, cause):
    (tmp_path / "source").write_bytes(content)
    (tmp_path / "yard.yaml").write_text("mine")

    [error] = run_json("import", tmp_path / "source", "-o", tmp_path / "yard.yaml", status=2)[
        "errors"
    ]

    assert cause in error["message"]
    assert error["file"] == str(tmp_path / "source")
    assert (tmp_path / "yard.yaml").read_text() == "mine"


def test_an_external_dtd_is_not_read(tmp_path):
    (tmp_path / "names.dtd").write_text('<!ENTITY name "private">')
    doctype = f'<!DOCTYPE railML SYSTEM "{tmp_path / "names.dtd"}"><railML '
    source = SAMPLES["railml3"].replace("<railML ", doctype).replace("Giriş", "&name;")

    with pytest.raises(FileError, match="XML entities"):
        imported(tmp_path, source)


@pytest.mark.parametrize(
    ("module", "limit", "sample"),
    [
        (importer, "MAX_TEXT_BYTES", "osm"),
        (xml_file, "MAX_TAGS", "osm"),
        (json_file, "MAX_VALUES", "tors"),
        (network, "MAX_ELEMENTS", "railml2"),
    ],
)
def test_limits(tmp_path, monkeypatch, module, limit, sample):
    monkeypatch.setattr(module, limit, 3)

    with pytest.raises(FileError, match="the limit of"):
        imported(tmp_path, SAMPLES[sample])


@pytest.mark.parametrize("box", ["1,2,3", "a,b,c,d", "3,2,1,4", "nan,0,1,1", "0,0,1,91"])
def test_a_bad_box(tmp_path, box):
    result = run("import", CASES / "short-way.osm", "-o", tmp_path / "y.yaml", "--bbox", box)

    assert result.exit_code == 2
    assert "--bbox needs" in result.stderr


def test_the_source_is_not_overwritten(tmp_path):
    (tmp_path / "source").write_text(SAMPLES["osm"], "utf-8")

    assert run("import", tmp_path / "source", "-o", tmp_path / "source").exit_code == 2
    assert (tmp_path / "source").read_text("utf-8") == SAMPLES["osm"]
