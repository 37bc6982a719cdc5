"""Parts by days. Only the days that are at risk have a strong colour."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from planner.analysis.stock_tightness import NEARLY_FULL, Risk, Tightness
from planner.model.case import Case
from planner.report.charts.palette import INK, SHADE
from planner.report.charts.style import day_axis, label, new_figure
from planner.report.formatting import day_label, percent

COLOURS = {Risk.NONE: SHADE, Risk.CLOSE: "#FBE7A1", Risk.BELOW_FLOOR: "#F3A347", Risk.BROKEN: "#B42318"}
SHORT = {
    Risk.BROKEN: "The line stops",
    Risk.BELOW_FLOOR: "Below the minimum",
    Risk.CLOSE: "The line would stop if that day's truck were late",
}
FULL = {Risk.BROKEN: "Overflows", Risk.CLOSE: f"{percent(NEARLY_FULL)} full or more"}
MOST_DAYS_WITH_FIGURES = 31
DAY_WIDTH_PX, NAMES_WIDTH_PX = 28, 130


def risk_names(tight: Tightness) -> dict[Risk, str]:
    """Worst first."""
    return SHORT if tight.limit == "floor" else FULL


def least_width(tight: Tightness) -> int:
    """In pixels, for the names and the cells to be read."""
    return NAMES_WIDTH_PX + DAY_WIDTH_PX * min(tight.by_day.shape[1], MOST_DAYS_WITH_FIGURES)


def stock_overview(case: Case, tight: Tightness, parts: Sequence[int]) -> go.Figure:
    """One row for each of `parts`. A clicked point's `y` is its place among them."""
    values, risk = tight.by_day[list(parts)], tight.risk[list(parts)]
    days, rows = np.arange(1, values.shape[1] + 1), np.arange(len(parts))
    names = [case.parts[part].name for part in parts]
    in_days = tight.limit == "floor"
    figures = [[_figure(value, in_days) for value in row] for row in values]
    figure = new_figure(
        66 + 26 * len(parts),
        showlegend=False,
        margin={"t": 8},
        xaxis={**day_axis(case, len(days), most_ticks=16), "side": "top", "showline": False, "ticklabelstandoff": 4},
        yaxis={"tickvals": rows, "ticktext": [label(name, 26) for name in names], "range": [len(parts) - 0.5, -0.5]},
    ).update_yaxes(showgrid=False)
    figure.add_heatmap(
        x=days,
        y=rows,
        z=np.where(np.isnan(values) & (risk == Risk.NONE), np.nan, risk),
        zmin=int(min(Risk)),
        zmax=int(max(Risk)),
        colorscale=[COLOURS[level] for level in Risk],
        showscale=False,
        xgap=2,
        ygap=2,
        text=figures,
        texttemplate="%{text}" if len(days) <= MOST_DAYS_WITH_FIGURES else None,
        textfont={"size": 12},
        hoverinfo="skip",
    )
    meaning, warnings = "days of demand to spare" if in_days else "of the store is full", risk_names(tight)
    # Plotly cannot select a heatmap's cell, so unseen dots take the hovers and clicks.
    figure.add_scatter(
        x=np.tile(days, len(parts)),
        y=rows.repeat(len(days)),
        mode="markers",
        marker={"symbol": "square", "size": 22, "opacity": 0},
        hoverinfo="text",
        hoverlabel_bordercolor=INK,
        hovertext=[
            f"{label(name)}<br>{day_label(case, day)}<br>"
            + (f"{text} {meaning}" if text else "None is needed")
            + (f"<br><b>{warnings[level]}</b>" if level else "")
            for name, row, levels in zip(names, figures, risk.tolist(), strict=True)
            for day, (text, level) in enumerate(zip(row, levels, strict=True), 1)
        ],
    )
    return figure.update_layout(hovermode="closest", hoverdistance=120)


def _figure(value: float, in_days: bool) -> str:
    if np.isnan(value):
        return ""
    return f"{round(value, 1 if abs(value) < 10 else 0) + 0:,g}" if in_days else f"{value:.0%}"
