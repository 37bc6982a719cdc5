"""Trouble: whether the line stops, and then the cheapest way out."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import streamlit as st

from planner.analysis.plan_diff import same_cost
from planner.analysis.trip_facts import case_of
from planner.analysis.trouble.shortage import Shortage, is_shorter, shortages
from planner.analysis.trouble.way_out import WayOut, parts_ending_lower
from planner.model.case import WAIVED
from planner.model.dates import day_name
from planner.model.result import Result
from planner.model.text import counted, listed
from planner.report.formatting import arrival_days_note, money
from planner.ui.state.workspace import Workspace
from planner.ui.views.what_if.question import Question, adopt, current
from planner.ui.views.what_if.trouble_form import chosen_trouble
from planner.ui.widgets.causes import cause_table
from planner.ui.widgets.elements import problem_list
from planner.ui.widgets.escape import plain, sentence
from planner.ui.widgets.plan_comparison import changed_trips, cost_difference
from planner.ui.widgets.progress import REFRESH_SECONDS
from planner.ui.widgets.shortages import shortage_report, shortage_rows

MOST_NAMED = 4
LONGER = 4  # times the deadline, for another try


@dataclass
class Troubled(Question):
    way_out: WayOut | None = None

    def stop(self) -> None:
        if self.way_out is not None:
            self.way_out.stop()


def trouble_panel(workspace: Workspace, in_view: Result) -> None:
    """The trouble is chosen among what is in view, and strikes the whole plant's plan."""
    state = current(workspace, Troubled)
    busy = state.way_out is not None and not state.way_out.done
    with st.container(border=True):
        state.form.faults = []
        trouble = chosen_trouble(state.form, in_view, whole_plant=state.lane is None)
        for fault in state.form.faults:
            st.error(sentence(fault), icon=":material/error:")
        with st.container(horizontal=True, vertical_alignment="center"):
            pressed = st.button("See what happens", type="primary", icon=":material/play_arrow:", disabled=busy)
            st.caption("Your plan stays as it is until you adopt the answer.")
        if pressed and trouble is not None and not busy:
            state.way_out = WayOut(workspace.solves.queue, state.base, trouble, workspace.solves.seconds)
            st.rerun()
        if pressed and trouble is None and not state.form.faults:
            st.info("Fill in every box first, such as 30 for 30 % more demand.")
    if (way_out := state.way_out) is None:
        return
    earlier = "" if way_out.trouble == trouble else "The answer to your earlier question. "
    st.caption(sentence(f"{earlier}{way_out.trouble.text(case_of(way_out.base))}:"))
    if not busy:
        _answer(workspace, state, way_out)
        return
    _verdict(way_out.kept, None)
    _watch(way_out)


@st.fragment(run_every=REFRESH_SECONDS)
def _watch(way_out: WayOut) -> None:
    if way_out.done:
        st.rerun()
    job = way_out.job
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        waiting = f" Number {job.place} in the queue." if job and job.state == "waiting" else ""
        st.progress(min(1.0, job.elapsed / job.seconds) if job else 0.0, f"Looking for the cheapest way out.{waiting}")
        st.button("Stop", on_click=way_out.stop, icon=":material/stop_circle:")


def _answer(workspace: Workspace, state: Troubled, way_out: WayOut) -> None:
    base, kept, answer = way_out.base, way_out.kept, way_out.answer
    if way_out.holds:
        unchanged = " Nothing in your figures changes on those days." * (kept.case == base.case)
        st.success(f"**The line keeps running.** The plan holds as it is.{unchanged}", icon=":material/check_circle:")
        _closing_stocks(base, kept)
        _adopt_button(workspace, kept, "Take this into the data")
        return
    _verdict(kept, answer if answer.has_plan else None)
    if _stoppages(answer):
        shortage_rows(answer)
    else:
        shortage_report(answer)
    if way_out.causes and (shortages(answer) or not answer.has_plan):
        st.subheader("What would prevent it", anchor=False)
        cause_table(way_out.causes)
    if answer.has_plan:
        _way_out(workspace, way_out)
    else:
        st.warning("**No way out was found in time.** One may exist all the same.", icon=":material/timer_off:")
        if st.button(f"Try for up to {(longer := LONGER * way_out.seconds):,g} s", icon=":material/more_time:"):
            state.way_out = WayOut(workspace.solves.queue, base, way_out.trouble, longer)
            st.rerun()
    with st.expander("If the plan stays as it is"):
        shortage_rows(kept)
        problem_list(kept.problems)


def _verdict(kept: Result, answer: Result | None) -> None:
    """Whether the line stops: under the way out where there is one, and as planned."""
    case = case_of(kept)
    planned, at_best = _stoppages(kept), _stoppages(answer) if answer else []

    def stops(found: list[Shortage]) -> str:
        first = [one.part for one in found if one.first_day == found[0].first_day]
        later = len(found) - len(first)
        parts = _named(first) + f" (and later of {counted(later, 'other part')})" * bool(later)
        return f"on {sentence(day_name(case, found[0].first_day))}, for want of {parts}"

    note = arrival_days_note(case, (one.first_day for one in (at_best or planned)[:1]))
    if at_best:
        st.error(f"**The line stops** {stops(at_best)}, even with the best way out.{note}", icon=":material/dangerous:")
    elif planned and answer:
        text = f"**The line stops unless you change the plan:** {stops(planned)}. The way out below keeps it running."
        st.warning(text + note, icon=":material/warning:")
    elif planned:
        st.error(f"**As planned, the line stops** {stops(planned)}.{note}", icon=":material/dangerous:")
    else:
        broken = counted(len(kept.problems), "rule")
        st.info(f"**The line keeps running,** but the plan must change: it breaks {broken}.", icon=":material/info:")


def _named(parts: Iterable[str]) -> str:
    """In bold, since names may have commas of their own."""
    return listed((f"**{sentence(part)}**" for part in parts), MOST_NAMED)


def _stoppages(result: Result) -> list[Shortage]:
    return [one for one in shortages(result) if one.kind == "line_stops"]


def _way_out(workspace: Workspace, way_out: WayOut) -> None:
    base, answer = way_out.base, way_out.answer
    unprevented = way_out.causes and shortages(answer)
    st.subheader("The cheapest plan if that cannot be done" if unprevented else "The cheapest way out", anchor=False)
    st.markdown(_cost(base, answer))
    _closing_stocks(base, answer)
    known = case_of(way_out.kept).repairs
    if needs := [one for one in case_of(answer).repairs if one not in known and WAIVED not in one.message]:
        st.markdown("**It needs these changes. Check that you can make them.**")
        problem_list(needs)
    changed_trips(base, answer)
    _adopt_button(workspace, answer, "Adopt this plan")


def _cost(base: Result, answer: Result) -> str:
    costs = f"It costs **{money(answer.cost, plain(case_of(answer).currency))}**"
    before, after = base.replayed.cost, answer.replayed.cost
    if same_cost(before, after):
        return f"{costs}, the same as your plan."
    if after < before and (is_shorter(answer, base) or answer.replayed.shipped.sum() < base.replayed.shipped.sum()):
        return f"{costs}. That is below your plan only because fewer goods travel, and is no saving."
    return f"{costs}, which is **{cost_difference(base, answer)}** than your plan."


def _closing_stocks(base: Result, result: Result) -> None:
    short = {one.part for one in shortages(result)}
    if parts := [part for part in parts_ending_lower(base, result) if part not in short]:
        st.markdown(f"The plant ends with less {_named(parts)} than you had planned.")


def _adopt_button(workspace: Workspace, result: Result, label: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(label, type="primary", icon=":material/arrow_forward:"):
            adopt(workspace, result, "the trouble")
        st.caption("The trouble becomes part of your data, on every page. You can undo it.")
