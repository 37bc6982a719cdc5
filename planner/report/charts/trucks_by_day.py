"""Trucks by day and type."""

from __future__ import annotations

import plotly.graph_objects as go

from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import counted
from planner.report.charts.palette import PRIMARY, truck_colours
from planner.report.charts.style import closed_day_shapes, day_axis, label, new_figure
from planner.report.formatting import day_label

MOST_TYPES_APART = 4
MOST_DAYS_OUTLINED = 31


def trucks_by_day(result: Result, most_ticks: int = 10) -> go.Figure:
    """Many types would be confetti, so they share one bar, and the hover tells them apart."""
    case, counts = case_of(result), result.replayed.trips_by_type.astype(int)
    used = {truck.name: by_day for truck, by_day in zip(case.trucks, counts.tolist(), strict=True) if any(by_day)}
    apart, totals = len(used) <= MOST_TYPES_APART, counts.sum(axis=0).tolist()
    figure = new_figure(
        340,
        barmode="stack",
        bargap=0.35,
        showlegend=apart,
        uniformtext={"minsize": 11, "mode": "hide"},
        shapes=closed_day_shapes(case),
        xaxis=day_axis(case, case.days, most_ticks),
        yaxis={"title_text": "Trucks leaving", "dtick": 1 if max(totals) < 8 else None},
    )
    if not apart:
        return figure.add_trace(_bars(case, "All trucks", totals, PRIMARY, used)).update_layout(margin_t=8)
    colours = truck_colours(case)
    return figure.add_traces([_bars(case, name, row, colours[name], {name: row}) for name, row in used.items()])


def _bars(case: Case, name: str, by_day: list[int], colour: str, types: dict[str, list[int]]) -> go.Bar:
    days = range(1, case.days + 1)
    return go.Bar(
        name=label(name, 30),
        x=list(days),
        y=by_day,
        text=[str(count or "") for count in by_day],
        textposition="inside",
        textangle=0,
        insidetextanchor="middle",
        marker={"color": colour, "line": {"color": "white", "width": int(case.days <= MOST_DAYS_OUTLINED)}},
        hoverinfo="text",
        hovertext=[
            day_label(case, day)
            + "".join(
                f"<br>{label(kind)}: {counted(row[day - 1], 'trip')}" for kind, row in types.items() if row[day - 1]
            )
            for day in days
        ],
    )
