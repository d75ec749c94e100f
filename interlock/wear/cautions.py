"""Warnings for entries that lower a point's figures, or that do not lower them as one expects."""

from collections.abc import Iterator
from datetime import date

from interlock.wear.ledger import PointRecord, Work

_FIGURES = ("throws", "lifetime", "serviced_on", "installed_on")
"""`Counts` as an export heads them."""


def setbacks(before: PointRecord, after: PointRecord) -> Iterator[str]:
    """A sentence for each count that has fallen and each date that has gone back."""
    for name, old, new in zip(_FIGURES, before.counts, after.counts, strict=True):
        if isinstance(old, int) and isinstance(new, int) and new < old:
            yield f"{name} falls from {old} to {new}"
        elif isinstance(old, date) and isinstance(new, date) and new < old:
            yield f"{name} goes back from {old} to {new}"


def of_late_work(
    before: PointRecord, after: PointRecord, work: Work, on: date, today: date
) -> Iterator[str]:
    """What a maintainer should know of work that is entered after its day."""
    if on >= today:
        return
    new_service, new_machine = before.restarts(work, on, today)
    standing = [] if new_service else [f"throws stays at {after.since_service}"]
    if work == "replacement" and not new_machine:
        standing.append(f"lifetime stays at {after.lifetime}")
    if standing:
        yield (
            f"{' and '.join(standing)}: the loaded counters or the work on record already allow "
            f"for a {work} on {on}. If they do not, load the right counts"
        )
    taken_over = max((load.entered for load in before.loads), default=before.tracked_from)
    for setback in setbacks(before, after):
        if on < taken_over:
            yield (
                f"{setback}: counts were taken over on {taken_over}, and the ledger cannot tell "
                f"how many of them came after {on}"
            )
        else:
            yield f"{setback}, the throws made after {on}"
