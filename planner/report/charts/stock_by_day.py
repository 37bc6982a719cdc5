"""One store's stock of one part, day by day, against its limits, with shipments as bars."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from planner.analysis.disruptions.shortage import true_arrivals, true_plant_stock
from planner.analysis.stock_tightness import wanted_floor
from planner.analysis.trip_facts import case_of
from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.limits import STOCK_TOLERANCE
from planner.model.result import Result
from planner.model.text import amount, counted
from planner.report.charts.palette import DANGER, INK, MUTED, faded, part_colours, supplier_colours, told_apart
from planner.report.charts.style import closed_day_shapes, day_axis, label, new_figure
from planner.report.formatting import day_label

MOST_DAYS_WITH_DOTS = 21
MOST_IN_LEGEND = 9
HEIGHT_PX, MOST_TICKS = 250, 8


def plant_stock_chart(result: Result, part: int) -> go.Figure:
    """Returns a chart of IC up to the part's last day, with its minimum and the plant's capacity."""
    case = case_of(result)
    colour, days = part_colours(case)[case.parts[part].name], case.days + case.lead_times[part]
    stock, floor = true_plant_stock(result)[part, :days], wanted_floor(case)[part, :days]
    demand, arrivals = case.arrays.demand[part, :days], true_arrivals(result)[part, :days]
    figure = _stock_figure(case, stock, arrivals, "Arrivals", colour)
    figure.add_scatter(
        name="Minimum",  # a longer name would stack the legend, and halve the chart
        x=list(range(len(floor) + 2)),  # a day more at each end, so that the steps reach the edges
        y=[floor[0], *floor, floor[-1]],
        mode="lines",
        line={"color": DANGER, "width": 1.5, "shape": "hvh", "dash": "dot"},
        hoverinfo="skip",
    )
    if len(short := np.flatnonzero(stock + STOCK_TOLERANCE < floor)):
        cross = {"symbol": "x", "size": 12, "color": DANGER}
        figure.add_scatter(name="Short", x=short + 1, y=stock[short], mode="markers", marker=cross, hoverinfo="skip")
    _add_hovers(figure, case, {"Stock": stock, "Arrivals": arrivals, "Demand": demand, _floor_name(case, part): floor})
    return _with_capacity(figure, case.parts[part].plant_capacity, len(stock))


def supplier_stock_chart(result: Result, source: int) -> go.Figure:
    """Returns a chart of IS on each morning, with the supplier's capacity. A source on call shows only shipments."""
    case, replayed = case_of(result), result.replayed
    colour = part_colours(case)[case.sources[source].part]
    stock, shipped = replayed.supplier_stock[source], replayed.shipped[source]
    figure = _stock_figure(case, stock, shipped, "Shipped", colour)
    if case.sources[source].on_call:
        figure.data = figure.data[1:]
        return figure.update_traces(hoverinfo="y", showlegend=True)
    _add_hovers(figure, case, {"Morning stock": stock, "Shipped": shipped, "Produced": case.arrays.production[source]})
    return _with_capacity(figure, case.sources[source].capacity, len(stock))


def all_suppliers_chart(result: Result, sources: list[int]) -> go.Figure:
    """Returns a chart with a line of IS for each of these sources, and bars for the shipments of those on call."""
    case, replayed = case_of(result), result.replayed
    colours = told_apart((case.sources[source].supplier for source in sources), supplier_colours(case))
    figure, days = _empty_figure(case, case.days + 1), list(range(1, case.days + 2))
    for source, (name, colour) in zip(sources, colours.items(), strict=True):
        trace = {"name": label(name, 24), "x": days, "hoverinfo": "y+name"}
        if case.sources[source].on_call:
            figure.add_bar(**trace, y=replayed.shipped[source], marker_color=faded(colour, 0.5))
        else:
            figure.add_scatter(**trace, y=replayed.supplier_stock[source], mode="lines", line_color=colour)
    return figure.update_layout(hovermode="x unified", showlegend=len(sources) <= MOST_IN_LEGEND)


def _floor_name(case: Case, part: int) -> str:
    data, cover = case.arrays, int(case.arrays.min_cover_days[part])
    kept = {
        "safety stock": data.safety_stock[part],
        f"{counted(cover, 'day')} of cover": cover,
        "closing stock": data.min_final_stock[part],
    }
    spare = " or ".join(name for name, figure in kept.items() if figure)
    return f"Minimum (demand + {spare})" if spare else "Minimum (demand)"


def _empty_figure(case: Case, last_day: int) -> go.Figure:
    return new_figure(
        HEIGHT_PX,
        bargap=0.55,
        hoverdistance=-1,
        shapes=closed_day_shapes(case),
        legend_font_size=12,
        xaxis=day_axis(case, last_day, MOST_TICKS),
        yaxis={"title_text": "Units", "rangemode": "tozero"},
    )


def _stock_figure(case: Case, stock: Floats, moved: Floats, moved_name: str, colour: str) -> go.Figure:
    figure, days = _empty_figure(case, len(stock)), list(range(1, len(stock) + 1))
    dots = {"size": 8 if len(days) <= MOST_DAYS_WITH_DOTS else 3, "color": colour, "line": {"color": INK, "width": 1}}
    line = {"color": colour, "width": 3}
    figure.add_scatter(name="Stock", x=days, y=stock, mode="lines+markers", line=line, marker=dots, hoverinfo="text")
    bars = {"color": faded(colour, 0.35)}
    return figure.add_bar(name=moved_name, x=days[: len(moved)], y=moved, marker=bars, hoverinfo="skip")


def _add_hovers(figure: go.Figure, case: Case, series: dict[str, Floats]) -> None:
    """Adds a hover for each day to the stock line, with all of that day's figures."""
    figure.data[0].hovertext = [
        "<br>".join(
            [day_label(case, day)]
            + [f"{name}: {amount(units[day - 1])}" for name, units in series.items() if day <= len(units)]
        )
        for day in figure.data[0].x
    ]


def _with_capacity(figure: go.Figure, capacity: float | None, last_day: int) -> go.Figure:
    if capacity is None:
        return figure
    return figure.add_scatter(
        name=f"Capacity: {amount(capacity)}",
        x=[0, last_day + 1],
        y=[capacity, capacity],
        mode="lines",
        line={"color": MUTED, "width": 1.5, "dash": "dash"},
        hoverinfo="skip",
    )
