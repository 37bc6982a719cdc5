"""Each supplier's transport bill when sharing, beside its bill alone."""

from __future__ import annotations

import plotly.graph_objects as go

from planner.analysis.savings import Bill
from planner.report.charts.palette import GRID, MUTED, PRIMARY, faded
from planner.report.charts.style import label, new_figure
from planner.report.formatting import money


def supplier_bills(bills: list[Bill], currency: str) -> go.Figure:
    rows, unit = list(range(len(bills))), label(currency)
    figure = new_figure(
        100 + 42 * len(bills),
        barmode="group",
        bargap=0.25,
        showlegend=True,
        xaxis={
            "title_text": f"Transport bill ({unit})" if unit else "Transport bill",
            "tickformat": ",~r",
            "showgrid": True,
            "gridcolor": GRID,
        },
        yaxis={
            "tickvals": rows,
            "ticktext": [label(bill.supplier, 30) for bill in bills],
            "range": [len(bills) - 0.5, -0.5],
            "showgrid": False,
        },
    )
    sides = (
        ("Alone", [bill.alone for bill in bills], faded(MUTED, 0.55)),
        ("Sharing", [bill.shared for bill in bills], PRIMARY),
    )
    for name, costs, colour in sides:
        figure.add_bar(
            name=name,
            orientation="h",
            x=costs,
            y=rows,
            marker_color=colour,
            hoverinfo="text",
            hovertext=[
                f"{label(bill.supplier)}<br>{name}: {money(cost, unit)}"
                for bill, cost in zip(bills, costs, strict=True)
            ],
        )
    return figure
