"""Plans of one case in one table, like Table 6 of the paper: cost, time and difference."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from planner.analysis.kpis import plan_figures
from planner.model.result import Result
from planner.model.text import counted
from planner.report.formatting import MISSING, gap_percent, money, percent

OUTCOMES = {
    "optimal": "Proved cheapest",
    "feasible": "Valid",
    "valid": "Valid",
    "infeasible": "No plan exists",
    "no_plan_found": "No plan found",
}


def side_by_side(results: Mapping[str, Result], heading: str) -> pd.DataFrame:
    """One row for each named result, as text. Differences are from the cheapest valid plan among them."""
    costs = [result.cost for result in results.values() if result.cost is not None and not result.problems]
    least = min(costs, default=None)
    return pd.DataFrame([{heading: name, **_row(result, least)} for name, result in results.items()])


def _row(result: Result, least: float | None) -> dict[str, str]:
    currency = result.case.currency if result.case else ""
    figures = plan_figures(result) if result.has_plan else None
    extra = None if result.cost is None or least is None else result.cost - least
    return {
        "Cost": money(result.cost, currency),
        "Time": MISSING if result.seconds is None else f"{result.seconds:,.1f} s",
        "Difference": money(extra, currency, signed=True),
        "Difference (%)": percent(extra / least if extra is not None and least else None, 2, signed=True),
        "Trips": f"{figures.trips:,}" if figures else MISSING,
        "Mean fill": percent(figures.mean_fill if figures else None, 1),
        "Gap": gap_percent(result.gap),
        "Outcome": OUTCOMES.get(result.status) or f"Breaks {counted(len(result.problems), 'rule')}",
    }
