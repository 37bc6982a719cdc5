"""What is short under a plan, as a sentence and as a table with a row for each part."""

from __future__ import annotations

import pandas as pd

from planner.analysis.trip_facts import case_of
from planner.analysis.trouble.shortage import Shortage, shortages
from planner.model.dates import day_name
from planner.model.result import Result
from planner.model.text import amount, counted, listed
from planner.report.formatting import arrival_days_note, day_label
from planner.solver.diagnosis.cause import whole_units

MOST_NAMED = 3
WHAT_HAPPENS = {
    "line_stops": "The line stops",
    "safety_stock": "Safety stock is used",
    "closing_stock": "Closing stock is missed",
}


def shortage_headline(result: Result) -> str:
    """Begins with whether the line stops, in a sentence of its own. Empty where nothing is short."""
    found = shortages(result)
    if not found:
        return ""
    case = case_of(result)
    stopped, dipping, unclosed = ([one for one in found if one.kind == kind] for kind in WHAT_HAPPENS)
    said = ["The line keeps running."]
    if stopped:
        at_worst = ", at worst" * any(one.last_day > stopped[0].first_day for one in stopped)
        said = [f"The line stops on {day_name(case, stopped[0].first_day)}.", f"It lacks {_goods(stopped)}{at_worst}."]
    if dipping:
        said.append(f"Safety stock is used from {day_name(case, dipping[0].first_day)}: {_goods(dipping)}.")
    if unclosed:
        said.append(f"The closing stock is missed by {_goods(unclosed)}.")
    return " ".join(said) + arrival_days_note(case, (one.first_day for one in found))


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
    named = [f"{amount(whole_units(one.units))} of {one.part}" for one in found]
    if len(named) > MOST_NAMED:
        named[MOST_NAMED - 1 :] = [f"some of {counted(len(named) - MOST_NAMED + 1, 'more part')}"]
    return "; ".join(named) if any("," in one.part for one in found) else listed(named)
