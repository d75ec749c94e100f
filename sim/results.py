"""What the runs add up to."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from interlock.ranking.candidates import Candidates
from sim.estimates import Estimate
from sim.run import Run, checkpoints
from sim.scenario import Scenario

MEASURES = ("throws", "busiest", "spread", "unserved")
DAYS_IN = {"day": 1, "month": 365 / 12, "year": 365}
JOULES_IN_KWH = 3.6e6


@dataclass(frozen=True)
class Result:
    """One dispatcher's figures, as means over the runs."""

    policy: str
    throws: Estimate
    busiest: Estimate
    """The most throws on one point."""
    spread: Estimate
    """The population standard deviation of throws, over the points that some candidate uses."""
    unserved: Estimate
    """Requests for which no candidate was free."""
    throws_by_point: dict[str, float]
    throws_over_time: list[tuple[int, float]]
    """(requests so far, throws so far)"""
    energy_kwh: dict[str, float]
    """By `day`, `month` and `year`."""
    cost: dict[str, float]
    """By `day`, `month` and `year`."""

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Result":
        return cls(
            policy=data["policy"],
            **{name: Estimate.of(values) for name, values in data["by_run"].items()},
            throws_by_point=data["throws_by_point"],
            throws_over_time=[(requests, n) for requests, n in data["throws_over_time"]],
            energy_kwh=data["energy_kwh"],
            cost=data["cost"],
        )

    def measures(self) -> dict[str, Estimate]:
        return {name: getattr(self, name) for name in MEASURES}

    def to_json(self) -> dict[str, object]:
        data: dict[str, object] = {"policy": self.policy}
        for name, estimate in self.measures().items():
            data |= {name: estimate.mean, f"{name}_interval": estimate.interval}
        return data | {
            "throws_by_point": self.throws_by_point,
            "throws_over_time": self.throws_over_time,
            "energy_kwh": self.energy_kwh,
            "cost": self.cost,
            "by_run": {name: estimate.values for name, estimate in self.measures().items()},
        }


@dataclass(frozen=True)
class Comparison:
    yard: str
    scenario: Scenario
    results: list[Result]
    """In the order in which the policies were given; empty if no way leads to the destination."""
    notes: list[str]
    """What a reader must know so as not to misread the figures."""

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Comparison":
        results = [Result.from_json(result) for result in data["results"]]
        return cls(data["yard"], Scenario(**data["scenario"]), results, data["notes"])

    def to_json(self) -> dict[str, object]:
        return {
            "yard": self.yard,
            "scenario": asdict(self.scenario),
            "results": [result.to_json() for result in self.results],
            "notes": self.notes,
        }

    def against_random(self, result: Result) -> float | None:
        """Throws as a share of the random dispatcher's, if that was run and threw any."""
        for other in self.results:
            if other.policy.strip().lower() == "random" and other.throws.mean:
                return result.throws.mean / other.throws.mean
        return None


def summarise(
    policy: str, runs: Sequence[Run], candidates: Candidates, scenario: Scenario
) -> Result:
    import numpy as np

    used = candidates.yard.equipment.points_in(candidates.needs)
    counts = [[run.throws[point.index] for point in used] or [0] for run in runs]
    by_point = {point: fmean(run.throws[point.index] for run in runs) for point in used}
    throws = Estimate.of([sum(run) for run in counts])

    joules = sum(n * point.machine.watts * point.machine.seconds for point, n in by_point.items())
    runs_a_day = scenario.requests_per_day / scenario.requests
    kwh_a_day = joules / JOULES_IN_KWH * runs_a_day
    cost_a_day = throws.mean * scenario.cost_per_throw * runs_a_day
    totals = map(fmean, zip(*(run.so_far for run in runs), strict=True))
    return Result(
        policy=policy,
        throws=throws,
        busiest=Estimate.of([max(run) for run in counts]),
        spread=Estimate.of(np.std(counts, axis=1).tolist()),
        unserved=Estimate.of([run.unserved for run in runs]),
        throws_by_point={point.id: mean for point, mean in by_point.items()},
        throws_over_time=list(zip(checkpoints(scenario.requests), totals, strict=True)),
        energy_kwh={period: kwh_a_day * days for period, days in DAYS_IN.items()},
        cost={period: cost_a_day * days for period, days in DAYS_IN.items()},
    )
