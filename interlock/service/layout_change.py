"""What happens when a journal begins on a layout, or moves to a changed one."""

from interlock.service import snapshots
from interlock.service.draft import Draft
from interlock.service.intake import lose_field
from interlock.service.picture import Picture
from interlock.service.trains.events import KEEPS_TRAINS
from interlock.service.trains.following import lose_train
from interlock.wear.ledger import Record


def take_up_layout(draft: Draft, before: Picture | None) -> None:
    """Give each new point a record, and raise an alarm for what the new layout cannot keep."""
    yard, picture = draft.yard, draft.picture
    today = yard.day_of(draft.now)
    for point in yard.equipment.point_list:
        first = Record(today).loaded(point.first_throws, None, None, None)
        picture.ledger.setdefault(point.id, first)
    if before is None:
        return
    lose_field(draft, "the layout has changed", alarm=False)
    for kind, id_ in snapshots.dropped(before.state, picture.state):
        draft.happen("alarm_raised", id_, kind)
    if picture.day:  # Its roads, signals and routes may be gone.
        draft.happen("day_dropped", picture.day.timetable.date.isoformat(), KEEPS_TRAINS)
        draft.happen("alarm_raised", yard.id, "day_dropped")
    for train in picture.trains.strays(yard):
        lose_train(draft, train)
