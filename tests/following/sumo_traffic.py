"""Traffic that SUMO drives under its own signals, as a field would report it, with the truth.

    traffic = sumo_traffic("ladder")        # or "dead-ends"
    traffic.events                          # [(time, element, state)]
    traffic.moves, traffic.throws, traffic.stays

Every time comes from SUMO's record of where each train was in each second. SUMO has no point
machines, so a point is thrown between the last train leaving its circuit and the next train that
needs it otherwise passing its signal.
"""

import csv
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from functools import cache
from itertools import accumulate, pairwise
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.sumo_tools import run_tool
from interlock import Yard, load_yard
from interlock.trains.demand import Stay
from tests.following.sumo_network import SumoNetwork
from tests.following.sumo_timetable import RoadUse, timetable, write_trains

DEPOTS = {
    "ladder": ("ladder", 120, {f"R{k}": RoadUse("WEST", "EAST") for k in range(1, 9)}),
    "dead-ends": (
        Path(__file__).with_name("dead-ends.yaml"),
        150,
        {f"R{k}": RoadUse("IN", "OUT") for k in range(1, 5)}
        | {f"R{k}": RoadUse("IN", "BACK", headshunt="HEAD") for k in (5, 6)}
        | {"R7": RoadUse("IN", "EAST")},
    ),
}
"""Each one's layout, the mean seconds between trains, and how its roads are used."""
THROW_SECONDS = 4.5


class TrueMove(NamedTuple):
    """A row of `replay`'s log, and more about it."""

    time: float
    """When its front passed its first signal."""
    train: str
    start: str
    to: str
    road: str | None
    """None for a departure."""
    throws: int
    ends: float
    """When it came to rest in its road, or its rear left the yard."""
    held: int = 0
    """Seconds for which a signal held it in the road that it was only to run through."""


class SumoTraffic(NamedTuple):
    yard: Yard
    events: list[tuple[float, str, str]]
    """Seconds from the first midnight, `circuit:ID` or `point:ID`, and the state."""
    moves: list[TrueMove]
    throws: dict[str, int]
    stays: list[Stay]
    """The day as booked. Trains keep to it only as far as their speed and the signals allow."""


class _Leg:
    """Where the front of one train was, between two reversals."""

    def __init__(self, booking, pieces):
        self.booking, self.pieces = booking, pieces
        self.bounds = [0, *accumulate(piece.metres for piece in pieces)]
        self.lanes = {f"{p.id}_0": at for p, at in zip(pieces, self.bounds, strict=False)}
        self.times, self.metres = [], []

    def passes(self, metres):
        """When the front passed this place, or the nearer end of the leg's time."""
        after = bisect_right(self.metres, metres)
        if after in (0, len(self.metres)):
            return self.times[-1 if after else 0]
        share = (metres - self.metres[after - 1]) / (self.metres[after] - self.metres[after - 1])
        return self.times[after - 1] + share * (self.times[after] - self.times[after - 1])

    def spans(self):
        """Each piece that it ran on: when it passed the signal before, entered it, and left it."""
        signalled = None
        for piece, (start, end) in zip(self.pieces, pairwise(self.bounds), strict=True):
            enters, leaves = self.passes(start), self.passes(end + self.booking.length)
            if piece.circuit and enters < leaves:
                yield piece, signalled, enters, leaves
            if piece.signal:
                signalled = self.passes(end)

    def first_signal(self):
        ends = zip(self.pieces, self.bounds[1:], strict=True)
        return next(self.passes(end) for piece, end in ends if piece.signal)

    def in_road(self):
        """The times at which its front was in its road, each with its place."""
        own = [index for index, piece in enumerate(self.pieces) if piece.road]
        first = bisect_left(self.metres, self.bounds[own[0]])
        last = bisect_right(self.metres, self.bounds[own[-1] + 1])
        return list(zip(self.times[first:last], self.metres[first:last], strict=True))


@cache
def sumo_traffic(depot, trains=500, seed=0):
    layout, headway, uses = DEPOTS[depot]
    yard = load_yard(layout)
    network = SumoNetwork(yard)
    bookings = timetable(network, uses, trains, seed, headway)
    legs = _drive(network, bookings, seed)
    spans = [(leg, *span) for own in legs.values() for leg in own for span in leg.spans()]
    occupations = _occupations(spans)
    throws = list(_throws(yard, spans, occupations, Random(seed)))

    equipment = yard.equipment
    events = [(0.0, f"circuit:{id_}", "clear") for id_ in equipment.circuits]
    events += [(0.0, f"point:{p.id}", p.first_position) for p in equipment.points.values()]
    for circuit, spells in occupations.items():
        for spell in spells:
            states = zip(spell, ("occupied", "clear"), strict=True)
            events += [(time, f"circuit:{circuit}", state) for time, state in states]
    thrown = defaultdict(list)
    for train, point, position, starts, ends in throws:
        events += [(starts, f"point:{point}", "moving"), (ends, f"point:{point}", position)]
        thrown[train].append(ends)
    events = [(round(time, 3), *rest) for time, *rest in sorted(events, key=lambda e: e[0])]

    moves = [m for b in bookings for m in _moves(b, uses[b.road], legs[b.train], thrown[b.train])]
    counts = Counter(point for _, point, *_ in throws)
    stays = [
        Stay(b.train, b.arrival, b.departure, b.length, uses[b.road].entry, uses[b.road].exit)
        for b in bookings
    ]
    return SumoTraffic(yard, events, sorted(moves), {p: counts[p] for p in equipment.points}, stays)


def _drive(network, bookings, seed):
    """Run SUMO, and give each train's legs."""
    legs = {one.train: [_Leg(one, pieces) for pieces in one.legs] for one in bookings}
    ahead = {train: list(own) for train, own in legs.items()}
    with TemporaryDirectory() as name:
        folder = Path(name)
        network.write(folder, [[piece for leg in one.legs for piece in leg] for one in bookings])
        write_trains(folder / "trains.xml", bookings)
        options = f"""-n net.xml -a signals.xml -r trains.xml --seed {seed} --no-step-log
            --time-to-teleport -1 --end {max(one.departure for one in bookings) + 3600}
            --fcd-output fcd.csv --fcd-output.attributes pos,lane --fcd-output.skip-empty
            --collision-output collisions.xml"""
        run_tool("sumo", folder, *options.split())
        assert "<collision " not in (folder / "collisions.xml").read_text()
        with (folder / "fcd.csv").open() as file:
            rows = csv.reader(file, delimiter=";")
            assert next(rows) == ["timestep_time", "vehicle_id", "vehicle_pos", "vehicle_lane"]
            for time, vehicle, metres, lane in rows:
                own = ahead[vehicle.partition(".")[0]]
                if lane not in own[0].lanes:
                    turned = own.pop(0)
                    turned.times.append(float(time))
                    turned.metres.append(turned.metres[-1])
                own[0].times.append(float(time))
                own[0].metres.append(own[0].lanes[lane] + float(metres))
    for train, own in legs.items():
        assert len(ahead[train]) == 1, f"{train} is stuck"
        assert own[-1].metres[-1] > own[-1].bounds[-2] + own[-1].booking.length, f"{train} is stuck"
        for one, other in pairwise(own):
            rear = one.bounds[-1] - one.metres[-1] + one.booking.length
            assert abs(other.metres[0] - rear) < 2, f"{train} did not reverse where it stood"
    return legs


def _occupations(spans):
    """For each circuit, the times between which some train was on it."""
    spells = defaultdict(list)
    for _, piece, _, enters, leaves in sorted(spans, key=lambda span: span[3]):
        own = spells[piece.circuit]
        if own and enters <= own[-1][1]:
            own[-1][1] = max(own[-1][1], leaves)
        else:
            own.append([enters, leaves])
    return spells


def _throws(yard, spans, occupations, draws):
    points = yard.equipment.points
    lies = {point.id: point.first_position for point in points.values()}
    for leg, piece, signalled, enters, _ in sorted(spans, key=lambda span: span[3]):
        if piece.lie and lies[piece.lie[0]] != piece.lie[1]:
            point, position = piece.lie
            lies[point] = position
            spells = occupations[piece.circuit]
            own = bisect_right(spells, enters, key=lambda spell: spell[0]) - 1
            free = spells[own - 1][1] if own else 0
            assert free < signalled <= spells[own][0], f"no time to throw {point} at {enters}"
            starts = max(signalled - draws.uniform(15, 17), free + (signalled - free) / 10)
            seconds = min(THROW_SECONDS, 0.8 * (signalled - starts))
            yield leg.booking.train, point, position, starts, starts + seconds


def _moves(booking, use, legs, thrown):
    inward = next(leg for leg in legs if any(piece.road for piece in leg.pieces))
    outward = next(leg for leg in reversed(legs) if any(piece.road for piece in leg.pieces))
    still = [now for (now, here), (_, then) in pairwise(inward.in_road()) if here == then]
    comes = legs[0].first_signal()
    gone = legs[-1].passes(legs[-1].bounds[-2] + booking.length)
    train, road = booking.train, booking.road
    if booking.front is None:
        yield TrueMove(comes, train, use.entry, use.exit, road, len(thrown), gone, len(still))
        return
    rests = still[0]
    ends = zip(outward.pieces, outward.bounds[1:], strict=True)
    leaves = next(outward.passes(end) for piece, end in ends if piece.signal and piece.road)
    before = sum(time < rests for time in thrown)
    yield TrueMove(comes, train, use.entry, "any", road, before, rests)
    yield TrueMove(leaves, train, road, use.exit, None, len(thrown) - before, gone)
