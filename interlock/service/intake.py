"""Taking in field reports: each once, in order of time, and with every throw in the ledger."""

from collections.abc import Sequence
from datetime import datetime

from interlock.errors import InputError
from interlock.field.link import Ignored, Receipt, Report
from interlock.locking.outage import forget_field
from interlock.locking.state import State
from interlock.service.draft import Draft
from interlock.service.reports import Effect, effects_of
from interlock.store.journal import Throw

MAX_CLOCK_LEAD = 300
"""Seconds. A report from further in the future would shut out all true ones until then."""
_TIMED_SECONDS = (0.05, 600)
"""A throw that seems quicker or slower than this shows how reports arrived, not how it moved."""


def take_reports(draft: Draft, reports: Sequence[Report]) -> Receipt:
    # A repeated id makes the commit fail, so only a second attempt needs to look for one.
    keys = (f"report {report.id}" for report in reports if report.id is not None)
    seen = set(draft.journal.receipts(keys) if draft.is_retry else ())
    ignored = []
    for index, report in enumerate(reports):
        try:
            effects = effects_of(draft.yard.names, report.element, report.state)
            at = _seconds(draft, report.time) if report.time else None
        except InputError as error:
            raise InputError(f"report {index}: {error}") from None
        if report.id is not None:
            if (key := f"report {report.id}") in seen:
                ignored.append(Ignored(index=index, reason="repeated"))
                continue
            seen.add(key)
            draft.receipts[key] = None
        newest = draft.picture.reported_at
        current = [e for e in effects if at is None or at >= newest.get(e.subject, at)]
        if not current:
            ignored.append(Ignored(index=index, reason="late"))
        for effect in current:
            _take(draft, effect, at)
    applied = len(reports) - len(ignored)
    return Receipt(applied=applied, ignored=ignored, unknown=unknown_count(draft.picture.state))


def lose_field(draft: Draft, why: str, *, alarm: bool = True) -> None:
    draft.happen("field_forgotten", "", why)
    if alarm:
        draft.happen("alarm_raised", "field", "link_down")
    draft.apply(forget_field)


def unknown_count(state: State) -> int:
    return state.unknown.bit_count() - (state.unknown & state.equipment.normals).bit_count()


def _seconds(draft: Draft, time: datetime) -> float:
    seconds = (time if time.tzinfo else time.replace(tzinfo=draft.yard.zone)).timestamp()
    if seconds > draft.now + MAX_CLOCK_LEAD:
        raise InputError(f"its time {time.isoformat()} is in the future; check the sender's clock")
    if seconds < 0:
        raise InputError(f"its time {time.isoformat()} is before 1970; check the sender's clock")
    return seconds


def _take(draft: Draft, effect: Effect, at: float | None) -> None:
    id_ = effect.device.id
    began = draft.picture.throws_began.get(id_)
    record = draft.picture.ledger.get(id_)
    if at is not None:
        draft.happen("report_timed", effect.subject, at)
    for event in draft.apply(effect.apply):
        if event.kind == "point_moving":
            draft.happen("throw_began", id_, at or draft.now, at is not None)
        elif event.kind == "point_thrown" and record and not record.position_simulated:
            day, seconds = (
                draft.yard.day_of(at or draft.now).isoformat(),
                _took(began, at, draft.now),
            )
            draft.happen("throw_counted", id_, at or draft.now, day, seconds)
            draft.throws.append(Throw(id_, day, seconds))
        elif event.kind == "point_lost":
            draft.happen("alarm_raised", id_, "lost")
        elif event.kind == "circuit_disturbed":
            draft.happen("alarm_raised", id_, "disturbed")


def _took(began: tuple[float, bool] | None, at: float | None, now: float) -> float | None:
    """Both ends of a throw are read from the same clock, the field's or ours."""
    if began is None or (ended := at if began[1] else now) is None:
        return None
    seconds = round(ended - began[0], 3)
    return seconds if _TIMED_SECONDS[0] <= seconds <= _TIMED_SECONDS[1] else None
