"""Prometheus metrics. All but latency are read from the ledger, and so survive a restart."""

import time
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import cache
from typing import get_args

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from interlock.service.depot import Depot
from interlock.service.record import YardRecord
from interlock.service.upkeep import all_health
from interlock.service.work_list import breakdown_of
from interlock.wear.health import Flag
from interlock.wear.ledger import MEASURES

_KINDS = ("point", "circuit", "signal")
_BUCKETS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)

#   name after `interlock_`: labels after `yard`, help. A name that ends in `_total` is a counter.
_FAMILIES = {
    "point_throws_total": ("point", "Throws of the point, over all its machines."),
    "point_age_throws": ("point", "Throws since its last service."),
    "point_life_used_ratio": ("point", "Lifetime throws of its machine over the rated throws."),
    "point_service_due_timestamp_seconds": ("point", "Start of the day on which it is next due."),
    "point_last_throw_timestamp_seconds": ("point", "When it was last thrown."),
    "point_throw_duration_seconds": ("point", "The median time of its last 10 throws."),
    "point_throw_drift_ratio": ("point", "Recent over baseline throw time, less 1."),
    "point_attention": ("point flag", "1 if it has failed, or is drifting, overdue, due or idle."),
    "point_throw_energy_watthours": ("point", "The energy of its last throws."),
    "point_shift_ratio": ("point measure", "Its own largest lasting change in time or energy."),
    "point_symptoms": ("point kind", "Failed throws and lost detections, in the last 28 days."),
    "faults_total": ("kind", "Faults reported."),
    "throws_failed_total": ("", "Throws that were not detected in time."),
    "equipment_faulty": ("kind", "Devices that are faulty now."),
    "equipment_unknown": ("kind", "Devices whose state is unknown now."),
    "routes_set_total": ("", "Requests for a route that were granted."),
    "routes_refused_total": ("", "Requests for a route that were refused."),
    "advice_followed_total": ("", "Granted requests that took the best candidate."),
    "routes_locked": ("", "Routes that are set now."),
    "routes_queued": ("", "Requests that are waiting in the queue."),
    "field_link_up": ("", "1 while the field is being heard."),
    "store_up": ("", "1 while this instance can use the database."),
}

_Sample = tuple[str, float | None, *tuple[str, ...]]


class Metrics:
    def __init__(self, depot: Depot) -> None:
        self.registry = CollectorRegistry()
        self.registry.register(_Ledger(depot))
        ProcessCollector(registry=self.registry)
        latency = Histogram(
            "interlock_http_request_duration_seconds",
            "Time to answer a call under /v1.",
            ["handler"],
            buckets=_BUCKETS,
            registry=self.registry,
        )
        self.latency: Callable[[str], Histogram] = cache(latency.labels)


class _Ledger(Collector):
    def __init__(self, depot: Depot) -> None:
        self._depot = depot

    def collect(self) -> Iterator[Metric]:
        families = {
            name: (CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily)(
                f"interlock_{name}", text, labels=["yard", *labels.split()]
            )
            for name, (labels, text) in _FAMILIES.items()
        }
        for id_, runner in self._depot.yards.items():
            record, current = runner.live.record, runner.live.trouble is None
            families["store_up"].add_metric([id_], current)
            for name, value, *labels in (*_of_points(record), *_of_yard(record)):
                # Without the database the record is stale. Its counters are merely behind, but
                # its gauges would contradict the field, and any instance that is still current.
                if value is not None and (current or name.endswith("_total")):
                    families[name].add_metric([id_, *labels], value)
        return iter(families.values())


def _of_points(record: YardRecord) -> Iterator[_Sample]:
    zone = record.state.yard.zone
    for health in all_health(record, time.time()):
        point_record = record.ledger[point := health.id]
        due = datetime.combine(health.due_on, datetime.min.time(), zone)
        yield "point_throws_total", point_record.total, point
        yield "point_age_throws", point_record.since_service, point
        yield "point_life_used_ratio", health.share_of_life, point
        yield "point_service_due_timestamp_seconds", due.timestamp(), point
        yield "point_last_throw_timestamp_seconds", point_record.last_throw, point
        yield "point_throw_duration_seconds", health.recent_seconds, point
        yield "point_throw_drift_ratio", health.drift, point
        for flag in get_args(Flag):
            yield "point_attention", flag in health.flags, point, flag
        breakdown = breakdown_of(record, record.state.equipment.points[point])
        yield "point_attention", breakdown is not None, point, "failed"
        yield "point_throw_energy_watthours", health.energy_wh, point
        for measure in MEASURES:
            changes = (shift.change for shift in health.shifts if shift.measure == measure)
            yield "point_shift_ratio", max(changes, key=abs, default=0), point, measure
        yield "point_symptoms", health.failed_throws, point, "failed_throw"
        yield "point_symptoms", health.lost_detections, point, "lost_detection"


def _of_yard(record: YardRecord) -> Iterator[_Sample]:
    state, tallies = record.state, record.tallies
    faulty = [device.kind for device in state.equipment.devices_in(state.faulty | state.failed)]
    unknown = [device.kind for device in state.equipment.devices_in(state.unknown)]
    for kind in _KINDS:
        yield "faults_total", tallies[f"faults {kind}"], kind
        yield "equipment_faulty", faulty.count(kind), kind
        yield "equipment_unknown", unknown.count(kind), kind
    for tally in ("throws failed", "routes set", "routes refused", "advice followed"):
        yield f"{tally.replace(' ', '_')}_total", tallies[tally]
    yield "routes_locked", len(state.locks) + len(record.authority.held_locks(state.yard))
    yield "routes_queued", len(record.queue)
    yield "field_link_up", record.link_up
