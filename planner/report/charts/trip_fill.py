"""Every trip as a dot: how much of its truck's weight and space it uses."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from planner.analysis.trip_facts import case_of, labels_of, trip_fills
from planner.model.result import Result
from planner.report.charts.palette import GRID, MUTED, truck_colours
from planner.report.charts.style import label, new_figure
from planner.report.formatting import day_label

SYMBOLS = ("circle", "square", "diamond", "triangle-up")
MOST_AS_SVG = 3000


def trip_fill(result: Result) -> go.Figure:
    case, trips = case_of(result), result.trips
    fills, names, colours = trip_fills(result), labels_of(result), truck_colours(case)
    weight, room = fills.weight, np.nan_to_num(np.fmax(fills.volume, fills.floor))
    measure = "Floor or volume" if case.by_floor else "Volume"
    reach = 1.05 * np.nanmax([1.0, *weight, *room])
    axis = {"range": [0, reach], "tickformat": ".0%", "showgrid": True, "gridcolor": GRID}
    limit = {"type": "path", "path": "M0,1 L1,1 L1,0", "line": {"color": MUTED, "dash": "dash", "width": 1}}
    figure = new_figure(
        340,
        showlegend=True,
        shapes=[limit],
        xaxis={**axis, "title_text": f"{measure} used"},
        yaxis={**axis, "title_text": "Weight used"},
    )
    dots = go.Scatter if len(trips) <= MOST_AS_SVG else go.Scattergl
    for kind, truck in enumerate(case.trucks):
        own = [index for index, trip in enumerate(trips) if trip.truck == truck.name and 1 <= trip.day <= case.days]
        if own and not case.is_part_load(truck.name):
            marker = {"color": colours[truck.name], "symbol": SYMBOLS[kind % len(SYMBOLS)], "size": 10, "opacity": 0.8}
            figure.add_trace(
                dots(
                    name=label(truck.name, 30),
                    x=room[own],
                    y=weight[own],
                    mode="markers",
                    marker={**marker, "line": {"color": "white", "width": 1}},
                    hovertext=[
                        f"Trip {label(names[index])} · {label(truck.name)}<br>{day_label(case, trips[index].day)}"
                        for index in own
                    ],
                    hovertemplate=f"%{{hovertext}}<br>Weight %{{y:.0%}}, {measure.lower()} %{{x:.0%}}<extra></extra>",
                )
            )
    return figure
