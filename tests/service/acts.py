"""Short ways to change a live yard."""

from interlock.field.link import Report
from interlock.service.intake import take_reports


def do(live, work):
    return live.change("test", "test", {}, work)


def report(live, reports):
    """Commit `"P1 R, A occupied"`."""
    pairs = (one.split() for one in reports.split(","))
    batch = [Report(element=element, state=state) for element, state in pairs]
    return do(live, lambda transaction: take_reports(transaction, batch))


def locked(live):
    return [lock.route.id for lock in live.record.state.locks]
