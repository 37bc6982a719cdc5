"""The stock sheets of an export: rows for each part, and a column for each day."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from planner.analysis.disruptions.shortage import true_arrivals, true_plant_stock
from planner.analysis.stock_tightness import days_of_cover
from planner.analysis.trip_facts import case_of
from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.dates import WEEKDAYS, date_text
from planner.model.result import Result
from planner.report.tables.plan import finite


def supplier_stock_sheet(result: Result) -> pd.DataFrame:
    case, replayed = case_of(result), result.replayed
    keys = {
        "Supplier": [source.supplier for source in case.sources],
        "Part": [source.part for source in case.sources],
        "Capacity": finite(case.arrays.capacity).tolist(),
    }
    figures = {
        "Morning stock": np.where(case.arrays.on_call[:, None], np.nan, replayed.supplier_stock),
        "Shipped": _blank_zeros(replayed.shipped),
        "Made": _blank_zeros(case.arrays.production),
    }
    return _wide(case, keys, figures)


def plant_stock_sheet(result: Result) -> pd.DataFrame:
    case, stock = case_of(result), true_plant_stock(result)
    keys = {
        "Part": [part.name for part in case.parts],
        "Capacity": finite(case.arrays.plant_capacity).tolist(),
        "Safety stock": case.arrays.safety_stock.tolist(),
    }
    figures = {
        "Arrivals": _blank_zeros(true_arrivals(result)),
        "Stock before use": stock,
        "Demand": _blank_zeros(np.where(np.isnan(stock), 0, case.arrays.demand)),
    }
    return _wide(case, keys, figures)


def days_of_cover_sheet(result: Result) -> pd.DataFrame:
    """Returns a row for each part, with its lowest days of cover and its days of cover on each evening."""
    case, cover = case_of(result), days_of_cover(result)
    by_day = pd.DataFrame(cover, columns=[_heading(case, day) for day in range(1, case.span + 1)])
    return pd.concat([pd.DataFrame({"Part": list(case.part_index), "Lowest": by_day.min(axis=1)}), by_day], axis=1)


def _wide(case: Case, keys: Mapping[str, Sequence[Any]], figures: Mapping[str, Floats]) -> pd.DataFrame:
    rows, days = max(table.shape for table in figures.values())
    cells = np.full((rows, len(figures), days), np.nan)
    for index, table in enumerate(figures.values()):
        cells[:, index, : table.shape[1]] = table.round(6) + 0.0  # stocks count to a millionth, and -0 is 0
    left = {name: np.array(values, dtype=object).repeat(len(figures)) for name, values in keys.items()}
    by_day = pd.DataFrame(cells.reshape(-1, days), columns=[_heading(case, day) for day in range(1, days + 1)])
    return pd.concat([pd.DataFrame({**left, "Figure": list(figures) * rows}), by_day], axis="columns")


def _heading(case: Case, day: int) -> str:
    date = case.date_of(day)
    return f"Day {day}" if date is None else f"{WEEKDAYS[date.weekday()]} {date_text(date, case.date_calendar)}"


def _blank_zeros(flows: Floats) -> Floats:
    return np.where(flows == 0, np.nan, flows)
