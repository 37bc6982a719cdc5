"""What the page's three questions share: the plan that they are about, and their search."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Generic, NoReturn, TypeVar

from planner.analysis.trip_facts import case_of
from planner.analysis.what_if import within_plant
from planner.model.result import Result
from planner.runs.queue import Job
from planner.ui.frame.page import go_to
from planner.ui.state.known import Known
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.number_box import Form

PERCENT_SIGNS = "%٪"

Answer = TypeVar("Answer")


@dataclass
class Question(Generic[Answer]):
    """One browser's form and answer, for the whole plant's plan with one lane or all in view."""

    base: Result
    lane: str | None
    form: Form = field(default_factory=Form)
    job: Job[Answer] | None = None

    @property
    def busy(self) -> bool:
        return self.job is not None and self.job.state != "done"

    def stop(self) -> None:
        if self.job is not None:
            self.job.stop()


Kind = TypeVar("Kind", bound=Question[Any])


def current(workspace: Workspace, kind: type[Kind]) -> Kind:
    """Returns the state for the plan on show. What was typed outlives a new plan, as long as the case is the same."""
    base, state = workspace.result, workspace.pages.find(kind)
    assert base is not None
    if state is not None and state.base.case != base.case:
        workspace.pages.drop(Known)
        state = None
    if state is None or state.lane != workspace.lane:
        return workspace.pages.put(kind(base, workspace.lane))
    return state if state.base.trips == base.trips else workspace.pages.put(kind(base, state.lane, state.form))


def known_plans(workspace: Workspace, base: Result) -> Known:
    """Returns the known plans for a new search, and holds the plan on show, since the answer is about that plan."""
    workspace.hold_plan()
    known = workspace.pages.get(Known)
    known.plans.add(base)
    known.searches += 1
    return known


def adopt(workspace: Workspace, answer: Result, what: str) -> NoReturn:
    """The answer's case becomes the data, and its plan goes on show. Lanes that have no plan stay in the data."""
    plant, case = workspace.case, case_of(answer)
    lacks_lanes = plant is not None and plant.lane_cases.keys() > case.lane_cases.keys()
    workspace.adopt(answer, what, within_plant(plant, case) if plant and lacks_lanes else None)
    go_to("Plan")
