"""What has gone wrong with a point: failed throws, lost detections and reported faults."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

SymptomKind = Literal["failed throw", "lost detection", "fault"]

KEPT = 100
_SAME_SECONDS = 5
"""By which a recorder and the service may differ on the time of one symptom."""


class Symptom(NamedTuple):
    time: float
    kind: SymptomKind
    last_visit: int = 0
    """The id of the point's newest visit then, which orders it among the visits of its day."""


def with_symptoms(held: tuple[Symptom, ...], more: Iterable[Symptom]) -> tuple[Symptom, ...]:
    """The newest of both, oldest first."""
    return tuple(sorted((*held, *more), key=lambda each: each.time))[-KEPT:]


def with_recorded_losses(held: tuple[Symptom, ...], times: Iterable[float]) -> tuple[Symptom, ...]:
    """With an export's lost detections, except those that are held already."""
    new = (t for t in times if all(abs(t - each.time) > _SAME_SECONDS for each in held))
    return with_symptoms(held, (Symptom(time, "lost detection") for time in new))
