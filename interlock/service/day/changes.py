"""Two small changes to a day that many events make."""

from dataclasses import replace

from interlock.service.day.workday import Change, Workday


def outdated(day: Workday, change: Change, subject: str) -> Workday:
    """The day with a new plan wanted."""
    is_new = day.outdated == ("loaded", "") and change == "corrected"
    cause = day.outdated if is_new else (change, subject)
    spared = day.newly_spared or change == "spared"
    return replace(day, revision=day.revision + 1, outdated=cause, moves=(), newly_spared=spared)


def heard_of(day: Workday, train: str) -> Workday:
    """The day with this train no longer overdue."""
    if train not in day.overdue:
        return day
    return replace(day, overdue=tuple(other for other in day.overdue if other != train))
