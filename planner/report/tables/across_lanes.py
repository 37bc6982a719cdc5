"""A plant's lanes in one table."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from planner.analysis.disruptions.shortage import shortages
from planner.analysis.kpis import plan_figures
from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import counted
from planner.report.formatting import gap_percent

COLUMNS = ["lane", "problem", "cost", "trips", "fill", "gap", "suppliers"]


def lanes_table(case: Case, results: Mapping[str, Result]) -> pd.DataFrame:
    """One row a lane: those with problems first, and then by lowest fill. A lane may be missing from `results`."""
    rows = [
        {"lane": lane.name, **_row(results.get(lane.name)), "suppliers": len(case.lane_cases[lane.name].suppliers)}
        for lane in case.lanes
    ]
    table = pd.DataFrame(rows, columns=COLUMNS).astype({"cost": float, "trips": float, "fill": float})
    order = table.assign(has_plan=table["cost"].notna(), sound=table["problem"] == "")
    return table.loc[order.sort_values(["has_plan", "sound", "fill"]).index].reset_index(drop=True)


def _row(result: Result | None) -> dict[str, object]:
    if result is None:
        return {"problem": "Not planned"}
    if not result.has_plan:
        return {"problem": "No plan exists" if result.status == "infeasible" else "No plan found"}
    figures, short = plan_figures(result), shortages(result)
    broken = f"Breaks {counted(len(result.problems), 'rule')}" if result.problems else ""
    return {
        "problem": f"{counted(len(short), 'part')} short" if short else broken,
        "cost": figures.cost,
        "trips": figures.trips,
        "fill": figures.mean_fill,
        "gap": gap_percent(result.gap),
    }
