"""The trips of each truck type, for plans side by side."""

from __future__ import annotations

import plotly.graph_objects as go

from planner.analysis.figures import plan_figures
from planner.analysis.trips import case_of
from planner.report.charts.palette import truck_colours
from planner.report.charts.style import label, new_figure
from planner.report.wording import counted
from planner.result import Result


def truck_mix(names: list[str], results: list[Result]) -> go.Figure:
    """The first plan's case decides the colours."""
    mixes = [plan_figures(result).trips_by_truck for result in results]
    places = list(range(len(results)))
    figure = new_figure(
        350,
        barmode="stack",
        bargap=0.45,
        showlegend=True,
        uniformtext={"minsize": 11, "mode": "hide"},
        xaxis={"tickvals": places, "ticktext": [label(name, 28) for name in names]},
        yaxis={"title_text": "Trips", "dtick": 1 if max(len(result.trips) for result in results) < 8 else None},
    )
    for truck, colour in truck_colours(*map(case_of, results)).items():
        trips = [mix.get(truck, 0) for mix in mixes]
        if any(trips):
            figure.add_bar(
                name=label(truck, 30),
                x=places,
                y=trips,
                text=[f"{count:,}" if count else "" for count in trips],
                textposition="inside",
                textangle=0,
                insidetextanchor="middle",
                marker={"color": colour, "line": {"color": "white", "width": 1}},
                hoverinfo="text",
                hovertext=[
                    f"{label(name)}<br>{label(truck)}: {counted(count, 'trip')}"
                    for name, count in zip(names, trips, strict=True)
                ],
            )
    return figure
