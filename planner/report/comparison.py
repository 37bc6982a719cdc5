"""Plans of different cases, figure by figure and day by day, as text for a page."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from planner.analysis.compare import differing_days
from planner.analysis.figures import Figures, plan_figures
from planner.analysis.trips import case_of
from planner.report.charts.style import isolated
from planner.report.wording import MISSING, counted, day_label, money, percent
from planner.result import Result


class Row(NamedTuple):
    name: str
    values: list[float | None]
    kind: str  # a key of _FORMATS


_FORMATS: dict[str, Callable[[float, bool], str]] = {
    "money": lambda value, signed: money(value, signed=signed),
    "count": lambda value, signed: _number(value, 0, signed),
    "mean": lambda value, signed: _number(value, 1, signed),
    "share": lambda value, signed: f"{_number(100 * value, 1, True)} points" if signed else percent(value, 1),
    "gap": lambda value, signed: "" if signed else percent(value, 2),
}


def figure_rows(results: list[Result]) -> list[Row]:
    """Rows that no plan has a figure for are left out."""
    return [row for row in _rows([plan_figures(result) for result in results]) if row.values.count(None) < len(results)]


def comparison_table(headings: list[str], results: list[Result]) -> pd.DataFrame:
    """A column for each plan, and the last one's difference from the first."""
    currencies = [case_of(result).currency for result in results]
    alike = len(set(currencies)) == 1
    lines = []
    for name, values, kind in figure_rows(results):
        texts = [MISSING if value is None else _FORMATS[kind](value, False) for value in values]
        first, last = values[0], values[-1]
        difference = "" if first is None or last is None else _FORMATS[kind](last - first, True)
        if kind == "money" and alike and currencies[0]:
            name = f"{name} ({currencies[0]})"
        elif kind == "money" and not alike:
            texts, difference = (
                [f"{text} {unit}".strip() for text, unit in zip(texts, currencies, strict=True)],
                MISSING,
            )
        lines.append([name, *texts, difference])
    return pd.DataFrame(lines, columns=["Figure", *headings, "Difference"])


def differing_days_table(before: Result, after: Result, headings: list[str]) -> pd.DataFrame:
    case = case_of(after)
    rows = [
        (
            day_label(case, day.day),
            mix_text(day.trucks_before),
            "The same trucks" if day.trucks_before == day.trucks_after else mix_text(day.trucks_after),
            f"Other quantities of {counted(day.parts_changed, 'part')}" if day.parts_changed else "The same goods",
        )
        for day in differing_days(before, after)
    ]
    return pd.DataFrame(rows, columns=["Day", *headings, "Goods"])


def mix_text(trips_by_truck: Mapping[str, int], name: Callable[[str], str] = isolated) -> str:
    """'2 × Trailer, 1 × Van'."""
    return ", ".join(f"{trips:,} × {name(truck)}" for truck, trips in trips_by_truck.items() if trips) or "No trucks"


def _rows(plans: list[Figures]) -> Iterator[Row]:
    yield Row("Total cost", [plan.cost for plan in plans], "money")
    yield Row("Transport", [plan.transport_cost for plan in plans], "money")
    yield Row("Holding at suppliers", [plan.supplier_holding_cost for plan in plans], "money")
    yield Row("Holding at the plant", [plan.plant_holding_cost for plan in plans], "money")
    yield Row("Trips", [plan.trips for plan in plans], "count")
    yield Row("Mean fill", [plan.mean_fill for plan in plans], "share")
    yield Row("Stops per trip", [plan.mean_stops for plan in plans], "mean")
    yield Row("CO₂ (kg)", [plan.co2_kg for plan in plans], "count")
    yield Row("Bound", [plan.bound for plan in plans], "money")
    yield Row("Gap", [plan.gap for plan in plans], "gap")


def _number(value: float, decimals: int, signed: bool) -> str:
    rounded = round(value, decimals)
    return f"{rounded:{'+' if signed else ''},.{decimals}f}" if rounded else f"{0:.{decimals}f}"
