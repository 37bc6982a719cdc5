"""The one verdict on a disruption: whether the line stops, why, and what to do."""

from __future__ import annotations

from typing import Literal, NamedTuple

from planner.analysis.disruptions.shortage import line_stops, shortages
from planner.analysis.trip_facts import case_of
from planner.model.dates import day_name
from planner.model.result import Result
from planner.model.text import counted
from planner.report.tables.shortages import shortage_detail


class Verdict(NamedTuple):
    kind: Literal["holds", "must_change", "at_risk", "stops"]
    headline: str
    detail: str


def disruption_verdict(kept: Result, answer: Result | None) -> Verdict:
    """`kept` is the plan after the disruption. `answer` is the recovery plan, once the search for one has ended."""
    if not kept.problems:
        return Verdict("holds", "The line keeps running.", "The plan stays valid as it is.")
    if answer is not None and (stops := line_stops(answer)):
        headline = f"The line stops on {day_name(case_of(kept), stops[0].first_day)}."
        return Verdict("stops", headline, f"No recovery plan was found that prevents it. {shortage_detail(answer)}")
    if stops := line_stops(kept):
        day, detail = day_name(case_of(kept), stops[0].first_day), shortage_detail(kept, only="line_stops")
        if answer is None or not answer.has_plan:
            return Verdict("stops", f"With the present plan, the line stops on {day}.", detail + _recovery(answer))
        return Verdict("at_risk", f"Change the plan, or the line stops on {day}.", detail + _recovery(answer))
    detail = _broken_rule(kept) + _recovery(answer)
    return Verdict("must_change", "The line keeps running, but the plan must change.", detail)


def _broken_rule(kept: Result) -> str:
    if shortages(kept):
        return shortage_detail(kept)
    others = len(kept.problems) - 1
    return kept.problems[0].message + f" The plan has {counted(others, 'more problem')}." * bool(others)


def _recovery(answer: Result | None) -> str:
    if answer is None:
        return ""
    if not answer.has_plan:
        return " No recovery plan was found within the time limit. Search for longer."
    if shortages(answer):
        return " The recovery plan below keeps the line running, but stock is below its minimum, as the table shows."
    return " The recovery plan below prevents that."
