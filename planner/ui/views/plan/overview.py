"""A plan at a glance: its figures, how good it is, what changed, and other plans beside it."""

from __future__ import annotations

import streamlit as st

from planner.analysis.disruptions.shortage import shortages
from planner.analysis.kpis import plan_figures
from planner.analysis.plan_diff import plan_changes
from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import counted
from planner.report.formatting import MISSING, gap_in_words, money, percent
from planner.report.tables.across_methods import side_by_side
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.elements import notes_list
from planner.ui.widgets.escape import plain, sentence
from planner.ui.widgets.plan_comparison import changed_trips

FEW_CHANGES = 3
BY_VOLUME = (
    ":orange[:material/deployed_code_alert:] **Planned by weight and volume only**, so the packs may not fit on the "
    "truck floor. To check that, enter the sizes of packs and trucks on the Data page."
)


def headline(workspace: Workspace, case: Case, result: Result) -> None:
    figures, currency = plan_figures(result), plain(case.currency)
    holding = (
        f"{money(figures.supplier_holding_cost)} at the suppliers, {money(figures.plant_holding_cost)} at the plant."
    )
    for_stops = f"Of which {money(figures.stop_cost)} for extra stops." if figures.stop_cost else None
    measures = "weight, volume or floor space" if case.by_floor else "weight or volume"
    stops = MISSING if figures.mean_stops is None else f"{figures.mean_stops:.1f}"
    cards = [
        ("Total cost", money(figures.cost, currency), None),
        ("Transport", money(figures.transport_cost, currency), for_stops),
        ("Holding", money(figures.holding_cost, currency), f"The cost of keeping stock: {holding}"),
        ("Trips", f"{figures.trips:,}", None),
        (
            "Mean fill",
            percent(figures.mean_fill, 1),
            f"The share of a truck's {measures} in use, whichever is highest.",
        ),
        ("Stops per trip", stops, "The average number of suppliers on a trip."),
    ]
    with st.container(horizontal=True, key="cards_plan"):
        for label, value, meaning in cards:
            st.metric(label, value, help=meaning, border=True)
    lines = [_quality(workspace, result, currency), *([] if case.by_floor else [BY_VOLUME])]
    st.markdown("  \n".join(lines))


def _quality(workspace: Workspace, result: Result, currency: str) -> str:
    if shortages(result):
        return ":red[:material/error:] **Parts run short.** These costs do not include the cost of the shortage."
    if result.problems:
        return ":red[:material/error:] **This plan is not valid.** These are the costs of its trips as entered."
    mark = ":orange[:material/build:] This plan is valid for the repaired case"
    if result.case is None or not result.case.repairs:
        mark = ":green[:material/verified:] This plan meets all rules"
    details = [] if result.bound is None else [f"No plan can cost less than {money(result.bound, currency)}."]
    if workspace.plan is not None and workspace.plan.by_hand:
        details.append("Changed manually.")
    elif result.method is not None and result.seconds is not None:
        details.append(f"Found by the {sentence(result.method)} method in {result.seconds:,.1f} s.")
    verdict = f"{mark}, and is **{gap_in_words(result.cost, result.bound)}**."
    return f"{verdict} :small[:gray[{' '.join(details)}]]" if details else verdict


def solver_notes(case: Case, result: Result) -> None:
    """What the solve itself has to say, such as that it was stopped. Notes on the data stand on the Data page."""
    of_data = set(case.notes)
    notes = [note for note in result.notes if note not in of_data]
    if len(notes) == 1:
        st.info(sentence(notes[0].message), icon=":material/info:")
    else:
        notes_list(notes)


def what_changed(workspace: Workspace, result: Result) -> None:
    """Against the plan before the last re-plan, by supplier and trip."""
    if (earlier := workspace.earlier_in_view) is not None:
        changed = len(plan_changes(earlier, result).trips)
        trips = f"{counted(changed, 'trip')} new, changed or cancelled" if changed else "nothing"
        with st.expander(f"**What changed:** {trips}", expanded=0 < changed <= FEW_CHANGES):
            changed_trips(earlier, result)


def comparisons(workspace: Workspace) -> None:
    compared = {method.capitalize(): workspace.in_view(result) for method, result in workspace.solves.compared.items()}
    if compared:
        st.subheader("Comparison of methods", anchor=False)
        _comparison({method: result for method, result in compared.items() if result is not None}, "Method")
    own, solved = workspace.in_view(workspace.own_plan), workspace.in_view(workspace.solved_plan)
    if own is not None and solved is not None and own.case == solved.case:
        st.subheader("Your plan compared with the solved plan", anchor=False)
        _comparison({"Your plan": own, "Solved plan": solved}, "Plan")


def _comparison(results: dict[str, Result], heading: str) -> None:
    st.table(side_by_side(results, heading).map(plain), hide_index=True, border="horizontal")
