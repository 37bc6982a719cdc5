"""What is short under a plan, as a sentence and as a table with a row for each part."""

from __future__ import annotations

import pandas as pd

from planner.analysis.disruptions.shortage import Kind, Shortage, shortages
from planner.analysis.trip_facts import case_of
from planner.model.dates import day_name
from planner.model.result import Result
from planner.model.text import counted
from planner.report.formatting import arrival_days_note, day_label
from planner.solver.diagnosis.cause import whole_units

WHAT_HAPPENS = {
    "line_stops": "The line stops",
    "safety_stock": "Safety stock is used",
    "closing_stock": "Closing stock rule is not met",
}


def shortage_headline(result: Result) -> str:
    """Returns whether the line stops, in a sentence of its own, and then what is short. Empty where nothing is."""
    if not (found := shortages(result)):
        return ""
    day = day_name(case_of(result), found[0].first_day)
    verdict = f"The line stops on {day}." if found[0].kind == "line_stops" else "The line keeps running."
    return f"{verdict} {shortage_detail(result)}"


def shortage_detail(result: Result, only: Kind | None = None) -> str:
    """Returns a sentence for each kind of shortage, with the number of parts and the largest shortage."""
    case, found = case_of(result), [one for one in shortages(result) if only in (None, one.kind)]
    stopped, dipping, unclosed = ([one for one in found if one.kind == kind] for kind in WHAT_HAPPENS)
    said, days = [], [one.first_day for one in stopped[:1] + dipping[:1]]
    if stopped:
        first = [one for one in stopped if one.first_day == stopped[0].first_day]
        later = len(stopped) - len(first)
        said.append(f"{'Shortage:' if len(first) == 1 else 'Stock runs out for'} {_goods(first)}.")
        said += [f"{counted(later, 'more part')} {'runs' if later == 1 else 'run'} short later."] * bool(later)
    if dipping:
        said.append(f"Safety stock is used from {day_name(case, dipping[0].first_day)}: {_goods(dipping)}.")
    if unclosed:
        said.append(f"The closing stock rule is not met: {_goods(unclosed)}.")
    return " ".join(said) + arrival_days_note(case, days)


def shortage_table(result: Result) -> pd.DataFrame:
    """Worst and earliest first. `Short by` is in whole units, on the worst of the days."""
    case = case_of(result)
    rows = [
        (
            one.part,
            WHAT_HAPPENS[one.kind] + " at the supplier" * one.at_supplier,
            whole_units(one.units),
            day_label(case, one.first_day),
            day_label(case, one.last_day),
            ", ".join(one.suppliers),
            one.lane,
        )
        for one in shortages(result)
    ]
    frame = pd.DataFrame(
        rows, columns=["Part", "What happens", "Short by", "First day", "Last day", "Supplier", "Lane"]
    )
    return frame if case.lanes else frame.drop(columns="Lane")


def _goods(found: list[Shortage]) -> str:
    largest = max(found, key=lambda one: one.units)
    units = f"{largest.part}, {counted(int(whole_units(largest.units)), 'unit')}"
    return units if len(found) == 1 else f"{counted(len(found), 'part')}. The largest shortage is {units}"
