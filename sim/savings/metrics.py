"""The saving as Prometheus metrics. A scrape reads stored totals, and replays nothing."""

import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime

from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from interlock.errors import UnavailableError
from interlock.store.savings import BatchTable
from sim.savings.figures import SavingFigures, figures_between
from sim.savings.keeper import SavingsKeeper

# All are gauges, as a move that is corrected can lower any of them.
#   name after `interlock_saving_`: labels after `yard`, help
_FAMILIES = {
    "moves": ("period", "Moves that were seen and have been replayed, or left out."),
    "moves_left_out": ("period", "Moves that could not be replayed."),
    "moves_as_advised": ("period", "Moves that took the advised road, or had no choice."),
    "choices": ("period", "Moves for which a road was to be chosen."),
    "choices_as_advised": ("period", "Those of them that took the advised road."),
    "throws_made": ("period", "Throws that were really made for the moves."),
    "throws_saved": ("period", "Throws that following the advice would have saved."),
    "throws_needed": ("period policy", "Throws that the moves need under a policy."),
    "busiest_throws": ("period policy", "The most of those on one point."),
    "moves_pending": ("", "Moves that are still to be replayed."),
}


class SavingsCollector(Collector):
    def __init__(self, keepers: Mapping[str, SavingsKeeper]) -> None:
        self._keepers = keepers

    def collect(self) -> Iterator[Metric]:
        families = {
            name: GaugeMetricFamily(
                f"interlock_saving_{name}", text, labels=["yard", *more.split()]
            )
            for name, (more, text) in _FAMILIES.items()
        }
        for id_, keeper in self._keepers.items():
            with suppress(UnavailableError):  # `interlock_store_up` says so.
                for name, value, *labels in () if keeper.live.trouble else _of_yard(keeper):
                    families[name].add_metric([id_, *labels], value)
        return iter(families.values())


def _of_yard(keeper: SavingsKeeper) -> Iterator[tuple[str, int, *tuple[str, ...]]]:
    yard = keeper.live.yard
    midnight = datetime.combine(yard.day_of(time.time()), datetime.min.time(), yard.zone)
    with keeper.live.journal.database.frozen() as connection:
        table = BatchTable(connection, keeper.live.id)
        whole, today = figures_between(table), figures_between(table, midnight.timestamp())
    yield "moves_pending", keeper.updater.pending()
    yield from _of_period("all", whole)
    yield from _of_period("today", today)


def _of_period(period: str, figures: SavingFigures) -> Iterator[tuple[str, int, *tuple[str, ...]]]:
    yield "moves", figures.moves, period
    yield "moves_left_out", figures.left_out, period
    yield "moves_as_advised", figures.advice_followed, period
    yield "choices", figures.choices, period
    yield "choices_as_advised", figures.choices_as_advised, period
    yield "throws_made", figures.throws, period
    yield "throws_saved", figures.saved, period
    for run in (figures.log, figures.advice, *figures.results):
        yield "throws_needed", run.throws, period, run.policy
        yield "busiest_throws", run.busiest, period, run.policy
