"""Total cost against the price of one truck."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go

from planner.analysis.sweep import PriceCurve
from planner.model.text import amount
from planner.report.charts.palette import ACCENT, INK, MUTED, PRIMARY
from planner.report.charts.style import label, new_figure
from planner.report.formatting import money


def sweep_cost(curve: PriceCurve) -> go.Figure:
    """Returns the curve with its bounds, the break-even ranges, and a line at today's price."""
    currency = label(curve.sweep.case.currency)
    values = [run.value for run in curve.runs]
    figure = new_figure(
        360,
        showlegend=True,
        xaxis=price_axis(curve),
        yaxis={"title_text": f"Total cost ({currency})" if currency else "Total cost"},
    )

    def add(name: str, costs: list[float], **style: Any) -> None:
        points = zip(values, costs, strict=True)
        hovers = [f"{name}<br>At {value_text(curve, value, label)}: {money(cost, currency)}" for value, cost in points]
        figure.add_scatter(name=name, x=values, y=costs, hovertext=hovers, hoverinfo="text", **style)

    add("Total cost", [run.result.replayed.cost for run in curve.runs], mode="lines+markers", line_color=PRIMARY)
    if all(bounds := [run.result.bound or 0.0 for run in curve.runs]):
        add("Lower bound", bounds, mode="lines", line={"color": MUTED, "dash": "dot", "width": 1})
    for place, change in enumerate(curve.changes):
        shade = {"fillcolor": ACCENT, "opacity": 0.18, "line": {"color": "white", "width": 2}, "layer": "below"}
        figure.add_vrect(change.low, change.high, name="Break-even range", showlegend=not place, **shade)
    if (today := curve.sweep.today) is not None and values[0] <= today <= values[-1]:
        line = {"color": INK, "width": 1, "dash": "dash"}
        figure.add_vline(today, line=line, annotation_text="Today", annotation_position="top right")
    return figure


def value_text(curve: PriceCurve, value: float, escape: Callable[[str], str] = str) -> str:
    """Returns a price such as '880 EUR', or a change such as '+10 %'."""
    if curve.sweep.in_percent:
        return f"{'+' * (value > 0)}{amount(value)} %"
    return f"{amount(value)} {escape(curve.sweep.case.currency)}".rstrip()


def price_axis(curve: PriceCurve) -> dict[str, Any]:
    """The x axis that both charts of a sweep share."""
    truck, currency = label(curve.sweep.truck, 30), label(curve.sweep.case.currency)
    if curve.sweep.in_percent:
        return {"title_text": f"Change of the rates of {truck} (%)", "zeroline": False}
    return {"title_text": f"Price of a trip by {truck}" + f" ({currency})" * bool(currency), "tickformat": ",~r"}
