"""One what-if: its form, its solve, and its answer beside the base plan."""

from __future__ import annotations

from dataclasses import dataclass

import streamlit as st

from planner.analysis.case_diff import describe_changes
from planner.analysis.disruptions.shortage import is_shorter
from planner.analysis.known_plans import replayed_in
from planner.analysis.trip_facts import case_of
from planner.analysis.what_if import WhatIf, quick_seconds, start_what_if
from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import counted, listed
from planner.report.excel.plan_workbook import plan_workbook
from planner.report.formatting import gap_in_words, money
from planner.ui.frame.page import go_to
from planner.ui.state.workspace import Workspace
from planner.ui.views.what_if.question import Question, adopt, current, known_plans
from planner.ui.views.what_if.truck_form import changed_case
from planner.ui.widgets.better_plan import better_plan_offer
from planner.ui.widgets.causes import cause_table
from planner.ui.widgets.elements import excel_download, problem_list
from planner.ui.widgets.escape import plain, sentence
from planner.ui.widgets.number_box import Form
from planner.ui.widgets.plan_comparison import (
    change_list,
    cost_difference,
    days_that_differ,
    figures_and_mix,
    small_difference_warning,
)
from planner.ui.widgets.progress import watch
from planner.ui.widgets.save_form import save_plans_form

BASE, KEPT, ANSWER = "Base plan", "Same trips, new prices", "What if"


@dataclass
class Trial(Question[WhatIf]):
    kept: Result | None = None  # the plan on show, in the changed case
    is_quick: bool = False  # the search had less than the time limit

    def ask(self, workspace: Workspace, changed: Case, quick: bool) -> None:
        known, queue, seconds = known_plans(workspace, self.base), workspace.solves.queue, workspace.solves.seconds
        self.kept = replayed_in(changed, self.base)
        limit = quick_seconds(self.kept, seconds) if quick else seconds
        self.is_quick = limit < seconds
        self.job = start_what_if(queue, known.plans, self.base, changed, limit, known.searches)
        st.rerun()


def what_if_panel(workspace: Workspace, in_view: Result) -> None:
    """The whole plant is changed and planned, and the answer is shown for what is in view."""
    trial = current(workspace, Trial)
    with st.container(border=True, gap="xsmall"):
        trial.form.faults = []
        st.caption("Change a truck's price or switch it off. For limits, stops and days, open **More changes**.")
        changed = changed_case(trial.form, case_of(trial.base), trial.lane)
        for fault in trial.form.faults:
            st.error(sentence(fault), icon=":material/error:")
        st.space("xxsmall")
        _buttons(workspace, trial, changed)
    if trial.job is not None and trial.busy:
        watch(trial.job, "**Planning with and without the changes.**")
        _meanwhile(in_view, workspace.in_view(trial.kept))
    elif trial.job is not None:
        if trial.form.faults or trial.job.wait().kept.case != changed:
            st.warning("**The result below is for your earlier changes.** Solve again to try the ones above.")
        _answer(workspace, trial, trial.job.wait())


def _buttons(workspace: Workspace, trial: Trial, changed: Case) -> None:
    busy = trial.busy
    with st.container(horizontal=True, vertical_alignment="center"):
        # Never disabled while nothing is changed: the click that ends the typing would be lost.
        pressed = st.button("Solve with these changes", type="primary", icon=":material/play_arrow:", disabled=busy)
        if st.button("Reset", icon=":material/undo:", disabled=busy):
            trial.form, trial.job = Form(), None
            st.rerun()
        st.caption("Your plan stays as it is.")
    if not pressed or trial.form.faults or busy:
        return
    if changed == trial.base.case:
        st.info("Nothing is changed yet. Type a change beside a truck type, such as 20 for a price 20 % higher.")
    else:
        trial.ask(workspace, changed, quick=True)


def _meanwhile(base: Result, kept: Result | None) -> None:
    """The effect on the present plan needs no solve, so it shows at once."""
    if kept is not None and not kept.problems:
        cost = money(kept.cost, plain(case_of(kept).currency))
        st.markdown(f"With these changes, your present trips cost **{cost}**, which is {cost_difference(base, kept)}.")


def _answer(workspace: Workspace, trial: Trial, whole: WhatIf) -> None:
    outcome = whole.on_lane(trial.lane)
    base, answer = outcome.base, outcome.answer
    changes = describe_changes(case_of(whole.base), case_of(whole.kept))
    st.subheader("What changes", anchor=False)
    change_list(changes)
    if not whole.answer.has_plan:
        _no_plan(whole.answer)
        _what_breaks(outcome)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        proved = base.status == answer.status == "optimal"
        caveat = "  \n:small[:gray[This is a first result. A longer search may find cheaper plans.]]"
        st.markdown(_result(outcome) + caveat * (trial.is_quick and not proved), width="stretch")
        meaning = f"Improves both plans for up to {workspace.solves.seconds:,} s, the time limit on the Plan page."
        if not proved and st.button("Search further", icon=":material/replay:", help=meaning):
            trial.ask(workspace, case_of(whole.kept), quick=False)
    _cards(outcome)
    if outcome.too_small_to_rely_on:
        small_difference_warning("Press **Search further** to check it.")
    if better_plan_offer(outcome.present, base, _effect_on_present(outcome)):
        workspace.take_plan(base)
        go_to("Plan")
    _what_breaks(outcome)
    figures_and_mix([BASE, ANSWER], [base, answer], "what_if")
    days_that_differ([BASE, ANSWER], base, answer)
    _keep(workspace, outcome, whole.answer, changes)


def _result(outcome: WhatIf) -> str:
    base, answer = outcome.base, outcome.answer
    if is_shorter(base, answer):
        return "**The costs cannot be compared.** The base plan has shortages, and the new plan has none."
    said = [f"**With these changes, the plan costs {cost_difference(base, answer)}.**"]
    if unused := outcome.unused_trucks:
        said.append(f"{listed(map(plain, unused))} {'is' if len(unused) == 1 else 'are'} not used.")
    return " ".join([*said, f"The new plan is {gap_in_words(answer.cost, answer.bound)}."])


def _cards(outcome: WhatIf) -> None:
    currency = plain(case_of(outcome.base).currency)

    def card(label: str, result: Result, difference: float | None, cause: str) -> None:
        delta = money(difference, signed=True) if difference else None
        cost = money(result.cost, currency)
        st.metric(label, cost, delta, "inverse", delta_description=cause, border=True, height="stretch")

    with st.container(horizontal=True):
        card(BASE, outcome.base, None, "The best plan for today's data")
        if (effect := outcome.price_effect) is None:
            card("Planned again", outcome.answer, outcome.effect, "against the base plan")
            return
        won = outcome.won_back or 0.0
        card(KEPT, outcome.kept, effect, "from the changes" if effect else "The changes add nothing")
        card("Planned again", outcome.answer, -won, "from planning again" if won else "No cheaper plan was found")


def _effect_on_present(outcome: WhatIf) -> str:
    if outcome.present.problems or outcome.present_changed.problems:
        return ""
    return f"With the changes, your own plan would cost {cost_difference(outcome.present, outcome.present_changed)}."


def _what_breaks(outcome: WhatIf) -> None:
    if problems := outcome.kept.problems:
        title = f"With these changes, the base plan has {counted(len(problems), 'problem')}"
        with st.expander(title, expanded=len(problems) <= 3, icon=":material/warning:"):
            problem_list(problems)


def _no_plan(answer: Result) -> None:
    if answer.status == "infeasible":
        st.error("**With these changes, no valid plan exists.**", icon=":material/block:")
        cause_table(answer.problems)
    else:
        st.warning("**No plan was found within the time limit.** One may still exist.", icon=":material/timer_off:")
        problem_list(answer.problems)


def _keep(workspace: Workspace, outcome: WhatIf, whole_answer: Result, changes: list[str]) -> None:
    base, answer = outcome.base, outcome.answer
    name = case_of(base).name or "Plan"
    st.subheader("Save or use these plans", anchor=False)
    with st.container(border=True):
        proposal = f"{name}, {changes[0]}" if len(changes) == 1 else f"{name}, what if"
        plans = [("Name of the base plan", name, base), ("Name of the what-if", proposal, answer)]
        save_plans_form(plans, "save_what_if", "Save both plans")
        with st.container(horizontal=True):
            excel_download("Export the base plan", lambda: plan_workbook(base), name, "plan.xlsx")
            excel_download("Export the what-if", lambda: plan_workbook(answer), name, "what-if plan.xlsx")
            meaning = "Applies these changes to your data, and shows the new plan on every page."
            if st.button("Use the what-if", icon=":material/arrow_forward:", help=meaning):
                adopt(workspace, whole_answer, "the what-if")
