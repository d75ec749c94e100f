"""A comparison as an HTML report."""

from itertools import cycle

import plotly.graph_objects as go

from interlock.reports.html import COLOURS, Chart, Heading, Note, label, report
from sim.output import throws_by_point
from sim.requests import tables
from sim.requests.scenario import Scenario
from sim.results import Comparison

_DASHES = ("dot", "dash", "dashdot", "solid")


def as_html(comparison: Comparison[Scenario]) -> str:
    scenario = comparison.scenario
    return report(
        comparison.yard,
        [
            f"{tables.headline(comparison)}. A simulation with synthetic requests; every policy "
            "met the same random draws.",
            *map(Note, comparison.notes),
            tables.summary(comparison),
            "Means over the runs, with 95% intervals. Busiest is the most throws on one point, and "
            "spread their standard deviation over the points in use. An unserved request found no "
            "free route, and threw nothing.",
            Heading("Throws by point"),
            Chart(throws_by_point(comparison.results), "Point", "Throws in a run"),
            Heading("Throws over time"),
            Chart(_over_time(comparison), "Requests", "Throws so far"),
            Heading("Energy and cost"),
            f"At {scenario.requests_per_day:g} requests a day. Energy comes from each point "
            "machine's power and throw time. Cost is a separate setting, "
            f"{scenario.cost_per_throw:g} {scenario.currency} a throw; it is not the price of that "
            "energy.",
            tables.costs(comparison),
            Chart(_yearly(comparison), "", f"{scenario.currency} a year", height=300),
        ],
    )


def _over_time(comparison: Comparison[Scenario]) -> go.Figure:
    figure = go.Figure()
    for result, colour, dash in zip(comparison.results, cycle(COLOURS), cycle(_DASHES)):
        requests, throws = zip((0, 0), *result.throws_over_time, strict=True)
        line = {"color": colour, "dash": dash}
        figure.add_scatter(name=label(result.policy), x=requests, y=throws, mode="lines", line=line)
    return figure


def _yearly(comparison: Comparison[Scenario]) -> go.Figure:
    results = comparison.results
    figure = go.Figure(layout={"xaxis": {"type": "category"}})
    figure.add_bar(
        x=[label(result.policy) for result in results],
        y=[result.cost["year"] for result in results],
        text=[f"{result.energy_kwh['year']:,.0f} kWh" for result in results],
        marker_color=[colour for _, colour in zip(results, cycle(COLOURS))],
    )
    return figure
