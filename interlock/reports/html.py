"""The style of every HTML report: one file, which opens without the internet."""

from collections.abc import Sequence
from html import escape
from importlib.resources import files
from typing import NamedTuple

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from interlock.reports.grid import Grid

COLOURS = ("#999999", "#000000", "#56b4e9", "#0072b2", "#cc79a7", "#e69f00", "#d55e00", "#009e73")
"""Okabe and Ito's palette, which readers with colour blindness can tell apart."""


class Heading(NamedTuple):
    text: str


class Note(NamedTuple):
    """What a reader must know so as not to misread the figures."""

    text: str


class Chart(NamedTuple):
    """A figure and its axes' titles. Users' text in it must have gone through `label`."""

    figure: go.Figure
    x: str
    y: str
    height: int = 400


Part = str | Heading | Note | Grid | Chart
"""Plain text is a paragraph."""


def label(text: str) -> str:
    """Plotly reads some HTML in its labels, so users' text goes in escaped."""
    return escape(text, quote=False)


def report(title: str, parts: Sequence[Part]) -> str:
    source = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return template.from_string(source).render(
        title=title,
        parts=[(type(part).__name__, part) for part in parts],
        embed=_embed,
        plotly=Markup(get_plotlyjs()),
    )


def _embed(chart: Chart, number: int) -> Markup:
    chart.figure.update_layout(
        template="plotly_white",
        height=chart.height,
        margin={"l": 60, "r": 10, "t": 30, "b": 50},
        legend={"orientation": "h", "y": 1.02, "yanchor": "bottom"},
        xaxis_title=label(chart.x),
        yaxis_title=label(chart.y),
    )
    config = {"displayModeBar": False, "responsive": True}
    options = {"full_html": False, "include_plotlyjs": False, "div_id": f"chart-{number}"}
    return Markup(chart.figure.to_html(config=config, **options))
