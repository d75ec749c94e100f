"""Taking in field reports: each once, in order of time, and with every throw in the ledger."""

from collections.abc import Sequence

from interlock.field.link import Ignored, Receipt, Report
from interlock.locking.outage import forget_field
from interlock.locking.state import State
from interlock.service.alarms import raising_alarms
from interlock.service.doubts import doubt
from interlock.service.draft import Draft
from interlock.service.report_memory import MAX_CLOCK_LEAD
from interlock.service.reports import Effect
from interlock.service.screening import Reading, Screening, read
from interlock.store.journal import ThrowRow

_TIMED_SECONDS = (0.05, 600)
"""A throw that seems quicker or slower than this shows how reports arrived, not how it moved."""
_RESTORING_ORDER = (
    "occupied",
    "disturbed",
    "clear",
    "fault",
    "repaired",
    "lost",
    "moving",
    "N",
    "R",
)


def take_reports(draft: Draft, reports: Sequence[Report]) -> Receipt:
    """A report that changes nothing leaves no event, and if it has a time, no receipt."""
    readings = [read(draft, place, report) for place, report in enumerate(reports)]
    screening = Screening(draft, readings)
    ignored, changed = [], set()
    # A retry holds a subject's earlier reports too, and only the last says how it stands.
    last = {effect.subject: reading.place for reading in readings for effect in reading.effects}
    for place, _, effects, at, _ in _in_order(draft.picture.state, readings):
        repeat, applied = screening.repeats.get(place), False
        for effect in effects:
            if repeat:
                if repeat == "doubtful" and last[effect.subject] == place:
                    doubt(draft, effect)
            elif screening.admit(effect, at):
                applied = True
                if _take(draft, effect, at):
                    changed.add(effect.subject)
            elif doubt(draft, effect):
                changed.add(effect.subject)
        if not applied:
            ignored.append(Ignored(index=place, reason="repeated" if repeat else "late"))
    screening.keep(changed)
    ignored.sort(key=lambda each: each.index)
    unknown = unknown_count(draft.picture.state)
    return Receipt(applied=len(reports) - len(ignored), ignored=ignored, unknown=unknown)


def lose_field(draft: Draft, why: str, *, alarm: bool = True) -> None:
    draft.happen("field_forgotten", "", why)
    if alarm:
        draft.happen("alarm_raised", "field", "link_down")
    draft.apply(forget_field)


def unknown_count(state: State) -> int:
    return state.unknown.bit_count() - (state.unknown & state.equipment.normals).bit_count()


def _in_order(state: State, readings: list[Reading]) -> list[Reading]:
    """Reports that restore what is unknown tell of one moment, so their order must not matter.

    Those at the head of a batch are sorted: trains first, in running order. Any other change, or
    a second report on a subject, begins a sequence, which is kept.
    """
    if not state.unknown:
        return readings
    seen: set[str] = set()
    restoring = []
    for reading in readings:
        if not all(each.subject not in seen and _restores(state, each) for each in reading.effects):
            break
        seen.update(effect.subject for effect in reading.effects)
        restoring.append(reading)
    sections = [circuits for lock in state.locks for circuits in lock.circuits]

    def rank(reading: Reading) -> tuple[int, int, int]:
        mask = reading.effects[0].device.mask
        section = next((n for n, circuits in enumerate(sections) if mask & circuits), -1)
        return _RESTORING_ORDER.index(reading.report.state), section, mask

    return sorted(restoring, key=rank) + readings[len(restoring) :]


def _restores(state: State, effect: Effect) -> bool:
    is_unknown = bool(effect.device.mask & state.unknown)
    return is_unknown or effect.about == "health" or effect.agrees(state)


def _take(draft: Draft, effect: Effect, at: float | None) -> bool:
    """Returns whether the report changed anything."""
    id_ = effect.device.id
    began = draft.picture.throws_began.get(id_)
    if at is not None and at > draft.now + MAX_CLOCK_LEAD:
        at = None  # The ledger must not hold a day that is still to come.
    record = draft.picture.ledger.get(id_)
    with raising_alarms(draft, effect):
        events = draft.take(effect)
    for event in events:
        if event.kind == "point_moving":
            draft.happen("throw_began", id_, at or draft.now, at is not None)
        elif event.kind == "point_thrown" and record and not record.position_simulated:
            day, seconds = (
                draft.yard.day_of(at or draft.now).isoformat(),
                _took(began, at, draft.now),
            )
            draft.happen("throw_counted", id_, at or draft.now, day, seconds)
            draft.throws.append(ThrowRow(id_, day, seconds))
    return bool(events)


def _took(began: tuple[float, bool] | None, at: float | None, now: float) -> float | None:
    """Both ends of a throw are read from the same clock, the field's or ours."""
    if began is None or (ended := at if began[1] else now) is None:
        return None
    seconds = round(ended - began[0], 3)
    return seconds if _TIMED_SECONDS[0] <= seconds <= _TIMED_SECONDS[1] else None
