"""Each truck's weight and volume against its limits, split by part or by supplier."""

from __future__ import annotations

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from planner.model.case import Case
from planner.model.text import amount, counted
from planner.report.charts.palette import DANGER, INK, MUTED, SHADE, Split, goods_colours
from planner.report.charts.style import label, new_figure

# The column, its unit, its axis and that axis's share of the width.
PANELS = (("weight", "kg", "x", (0.0, 0.49)), ("volume", "m3", "x2", (0.51, 1.0)))
UNITS = {"kg": "kg", "m3": "m³"}


def truck_loads(case: Case, trips: pd.DataFrame, loads: pd.DataFrame, split: Split) -> go.Figure:
    """`trips` are the rows of `trips_table` to draw, and `loads` is `loads_table`, whole or for those trips."""
    colours = goods_colours(case, split)
    row_of = {place: row for row, place in enumerate(trips.index)}
    lines = loads[loads.index.isin(row_of)].dropna(subset="weight_kg").rename_axis("place")
    pieces = lines.groupby(["place", split], sort=False)[["quantity", "weight_kg", "volume_m3"]].sum().reset_index()
    pieces = pieces.assign(name=pieces[split], row=pieces["place"].map(row_of)).sort_values("name", kind="stable")
    names = list(dict.fromkeys(pieces["name"]))
    # Where colours repeat a legend would mislead, and the labels and hovers name the pieces.
    in_legend = names if len({colours.get(name) for name in names}) == len(names) else []
    figure = new_figure(
        (110 if in_legend else 50) + 52 * len(trips),
        barmode="overlay",
        bargap=0.3,
        showlegend=bool(in_legend),
        uniformtext={"minsize": 11, "mode": "hide"},
        legend={"y": 0, "yanchor": "top", "itemclick": False, "itemdoubleclick": False},
        yaxis={"tickvals": list(range(len(trips))), "ticktext": _trip_names(trips), "range": [len(trips) - 0.5, -0.5]},
    ).update_yaxes(showgrid=False)
    for measure, unit, axis, domain in PANELS:
        _add_frame(figure, trips, measure, unit, axis, domain)
        _add_pieces(figure, pieces, trips[f"max_{measure}_{unit}"], f"{measure}_{unit}", axis, colours)
    for name in in_legend:
        figure.add_bar(name=label(name, 30), x=[None], y=[None], marker_color=colours.get(name, MUTED), orientation="h")
    return figure


def _trip_names(trips: pd.DataFrame) -> list[str]:
    return [
        f"<b>Trip {label(trip['trip'], 16)}</b>{' · booked' if trip['booked'] else ''}<br>"
        f"{label(trip['truck'], 24)} · {counted(trip['stops'], 'stop')}"
        for trip in trips.to_dict("records")
    ]


def _add_frame(figure: go.Figure, trips: pd.DataFrame, measure: str, unit: str, axis: str, domain: Any) -> None:
    """The empty trucks, and beside each one its figures."""
    fills, rows = trips[f"{measure}_fill"].fillna(0), list(range(len(trips)))
    reach = max(1.0, fills.max())
    used = zip(fills, trips[f"{measure}_{unit}"], trips[f"max_{measure}_{unit}"], strict=True)
    decimals = 0 if unit == "kg" else 1
    figure.layout[axis.replace("x", "xaxis")] = {
        "domain": domain,
        "range": [0, reach * 1.4],
        "anchor": "y",
        "side": "top",
        "fixedrange": True,
        "showgrid": False,
        "zeroline": False,
        "tickvals": [reach / 2],
        "ticktext": [f"<b>{measure.capitalize()}</b>"],
    }
    empty = {"color": SHADE, "line": {"color": MUTED, "width": 1}}
    common = {"xaxis": axis, "y": rows, "showlegend": False, "hoverinfo": "skip"}
    figure.add_bar(x=[1] * len(rows), orientation="h", marker=empty, **common)
    figure.add_scatter(
        x=[reach * 1.02] * len(rows),
        mode="text",
        textposition="middle right",
        textfont={"size": 12, "color": [DANGER if fill > 1 + 1e-9 else INK for fill in fills]},
        text=[
            f"<b>{fill:.0%}</b> · {load:,.{decimals}f}<br>of {amount(limit)} {UNITS[unit]}" if limit > 0 else "no limit"
            for fill, load, limit in used
        ],
        cliponaxis=False,
        **common,
    )


def _add_pieces(
    figure: go.Figure, pieces: pd.DataFrame, limits: pd.Series, column: str, axis: str, colours: dict[str, str]
) -> None:
    """One trace for all pieces: a trace for each part would be slow with hundreds of them."""
    share = (pieces[column] / pieces["place"].map(limits).astype(float)).fillna(0)
    figure.add_bar(
        xaxis=axis,
        orientation="h",
        showlegend=False,
        y=pieces["row"],
        x=share,
        base=(share.groupby(pieces["row"]).cumsum() - share).tolist(),
        marker={"color": [colours.get(name, MUTED) for name in pieces["name"]], "line": {"color": "white", "width": 1}},
        text=[label(name, 24) for name in pieces["name"]],
        textposition="inside",
        insidetextanchor="middle",
        textangle=0,
        hoverinfo="text",
        hovertext=[
            f"{label(name)}<br>{amount(units)} units · {amount(weight)} kg · {amount(volume)} m³"
            for name, units, weight, volume in pieces[["name", "quantity", "weight_kg", "volume_m3"]].to_numpy()
        ],
    )
