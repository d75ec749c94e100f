"""Random days of the real service: its queue, restarts, a lost link, bad reports and clocks."""

import os
from collections import Counter
from contextlib import ExitStack, closing
from itertools import count
from random import Random

import pytest
from sqlalchemy import event

from interlock.service import live, runner
from interlock.store.database import Database
from tests.safety import yards
from tests.safety.checker import UnsafeError
from tests.safety.happenings import TROUBLES, may_command
from tests.safety.mutants import SERVICE_MUTANTS
from tests.safety.mutation import mutated
from tests.safety.served import ServedRailway
from tests.service.stepped import Clock

DAYS = int(os.environ.get("SAFETY_DAYS", "24"))
STEPS = 100
NO_WAITING = "PRAGMA synchronous = OFF"
YEAR = 365 * 86_400
LAYOUTS = [
    yards.THROUGH,
    yards.OVERLAP,
    yards.ROAD,
    yards.with_rules(yards.LADDER, max_moving_points=1),
    yards.CHAIN,
    yards.DISTANT_FLANK,
]


@pytest.fixture
def run_day(tmp_path, monkeypatch):
    numbers = count()

    def run_day(seed):
        random, clock = Random(seed), Clock()
        for module in (live, runner):
            monkeypatch.setattr(module, "time", clock)
        layout = LAYOUTS[seed % len(LAYOUTS)] | {"id": f"day{next(numbers)}"}
        railway = ServedRailway(layout, database, clock, random)
        try:
            for _ in range(STEPS):
                take_a_step(railway, random)
        finally:
            railway.service.kill()
        return railway.seen

    with closing(Database(str(tmp_path / "days.db"))) as database:
        # No power is cut here, so commits need not wait for the disk.
        event.listen(database.engine, "checkout", lambda db, *_: db.execute(NO_WAITING))
        yield run_day


def take_a_step(railway, random):
    """Each kind of trouble is likeliest at the moments when it can do most harm."""
    world, shown = railway.world, railway.shown
    possible = railway.possible()

    def any_of(*words):
        names = [name for name in possible if name.startswith(words)]
        return possible[random.choice(names)] if names else None

    def ask():
        start = random.choice(list(railway.plan.signals))
        to = random.choice([row["exit"] for row in railway.table if row["entry"] == start])
        (railway.set_route if random.random() < 0.2 else railway.enqueue)(start, to)

    def take_back():
        railway.take_back(random.choice(["cancel", "emergency"]), random.choice(shown.holds).route)

    def clock():
        if railway.field_error > YEAR / 2:
            railway.step_clock("both", -YEAR)
        else:
            steps = [("field", -60), ("field", -3600), ("service", -3600), ("both", YEAR)]
            railway.step_clock(*random.choice(steps))

    def outage():
        how = random.choice(["restart", "silence"])
        railway.outage(how, moves=random.randrange(7), batches=random.choice([1, 1, 3]))

    def dropout():
        railway.let(flicker)
        railway.play(f"mend {flicker.name}")

    move, entry, flicker = railway.next_move(), any_of("enter"), any_of("flicker")
    turn, stray = any_of("turn", "back"), next(railway.strays(), None)
    trouble, mending = any_of(*TROUBLES, "jump"), any_of("mend")
    at_stake = 8 if any_of("pass") else 1
    waiting = len(railway.queue)
    weights = {
        ask: may_command(railway.plan, world) and (3 if shown.holds or waiting else 40),
        take_back: shown.holds and (1 if move or not world.trains else 4),
        lambda: railway.withdraw(random.choice(railway.queue)): waiting**2,
        lambda: railway.let(move, refused_first=random.random() < 0.1): move and 30,
        lambda: railway.let(entry): entry and (8 if world.trains else 40),
        lambda: railway.let(turn): turn and 1,
        lambda: railway.let(stray): stray and len(world.trains) < 2 and 5,
        lambda: railway.let(trouble): trouble and 2,
        lambda: railway.let(mending): mending and 10,
        lambda: railway.wait(5 if move else random.choice([5, 5, 5, 60])): 2 if move else 12,
        lambda: railway.reorder(moves=random.choice([2, 3])): move and 3,
        dropout: flicker and (6 if waiting or shown.holds else 1),
        outage: 1.5 * at_stake,
        clock: 0.7 * at_stake,
        railway.repeat: 1,
        railway.straggle: 1,
        railway.renumber: 0.5,
    }
    random.choices(list(weights), [weight or 0 for weight in weights.values()])[0]()


def test_the_service_is_safe_through_a_troubled_day(run_day):
    seen = sum(map(run_day, range(DAYS)), Counter())

    wanted = {"set from the queue", "restart", "silence", "passed unseen", "flicker", "clock"}
    wanted |= {"ignored as late", "ignored as repeated", "reordered", "refused", "renumbered"}
    wanted |= {"pass", "stray", "released behind a train", "throw waits for the cap"}
    assert wanted <= seen.keys()


@pytest.mark.parametrize("row", SERVICE_MUTANTS, ids=lambda row: row[0])
def test_removing_the_rule_is_caught(run_day, row):
    _, changes, verdicts = row

    with ExitStack() as mutations:
        for change in changes:
            mutations.enter_context(mutated(*change))
        with pytest.raises(UnsafeError) as caught:
            list(map(run_day, range(DAYS)))

    assert caught.value.rule in verdicts
