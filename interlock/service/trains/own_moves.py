"""The moves of trains that run over routes which Interlock has set itself."""

import json

from interlock.service.day.watched import planned_road
from interlock.service.transaction import Transaction
from interlock.trains.roads import roads_of
from interlock.trains.seen import SeenMove, asked_for


def move_train(transaction: Transaction, train: str, index: int) -> None:
    """A train has run the routes of a routing. Its move is over in a road, or out of the yard."""
    record, yard = transaction.record, transaction.yard
    trains, roads = record.trains, roads_of(yard)
    routes = [yard.routes[id_] for id_ in trains.routings[index].routes]
    berth, length = trains.berth_of(train), trains.lengths.get(train)
    so_far = trains.sightings.get(train, {})
    origin = berth and roads.berths[roads.index[berth]].road.id
    origin = origin or next(
        (roads.berths[at].road.id for at in roads.on(routes[0].entry.circuit.mask)), None
    )
    start = so_far.get("start") or origin or routes[0].entry.id
    over = [so_far.get("over"), *(r.road.id for r in routes if r.road and r.road.id != start)]
    planned = planned_road(record.day, train)
    transaction.happen("train_moved", train, index)

    thrown = dict(record.trains.memory.get("thrown", {}))
    points = {point.id for route in routes for point in yard.equipment.points_in(route.positions)}
    throws = so_far.get("throws", 0) + sum(thrown.pop(point, 0) for point in points)
    if thrown != record.trains.memory.get("thrown", {}):
        transaction.happen("field_followed", "", json.dumps({"thrown": thrown}))
    if train in record.trains.waiting:
        values = {"start": start, "over": over[-1], "throws": throws}
        transaction.happen("train_sighted", train, json.dumps(values))
        return
    if so_far and train in record.trains.sightings:
        transaction.happen("train_sighted", train, json.dumps(dict.fromkeys(so_far)))
    last, to = routes[-1], routes[-1].exit
    if last.road and record.trains.berth_of(train):
        to = asked_for(yard.equipment.roads.get(start), last.road)
    if to != start or routes[0].own:  # Otherwise it has only drawn up within its road.
        number = record.trains.memory.get("last_move", 0) + 1
        time = max(transaction.field_times.values(), default=transaction.now)
        move = SeenMove(number, time, train, start, to, over[-1], throws, True, length, planned)
        transaction.see(move)
