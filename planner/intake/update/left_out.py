"""What an update's files leave out: days without figures, parts without a schedule, and parts without stock."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from planner.intake.update.horizon import RECENT_DAYS, Gaps
from planner.intake.update.options import Offers, warning
from planner.intake.update.stock_lists import STOCK_SHEETS
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.problems import Problem
from planner.model.text import counted, listed


def settle_lines_left_out(case: Case, gaps: Gaps, given: set[Any], offers: Offers) -> Case:
    """Names the lines that a complete schedule leaves out, or sets them to 0. Their orders may all be cancelled."""
    sheet = gaps.sheet
    figures, names = sheet.figures(case), sheet.names(case)
    rows = [row for row in range(len(names)) if row not in given and figures[row].any()]
    if sheet.name in offers.options.zero_if_left_out:
        figures[rows] = 0.0
        for row in rows:
            gaps.end(row, ())
    elif rows:
        figure = sheet.name.lower()
        message = f"The earlier {figure} was kept for {listed(names[row] for row in rows)}, which the new schedule"
        offers.add_zero(warning(f"{message} does not list. Set it to 0 if it is cancelled.", sheet.name), figure)
    return sheet.with_figures(case, figures)


def settle_gaps(case: Case, all_gaps: Iterable[Gaps], wanted_days: int, offers: Offers) -> Case:
    """Says where Demand or Production runs out, or continues it at the recent mean."""
    if case.days < wanted_days:
        message = (
            f"The plan covers {counted(case.days, 'day')} instead of {wanted_days}, because Demand ends on "
            f"{day_name(case, case.span)}. Update it with later demand to keep its length."
        )
        offers.add(warning(message, "Demand"), f"Plan {wanted_days} days at the recent mean", continue_at_mean=True)
    for gaps in all_gaps:
        finding, sheet = gaps.in_words(case), gaps.sheet.name
        if finding and offers.options.continue_at_mean:
            case = gaps.at_recent_mean(case)
            outcome = f"Those days have the mean of up to {RECENT_DAYS} earlier working days, as you chose."
            offers.notes.append(Problem(f"{finding} {outcome}", sheet))
        elif finding:
            message = f"{finding} Those days count as 0 until you add their figures."
            offers.add(warning(message, sheet), "Continue at the recent mean", continue_at_mean=True)
    return case


def settle_stocks_left_out(
    case: Case, given: Mapping[str, set[Any]], offers: Offers, *, is_later: bool, is_from_plan: bool
) -> Case:
    """Names the stocks that the files do not give, or sets them to 0. `given` has the keys of each sheet's list."""
    kept = "The stock that the plan expects on that morning" if is_from_plan else "The earlier opening stock"
    for stocks in STOCK_SHEETS:
        rows = stocks.left_out(case, given.get(stocks.name, set()))
        if stocks.name not in given:
            if rows and is_later:
                message = f"The update has no {stocks.owner} stock. {kept} is used."
                offers.notes.append(Problem(message, stocks.name) if is_from_plan else warning(message, stocks.name))
        elif stocks.name in offers.options.zero_if_left_out:
            case = stocks.emptied(case, rows)
        elif rows:
            names = stocks.lines.names(case)
            message = (
                f"The update has no {stocks.owner} stock for {counted(len(rows), 'part')}: "
                f"{listed(names[row] for row in rows)}. {kept} is used. Set it to 0 if there is none."
            )
            offers.add_zero(warning(message, stocks.name), f"{stocks.owner} stock")
    return case
