"""What is refused before a link connects."""

import re

import pytest

from interlock import load_yard
from interlock.errors import InputError
from interlock.service.links import links_for
from interlock.service.settings import Settings
from tests.field.gateway import LAYOUT

MODBUS, OPCUA = "modbus://127.0.0.1:1", "opc.tcp://127.0.0.1:1"


def links(folder, rows="A,occupied,input:0,1", url=MODBUS, **settings):
    field = "opcua" if "opc" in url else "modbus"
    (folder / "t.csv").write_text("\n".join(["element,state,address,value,device", *rows.split()]))
    usual = {"field": field, f"{field}_url": url, "tags": folder / "t.csv"}
    return links_for(Settings(**usual | settings), [load_yard(LAYOUT)])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,occupied,40001,1", "t.csv:2: A: '40001' is not a Modbus address"),
        ("A,occupied,input:65536,1", "past the last address"),
        ("A,occupied,input:4.1,1", "only a register has several"),
        ("A,occupied,holding:4.16,1", "a register has 0 to 15"),
        ("A,occupied,holding:4.1,2", "holds 0 or 1, and never '2'"),
        ("A,occupied,holding:4,up", "a whole number of 16 bits"),
        ("A,occupied,input:0,1,west B,occupied,input:1,1,east", "no URL is given for the device"),
        ("S1-A.b,request,input:0,1", "input:0 cannot be written"),
        ("S1-A.b,request,holding:0,0", "rests at 0"),
        ("S1-A.b,request,coil:0,1", "has no row to read"),
        ("A,occupied,coil:0,1 S1-A.b,request,COIL:00,1", "would change coil:0, of line 2"),
        ("A,occupied,holding:0.3,1 S1-A.b,request,holding:0,1", "would change holding:0.3"),
        ("S1-A.b,request,coil:0,1 S1-B.b,request,coil:0,1", "is also the request on line 2"),
    ],
)
def test_rows_that_modbus_cannot_serve(rows, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(message)):
        links(tmp_path, rows)


@pytest.mark.parametrize("address", ["PM5", "ns=2", "ns=70000;i=1", "i=9999999999", "g=nothing"])
def test_an_address_that_is_no_node_id(address, tmp_path):
    with pytest.raises(InputError, match=r"t\.csv:2: A: .* is not a node id"):
        links(tmp_path, f"A,occupied,{address},1", OPCUA)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"url": "127.0.0.1:502"}, "a device's URL is modbus://HOST:PORT"),
        ({"url": "modbus://127.0.0.1:99999"}, "a device's URL is"),
        ({"url": f"{MODBUS}/256"}, "unit id from 0 to 255"),
        ({"url": f"{MODBUS},{MODBUS}"}, "a name of its own"),
        ({"url": f"a={MODBUS},b={MODBUS}"}, "has no device; the URLs are for a, b"),
        ({"url": "opc.tcp://me:secret@127.0.0.1"}, "^a URL cannot hold a user or a password$"),
        ({"url": ""}, "set --modbus-url"),
        ({"tags": None}, "needs one --tags"),
        ({"field": "simulated"}, "a tag table is for --field modbus"),
        ({"poll": 2, "link_timeout": 3}, "at least two polls"),
        ({"advisory": True, "request_routes": True}, "give one of them"),
    ],
)
def test_settings_that_cannot_work(settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        links(tmp_path, **settings)


def test_in_advisory_mode_a_link_is_given_no_row_to_write(tmp_path):
    rows = "A,occupied,holding:0.1,1,plc S1-A.b,request,holding:0.2,1,plc"

    for advisory, orders in ((False, 1), (True, 0)):
        [link] = links(tmp_path, rows, advisory=advisory)
        assert [(len(each.read), len(each.orders)) for each in link._wiring] == [(1, orders)]
