"""Pick-ups with a row for each supplier and a column for each day."""

from __future__ import annotations

from typing import Literal

import pandas as pd

from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.report.charts.style import short_date
from planner.report.tables.plan import loads_table

Measure = Literal["Trucks", "Packs", "Weight (kg)"]


def pickup_grid(result: Result, measure: Measure) -> pd.DataFrame:
    """Returns each supplier's total and its figure on each day. Days on which no truck leaves are left out."""
    case = case_of(result)
    loads = loads_table(result).rename_axis("place").reset_index()
    groups = loads[loads["day"].between(1, case.days)].groupby(["supplier", "day"])
    if measure == "Trucks":
        figures = groups["place"].nunique()
    else:
        figures = groups["packs" if measure == "Packs" else "weight_kg"].sum()
    grid = figures.unstack().reindex(sorted({*case.suppliers, *loads["supplier"]}, key=str.casefold))
    grid = grid.rename(columns=lambda day: short_date(case, day)).rename_axis(columns=None)
    grid.insert(0, "Total", grid.sum(axis=1))
    return grid.rename_axis("Supplier").reset_index()
