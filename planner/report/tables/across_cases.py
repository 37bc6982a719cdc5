"""Plans of different cases, figure by figure and day by day, as text for a page."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Literal, NamedTuple

import pandas as pd

from planner.analysis.disruptions.shortage import Kind, is_shorter, shortages
from planner.analysis.kpis import Figures, plan_figures
from planner.analysis.plan_diff import DayDifference, Period, differing_days, plan_changes
from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.model.text import counted
from planner.report.formatting import MISSING, day_label, gap_percent, isolated, money_decimals, percent

NO_SAVING = "No saving"
SHORTAGE_ROWS: dict[Kind, str] = {
    "line_stops": "Parts that stop the line",
    "safety_stock": "Parts that use safety stock",
    "closing_stock": "Parts that break the closing stock rule",
}


class Row(NamedTuple):
    name: str
    values: list[float | None]
    kind: Literal["money", "bound", "count", "mean", "share", "gap"]


def figure_rows(results: list[Result]) -> list[Row]:
    """Rows that no plan has a figure for are left out."""
    rows = _rows([plan_figures(result) for result in results])
    return [row for row in rows if row.values.count(None) < len(results)]


def comparison_table(headings: list[str], results: list[Result]) -> pd.DataFrame:
    """A column for each plan, and the last one's difference from the first."""
    currencies = [case_of(result).currency for result in results]
    alike, decimals = len(set(currencies)) == 1, money_decimals(min(result.replayed.cost for result in results))
    lines = list(_shortage_lines(results))
    short = is_shorter(results[-1], results[0])
    for row in figure_rows(results):
        name, texts = row.name, [_text(value, row.kind, decimals) for value in row.values]
        difference = _difference(row, decimals)
        if row.kind in ("money", "bound") and not alike:
            texts = [f"{text} {currency}".strip() for text, currency in zip(texts, currencies, strict=True)]
            difference = MISSING
        elif row.kind in ("money", "bound") and currencies[0]:
            name = f"{name} ({isolated(currencies[0])})"
        if short and row.kind == "money" and difference.startswith("-"):
            difference = NO_SAVING
        lines.append([name, *texts, difference])
    return pd.DataFrame(lines, columns=["Figure", *headings, "Difference"])


def period_table(headings: list[str], old: Period, new: Period, currency: str) -> pd.DataFrame:
    """Returns a column for each plan's figures over the same days, and their difference."""
    unit, decimals = f" ({isolated(currency)})" * bool(currency), money_decimals(old.cost)
    rows = [
        Row(f"Total cost{unit}", [old.cost, new.cost], "money"),
        Row(f"Transport{unit}", [old.transport_cost, new.transport_cost], "money"),
        Row(f"Holding{unit}", [old.holding_cost, new.holding_cost], "money"),
        Row("Trips", [old.trips, new.trips], "count"),
    ]
    lines = [
        [row.name, *(_text(one, row.kind, decimals) for one in row.values), _difference(row, decimals)] for row in rows
    ]
    return pd.DataFrame(lines, columns=["Figure", *headings, "Difference"])


def closing_stock_table(headings: list[str], old: Period, new: Period) -> pd.DataFrame:
    """Returns the parts of both plans whose closing stock differs, the largest loss first."""
    pairs = ((part, old.closing_stock.get(part, units), units) for part, units in new.closing_stock.items())
    rows = sorted(((part, was, now, now - was) for part, was, now in pairs if was != now), key=lambda row: row[-1])
    return pd.DataFrame(rows, columns=["Part", *headings, "Difference"])


def differing_days_table(before: Result, after: Result, headings: list[str]) -> pd.DataFrame:
    """A row for each day on which the plans differ. `headings` name the two plans."""
    case = case_of(after)
    rows = [
        (
            day_label(case, day.day),
            mix_text(day.trucks_before),
            "The same trucks" if day.trucks_before == day.trucks_after else mix_text(day.trucks_after),
            _goods_text(day),
        )
        for day in differing_days(before, after)
    ]
    return pd.DataFrame(rows, columns=["Day", *headings, "Goods"])


def changes_table(before: Result, after: Result) -> pd.DataFrame:
    """A row for each supplier and trip that changes: the calls to make."""
    case = case_of(after)
    rows = [
        (change.supplier, change.label, day_label(case, change.day), change.text(case))
        for change in plan_changes(before, after).by_supplier
    ]
    return pd.DataFrame(rows, columns=["Supplier", "Trip", "Day", "What changes"])


def _shortage_lines(results: list[Result]) -> Iterator[list[str]]:
    """How many parts are short in each way, where any are."""
    counts = [Counter(shortage.kind for shortage in shortages(result)) for result in results]
    for kind, words in SHORTAGE_ROWS.items():
        if any(parts := [count[kind] for count in counts]):
            yield [words, *(f"{number:,}" for number in parts), _number(parts[-1] - parts[0], 0, "+")]


def _goods_text(day: DayDifference) -> str:
    trips = counted(day.trips_changed, "trip")
    if day.parts_changed:
        return f"Different quantities of {counted(day.parts_changed, 'part')}, on {trips}"
    return (
        f"The same goods, loaded differently on {trips}" if day.trucks_before == day.trucks_after else "The same goods"
    )


def mix_text(trips_by_truck: Mapping[str, int], name: Callable[[str], str] = isolated) -> str:
    """'2 × Trailer, 1 × Van'."""
    return ", ".join(f"{trips:,} × {name(truck)}" for truck, trips in trips_by_truck.items() if trips) or "No trucks"


def _rows(plans: list[Figures]) -> Iterator[Row]:
    yield Row("Total cost", [plan.cost for plan in plans], "money")
    yield Row("Transport", [plan.transport_cost for plan in plans], "money")
    if any(plan.stop_cost for plan in plans):
        yield Row("Of that, extra stops", [plan.stop_cost for plan in plans], "money")
    yield Row("Holding at suppliers", [plan.supplier_holding_cost for plan in plans], "money")
    yield Row("Holding at the plant", [plan.plant_holding_cost for plan in plans], "money")
    yield Row("Trips", [plan.trips for plan in plans], "count")
    for truck in dict.fromkeys(truck for plan in plans for truck, trips in plan.trips_by_truck.items() if trips):
        yield Row(f"Trips by {truck}", [plan.trips_by_truck.get(truck, 0) for plan in plans], "count")
    yield Row("Mean fill", [plan.mean_fill for plan in plans], "share")
    yield Row("Stops per trip", [plan.mean_stops for plan in plans], "mean")
    yield Row("CO₂ (kg)", [plan.co2_kg for plan in plans], "count")
    yield Row("Lower bound: no plan costs less", [plan.bound for plan in plans], "bound")
    yield Row("Gap", [plan.gap for plan in plans], "gap")


def _text(value: float | None, kind: str, money: int) -> str:
    if value is None:
        return MISSING
    if kind == "share":
        return percent(value, 1)
    if kind == "gap":
        return gap_percent(value)
    return _number(value, {"count": 0, "mean": 1}.get(kind, money))


def _difference(row: Row, money: int) -> str:
    first, last = row.values[0], row.values[-1]
    if first is None or last is None or row.kind in ("bound", "gap"):
        return ""
    if row.kind == "share":
        return f"{_number(100 * (last - first), 1, '+')} points"
    return _number(last - first, {"count": 0, "mean": 1}.get(row.kind, money), "+")


def _number(value: float, decimals: int, sign: str = "") -> str:
    rounded = round(value, decimals)
    return f"{rounded:{sign},.{decimals}f}" if rounded else "0"
