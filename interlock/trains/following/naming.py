"""Giving followed trains their names: made up at first, then from the day, a report or a person."""

from collections.abc import Callable
from typing import NamedTuple

from interlock.trains.following.logbook import Logbook
from interlock.trains.following.scene import FollowedTrain, Scene
from interlock.trains.seen import MADE_UP
from interlock.yard.equipment import Road, Signal


class Identity(NamedTuple):
    name: str
    length: float | None = None
    is_booked: bool = False
    """It has a stay in the day."""
    is_sure: bool = True


Namer = Callable[[Signal | Road, float, Scene], Identity | None]
"""Says which train is expected to come in at a signal, or to leave a road, at this time."""


class Naming:
    def __init__(self, scene: Scene, log: Logbook, namer: Namer | None) -> None:
        self._scene, self._log, self._namer = scene, log, namer
        self.last_made_up = 0
        self.on_rename: Callable[[str, FollowedTrain], None] | None = None

    def made_up(self) -> str:
        self.last_made_up += 1
        while f"{MADE_UP}{self.last_made_up}" in self._scene.trains:
            self.last_made_up += 1
        return f"{MADE_UP}{self.last_made_up}"

    def ask(self, train: FollowedTrain, place: Signal | Road | None, time: float) -> None:
        """Name a nameless train as the one that is expected at this place, if any is."""
        if not (self._namer and place and train.name.startswith(MADE_UP)):
            return
        identity = self._namer(place, time, self._scene)
        if identity and identity.name not in self._scene.trains:
            self.give(train, identity)

    def ask_at_start(self, train: FollowedTrain, time: float) -> None:
        """The same, for the place at which its move began."""
        if self._namer and (start := train.start):
            equipment = self._scene.yard.equipment
            self.ask(train, equipment.roads.get(start) or equipment.signals.get(start), time)

    def correct(self, train: FollowedTrain, identity: Identity, time: float) -> None:
        """Name a train. If another on its road has that name, the two were in the other order."""
        other, old = (
            self._scene.trains.get(identity.name),
            Identity(train.name, train.length, train.booked),
        )
        if other is None:
            self.give(train, identity)
            return
        self.give(other, Identity(self.made_up()))
        self.give(train, identity._replace(length=identity.length or other.length))
        if other.front.id == train.start and not old.name.startswith(MADE_UP):
            self.give(other, old)
        else:
            other.is_named = False
            self._log.unsure("renamed", other.front.id, other, time)

    def give(self, train: FollowedTrain, identity: Identity) -> None:
        old, trains = train.name, self._scene.trains
        del trains[old]
        trains[identity.name] = train
        train.name, train.length = identity.name, identity.length or train.length
        train.booked, train.name_in_doubt = identity.is_booked, not identity.is_sure
        if train.move and old.startswith(MADE_UP):
            self._log.rename(old, train.name)
        if self.on_rename:
            self.on_rename(old, train)
