"""A comparison as rows, for the terminal and the HTML report."""

from interlock.reports.grid import Grid
from sim.requests.scenario import Scenario
from sim.results import DAYS_IN, Comparison


def headline(comparison: Comparison[Scenario]) -> str:
    scenario = comparison.scenario
    chances = {
        "left cars": scenario.left_cars,
        "faults": scenario.faults,
        "occupancies": scenario.occupancies,
    }
    parts = [
        f"{scenario.start} to {scenario.to}",
        f"{scenario.runs:,} × {scenario.requests:,} requests",
        *(f"{name} {chance:g}" for name, chance in chances.items() if chance),
        f"seed {scenario.seed}",
    ]
    return ", ".join(parts)


def summary(comparison: Comparison[Scenario]) -> Grid:
    headings = ["Policy", ">Throws", ">Busiest", ">Spread", ">Unserved"]
    rows = [[r.policy, *map(str, r.measures().values())] for r in comparison.results]
    shares = [comparison.against_random(result) for result in comparison.results]
    if any(shares):
        headings.append(">Of random")
        for row, share in zip(rows, shares, strict=True):
            row.append(f"{share:.0%}")
    return Grid(headings, rows)


def costs(comparison: Comparison[Scenario]) -> Grid:
    units = ("kWh", comparison.scenario.currency)
    headings = ["Policy", *(f">{unit} a {period}" for unit in units for period in DAYS_IN)]
    return Grid(
        headings,
        [
            [
                result.policy,
                *(f"{kwh:,.2f}" for kwh in result.energy_kwh.values()),
                *(f"{cost:,.0f}" for cost in result.cost.values()),
            ]
            for result in comparison.results
        ],
    )
