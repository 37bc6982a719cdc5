"""The trips of each truck type, for plans side by side."""

from __future__ import annotations

from collections.abc import Sequence

import plotly.graph_objects as go

from planner.analysis.kpis import plan_figures
from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.model.text import counted
from planner.report.charts.palette import truck_colours
from planner.report.charts.style import label, new_figure


def truck_mix(names: list[str], results: list[Result]) -> go.Figure:
    places = list(range(len(results)))
    figure = stacked_trips(results, places, [label(name) for name in names])
    return figure.update_layout(
        bargap=0.45, xaxis={"tickvals": places, "ticktext": [label(name, 28) for name in names]}
    )


def stacked_trips(results: list[Result], places: Sequence[float], hovers: list[str]) -> go.Figure:
    """A bar for each plan. The first plan's case decides the colours."""
    mixes = [plan_figures(result).trips_by_truck for result in results]
    most = max(len(result.trips) for result in results)
    figure = new_figure(360, barmode="stack", showlegend=True, uniformtext={"minsize": 10, "mode": "hide"})
    for truck, colour in truck_colours(*map(case_of, results)).items():
        trips = [mix.get(truck, 0) for mix in mixes]
        if any(trips):
            counts = (f"{label(truck)}: {counted(count, 'trip')}" for count in trips)
            figure.add_bar(
                name=label(truck, 30),
                x=places,
                y=trips,
                text=[f"{count:,}" if count else "" for count in trips],
                hovertext=[f"{hover}<br>{count}" for hover, count in zip(hovers, counts, strict=True)],
                marker_color=colour,
            )
    figure.update_traces(textposition="inside", textangle=0, insidetextanchor="middle", hoverinfo="text")
    figure.update_traces(marker_line={"color": "white", "width": 1})
    return figure.update_yaxes(title_text="Trips", dtick=1 if most < 8 else None)
