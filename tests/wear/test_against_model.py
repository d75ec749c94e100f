"""Random lives of a ledger on a real journal, held at each step to a plain counting model."""

from collections import Counter
from contextlib import closing
from datetime import UTC, date, datetime, time, timedelta
from functools import partial
from itertools import count

from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from interlock import load_yard
from interlock.field.link import Report
from interlock.service import live as live_module
from interlock.service import upkeep
from interlock.service.corrections import carry_history, find_visit, withdraw_visit
from interlock.service.depot import choose_link
from interlock.service.intake import take_reports
from interlock.service.live import LiveYard
from interlock.store.database import Database
from interlock.store.journal import Journal
from interlock.tables.writer import table_bytes
from interlock.wear.health import as_rows
from tests.api.yards import fork
from tests.service.acts import do
from tests.wear import model
from tests.wear.site import HEADINGS, renamed

FIRST_DAY = date(2025, 6, 1)
FIRST_COUNTS = (0, 30)
PLACES = st.sampled_from([0, 0, 1])
AGO = st.sampled_from([0, 1, 2, 3, 5, 400])


def dated(day):
    return None if day is None else FIRST_DAY + timedelta(day)


def noon(day):
    return datetime.combine(dated(day), time(12), UTC)


class Ledger(RuleBasedStateMachine):
    """A place is one of the yard's two points, whatever its id is at the time."""

    numbers = count()

    def __init__(self, database, clock, seen):
        super().__init__()
        self.database, self.clock, self.seen = database, clock, seen
        self.id, self.today = f"yard{next(self.numbers)}", 0
        clock.now = noon(0).timestamp()
        self.ids = ["P1", "P2"]
        self.points = [model.Point(first, 0) for first in FIRST_COUNTS]
        self.left_behind = {}
        self.lies, self.newest_report = ["N", "N"], [-9, -9]

    def start(self):
        layout = fork(self.id, P2={"throws": FIRST_COUNTS[1]})
        yard = load_yard(renamed(renamed(layout, "P1", self.ids[0]), "P2", self.ids[1]))
        self.live = LiveYard(Journal(self.database, self.id), yard)
        do(self.live, partial(choose_link, "simulated" if self.simulated else "external"))

    def report(self, place, position, at=None):
        self.lies[place] = position
        reports = [Report(element=self.ids[place], state=position, time=at)]
        do(self.live, lambda transaction: take_reports(transaction, reports))

    def load_file(self, data):
        return upkeep.load_file(self.live, "test", data, "file", {})[1]

    @initialize(simulated=st.booleans())
    def begin(self, simulated):
        self.simulated = simulated
        self.start()

    @rule(days=st.sampled_from([1, 1, 2, 30]))
    def wait(self, days):
        self.today += days
        self.clock.now = noon(self.today).timestamp()

    @rule(place=PLACES, ago=st.integers(0, 3), times=st.integers(1, 3))
    def throw(self, place, ago, times):
        day = self.newest_report[place] = max(self.today - ago, self.newest_report[place])
        for _ in range(times):
            self.report(place, "R" if self.lies[place] == "N" else "N", noon(day))
            self.points[place].happened.append(model.Throw(day, self.simulated))

    @rule(place=PLACES, work=st.sampled_from(["service", "replacement"]), ago=AGO)
    def visit(self, place, work, ago):
        point, id_, on = self.points[place], self.ids[place], self.today - ago
        before = point.figures()
        warnings = do(self.live, lambda d: upkeep.record_visit(d, id_, work, dated(on), ""))
        entry = self.live.record.seq
        point.happened.append(model.Work(entry, work == "replacement", on, self.today))
        if ago:
            self.check_warned(before, point.figures(), warnings)

    @rule(
        place=PLACES,
        throws=st.none() | st.integers(0, 40),
        more=st.none() | st.integers(0, 500),
        agos=st.tuples(st.none() | AGO, st.none() | AGO),
    )
    def load(self, place, throws, more, agos):
        point, lifetime = self.points[place], None if more is None else (throws or 0) + more
        days = [None if ago is None else self.today - ago for ago in agos]
        cells = self.ids[place], throws, lifetime, *map(dated, days)
        before = point.figures()
        warnings = self.load_file(table_bytes([HEADINGS.split(","), cells], ".csv"))
        point.load(model.File(throws, lifetime, *days, self.today))
        self.check_warned(before, point.figures(), warnings)

    def check_warned(self, before, after, warnings):
        pairs = zip(before[:4], after[:4], strict=True)
        lowered = sum(old is not None and new < old for old, new in pairs)
        assert sum("stays" not in warning.message for warning in warnings) == lowered
        self.seen["lowered"] += lowered
        self.seen["stood"] += len(warnings) - lowered

    @precondition(lambda self: any(point.works() for point in self.points))
    @rule(data=st.data())
    def withdraw(self, data):
        work = data.draw(st.sampled_from([w for point in self.points for w in point.works()]))
        do(
            self.live,
            lambda transaction: withdraw_visit(
                transaction, *find_visit(transaction.record, work.id)
            ),
        )
        for point in self.points:
            point.forget(lambda each: each is work)
        self.seen["withdrawn"] += 1

    @rule()
    def export_and_load(self):
        seq, rows = self.live.record.seq, upkeep.all_health(self.live.record, self.clock.now)
        assert self.load_file(table_bytes(as_rows(rows), ".csv")) == []
        assert self.live.record.seq == seq

    @precondition(lambda self: not self.left_behind)
    @rule(place=PLACES)
    def rename(self, place):
        old, point = self.ids[place], self.points[place]
        self.ids[place], self.lies[place] = f"Q{next(self.numbers)}", "N"
        self.points[place] = model.Point(FIRST_COUNTS[place], self.today)
        self.left_behind[place] = old, point
        self.start()
        alarmed = f"history_left:{old}" in self.live.record.alarms
        assert alarmed == bool(point.happened or point.first_count)

    @precondition(lambda self: self.left_behind)
    @rule()
    def carry(self):
        place, (old, point) = self.left_behind.popitem()
        do(self.live, lambda transaction: carry_history(transaction, old, self.ids[place]))
        self.seen["carried"] += bool(point.happened and self.points[place].happened)
        point.happened += self.points[place].happened
        self.points[place] = point
        assert f"history_left:{old}" not in self.live.record.alarms

    @rule(cleanly=st.booleans())
    def restart(self, cleanly):
        if cleanly:
            self.live.save_snapshot()
        self.start()

    @precondition(lambda self: self.simulated and any(point.days() for point in self.points))
    @rule()
    def turn_real(self):
        self.simulated = False
        self.start()
        for point in [*self.points, *(point for _, point in self.left_behind.values())]:
            point.forget(lambda each: isinstance(each, model.Throw) and each.simulated)
        for place in (0, 1):
            self.report(place, "N")  # The real points have lain as the layout says all along.
        self.seen["turned real"] += 1

    @invariant()
    def figures_are_the_models(self):
        record = self.live.record
        health = {each.id: each for each in upkeep.all_health(record, self.clock.now)}
        for id_, point in zip(self.ids, self.points, strict=True):
            throws, lifetime, serviced, installed, total = point.figures()
            ours, point_record, days = health[id_], record.ledger[id_], point.days()
            assert (ours.throws, ours.lifetime, point_record.total) == (throws, lifetime, total)
            assert (ours.serviced_on, ours.installed_on) == (dated(serviced), dated(installed))
            assert (ours.today, ours.last_throw) == (
                days[self.today],
                noon(max(days)) if days else None,
            )
            assert sorted(visit.id for visit in point_record.visits) == [
                w.id for w in point.works()
            ]
            stored = upkeep.days_of(record, self.live.journal, id_, date.min)
            assert {d.day: d.throws for d in stored} == {str(dated(d)): n for d, n in days.items()}


def test_the_ledger_counts_as_the_model_does(tmp_path, clock, monkeypatch):
    monkeypatch.setattr(live_module, "SNAPSHOT_EVERY", 7)
    monkeypatch.setattr(upkeep, "time", clock)
    seen = Counter()
    quick = settings(
        max_examples=30,
        stateful_step_count=40,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )

    unmet = {"lowered", "stood", "withdrawn", "carried", "turned real"}
    with closing(Database(str(tmp_path / "interlock.db"))) as database:
        # Hypothesis also draws on the constants of whatever has been imported, so what one seed
        # covers depends on the tests that ran before.
        for number in range(1, 9):
            machine = seed(number)(lambda: Ledger(database, clock, seen))
            run_state_machine_as_test(machine, settings=quick)
            if not (unmet := unmet - (+seen).keys()):
                break

    assert not unmet
