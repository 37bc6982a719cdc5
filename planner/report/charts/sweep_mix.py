"""The best mix of trucks against the price of one of them."""

from __future__ import annotations

import plotly.graph_objects as go

from planner.analysis.price_curve import PriceCurve
from planner.analysis.trip_facts import case_of
from planner.report.charts.style import label
from planner.report.charts.sweep_cost import price_axis
from planner.report.charts.truck_mix import stacked_trips
from planner.report.formatting import money


def sweep_mix(curve: PriceCurve) -> go.Figure:
    """A bar of trips for each price."""
    currency = label(case_of(curve.runs[0].result).currency)
    prices = [run.truck_cost for run in curve.runs]
    hovers = [f"At {money(price, currency)} a trip" for price in prices]
    figure = stacked_trips([run.result for run in curve.runs], prices, hovers)
    return figure.update_layout(bargap=0.25, xaxis=price_axis(curve))
