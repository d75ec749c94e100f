"""A seeded timetable for SUMO: which road each train takes, where it stops, and for how long."""

from random import Random
from typing import NamedTuple

import networkx as nx

from benchmarks.sumo_tools import tag, write_xml

GAP_METRES = 5
"""Between a standing train and the next, or the end of its road."""
MARGIN_SECONDS = 480
"""Between two booked moves on one road, so that SUMO's delays do not change their order."""
HEADSHUNT_SECONDS = 30


class RoadUse(NamedTuple):
    """How trains use one road."""

    entry: str
    exit: str
    headshunt: str | None = None
    """The circuit on which they reverse, on the way in and again on the way out."""


class Booking(NamedTuple):
    train: str
    length: int
    speed: float
    road: str
    arrival: int
    departure: int
    front: float | None
    """How far into the road its front stops. None if it runs through."""
    legs: list
    """The pieces that it runs over, with a reversal between each leg and the next."""


def timetable(network, uses, trains, seed, headway):
    """Trains come `headway` seconds apart on average, each to a road drawn from those with room."""
    draws, bookings, time = Random(seed), [], 600
    names = iter(draws.sample(range(10 * trains), trains))
    while len(bookings) < trains:
        time += 30 + round(draws.expovariate(1 / (headway - 30)))
        length = draws.choice([draws.randint(20, 70), draws.randint(40, 140)])
        stay = 0 if draws.random() < 0.15 else draws.randint(MARGIN_SECONDS, 1800)
        here = [one for one in bookings if one.departure + MARGIN_SECONDS > time]
        for road in draws.sample(sorted(uses), len(uses)):
            others = [one for one in here if one.road == road]
            place = _place(network, road, others, length, time, stay)
            if place and not _clashes_in_headshunt(uses, road, here, (time, place[0])):
                legs = _legs(network, uses[road], road, place[1])
                speed = draws.uniform(10, 35) / 3.6
                bookings.append(Booking(f"V{next(names)}", length, speed, road, time, *place, legs))
                break
    return bookings


def _is_dead_end(network, road):
    elements = network.yard.elements
    return any(elements[end.split(".")[0]].road == road for end in network.yard.layout.buffers)


def _place(network, road, others, length, time, stay):
    """When a train leaves this road and where it stops, or None if the road will not do."""
    dead_end = _is_dead_end(network, road)
    if not stay:
        return None if dead_end or others else (time + 60, None)
    front, departure = network.yard.equipment.roads[road].length - GAP_METRES, time + stay
    if any(one.front is None or one.departure < time + MARGIN_SECONDS for one in others):
        return None
    if others:
        last = others[-1]
        front = last.front - last.length - GAP_METRES
        if dead_end:
            departure = min(departure, last.departure - MARGIN_SECONDS)
        else:
            departure = max(departure, last.departure + 120)
    fits = front - length >= GAP_METRES
    return (departure, front) if fits and departure >= time + MARGIN_SECONDS else None


def _clashes_in_headshunt(uses, road, others, times):
    return uses[road].headshunt and any(
        abs(time - taken) < MARGIN_SECONDS
        for one in others
        if uses[one.road].headshunt
        for taken in (one.arrival, one.departure)
        for time in times
    )


def _legs(network, use, road, front):
    def between(start, wanted):
        paths = nx.single_source_shortest_path(network.onward, start)
        return min((path for end, path in paths.items() if wanted(end)), key=len)

    def turn_in_headshunt():
        legs[-1] += between(legs[-1][-1], lambda piece: piece.circuit == use.headshunt)[1:]
        legs.append([network.back(legs[-1][-1])])

    entry = network.at_signal(use.entry)
    legs = [[*network.onward.predecessors(entry), entry]]
    if use.headshunt:
        turn_in_headshunt()
    legs[-1] += between(legs[-1][-1], lambda piece: piece.road == road)[1:]
    if _is_dead_end(network, road):
        while sum(piece.metres for piece in legs[-1] if piece.road) < front:
            legs[-1] += network.onward.successors(legs[-1][-1])
        legs.append([network.back(legs[-1][-1])])
    if use.headshunt:
        turn_in_headshunt()
    legs[-1] += between(legs[-1][-1], lambda piece: piece.signal == use.exit)[1:]
    legs[-1] += network.onward.successors(legs[-1][-1])
    return legs


def trips_of(booking):
    """A train's legs, as one list for each SUMO vehicle that stands for it.

    SUMO admits no train to a dead end while one stands there whose route leads out again. So a
    train that reverses in a road is one vehicle until it is due out, and another from then on.
    """
    turns = [index for index, leg in enumerate(booking.legs, 1) if leg[-1].road]
    return [booking.legs[: turns[0]], booking.legs[turns[0] :]] if turns else [booking.legs]


def write_trains(path, bookings):
    kinds, vehicles = [], []
    for one in bookings:
        kind = {"id": one.train, "vClass": "rail", "length": one.length, "maxSpeed": one.speed}
        driving = {"carFollowModel": "Krauss", "accel": 0.6, "decel": 0.7, "sigma": 0.2}
        kinds.append(tag("vType", kind | driving | {"minGap": 2, "startupDelay": 5}))
        inward, *outward = trips_of(one)
        # It is put on the line so as to reach the yard's first signal at about its booked time.
        start = {"depart": one.arrival - 60, "departPos": one.length}
        if outward:
            road = [piece for piece in inward[-1] if piece.road]
            start["arrivalPos"] = _along(road, one.front)[1]
            behind = sum(piece.metres for piece in road) - one.front + one.length
            piece, metres = _along(outward[0][0], behind)
            turned = {"depart": one.departure + 10, "departPos": metres, "insertionChecks": "none"}
            turned["departEdge"] = outward[0][0].index(piece)
            vehicles.append(_vehicle(one, "out", outward[0], turned, front=None))
        vehicles.append(_vehicle(one, "in", inward, start, one.front))
    vehicles.sort(key=lambda vehicle: int(vehicle.get("depart")))
    write_xml(path, "routes", [*kinds, *vehicles])


def _along(pieces, metres):
    """The piece that lies so far along these, and how far into it."""
    for piece in pieces:
        if metres <= piece.metres:
            break
        metres -= piece.metres
    return piece, metres


def _vehicle(booking, trip, legs, start, front):
    stops = []
    for leg in legs:
        if front is not None and (road := [piece for piece in leg if piece.road]):
            piece, metres = _along(road, front)
            stops.append({"edge": piece.id, "endPos": metres, "until": booking.departure})
        if leg is not legs[-1]:
            place = {"edge": leg[-1].id, "endPos": leg[-1].metres - GAP_METRES}
            stops.append(place | {"duration": HEADSHUNT_SECONDS})
    return tag(
        "vehicle",
        {"id": f"{booking.train}.{trip}", "type": booking.train, "departSpeed": 0} | start,
        tag("route", {"edges": " ".join(piece.id for leg in legs for piece in leg)}),
        *(tag("stop", stop) for stop in stops),
    )
