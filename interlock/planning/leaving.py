"""When and by which ways each train of a day must leave, as the stabling rules ask it."""

from bisect import bisect_left, bisect_right
from math import inf
from typing import TYPE_CHECKING

from interlock.trains.objections import Train

if TYPE_CHECKING:
    from interlock.planning.day import CompiledDay


def trains_of(day: "CompiledDay") -> dict[int, Train]:
    """Each stay, leaving at the index of a move."""
    trains = {i: Train(s.train, s.length, pool=s.pool or "") for i, s in enumerate(day.stays)}
    due: dict[str, list[int]] = {pool: [] for pool in day.pools.members}
    for index, move in enumerate(day.moves):
        if move.shared:
            due[day.stays[move.stay].pool or ""].append(index)
        elif move.ends is not None:
            train, (_, goals, _, _, stays, _) = trains[move.ends], move.request
            ways_out = day.lister_at(move.time).ways_out(goals, train.length, stays)
            trains[move.ends] = train._replace(leaves=index, ways_out=ways_out)
    for pool, members in day.pools.members.items():
        own, times = due[pool], [day.moves[index].time for index in due[pool]]
        goals = tuple(dict.fromkeys(g for index in own for g in day.moves[index].request.goals))
        listers = {day.lister_at(time) for time in times}
        lister = listers.pop() if len(listers) == 1 else day.lister
        for stay in members:
            first = bisect_left(times, min(day.pools.ready[stay], day.stays[stay].until))
            train = trains[stay]._replace(earliest=own[first] if first < len(own) else inf)
            latest = day.pools.latest[stay]
            if own and (latest < inf or len(own) == len(members)):  # It cannot stay overnight.
                ways_out = lister.ways_out(goals, train.length, False)
                last = own[bisect_right(times, latest) - 1]
                train = train._replace(leaves=last, ways_out=ways_out)
            trains[stay] = train
    return trains
