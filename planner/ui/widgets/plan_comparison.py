"""Two plans side by side, wherever they come from."""

from __future__ import annotations

import streamlit as st

from planner.analysis.disruptions.shortage import is_shorter
from planner.analysis.plan_diff import plan_changes, same_cost, shared_days
from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.model.text import counted
from planner.report.charts.truck_mix import truck_mix
from planner.report.formatting import money, percent
from planner.report.tables.across_cases import changes_table, comparison_table, differing_days_table
from planner.ui.widgets.elements import chart
from planner.ui.widgets.escape import plain, sentence
from planner.ui.widgets.text_tables import figure_table, text_table


def figures_and_mix(headings: list[str], results: list[Result], key: str) -> None:
    """`headings` are our own words, never a user's."""
    figures, mix = st.columns([3, 2], border=True)
    with figures:
        figure_table(comparison_table(headings, results), range(1, len(headings) + 2))
    with mix:
        st.markdown("**Truck mix**")
        chart(truck_mix(headings, results), f"{key}_mix", "Each plan's trips by truck type")


def days_that_differ(headings: list[str], before: Result, after: Result) -> None:
    """The days on which two plans differ, and then their trips."""
    frame = differing_days_table(before, after, headings)
    shared = len(shared_days(before, after))
    st.subheader("Days that differ", anchor=False)
    if not shared:
        st.write("The two plans have no day in common.")
    elif frame.empty:
        st.write("None. The same trucks take the same goods on every day that both plans cover.")
    else:
        st.caption(f"{len(frame):,} of the {counted(shared, 'day')} that both plans cover.")
        text_table(frame, "The days on which the plans differ")
        st.subheader("Trips that change", anchor=False)
        changed_trips(before, after)


def changed_trips(before: Result, after: Result) -> None:
    """How many trips stay as they are, and each change by supplier and trip."""
    changes = plan_changes(before, after)
    st.markdown(changes.summary)
    if changes.trips:
        text_table(changes_table(before, after), "The changes by supplier and trip")


def change_list(changes: list[str]) -> None:
    """What differs between two cases, as `describe_changes` words it."""
    st.markdown("\n".join(f"- {sentence(change)}" for change in changes))


def cost_difference(first: Result, second: Result) -> str:
    """'120 EUR (2.1 %) more', as Markdown: the second plan's cost against the first's."""
    before, after = first.replayed.cost, second.replayed.cost
    if same_cost(before, after):
        return "the same"
    share = abs(after - before) / before if before else None
    in_percent = "" if share is None else f" ({percent(share, 1 if share >= 0.001 else 3)})"
    difference = money(abs(after - before), plain(case_of(second).currency))
    if after < before and is_shorter(second, first):
        return f"{difference} less (no saving: parts run short)"
    return f"{difference}{in_percent} {'more' if after > before else 'less'}"


def small_difference_warning(action: str) -> None:
    """Says that a difference in cost may come from the search alone, and what to do."""
    st.info(
        f"**This difference is too small to rely on.** Two searches of the same data can differ by as much. {action}",
        icon=":material/info:",
    )
