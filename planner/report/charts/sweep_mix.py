"""The best mix of trucks against the price of one of them."""

from __future__ import annotations

import plotly.graph_objects as go

from planner.analysis.figures import plan_figures
from planner.analysis.price_curve import PriceCurve
from planner.analysis.trips import case_of
from planner.report.charts.palette import truck_colours
from planner.report.charts.style import label, new_figure
from planner.report.charts.sweep_cost import price_axis
from planner.report.wording import counted, money


def sweep_mix(curve: PriceCurve) -> go.Figure:
    case = case_of(curve.runs[0].result)
    prices = [run.truck_cost for run in curve.runs]
    mixes = [plan_figures(run.result).trips_by_truck for run in curve.runs]
    figure = new_figure(
        360,
        barmode="stack",
        bargap=0.25,
        showlegend=True,
        uniformtext={"minsize": 11, "mode": "hide"},
        xaxis=price_axis(curve),
        yaxis={"title_text": "Trips", "dtick": 1 if max(sum(mix.values()) for mix in mixes) < 8 else None},
    )
    for truck, colour in truck_colours(case).items():
        trips = [mix[truck] for mix in mixes]
        if any(trips):
            figure.add_bar(
                name=label(truck, 30),
                x=prices,
                y=trips,
                text=[f"{count:,}" if count else "" for count in trips],
                textposition="inside",
                textangle=0,
                insidetextanchor="middle",
                marker={"color": colour, "line": {"color": "white", "width": 1}},
                hoverinfo="text",
                hovertext=[
                    f"At {money(price, label(case.currency))} a trip<br>{label(truck)}: {counted(count, 'trip')}"
                    for price, count in zip(prices, trips, strict=True)
                ],
            )
    return figure
