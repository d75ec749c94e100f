"""The shipped day, watched over Modbus, with no correction by hand."""

import threading

from interlock.formats.demand import demand_rows
from interlock.tables.writer import table_bytes
from sim.mock.bits import input_images, tag_rows, tag_table
from sim.mock.playback import Playback
from sim.mock.plc import serving_inputs
from sim.mock.shadow import has_read_the_field
from tests.mock.days import shipped_day
from tests.serving import Service, eventually

POLL = 0.01


class InStep:
    """Shows each poll the day's next moment, so that a slow machine misses none."""

    def __init__(self, day):
        self.images, self.shown = input_images(day), 0
        self.begun, self.ended = threading.Event(), threading.Event()

    def __call__(self):
        if self.shown + 1 == len(self.images):
            self.ended.set()
        elif self.begun.is_set():
            self.shown += 1
        return self.images[self.shown].inputs


def test_every_move_of_the_shipped_day_is_seen_over_modbus(tmp_path):
    day = shipped_day()
    plc, tags = InStep(day), tmp_path / "tags.csv"
    tags.write_bytes(table_bytes(tag_table(day.yard), ".csv"))
    settings = {"field": "modbus", "tags": tags, "poll": POLL, "link_timeout": 120}

    with (
        serving_inputs(plc, len(tag_rows(day.yard)), port=0) as url,
        Service(tmp_path, day.yard.id, "--advisory", modbus_url=url, **settings) as service,
    ):
        yard = service.yard(day.yard.id)
        eventually(lambda: has_read_the_field(yard.get("/state").json()))
        today, stays = Playback(day, speed=1e6, hold=POLL).begin(wait=0)
        gates = {"from": "GATE_IN", "to": "GATE_OUT", "move_seconds": 0, "width": 1}
        table = table_bytes(demand_rows(stays), ".csv")
        yard.put("/day", params=gates | {"date": str(today)}, content=table).raise_for_status()
        plc.begun.set()
        assert plc.ended.wait(600)

        true = [(move.train, move.start, move.to, move.road, move.throws) for move in day.moves]
        stabled = {move.train: move.road for move in day.moves}

        def caught_up():
            moves = yard.get("/moves", params={"limit": 1000}).json()["moves"]
            trains = yard.get("/trains").json()
            assert [(m["train"], m["from"], m["to"], m["road"], m["throws"]) for m in moves] == true
            assert {train["train"]: train["road"] for train in trains} == stabled
            assert [each for each in (*moves, *trains) if not each["certain"]] == []
            return True

        eventually(caught_up, 120)
        assert yard.get("/state").json()["alarms"] == []
