"""A disruption: one verdict on whether the line stops, and then the recovery plan."""

from __future__ import annotations

from dataclasses import dataclass

import streamlit as st

from planner.analysis.disruptions.events import Disruption
from planner.analysis.disruptions.recovery import (
    Recovery,
    disrupted,
    first_recovery,
    parts_ending_lower,
    start_recovery,
)
from planner.analysis.disruptions.shortage import is_shorter, shortages
from planner.analysis.plan_diff import same_cost
from planner.analysis.trip_facts import case_of
from planner.model.case import WAIVED
from planner.model.result import Result
from planner.model.text import counted, listed
from planner.report.formatting import gap_in_words, money
from planner.report.tables.verdict import disruption_verdict
from planner.ui.state.workspace import Workspace
from planner.ui.views.what_if.disruption_form import chosen_disruption
from planner.ui.views.what_if.question import Question, adopt, current
from planner.ui.widgets.causes import cause_table
from planner.ui.widgets.elements import problem_list
from planner.ui.widgets.escape import plain, sentence
from planner.ui.widgets.plan_comparison import changed_trips, cost_difference
from planner.ui.widgets.plan_options import plan_options
from planner.ui.widgets.progress import watch
from planner.ui.widgets.shortages import shortage_rows

MOST_NAMED = 4
LONGER = 4  # times the time limit, for another try
ALERTS = {
    "holds": (st.success, "check_circle"),
    "must_change": (st.info, "info"),
    "at_risk": (st.warning, "warning"),
    "stops": (st.error, "dangerous"),
}


@dataclass
class Disrupted(Question[Recovery]):
    disruption: Disruption | None = None
    kept: Result | None = None  # the plan after the disruption
    option: str | None = None  # the recovery plan that the user chose, if there are several
    first: Result | None = None  # the first recovery plan, on show while the search goes on

    def ask(self, workspace: Workspace, disruption: Disruption, seconds: float) -> None:
        workspace.hold_plan()
        self.disruption, self.kept, self.job, self.option = disruption, disrupted(self.base, disruption), None, None
        self.first = None
        if self.kept.problems:
            self.job = start_recovery(workspace.solves.queue, self.base, disruption, self.kept, seconds)
        st.rerun()

    def takes_first(self) -> bool:
        """Returns whether the search has just found its first recovery plan."""
        if self.first is not None or self.job is None or self.kept is None:
            return False
        self.first = first_recovery(self.job, self.base, self.kept)
        return self.first is not None


def disruption_panel(workspace: Workspace, in_view: Result) -> None:
    """The disruption is chosen among what is in view, and applies to the whole plant's plan."""
    state = current(workspace, Disrupted)
    with st.container(border=True):
        state.form.faults = []
        chosen = chosen_disruption(state.form, in_view, whole_plant=state.lane is None)
        for fault in state.form.faults:
            st.error(sentence(fault), icon=":material/error:")
        with st.container(horizontal=True, vertical_alignment="center"):
            pressed = st.button("See what happens", type="primary", icon=":material/play_arrow:", disabled=state.busy)
            st.caption("Your plan does not change until you accept the result.")
        if pressed and chosen is not None and not state.busy:
            state.ask(workspace, chosen, workspace.solves.seconds)
        if pressed and chosen is None and not state.form.faults:
            st.info("Fill in every box first, such as 30 for 30 % more demand.")
    if (disruption := state.disruption) is None or (kept := state.kept) is None:
        return
    earlier = "" if disruption == chosen else "This result is for your earlier entries. "
    st.caption(sentence(f"{earlier}{disruption.text(case_of(state.base))}:"))
    if state.job is None:
        _verdict(kept, None)
        _closing_stocks(state.base, kept)
        _accept_button(workspace, kept, "Add this to the data")
    elif state.busy and state.first is None:
        _verdict(kept, None)
        watch(state.job, "**Searching for a recovery plan.**", state.takes_first)
    elif state.busy and state.first is not None:
        watch(state.job, "**This is a first recovery plan.** Searching for a cheaper one.")
        _answer(workspace, state, kept, Recovery(state.first))
    else:
        _answer(workspace, state, kept, state.job.wait())
        if not state.job.wait().answer.has_plan:
            longer = LONGER * state.job.seconds
            if st.button(f"Search for up to {longer:,g} s", icon=":material/more_time:"):
                state.ask(workspace, disruption, longer)


def _verdict(kept: Result, answer: Result | None) -> None:
    kind, headline, detail = disruption_verdict(kept, answer)
    alert, icon = ALERTS[kind]
    alert(f"**{sentence(headline)}** {sentence(detail)}", icon=f":material/{icon}:")


def _answer(workspace: Workspace, state: Disrupted, kept: Result, recovery: Recovery) -> None:
    answer = recovery.options.get(state.option or "", recovery.answer)
    _verdict(kept, answer)
    shortage_rows(answer)
    if recovery.causes and (shortages(answer) or not answer.has_plan):
        st.subheader("What would prevent it", anchor=False)
        cause_table(recovery.causes)
    if answer.has_plan:
        unprevented = recovery.causes and shortages(answer)
        st.subheader("The recovery plan if that is not possible" if unprevented else "The recovery plan", anchor=False)
        _options(state, recovery, answer)
        _recovery(workspace, state.base, kept, answer)
    with st.expander("If the plan stays as it is"):
        shortage_rows(kept)
        problem_list(kept.problems)


def _options(state: Disrupted, recovery: Recovery, answer: Result) -> None:
    chosen = next((name for name, plan in recovery.options.items() if plan is answer), None)
    if chosen and (pressed := plan_options(state.base, recovery.options, chosen)):
        state.option = pressed
        st.rerun()


def _recovery(workspace: Workspace, base: Result, kept: Result, answer: Result) -> None:
    quality = f" It is {gap_in_words(answer.cost, answer.bound)}." * bool(answer.bound)
    st.markdown(_cost(base, answer) + quality)
    _closing_stocks(base, answer)
    known = case_of(kept).repairs
    if needs := [one for one in case_of(answer).repairs if one not in known and WAIVED not in one.message]:
        st.markdown("**It needs these changes. Check that you can make them.**")
        problem_list(needs)
    changed_trips(base, answer)
    _accept_button(workspace, answer, "Use this plan")


def _cost(base: Result, answer: Result) -> str:
    costs = f"It costs **{money(answer.cost, plain(case_of(answer).currency))}**"
    before, after = base.replayed.cost, answer.replayed.cost
    if same_cost(before, after):
        return f"{costs}, the same as your plan."
    if after > before:
        return f"{costs}, which is **{cost_difference(base, answer)}** than your plan."
    if is_shorter(answer, base) or answer.replayed.shipped.sum() < base.replayed.shipped.sum():
        return f"{costs}. That is less than your plan, but it is no saving: goods arrive later or not at all."
    return (
        f"{costs}. That is less than your plan, so **Improve this plan** on the Plan page may lower today's cost too."
    )


def _closing_stocks(base: Result, result: Result) -> None:
    short = {one.part for one in shortages(result)}
    if parts := [part for part in parts_ending_lower(base, result) if part not in short]:
        names = f": {listed(f'**{sentence(part)}**' for part in parts)}" * (len(parts) <= MOST_NAMED)
        st.markdown(f"Closing stock is lower for {counted(len(parts), 'part')}{names}.")


def _accept_button(workspace: Workspace, result: Result, label: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(label, type="primary", icon=":material/arrow_forward:"):
            workspace.pages.drop(Disrupted)
            adopt(workspace, result, "the disruption")
        st.caption("The disruption becomes part of your data, on every page. You can undo it.")
