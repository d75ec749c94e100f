"""What a follower believes: how the field stands, and which trains are on each zone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Literal

from interlock.trains.following.zones import Joint, Transit, Zone, zones_of
from interlock.trains.seen import SeenMove
from interlock.yard.equipment import Signal
from interlock.yard.yard import Yard

PATIENCE_SECONDS = 30
"""What stays unexplained for this long becomes a doubt."""
BLIP_SECONDS = 3
"""No train passes over a circuit in less."""
FOREVER = 1e18
"""A time that JSON can hold, unlike infinity."""
FAR = 100
"""Zones. No way between two places to stand is longer."""

Standing = Literal["found", "new", "known"]
"""A train was there when following began, is so far only an occupation, or is known to be one."""


@dataclass(slots=True, eq=False)
class FollowedTrain:
    name: str
    body: list[Joint]
    """The joints by which it entered the zones under it, from rear to front."""
    standing: Standing = "new"
    length: float | None = None
    is_named: bool = False
    """By a report or a person, so it is a train whatever the circuits say."""
    booked: bool = False
    """It has a stay in the day."""
    sure: bool = True
    """False from when it may have been taken for another train, until somebody confirms it."""
    doubt_code: str | None = None
    may_be_elsewhere: bool = False
    """The doubt is about where it is, so it is also one about the trains beside it."""
    in_unknown_company: bool = False
    """Its road has not been clear since following began, so more trains may stand there."""
    left_behind: bool = False
    """It is what still showed on a zone when another train had left it."""
    name_in_doubt: bool = False
    """The day gave it its name, but by the clock it may be another."""
    unshown: int = 0
    """The zones under it that have not shown it."""
    hidden: bool = False
    """Nothing shows it now."""
    backed: bool = False
    """It has gained a zone at its rear, so it may be setting back."""
    went_back: bool = False
    """It showed beyond its place, and then only in its place again."""
    rival: str | None = None
    """A train that explains its setting off as well, until the place that it left clears."""
    due: float = inf
    """When to look at it again, if nothing happens to it."""
    cleared: dict[Zone, float] = field(default_factory=dict)
    """When each zone last cleared under it."""
    cleared_at: float = -inf
    """The latest of those times."""
    onward: tuple[Joint, ...] = ()
    """While it is hidden on its way: where the points led when it was last seen."""
    front_at: float = -inf
    """When it last gained a zone."""

    start: str | None = None
    """Of the move that it is making: the road that it left, or the first signal that it passed."""
    set_off: float = 0
    passed: str | None = None
    """The last signal that it passed."""
    last_signal: str | None = None
    """The same, but for the signals of roads."""
    over: str | None = None
    """The last road that the move ran over."""
    gained: int = 0
    """Zones, in the move that it is making. 0 while it makes none."""
    leapt: bool = False
    """It was put further on than it was seen, so the move's times are not its own."""
    throws: int = 0
    """Of the points that it has run over since its last move."""
    move: SeenMove | None = None
    """Its last move, which what it does next may change."""
    through_until: float = -inf
    """If it leaves its road at the far end before this, it only ran through."""
    pace: float = 0
    """Seconds that it took for three zones, on average, on its way into that road."""
    came_by: int = 0
    """The end by which it entered that road."""
    passing: float = -inf
    """When it gained the zone before its foremost."""

    @property
    def has_left(self) -> bool:
        """Its departure is written, and it is on the yard's last zone."""
        return self.through_until == FOREVER and not self.gained

    @property
    def front(self) -> Zone:
        zone = self.body[-1].zone
        assert zone
        return zone

    @property
    def zones(self) -> list[Zone]:
        return [joint.zone for joint in self.body if joint.zone]


class Scene:
    """Each integer is a mask of equipment. Everything is unknown until it is reported."""

    def __init__(self, yard: Yard) -> None:
        self.yard = yard
        self.zones = zones_of(yard)
        self.trains: dict[str, FollowedTrain] = {}
        self.on: list[list[FollowedTrain]] = [[] for _ in self.zones.all]
        """For each zone, from its end 0."""
        self.occupied = 0
        self.blind = sum(zone.mask for zone in self.zones.all)
        self.away = 0
        """The positions in which points are known not to lie."""
        self.at_stop: dict[Signal, float] = {}
        """Since when, for each signal that is reported so and has no route set."""
        self.at_proceed: set[Signal] = set()
        self.left_at: dict[Zone, float] = {}
        """When zones cleared under the last train to leave the yard."""
        self.real_time = True
        """False if trains move faster than any can, so that seconds prove nothing."""

    def way_on(self, entry: Joint) -> Transit | None:
        """The way across a zone that its points give, if they give just one."""
        found = None
        for way in entry.onward:
            if not way.needs & self.away:
                if found and found.joint is not way.joint:
                    return None
                found = way
        return found

    def ahead_of(self, entry: Joint, most: int) -> list[Joint]:
        """The joints that the points lead over, up to the next place where a train may stand."""
        found: list[Joint] = []
        while len(found) < most and (way := self.way_on(entry)) and (zone := way.joint.zone):
            entry = way.joint
            found.append(entry)
            if zone.is_stop:
                break
        return found

    def shows(self, train: FollowedTrain) -> bool:
        return any(zone.mask & self.occupied for zone in train.zones)

    def runs_against_points(self, train: FollowedTrain) -> bool:
        return any(
            ways and all(way.needs & self.away for way in ways)
            for entry, exit_ in zip(train.body, (*train.body[1:], None), strict=True)
            for ways in [[way for way in entry.onward if exit_ in (None, way.joint)]]
        )

    def is_dropout(self, cleared: Mapping[Zone, float], zone: Zone, time: float) -> bool:
        """Whether a zone that reads occupied again cleared only a moment ago."""
        return (
            self.real_time and abs(time - cleared.get(zone, inf)) <= self.yard.rules.clear_seconds
        )

    def is_blip(self, since: float, time: float) -> bool:
        return self.real_time and abs(time - since) < BLIP_SECONDS

    def put(self, train: FollowedTrain, entry: Joint) -> None:
        assert entry.zone
        line = self.on[entry.zone.index]
        line.insert(len(line) if entry.end else 0, train)

    def remove(self, train: FollowedTrain) -> None:
        for joint in train.body:
            if joint.zone:
                self.on[joint.zone.index].remove(train)
        del self.trains[train.name]

    def turn(self, train: FollowedTrain) -> None:
        """Make a train's rear its front."""
        body, front = train.body, train.front
        ahead = self.way_on(body[-1]) if body[-1] is not front.unplaced else None
        first = ahead.joint.back if ahead else front.unplaced
        train.body = [first, *(joint.back for joint in body[:0:-1])]
        train.backed = False
