"""One what-if: its form, its solve, and its answer beside the base plan."""

from __future__ import annotations

from dataclasses import dataclass

import streamlit as st

from planner.analysis.case_diff import describe_changes
from planner.analysis.plan_diff import same_cost
from planner.analysis.trip_facts import case_of
from planner.analysis.trouble.shortage import is_shorter
from planner.analysis.what_if import WhatIf, replayed_on, starting_plan, what_if
from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import counted
from planner.report.excel.plan_workbook import plan_workbook
from planner.report.formatting import gap_in_words, money
from planner.runs.queue import Job
from planner.ui.state.workspace import Workspace
from planner.ui.views.what_if.question import Question, adopt, current
from planner.ui.views.what_if.truck_form import changed_case
from planner.ui.widgets.causes import cause_table
from planner.ui.widgets.elements import excel_download, notes_list, problem_list
from planner.ui.widgets.escape import plain, sentence
from planner.ui.widgets.number_box import Form
from planner.ui.widgets.plan_comparison import (
    change_list,
    cost_difference,
    days_that_differ,
    figures_and_mix,
    gap_caveat,
)
from planner.ui.widgets.progress import watch
from planner.ui.widgets.save_form import save_plans_form

BASE, KEPT, ANSWER = "Base plan", "Same trips, new prices", "What if"


@dataclass
class Trial(Question):
    job: Job | None = None
    kept: Result | None = None  # the base plan in the case that the job plans
    outcome: WhatIf | None = None

    def stop(self) -> None:
        if self.job is not None:
            self.job.stop()

    def collect(self) -> None:
        if (job := self.job) is not None and job.state == "done":
            self.job, self.outcome = None, what_if(self.base, job.case, job.wait())


def what_if_panel(workspace: Workspace, in_view: Result) -> None:
    """The whole plant is changed and planned, and the answer is shown for what is in view."""
    trial = current(workspace, Trial)
    trial.collect()
    with st.container(border=True, gap="xsmall"):
        trial.form.faults = []
        st.caption("Change a truck's price, switch it off, or change its limits and stops.")
        changed = changed_case(trial.form, case_of(trial.base), trial.lane)
        for fault in trial.form.faults:
            st.error(sentence(fault), icon=":material/error:")
        st.space("xxsmall")
        _buttons(workspace, trial, changed)
    if trial.job is not None:
        watch(trial.job, "Planning with the changes")
        _meanwhile(in_view, workspace.in_view(trial.kept))
    elif trial.outcome is not None:
        if trial.form.faults or trial.outcome.kept.case != changed:
            st.warning("**The answer below is for your earlier changes.** Solve again to try the ones above.")
        _answer(workspace, trial.outcome, trial.lane)


def _buttons(workspace: Workspace, trial: Trial, changed: Case) -> None:
    solves, busy = workspace.solves, trial.job is not None
    with st.container(horizontal=True, vertical_alignment="center"):
        # Never disabled for want of a change: the click that ends the typing would be lost.
        pressed = st.button("Solve with these changes", type="primary", icon=":material/play_arrow:", disabled=busy)
        if st.button("Reset", icon=":material/undo:", disabled=busy):
            trial.form, trial.outcome = Form(), None
            st.rerun()
        st.caption(f"Takes up to {solves.seconds:,} s, the deadline on the Plan page. Your plan stays as it is.")
    if not pressed or trial.form.faults or busy:
        return
    if changed == trial.base.case:
        st.info("Nothing is changed yet. Type a change beside a truck type, such as 20 for a price 20 % higher.")
        return
    method = "exact" if trial.base.method == "exact" else "heuristic"
    trial.kept, start = replayed_on(changed, trial.base), starting_plan(trial.base, changed)
    trial.job = solves.queue.submit(changed, method, solves.seconds, start=start, earlier=trial.base)
    st.rerun()


def _meanwhile(base: Result, kept: Result | None) -> None:
    """What the prices do needs no solve, so it shows at once."""
    if kept is not None and not kept.problems:
        cost = money(kept.cost, plain(case_of(kept).currency))
        change = cost_difference(base, kept)
        st.markdown(f"The same trips would now cost **{cost}**, which is {change}. The answer will be no dearer.")


def _answer(workspace: Workspace, whole: WhatIf, lane: str | None) -> None:
    outcome = whole.on_lane(lane)
    base, answer = outcome.base, outcome.answer
    changes = describe_changes(case_of(whole.base), case_of(whole.kept))
    st.subheader("What changes", anchor=False)
    change_list(changes)
    if not whole.answer.has_plan:
        _no_plan(whole.answer)
        _what_breaks(outcome)
        return
    _cards(outcome)
    st.markdown(_story(outcome))
    gap_caveat(base, answer)
    if own_notes := [note for note in answer.notes if note not in case_of(answer).notes]:
        notes_list(own_notes)
    _what_breaks(outcome)
    figures_and_mix([BASE, ANSWER], [base, answer], "what_if")
    days_that_differ([BASE, ANSWER], base, answer)
    _keep(workspace, outcome, whole.answer, changes)


def _cards(outcome: WhatIf) -> None:
    currency = plain(case_of(outcome.base).currency)

    def card(label: str, result: Result, difference: float | None, cause: str) -> None:
        delta = money(difference, signed=True) if difference else None
        cost = money(result.cost, currency)
        st.metric(label, cost, delta, "inverse", delta_description=cause, border=True, height="stretch")

    with st.container(horizontal=True):
        card(BASE, outcome.base, None, "As planned")
        if outcome.base_still_valid:
            effect, won = outcome.price_effect, outcome.won_back
            card(KEPT, outcome.kept, effect, "from the prices" if effect else "The changes add nothing")
            card(
                "Planned again", outcome.answer, -(won or 0), "from planning again" if won else "No cheaper plan found"
            )
        else:
            difference = outcome.answer.replayed.cost - outcome.base.replayed.cost
            card("Planned again", outcome.answer, difference, "against the base plan")


def _story(outcome: WhatIf) -> str:
    base, answer, currency = outcome.base, outcome.answer, plain(case_of(outcome.base).currency)
    if is_shorter(base, answer):
        return "The base plan runs short and this one does not, so their costs cannot be compared."
    than = "as" if same_cost(base.replayed.cost, answer.replayed.cost) else "than"
    story = [f"With these changes the plan costs **{cost_difference(base, answer)}** {than} the base plan."]
    if effect := outcome.price_effect:
        story.append(f"The prices alone {'add' if effect > 0 else 'save'} {money(abs(effect), currency)}.")
    if won := outcome.won_back:
        story.append(f"Planning again {'wins back' if (effect or 0) > 0 else 'saves'} {money(won, currency)}.")
    elif outcome.base_still_valid:
        story.append("The base plan's trips are still the best found.")
    return " ".join([*story, f"The new plan is {gap_in_words(answer.cost, answer.bound)}."])


def _what_breaks(outcome: WhatIf) -> None:
    if problems := outcome.kept.problems:
        title = f"With these changes, the base plan breaks {counted(len(problems), 'rule')}"
        with st.expander(title, expanded=len(problems) <= 3, icon=":material/warning:"):
            problem_list(problems)


def _no_plan(answer: Result) -> None:
    if answer.status == "infeasible":
        st.error("**With these changes, no plan can keep every rule.**", icon=":material/block:")
        cause_table(answer.problems)
    else:
        st.warning("**The solve ended without a plan.** One may exist all the same.", icon=":material/timer_off:")
        problem_list(answer.problems)


def _keep(workspace: Workspace, outcome: WhatIf, whole_answer: Result, changes: list[str]) -> None:
    base, answer = outcome.base, outcome.answer
    name = case_of(base).name or "Plan"
    st.subheader("Keep them", anchor=False)
    with st.container(border=True):
        proposal = f"{name}, {changes[0]}" if len(changes) == 1 else f"{name}, what if"
        plans = [("Name of the base plan", name, base), ("Name of the what-if", proposal, answer)]
        save_plans_form(plans, "save_what_if", "Save both plans")
        with st.container(horizontal=True):
            excel_download("Export the base plan", lambda: plan_workbook(base), name, "plan.xlsx")
            excel_download("Export the what-if", lambda: plan_workbook(answer), name, "what-if plan.xlsx")
            meaning = "Every page then shows the what-if, and its changes become the data."
            if st.button("Go on with the what-if", icon=":material/arrow_forward:", help=meaning):
                adopt(workspace, whole_answer, "the what-if")
