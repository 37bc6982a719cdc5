"""How a file is read: its totals, and what each column is taken for. The planner confirms or corrects it here."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence

import pandas as pd
import streamlit as st

from planner.intake import Question, SheetUse
from planner.intake.decide.accounts import NOT_USED, WAIVED, ColumnUse
from planner.intake.decide.questions import IGNORE
from planner.model.schema import SHEETS
from planner.model.text import amount, listed
from planner.ui.widgets.elements import one_page_of
from planner.ui.widgets.escape import plain, sentence

Take = Callable[[Mapping[str, str]], None]  # receives answers by key

COLUMNS_A_PAGE = 40
_WIDTHS = (3, 4, 4, 2.4)
_BASE_UNIT = re.compile(r" \((kg|m³|mm|km|units)\)")  # the unit has a box of its own
_AUTOMATIC = "Decide by the heading"
_TOTALS = {
    "plant_stock": "Plant stock",
    "stock": "Supplier stock",
    "daily_demand": "Demand a day",
    "daily_production": "Production a day",
}


def confirm_layout(sheets: Sequence[SheetUse], take: Take, key: str, warnings: Callable[[], None]) -> None:
    """Shows the totals and the sheets that are new, with a button that confirms them."""
    new = [use for use in sheets if not use.is_confirmed]
    with st.container(horizontal=True, vertical_alignment="center"):
        advice = "Compare the totals with your ERP, and correct any column below. You confirm each layout only once."
        if news := [item for use in new if use.accepted for item in use.new_items]:
            advice = f"New since you confirmed this layout, and not read: {sentence(listed(news))}."
        st.markdown(f"**Check how your file is read.** {advice}", width="stretch")
        answers = {use.key: use.confirmation() for use in sheets if not use.is_confirmed}
        st.button("Confirm the layout", type="primary", icon=":material/check:", on_click=take, args=(answers,))
    _totals(sheets)
    warnings()
    for use in (use for use in sheets if use.is_shown):
        _sheet(use, take, f"{key}_{sheets.index(use)}")


def layout_details(sheets: Sequence[SheetUse], take: Take, key: str) -> None:
    """Shows the same on request, for a layout that is confirmed or has problems."""
    if any(use.is_shown for use in sheets) and st.toggle("Show how each column is read", key="shows_layout"):
        _totals(sheets)
        for number, use in enumerate(sheets):
            if use.is_shown:
                _sheet(use, take, f"{key}_{number}")


def _totals(sheets: Sequence[SheetUse]) -> None:
    def totals(use: SheetUse) -> str:
        summed = (column for column in use.columns.values() if column.total is not None and column.role)
        return " · ".join(f"{_TOTALS.get(one.role, use.role)}: {amount(one.total or 0)}" for one in summed)

    rows = [
        (plain(use.label), use.role, f"{use.rows:,}", *(use.days or ("", "")), totals(use))
        for use in sorted(sheets, key=lambda use: not totals(use))
        if use.rows and (use.is_shown or totals(use))
    ]
    if rows:  # a data frame's toolbar would cover the button above it
        headings = ["Your sheet", "Read as", "Rows", "First day", "Last day", "Total units"]
        st.table(pd.DataFrame(rows, columns=headings), hide_index=True, border="horizontal")


def _sheet(use: SheetUse, take: Take, key: str) -> None:
    with st.container(border=True, gap="xsmall"):
        if not use.role:
            name, choice = st.columns((7, 6.4), vertical_alignment="center")
            name.markdown(f"**{plain(use.label)}** is not used ({sentence(use.reason)}).")
            with choice:
                _sheet_role(use, take, key)
            return
        st.markdown(f"**{plain(use.label)}**" + f", read as {use.role}" * (use.label != use.role))
        _sheet_role(use, take, key)
        for cell, heading in zip(st.columns(_WIDTHS), ("Your column", "Values", "Read as", "Unit"), strict=True):
            cell.caption(heading)
        for place, column in one_page_of(sorted(use.columns.items()), COLUMNS_A_PAGE, key, "Columns"):
            _column(use, column, take, f"{key}_{place}")
        for kind, rows in use.unused_rows.items():
            st.caption(f"Not used: {sentence(rows)} ({sentence(kind)}).")


def _sheet_role(use: SheetUse, take: Take, key: str) -> None:
    if question := use.role_question:
        shown = (question.chosen or (IGNORE,))[0]
        options = {NOT_USED if option == IGNORE else option: question.answer(option) for option in question.options}
        _choice(f"{use.label} is read as", options, NOT_USED if shown == IGNORE else shown, question, take, key)


def _column(sheet: SheetUse, use: ColumnUse, take: Take, key: str) -> None:
    heading, values, role, unit = st.columns(_WIDTHS, vertical_alignment="center")
    mark = ":orange[:material/warning:] " if use.has_figures and not use.is_used and use.reason != WAIVED else ""
    heading.markdown(f"{mark}{plain(use.heading or 'No heading')} :gray[({use.letters})]")
    values.caption(" · ".join(map(plain, use.samples)))
    labels = {column.name: _BASE_UNIT.sub("", column.label) for column in SHEETS[sheet.role].columns}
    shown = labels.get(use.role) or use.purpose or NOT_USED
    with role:
        if question := use.role_question:
            options = {label: name for name, label in labels.items()} | {NOT_USED: NOT_USED}
            options |= {_AUTOMATIC: ""} if question.chosen else {}
            _choice(f"{use.name} of {sheet.label} is read as", options, shown, question, take, f"{key}_role")
        else:
            st.markdown(sentence(use.purpose or shown))
    with unit:
        if use.is_used and (question := use.unit_question) and len(question.options) > 1:
            options = {option: option for option in question.options}
            _choice(f"Unit of {use.name} of {sheet.label}", options, use.unit or None, question, take, f"{key}_unit")
        elif not use.is_used and use.reason != WAIVED:
            st.caption(sentence(use.reason[:1].upper() + use.reason[1:]))


def _choice(label: str, answers: dict[str, str], shown: str | None, question: Question, take: Take, key: str) -> None:
    """Shows a select box whose options are the keys of `answers`, with `shown` among them and selected."""

    def change() -> None:
        take({question.key: answers.get(st.session_state[key], "")})

    options = list(answers) if shown is None or shown in answers else [shown, *answers]
    index = None if shown is None else options.index(shown)
    st.selectbox(sentence(label), options, index, key=key, on_change=change, label_visibility="collapsed")
