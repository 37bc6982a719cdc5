"""Parts by days, darker where stock is closer to a limit."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from planner.analysis.stock_tightness import Tightness
from planner.model.case import Case
from planner.report.charts.palette import INK
from planner.report.charts.style import day_axis, label, new_figure
from planner.report.formatting import day_label

LOOSE_TO_TIGHT = ("#F5F8FC", "#DFEBF6", "#B3D2EC", "#5FA3DA")
MOST_DAYS_WITH_FIGURES = 31
AMPLE_DAYS = 3


def stock_overview(case: Case, tight: Tightness, parts: Sequence[int]) -> go.Figure:
    """One row for each of `parts`. A clicked point's `y` is its place among them."""
    values, broken = tight.by_day[list(parts)], tight.broken[list(parts)]
    days, rows = np.arange(1, values.shape[1] + 1), np.arange(len(parts))
    names = [case.parts[part].name for part in parts]
    spare = tight.limit == "floor"
    figures = [[_figure(value, spare) for value in row] for row in values]
    with_figures = len(days) <= MOST_DAYS_WITH_FIGURES
    scale = [f"{AMPLE_DAYS}+ days to spare", "None to spare"] if spare else ["Empty", "Full"]
    figure = new_figure(
        66 + 26 * len(parts),
        showlegend=False,
        margin={"t": 8},
        xaxis={**day_axis(case, len(days), most_ticks=16), "side": "top", "showline": False, "ticklabelstandoff": 4},
        yaxis={"tickvals": rows, "ticktext": [label(name, 32) for name in names], "range": [len(parts) - 0.5, -0.5]},
    ).update_yaxes(showgrid=False)
    figure.add_heatmap(
        x=days,
        y=rows,
        z=1 - values / AMPLE_DAYS if spare else values,
        zmin=0,
        zmax=1,
        colorscale=LOOSE_TO_TIGHT,
        showscale=not with_figures,
        colorbar={"tickvals": [0, 1], "ticktext": scale, "thickness": 10, "outlinewidth": 0},
        xgap=2,
        ygap=2,
        text=figures,
        texttemplate="%{text}" if with_figures else None,
        textfont={"size": 12, "color": INK},
        hoverinfo="skip",
    )
    meaning = "days of demand to spare" if spare else "of the store is full"
    # Plotly cannot select a heatmap's cell, so unseen dots take the hovers and clicks. They frame broken rules.
    figure.add_scatter(
        x=np.tile(days, len(parts)),
        y=rows.repeat(len(days)),
        mode="markers",
        marker={"symbol": "square-open", "size": 22, "color": "#E69F00", "line_width": 3, "opacity": broken.ravel()},
        hoverinfo="text",
        hoverlabel_bordercolor=INK,
        hovertext=[
            f"{label(name)}<br>{day_label(case, day)}<br>" + (f"{text} {meaning}" if text else "None is needed")
            for name, row in zip(names, figures, strict=True)
            for day, text in enumerate(row, 1)
        ],
    )
    return figure.update_layout(hovermode="closest", hoverdistance=120)


def _figure(value: float, in_days: bool) -> str:
    if np.isnan(value):
        return ""
    return f"{round(value, 1 if abs(value) < 10 else 0) + 0:,g}" if in_days else f"{value:.0%}"
