"""A study as an HTML report."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, cycle

import plotly.graph_objects as go

from interlock.reports.html import COLOURS, Chart, Heading, Note, Part, label, report
from sim.days.scenario import Days
from sim.results import Comparison, Estimate, Result
from sim.study import tables
from sim.study.tables import layouts_in

_COLOURS = (*COLOURS, "#6a3d9a")
_PATTERNS = ("", "/", ".", "x", "-", "+")
_PLOT_PIXELS = 400
_LABEL = (0.11, 0.04)
"""A label's size, as shares of the plot's width and height."""


def as_html(study: Comparison[Days]) -> str:
    parts: list[Part] = [
        f"{tables.headline(study)}. A simulation; every policy met the same random draws.",
        *map(Note, study.notes),
        tables.operation(study),
        "Totals for a run, as means with 95% intervals. Busiest is the most throws on one point. "
        "A move waits from when its train is ready. Blocked in counts the moves that found a "
        "train in their way, and unserved those that were never made.",
    ]
    for where, own in _by_layout(study):
        parts += [
            Heading(f"Throws against the busiest point{where}"),
            "Lower left is better: fewer throws in all, and fewer on the point that wears first.",
            _trade_off(own, _colours(study)),
        ]
    parts += [
        Heading("Time to the first service"),
        *map(Note, tables.upkeep_notes(study)),
        _bars(study, "first_service_days", "Days"),
        tables.upkeep(study),
        Heading("Waiting"),
        _bars(study, "waiting_minutes", "Minutes in a run"),
    ]
    for where, own in _by_layout(study):
        parts += [Heading(f"Throws by point{where}"), _by_point(own)]
    return report(study.yard, parts)


def _by_layout(study: Comparison[Days]) -> Iterator[tuple[str, list[Result]]]:
    """The end of a heading that names each layout, and its results."""
    for layout in layouts_in(study):
        where = f" in {layout}" if len(layouts_in(study)) > 1 else ""
        yield where, [result for result in study.results if result.details["layout"] == layout]


def _colours(study: Comparison[Days]) -> dict[str, str]:
    policies = dict.fromkeys(result.policy for result in study.results)
    return dict(zip(policies, cycle(_COLOURS)))


def _margins(estimates: Sequence[Estimate]) -> dict[str, object]:
    margins = [estimate.margin or 0 for estimate in estimates]
    return {"array": margins, "color": "#7b8594", "thickness": 1, "width": 3}


def _trade_off(results: Sequence[Result], colours: Mapping[str, str]) -> Chart:
    throws, busiest = ([r.measures()[name] for r in results] for name in ("throws", "busiest"))
    figure = go.Figure(
        go.Scatter(
            x=[estimate.mean for estimate in throws],
            y=[estimate.mean for estimate in busiest],
            error_x=_margins(throws),
            error_y=_margins(busiest),
            hovertext=[label(result.policy) for result in results],
            mode="markers",
            marker={"size": 12, "color": [colours[result.policy] for result in results]},
        )
    )
    (left, right), (bottom, top) = _span(throws), _span(busiest)
    marks = [
        ((x.mean - left) / (right - left), (y.mean - bottom) / (top - bottom))
        for x, y in zip(throws, busiest, strict=True)
    ]
    for result, x, y, lift in zip(results, throws, busiest, _lifts(marks), strict=True):
        place = {"x": x.mean, "y": y.mean, "ax": 14, "ay": -lift * _PLOT_PIXELS}
        figure.add_annotation(text=label(result.policy), **place)
    figure.update_annotations(xanchor="left", standoff=7, arrowcolor="#b6bdc8", arrowwidth=1)
    figure.update_xaxes(range=(left, right), tickformat=",")
    figure.update_yaxes(range=(bottom, top), tickformat=",")
    return Chart(figure, "Throws in a run", "Throws of the busiest point", _PLOT_PIXELS + 80)


def _span(estimates: Sequence[Estimate]) -> tuple[float, float]:
    """An axis that takes in every interval, with room for the labels."""
    low = max(0, min(estimate.mean - (estimate.margin or 0) for estimate in estimates))
    high = max(estimate.mean + (estimate.margin or 0) for estimate in estimates)
    size = high - low or 10
    return max(0, low - 0.06 * size), high + 0.14 * size


def _lifts(marks: Sequence[tuple[float, float]]) -> Iterator[float]:
    """How far above its mark each label goes, to be clear of the other marks and labels."""
    wide, high = _LABEL
    taken = [(x, x, y) for x, y in marks]
    for x, y in marks:
        tries = (side * high * step / 2 for step in count(2) for side in (1, -1))
        beside = [level for left, right, level in taken if left < x + wide and x < right]
        lift = next(t for t in tries if all(abs(y + t - level) >= high for level in beside))
        taken.append((x, x + wide, y + lift))
        yield lift


def _bars(study: Comparison[Days], measure: str, unit: str) -> Chart:
    figure = go.Figure(layout={"yaxis": {"type": "category", "autorange": "reversed"}})
    colours = _colours(study)
    for layout, pattern in zip(layouts_in(study), cycle(_PATTERNS)):
        own = [result for result in study.results if result.details["layout"] == layout]
        estimates = [result.measures()[measure] for result in own]
        figure.add_bar(
            name=label(layout),
            y=[label(result.policy) for result in own],
            x=[estimate.mean for estimate in estimates],
            error_x=_margins(estimates),
            orientation="h",
            marker={"color": [colours[r.policy] for r in own], "pattern": {"shape": pattern}},
        )
    _, most = _span([result.measures()[measure] for result in study.results])
    figure.update_xaxes(range=(0, most), tickformat=",").update_yaxes(ticksuffix=" ")
    return Chart(figure, unit, "", height=110 + 26 * len(study.results))


def _by_point(results: Sequence[Result]) -> Chart:
    figure = go.Figure(
        go.Heatmap(
            x=[label(point) for point in results[0].throws_by_point],
            y=[label(result.policy) for result in results],
            z=[list(result.throws_by_point.values()) for result in results],
            colorscale="Oranges",
            zmin=0,
            xgap=1,
            ygap=1,
            colorbar={"title": "Throws", "thickness": 12},
            hovertemplate="%{y}, %{x}: %{z:,.0f} throws<extra></extra>",
        )
    )
    figure.update_xaxes(type="category", showgrid=False)
    figure.update_yaxes(type="category", autorange="reversed", showgrid=False, ticksuffix=" ")
    return Chart(figure, "Point", "", height=140 + 26 * len(results))
