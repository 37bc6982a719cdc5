"""The saved plans: their list, and any two plans compared."""

from __future__ import annotations

from functools import lru_cache, partial

import streamlit as st

from planner.analysis.case_diff import describe_changes
from planner.analysis.equal_effort import search_noise
from planner.analysis.known_plans import replayed_in
from planner.analysis.plan_diff import cover_same_days, over_shared_days, same_cost, shared_days, within_gaps
from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.model.text import counted
from planner.report.excel.plan_workbook import plan_workbook
from planner.report.formatting import day_label, gap_percent, money, percent
from planner.report.tables.across_cases import closing_stock_table, period_table
from planner.storage.store import SavedPlan, StoreError
from planner.ui.frame.page import go_to, link_to
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.elements import excel_download, one_page_of, problem_list, table
from planner.ui.widgets.escape import plain, sentence
from planner.ui.widgets.plan_comparison import (
    change_list,
    cost_difference,
    days_that_differ,
    figures_and_mix,
    small_difference_warning,
)
from planner.ui.widgets.save_form import save_form, store
from planner.ui.widgets.text_tables import figure_table

ON_A_PAGE = 8
SIDES = ["First plan", "Second plan"]


def save_current(workspace: Workspace) -> None:
    """The whole plant, or the lane in view."""
    result = workspace.to_save
    if result is None or result.case is None or (planned := result.planned) is None:
        return
    with st.container(border=True):
        what = f"{money(planned.cost, plain(result.case.currency))} · {counted(len(planned.trips), 'trip')}"
        which = "the current plan" if workspace.lane is None else f"the plan of {plain(workspace.lane)} alone"
        st.markdown(f"**Save {which}** :gray[{what}]")
        if workspace.out_of_date:
            st.caption("The data has changed since this plan was made. The plan is saved with the latest valid data.")
        save_form(result, "save_current", result.case.name)


def saved_list(workspace: Workspace, saved: list[SavedPlan]) -> None:
    if not saved:
        with st.container(border=True):
            st.subheader("Nothing is saved yet", anchor=False)
            if workspace.result is None:
                st.write("Make a plan, and save it here or on the Plan page. It is kept with its case.")
                link_to("Data" if workspace.is_empty else "Plan")
            else:
                st.write("Name your plan above, and save it. It is kept with its case, also after a restart.")
        return
    st.subheader(counted(len(saved), "saved plan"), anchor=False)
    if len(saved) > ON_A_PAGE:
        words = st.text_input("Find a plan", placeholder="Part of its name or its case's", width=360).casefold().split()
        saved = [plan for plan in saved if all(word in f"{plan.name} {plan.case_name}".casefold() for word in words)]
        if not saved:
            st.write("No saved plan has those words in its name.")
    with st.container(gap="xsmall"):
        for plan in one_page_of(saved, ON_A_PAGE, "saved", "Plans"):
            _saved_row(workspace, plan)


def _saved_row(workspace: Workspace, plan: SavedPlan) -> None:
    facts = [money(plan.cost, plain(plan.currency)), counted(plan.trips, "trip")]
    facts += [f"gap {gap_percent(plan.gap)}"] if plan.gap is not None else []
    facts += [":red[breaks rules]"] if plan.status == "invalid_plan" else []
    facts += [":orange[not every lane has a plan]"] if plan.status in ("infeasible", "no_plan_found") else []
    facts += [f"case {plain(plan.case_name)}"] if plan.case_name else []
    facts.append(f"saved {plan.saved_at:%Y-%m-%d %H:%M}")
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"saved_{plan.id}"):
        st.markdown(f"**{plain(plan.name)}**  \n:small[:gray[{' · '.join(facts)}]]", width="stretch")
        opening = st.button("Open", f"open_{plan.id}", icon=":material/folder_open:")
        deleting = st.button("Delete", f"delete_{plan.id}", icon=":material/delete:")
    if deleting:
        _confirm_delete(plan)
    if opening and (result := _opened(plan)) is not None:
        workspace.open_result(result, plan.saved_at)
        go_to("Plan")


@st.dialog("Delete this plan?")
def _confirm_delete(plan: SavedPlan) -> None:
    st.write(
        f"“{plain(plan.name)}” and its case will be deleted for everyone who uses this server. This cannot be undone."
    )
    with st.container(horizontal=True):
        deleting, keeping = st.button("Yes, delete it", type="primary"), st.button("Keep it")
    try:
        if deleting:
            store().delete(plan.id)
    except StoreError as error:
        st.error(sentence(str(error)), icon=":material/error:")
        return
    if deleting or keeping:
        st.rerun()


def _opened(plan: SavedPlan) -> Result | None:
    try:
        return _read(plan)
    except StoreError as error:
        st.error(sentence(str(error)), icon=":material/error:")
        return None


@lru_cache(maxsize=len(SIDES))  # a plant takes a second to replay, and the comparison is drawn on every click
def _read(plan: SavedPlan) -> Result:
    return store().open(plan.id)


def compare_any_two(workspace: Workspace, saved: list[SavedPlan]) -> None:
    """The choices are the saved plans, by number, and the plans that are open, by name."""
    unsaved = {"Open now: your plan": workspace.own_plan, "Open now: the solved plan": workspace.solved_plan}
    in_use = {name: result for name, result in unsaved.items() if result is not None}
    by_id = {plan.id: plan for plan in saved if plan.cost is not None}
    names: dict[int | str, str] = {
        plan.id: f"{plan.name} · {plan.saved_at:%Y-%m-%d %H:%M} · no. {plan.id}" for plan in by_id.values()
    }
    names |= {name: name for name in in_use}
    if len(names) < 2:
        if saved:
            st.caption("With a second plan, saved or open, you can compare the two here.")
        return
    st.subheader("Compare two plans", anchor=False)
    choices, defaults = list(names), related_pair(list(by_id.values()), in_use)
    chosen = [
        column.selectbox(
            side,
            choices,
            None if default is None else choices.index(default),
            names.__getitem__,
            f"{side} {defaults}",
            placeholder="Pick a plan",
            persist_state="session",
        )
        for column, side, default in zip(st.columns(2), SIDES, defaults, strict=True)
    ]
    if None in chosen:
        return
    plans = [in_use[one] if isinstance(one, str) else _opened(by_id[one]) for one in chosen if one is not None]
    if chosen[0] == chosen[1]:
        st.write("That is the same plan twice. Pick two different ones.")
    elif None not in plans:
        _compare(*(_in_view(workspace, plan) for plan in plans if plan is not None))


def related_pair(saved: list[SavedPlan], in_use: dict[str, Result]) -> tuple[int | str | None, int | str | None]:
    """The two newest plans of one case, the older first: of the open case, if one is open. `saved` is newest first."""
    of_case: dict[str, list[int | str]] = {}
    for name, result in reversed(in_use.items()):
        of_case.setdefault(case_of(result).name, []).append(name)
    on_show = {(result.cost, len(result.trips)) for result in in_use.values()}
    for plan in saved:
        if (not in_use or plan.case_name in of_case) and (plan.cost, plan.trips) not in on_show:
            of_case.setdefault(plan.case_name, []).append(plan.id)
    return next(((plans[1], plans[0]) for plans in of_case.values() if len(plans) > 1), (None, None))


def _in_view(workspace: Workspace, result: Result) -> Result:
    """The chosen lane's plan where it has one, and else all that is planned."""
    lane = workspace.in_view(result)
    return lane if lane is not None and lane.has_plan else result.planned or result


def _compare(first: Result, second: Result) -> None:
    changes, same_days = describe_changes(case_of(first), case_of(second)), cover_same_days(first, second)
    if case_of(first).currency != case_of(second).currency:
        st.markdown("**The costs cannot be compared.** The plans are priced in different currencies.")
    elif same_days:
        _costs(first, second, data_differs=bool(changes))
    elif shared_days(first, second):
        _over_shared_days(first, second)
    else:
        st.markdown("**The costs cannot be compared.** The plans have no day in common.")
    if changes:
        st.markdown("Their data differs:")
        change_list(changes)
    for side, result in zip(SIDES, (first, second), strict=True):
        if repairs := case_of(result).repairs:
            with st.expander(f"The {side.lower()} is for a repaired copy of its case", True, icon=":material/build:"):
                problem_list(repairs)
        if result.problems:
            with st.expander(
                f"The {side.lower()} breaks {counted(len(result.problems), 'rule')}", True, icon=":material/error:"
            ):
                problem_list(result.problems)
    if same_days or not shared_days(first, second):
        figures_and_mix(SIDES, [first, second], "saved")
    days_that_differ(SIDES, first, second)
    with st.container(horizontal=True):
        for side, result in zip(SIDES, (first, second), strict=True):
            excel_download(
                f"Export the {side.lower()}", partial(plan_workbook, result), case_of(result).name, "plan.xlsx"
            )


def _costs(first: Result, second: Result, data_differs: bool) -> None:
    """Where the first plan is valid on the second's data, the effect of the data is told from that of the trips."""
    than = "as" if same_cost(first.replayed.cost, second.replayed.cost) else "than"
    verdict = f"The second plan costs **{cost_difference(first, second)}** {than} the first."
    if not data_differs:
        st.markdown(f"{verdict} Both are for the same data.")
    elif (kept := replayed_in(case_of(second), first)).problems:
        st.markdown(verdict)
        if within_gaps(first, second) and abs(first.replayed.cost - second.replayed.cost) < search_noise(first, second):
            small_difference_warning("To compare prices or trucks, use the What if page.")
    else:
        currency = plain(case_of(second).currency)
        by_data, by_trips = (
            money(after.replayed.cost - before.replayed.cost, currency, signed=True)
            for before, after in ((first, kept), (kept, second))
        )
        st.markdown(f"{verdict} Of the difference, {by_data} comes from the data and {by_trips} from the trips.")


def _over_shared_days(first: Result, second: Result) -> None:
    case, days, (old, new) = case_of(second), shared_days(first, second), over_shared_days(first, second)
    verdict = "both plans cost **the same**"
    if not same_cost(old.cost, new.cost):
        change = abs(new.cost - old.cost)
        difference = money(change, plain(case.currency)) + (f" ({percent(change / old.cost, 1)})" if old.cost else "")
        verdict = f"the second plan costs **{difference} {'more' if new.cost > old.cost else 'less'}**"
    stocks = closing_stock_table(SIDES, old, new)
    counts = {"lower": int((stocks["Difference"] < 0).sum()), "higher": int((stocks["Difference"] > 0).sum())}
    closing = " and ".join(f"{word} for {counted(count, 'part')}" for word, count in counts.items() if count)
    st.markdown(
        f"On the {counted(len(days), 'day')} that both plans cover, {verdict}. "
        f"At the end of them, the second plan's closing stock at the plant is **{closing or 'the same'}**."
    )
    undated = " A plan has no dates, so day 1 is matched with day 1." * (
        None in (case.start_date, case_of(first).start_date)
    )
    st.caption(
        f"Departures from {day_label(case, days[0])} to {day_label(case, days[-1])} of the second plan.{undated}"
    )
    figure_table(period_table(SIDES, old, new, case.currency), range(1, 4))
    if len(stocks):
        with st.expander("Closing stock by part"):
            table(stocks, alt="The parts whose closing stock differs")
