"""What every chart shares: the layout, the axis of days, and names kept as text."""

from __future__ import annotations

import math
from typing import Any

import jdatetime
import numpy as np
import plotly.graph_objects as go

from planner.analysis.trip_facts import closed_days
from planner.model.case import Case
from planner.model.dates import WEEKDAYS
from planner.report.charts.palette import GRID, INK, MUTED, SHADE
from planner.report.formatting import isolated

FONT = '"Source Sans", "Segoe UI", Tahoma, sans-serif'
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# Plotly reads tags, entities, $TeX$ and %{fields}, and Streamlit swaps codes such as #000001 for its own colours.
_ENTITIES = str.maketrans({character: f"&#{ord(character)};" for character in "&<>$%#"})


def label(name: str, longest: int | None = None) -> str:
    """A user's text as Plotly must be given it, in a label, a legend or a hover."""
    if longest is not None and len(name) > longest:
        name = name[: longest - 1] + "…"
    return isolated(name).translate(_ENTITIES)


def new_figure(height: int = 320, **layout: Any) -> go.Figure:
    """An empty figure in the house style. `layout` is laid over it."""
    title = {"font": {"color": MUTED, "size": 13}, "standoff": 12}
    axis = {"automargin": True, "fixedrange": True, "zeroline": False, "ticks": "", "title": title}
    figure = go.Figure(
        layout={
            "template": "none",
            "height": height,
            "font": {"family": FONT, "size": 13, "color": INK},
            "margin": {"l": 8, "r": 8, "t": 36, "b": 8},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
            "hoverlabel": {"bgcolor": "white", "font": {"family": FONT, "color": INK}, "namelength": -1},
            "xaxis": {**axis, "showgrid": False, "showline": True, "linecolor": GRID},
            "yaxis": {**axis, "gridcolor": GRID, "tickformat": ",~r", "ticklabelstandoff": 6},
        }
    )
    return figure.update_layout(**layout)


def day_axis(case: Case, last_day: int, most_ticks: int = 14) -> dict[str, Any]:
    """An x axis for days 1 to `last_day`, plotted by number and labelled in the case's own calendar."""
    step = math.ceil(last_day / most_ticks)
    days = list(range(1, last_day + 1, step if step <= 2 else 7 * math.ceil(step / 7)))
    return {
        "range": [0.5, last_day + 0.5],
        "tickvals": days,
        "ticktext": [short_date(case, day, "<br>") for day in days],
        "tickangle": 0,
    }


def closed_day_shapes(case: Case) -> list[dict[str, Any]]:
    """Grey bands behind the days on which no truck may leave."""
    band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "fillcolor": SHADE, "layer": "below", "line_width": 0}
    edges = np.flatnonzero(np.diff(closed_days(case), prepend=False, append=False)) + 0.5
    return [{**band, "x0": first, "x1": last} for first, last in edges.reshape(-1, 2).tolist()]


def short_date(case: Case, day: int, separator: str = " ") -> str:
    """Returns 'Mon 4 Jan' in the case's calendar, or 'Day 3' where it has no dates."""
    date = case.date_of(day)
    if date is None:
        return f"Day {day}"
    if case.date_calendar == "jalali":
        jalali = jdatetime.date.fromgregorian(date=date)
        return f"{WEEKDAYS[date.weekday()]}{separator}{jalali.day} {jdatetime.date.j_months_short_en[jalali.month - 1]}"
    return f"{WEEKDAYS[date.weekday()]}{separator}{date.day} {_MONTHS[date.month - 1]}"
