"""Trucks by day and type."""

from __future__ import annotations

import plotly.graph_objects as go

from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.model.text import counted
from planner.report.charts.palette import truck_colours
from planner.report.charts.style import closed_day_shapes, day_axis, label, new_figure
from planner.report.formatting import day_label


def trucks_by_day(result: Result, most_ticks: int = 10) -> go.Figure:
    case, counts = case_of(result), result.replayed.trips_by_type.astype(int)
    colours, days = truck_colours(case), list(range(1, case.days + 1))
    figure = new_figure(
        340,
        barmode="stack",
        bargap=0.35,
        showlegend=True,
        uniformtext={"minsize": 11, "mode": "hide"},
        shapes=closed_day_shapes(case),
        xaxis=day_axis(case, case.days, most_ticks),
        yaxis={"title_text": "Trucks leaving", "dtick": 1 if counts.sum(axis=0).max() < 8 else None},
    )
    for truck, by_day in zip(case.trucks, counts.tolist(), strict=True):
        if any(by_day):
            figure.add_bar(
                name=label(truck.name, 30),
                x=days,
                y=by_day,
                text=[str(count or "") for count in by_day],
                textposition="inside",
                textangle=0,
                insidetextanchor="middle",
                marker={"color": colours[truck.name], "line": {"color": "white", "width": 1}},
                hoverinfo="text",
                hovertext=[
                    f"{day_label(case, day)}<br>{label(truck.name)}: {counted(count, 'trip')}"
                    for day, count in enumerate(by_day, 1)
                ],
            )
    return figure
