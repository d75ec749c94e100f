"""Seeded yards with every kind of road, and days for them."""

from dataclasses import replace

from interlock.planning import Demand, Stay
from tests.support import wired

HOUR = 3600
KINDS = ("dead end", "through", "two berths", "two berths through", "road behind road", "headshunt")


def yard_from(random):
    """A ladder from W, whose branches are each of some kind. Through roads lead on to E.

    #  W ─ P1 ─ A1 ─M─ B1 ──── Q ─ E      two berths, through
    #       ╲─ P2 ─ A2 ─ B2 ┤             a road behind a road
    #            ╲─ G3 ─ H3 ┤             a road that needs a reversal on a headshunt
    #        ┤ A3 ─╱
    """
    kinds = random.choices(KINDS, k=random.randint(2, 4))
    links, signals, buffers, through = [], ["W_IN W.b", "W_OUT W.a"], [], []
    keys = {"W": {"length": random.choice((60, 200)), "reversible": random.random() < 0.6}}
    trunk = "W.b"
    for n, kind in enumerate(kinds, 1):
        branch = trunk
        if n < len(kinds):
            links.append(f"{trunk} P{n}.toe")
            branch, trunk = f"P{n}.normal", f"P{n}.reverse"
            keys[f"P{n}"] = {"position": random.choice("NR"), "throws": random.randrange(9)}
        keys[f"A{n}"] = {"road": f"R{n}", "length": random.choice((80, 150, 220))}
        if kind == "headshunt":
            links += [f"{branch} G{n}.normal", f"G{n}.toe H{n}.a", f"G{n}.reverse A{n}.b"]
            signals += [f"H{n}W H{n}.a", f"A{n}E A{n}.b"]
            buffers += [f"H{n}.b", f"A{n}.a"]
            keys[f"H{n}"] = {"length": random.choice((75, 200)), "reversible": True}
            continue
        links.append(f"{branch} A{n}.a")
        signals.append(f"A{n}W A{n}.a")
        end = f"A{n}.b"
        if "berths" in kind or "behind" in kind:
            road = f"R{n}" + "b" * ("behind" in kind)
            keys[f"B{n}"] = {"road": road, "length": random.choice((80, 100))}
            links.append(f"{end} B{n}.a")
            signals += [f"M{n} {end}"] + [f"B{n}W B{n}.a"] * (
                "behind" in kind or random.random() < 0.3
            )
            end = f"B{n}.b"
        if "through" in kind:
            signals.append(f"X{n} {end}")
            through.append(end)
        else:
            buffers.append(end)
    if through:
        joined, *others = through
        for n, end in enumerate(others):
            links += [f"{joined} Q{n}.normal", f"{end} Q{n}.reverse"]
            joined = f"Q{n}.toe"
        links += [f"{joined} L.a", "L.b E.a"]
        signals += ["E_IN E.a", "E_OUT E.b"]
        keys["E"] = {"length": 200, "reversible": random.random() < 0.5}
    rules = {"share_roads": random.random() < 0.8}
    return wired(", ".join(links), ", ".join(signals), buffers=buffers, rules=rules, **keys)


def day_from(random, layout, trains=(3, 6)):
    """Its moves are an hour or more apart. Each train has one entrance and one exit."""
    sides = "WWE" if any(signal["id"] == "E_IN" for signal in layout["signals"]) else "W"
    roads = sorted({track["road"] for track in layout["tracks"] if "road" in track})
    hours, stays = random.sample(range(1, 22), 18), []
    for number in range(random.randint(*trains)):
        arrival, shunt, departure = (HOUR * h for h in sorted(hours[3 * number :][:3]))
        train, length = f"T{number}", random.choice((50, 70, 70, 140))
        gates = {"entrance": f"{random.choice(sides)}_IN", "exit": f"{random.choice(sides)}_OUT"}
        arrival = None if random.random() < 0.15 else arrival
        departure = None if random.random() < 0.15 else departure
        if random.random() < 0.15:
            one, then = random.sample(roads, 2)
            stays.append(Stay(train, arrival, shunt, length, road=one, **gates))
            stays.append(Stay(train, shunt, departure, length, road=then, **gates))
        else:
            stays.append(Stay(train, arrival, departure, length, **gates))
    return Demand(stays)


def pooled(random, demand, layout=None):
    """With most trains in one of two pools. Given a layout, it may also limit one of its roads."""
    trains = dict.fromkeys(stay.train for stay in demand.stays)
    pools = {train: random.choice(("a", "a", "a", "a", "b", None)) for train in trains}
    stays = [
        replace(
            stay,
            pool=pools[stay.train],
            pinned=random.random() < 0.1,
            unfit=bool(layout) and random.random() < 0.08,
        )
        for stay in demand.stays
    ]
    if layout and random.random() < 0.3:
        layout["roads"] = [{"id": "R1", "pools": ["a"]}]
    return replace(demand, stays=stays, min_stay=random.choice((600, 3 * HOUR)))
