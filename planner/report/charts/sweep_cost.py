"""Total cost against the price of one truck."""

from __future__ import annotations

from typing import Any

import plotly.graph_objects as go

from planner.analysis.price_curve import PriceCurve
from planner.analysis.trip_facts import case_of
from planner.report.charts.palette import ACCENT, INK, MUTED, PRIMARY
from planner.report.charts.style import label, new_figure
from planner.report.formatting import money


def sweep_cost(curve: PriceCurve, price_now: float) -> go.Figure:
    """The curve with its bounds, the prices at which the mix changes, and a line at today's price."""
    currency = label(case_of(curve.runs[0].result).currency)
    solved = [(price, result.replayed.cost) for price, result in curve.runs]
    kinks = [(change.price, change.cost) for change in curve.changes]
    figure = new_figure(
        360,
        showlegend=True,
        xaxis=price_axis(curve),
        yaxis={"title_text": f"Total cost ({currency})" if currency else "Total cost"},
    )

    def add(name: str, points: list[tuple[float, float]], **style: Any) -> None:
        prices, costs = zip(*points, strict=True)
        hovers = [f"{name}<br>At {money(price, currency)} a trip: {money(cost, currency)}" for price, cost in points]
        figure.add_scatter(name=name, x=prices, y=costs, hovertext=hovers, **{"hoverinfo": "text", **style})

    add("Total cost", sorted(solved + kinks), mode="lines", line_color=PRIMARY, showlegend=False, hoverinfo="skip")
    bounds = [(price, result.bound or 0.0) for price, result in curve.runs]
    if all(bound for _, bound in bounds):
        add("Bound", bounds, mode="lines", line={"color": MUTED, "dash": "dot", "width": 1})
    add("Total cost", solved, mode="markers", marker={"color": PRIMARY, "size": 8}, legendrank=1)
    if kinks:
        add("The mix changes", kinks, mode="markers", marker={"color": ACCENT, "size": 11, "symbol": "diamond"})
    if solved[0][0] <= price_now <= solved[-1][0]:
        line = {"color": INK, "width": 1, "dash": "dash"}
        figure.add_vline(price_now, line=line, annotation_text="Now", annotation_position="top right")
    return figure


def price_axis(curve: PriceCurve) -> dict[str, Any]:
    """The x axis that both charts of a sweep share."""
    currency = label(case_of(curve.runs[0].result).currency)
    title = f"Price of a trip by {label(curve.truck, 30)}" + (f" ({currency})" if currency else "")
    return {"title_text": title, "tickformat": ",~r"}
