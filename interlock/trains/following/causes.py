"""Which train has made a zone read occupied. Each explanation has a cost, and the least wins."""

from collections.abc import Iterator
from typing import NamedTuple

from interlock.trains.following.scene import FAR, PATIENCE_SECONDS, FollowedTrain, Scene
from interlock.trains.following.zones import MOST_MISSED, Joint, Zone

RUNS_ON = 0
ENDS_A_DROPOUT = 1
PASSES_A_SIGNAL = 2
SHOWS_AGAIN = 3
"""At the rear of a moving train, with no signal between."""
SETS_OFF = 4
COMES_IN = 5
SETS_BACK = 6
UNSIGNALLED = 13
"""It sets off where no signal could have let it."""
COMES_IN_AT_AN_EXIT = 35

MISSED = 10
"""For each circuit that would have missed the train."""
MISSED_ON_ITS_WAY = 1
"""The same, for a train that is bound to come this way, or has just gone from its place."""
UNWATCHED = 1
"""For each circuit that cannot be read."""
WAS_HIDDEN = 1
MAY_BE_NOTHING = 5
"""The train is an occupation that has cleared, or that stands where no train would."""
AT_STOP = 3
AT_PROCEED = -2
NO_WAY_ON = 10
"""No interlocking would have let it go, as the points or another train bar its way."""
AGAINST_POINTS = 25

TOO_MUCH = 36
TOO_CLOSE = 2
"""Two trains whose costs differ by less than this cannot be told apart."""


class Explanation(NamedTuple):
    cost: int
    train: FollowedTrain | None
    """None for one that comes from outside the yard."""
    joints: tuple[Joint, ...]
    """Those that it has crossed, the last being into the zone."""
    at_front: bool


def causes_of(scene: Scene, zone: Zone, time: float, unwatched: int = 0) -> list[Explanation]:
    """The best for each train, best first. `unwatched` circuits could not be read until now."""
    found: list[Explanation] = []
    if scene.is_dropout(scene.left_at, zone, time):
        found.append(Explanation(ENDS_A_DROPOUT, None, (zone.unplaced,), True))
    for entry in zone.entries:
        cost = 0 if is_set(scene, entry) else AGAINST_POINTS
        behind = _behind(scene, (entry,), cost, 0, time, scene.blind | unwatched)
        found += (cause for cause in behind if cause.cost < TOO_MUCH)
    if len(found) > 1:
        found = [cause._replace(cost=cause.cost + _if_barred(scene, cause)) for cause in found]
        found.sort(key=lambda cause: cause.cost)
        found = list({cause.train: cause for cause in reversed(found)}.values())
        found.sort(key=lambda cause: cause.cost)
    return found


def is_set(scene: Scene, entry: Joint) -> bool:
    """Whether the points may lie for a train that enters by this joint."""
    for way in entry.onward:
        if not way.needs & scene.away:
            return True
    return not entry.onward


def _behind(
    scene: Scene, joints: tuple[Joint, ...], cost: int, missed: int, time: float, blind: int
) -> Iterator[Explanation]:
    """`missed` circuits between the first of these joints and the last did not show the train."""
    joint = joints[0]
    if cost >= TOO_MUCH or missed > MOST_MISSED or len(joints) > FAR:
        return
    if (zone := joint.behind) is None:
        if joint.is_open and not (joint.zone and joint.zone.road):
            cost += COMES_IN if joint.is_entrance else COMES_IN_AT_AN_EXIT
            yield Explanation(cost + MISSED * missed, None, joints, True)
        return
    line = scene.on[zone.index]
    if line:
        train = line[-1 if joint.back.end else 0]
        if cause := _by(scene, train, joints, cost, missed, time):
            yield cause
        # Only what is not yet known to be a train may be a circuit that has stuck.
        if train.standing == "known" or zone.is_stop:
            return
    if zone.mask & blind or line:
        cost += UNWATCHED
    else:
        missed += 1
    if joint.signal:
        cost += _aspect(scene, joint, time)
    for way in joint.feeders:
        if way.joint not in joints:
            against = AGAINST_POINTS if way.needs & scene.away else 0
            yield from _behind(scene, (way.joint, *joints), cost + against, missed, time, blind)


def _by(
    scene: Scene,
    train: FollowedTrain,
    joints: tuple[Joint, ...],
    cost: int,
    missed: int,
    time: float,
) -> Explanation | None:
    joint, body, zone, target = joints[0], train.body, joints[0].behind, joints[-1].zone
    assert zone
    assert target
    ways = [way for way in body[-1].onward if way.joint is joint]
    at_front = bool(ways)
    if not at_front:
        is_rear = body[0] is zone.unplaced or joint.back.end == body[0].end
        if body[0].zone is not zone or not is_rear or (body[1:] and body[1] is joint):
            return None
        ways = joint.feeders
    if ways and all(way.needs & scene.away for way in ways):
        cost += AGAINST_POINTS
    # Behind a signal that it has passed, the next train may be close.
    is_its_own = at_front or not any(one.back.signal for one in joints[1:])
    if is_its_own and cost < AGAINST_POINTS and scene.is_dropout(train.cleared, target, time):
        return Explanation(ENDS_A_DROPOUT, train, joints, at_front)

    is_recent = time - train.cleared_at <= PATIENCE_SECONDS
    if train.went_back and is_recent and any(joint.zone in train.cleared for joint in joints[:-1]):
        missed = max(missed - 1, 0)
    is_due = False
    is_slight = train.left_behind or scene.is_blip(train.front_at, train.cleared_at)
    if train.standing == "new" and ((train.hidden and is_slight) or not zone.is_stop):
        cost += MAY_BE_NOTHING
    elif train.hidden:
        cost += WAS_HIDDEN
        may_set_off = zone.is_stop and (missed < 2 or not zone.road)
        is_due = is_recent and not train.unshown and may_set_off
    if zone.road and len(body) == 1:
        cost += SETS_OFF + _aspect(scene, joint, time) if joint.signal else UNSIGNALLED
    elif joint.signal and (at_front or train.backed):
        cost += PASSES_A_SIGNAL + _aspect(scene, joint, time)
    elif zone.is_edge and len(body) == 1 and not joint.signal and not body[0].is_entrance:
        cost += UNSIGNALLED
    elif at_front:
        is_due = train.standing != "new" or bool(train.gained)
    elif not train.backed:
        cost += SETS_BACK if any(one.back.signal for one in joints) else SHOWS_AGAIN
    if is_due and not any(one.signal for one in joints[1:]):
        cost = min(cost, PASSES_A_SIGNAL) if cost < UNSIGNALLED else cost
        return Explanation(cost + MISSED_ON_ITS_WAY * missed, train, joints, at_front)
    return Explanation(cost + MISSED * missed, train, joints, at_front)


def _aspect(scene: Scene, joint: Joint, time: float) -> int:
    """A signal may be seen to go to stop just before its train is seen to pass it."""
    assert joint.signal
    if joint.signal in scene.at_proceed:
        return AT_PROCEED
    since = scene.at_stop.get(joint.signal, time)
    return AT_STOP if time - since > scene.yard.rules.clear_seconds else 0


def _if_barred(scene: Scene, cause: Explanation) -> int:
    """A train that has just passed a signal has a clear way to the next place to stand."""
    if cause.cost == ENDS_A_DROPOUT or not any(joint.signal for joint in cause.joints):
        return 0
    entry = cause.joints[-1]
    assert entry.zone
    if entry.zone.is_stop:
        return 0
    ahead = [joint.zone for joint in scene.ahead_of(entry, FAR) if joint.zone]
    if not (ahead and ahead[-1].is_stop):
        return NO_WAY_ON
    others = (train for zone in ahead if not zone.road for train in scene.on[zone.index])
    is_taken = any(not (t is cause.train or t.hidden or t.left_behind) for t in others)
    return NO_WAY_ON if is_taken else 0
