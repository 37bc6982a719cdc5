"""The best mix of trucks against the price of one of them."""

from __future__ import annotations

import math

import plotly.graph_objects as go

from planner.analysis.sweep import PriceCurve
from planner.report.charts.style import label
from planner.report.charts.sweep_cost import price_axis, value_text
from planner.report.charts.truck_mix import stacked_trips

MOST_TICKS = 9


def sweep_mix(curve: PriceCurve) -> go.Figure:
    """Returns a bar of trips for each price."""
    prices = [run.value for run in curve.runs]
    hovers = [f"At {value_text(curve, price, label)}" for price in prices]
    figure = stacked_trips([run.result for run in curve.runs], prices, hovers)
    ticks = prices[:: math.ceil(len(prices) / MOST_TICKS)]
    return figure.update_layout(bargap=0.25, xaxis=price_axis(curve) | {"tickvals": ticks})
