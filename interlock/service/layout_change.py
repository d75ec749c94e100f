"""What happens when a journal begins on a layout, or moves to a changed one."""

from dataclasses import replace

from interlock.service import snapshots
from interlock.service.corrections import HISTORY_LEFT, end_alarm
from interlock.service.draft import Draft
from interlock.service.intake import lose_field
from interlock.service.picture import Picture
from interlock.service.trains.events import KEEPS_TRAINS
from interlock.service.trains.following import lose_train
from interlock.wear.ledger import Record, Span


def take_up_layout(draft: Draft, before: Picture | None) -> None:
    """Give each new point a record, and raise an alarm for what the new layout cannot keep."""
    yard, picture = draft.yard, draft.picture
    today = yard.day_of(draft.now)
    for point in yard.equipment.point_list:
        first = Record.opened(today, point.first_throws, Span(point.id, picture.seq))
        picture.ledger.setdefault(point.id, first)
    if before is None:
        return
    lose_field(draft, "the layout has changed", alarm=False)
    for kind, id_ in snapshots.dropped(before.state, picture.state):
        draft.happen("alarm_raised", id_, kind)
    for id_ in sorted(before.state.equipment.points.keys() ^ yard.equipment.points.keys()):
        record = picture.ledger[id_] = replace(picture.ledger[id_], layout_seq=picture.seq)
        if id_ in yard.equipment.points:
            end_alarm(draft, id_)
        elif record.has_history:
            draft.happen("alarm_raised", id_, HISTORY_LEFT)
    if picture.day:  # Its roads, signals and routes may be gone.
        draft.happen("day_dropped", picture.day.timetable.date.isoformat(), KEEPS_TRAINS)
        draft.happen("alarm_raised", yard.id, "day_dropped")
    for train in picture.trains.strays(yard):
        lose_train(draft, train)
