"""Small things that every page draws in the same way."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeVar

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from planner.model.problems import Problem
from planner.model.result import Result
from planner.model.text import counted
from planner.report.formatting import file_name, money_decimals
from planner.ui.widgets.escape import sentence

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MOST_LISTED = 12
FEW_NOTES = 3
PHONE_PX = 640
TICK_PX = 52

Item = TypeVar("Item")


def chart(figure: go.Figure, key: str, alt: str, **options: Any) -> None:
    """`alt` says what the chart shows, for a screen reader."""
    st.plotly_chart(figure, key=key, alt=alt, theme=None, config={"displayModeBar": False}, **options)


def chart_by_day(figure: go.Figure, key: str, alt: str, least_px: int = 0, **options: Any) -> None:
    """A `chart` that stays wide enough for its days on a phone, where it is swiped."""
    width, name = max(least_px, TICK_PX * (len(figure.layout.xaxis.tickvals) + 1)), f"swiped_{key}"
    rules = f".st-key-{name} {{ overflow-x: auto; }} .st-key-{name} > * {{ min-width: {width}px; }}"
    st.html(f"<style>@media (max-width: {PHONE_PX}px) {{ {rules} }}</style>")
    with st.container(key=name):
        chart(figure, key, alt, **options)


def table(frame: pd.DataFrame, **options: Any) -> None:
    """A read-only table with thousands separators. Its cells are plain text, so names need no escaping."""
    numbers = {name: st.column_config.NumberColumn(format="localized") for name in frame.select_dtypes("number")}
    columns = numbers | options.pop("column_config", {})
    st.dataframe(frame, hide_index=True, placeholder="", column_config=columns, **options)


def money_column(heading: str, result: Result) -> Any:
    """A table's column for sums in this plan's currency, with decimals that suit its cost."""
    unit = f" ({result.case.currency})" if result.case and result.case.currency else ""
    return st.column_config.NumberColumn(heading + unit, format=f"%,.{money_decimals(result.cost or 0.0)}f")


def one_page_of(items: list[Item], size: int, key: str, noun: str) -> list[Item]:
    """All the items if they are few. Otherwise draws page numbers, and returns the chosen page's items."""
    pages = math.ceil(len(items) / size)
    if pages <= 1:
        return items
    with st.container(horizontal=True, vertical_alignment="center", width="content"):
        count = st.empty()
        first = (st.pagination(pages, max_visible_pages=5, key=f"page_of_{key}_{pages}") - 1) * size
    shown = items[first : first + size]
    count.caption(f"{noun} {first + 1:,} to {first + len(shown):,} of {len(items):,}", width="content")
    return shown


def excel_download(
    label: str,
    build: Callable[[], bytes],
    name: str,
    suffix: str,
    kind: Literal["primary", "secondary"] = "secondary",
) -> None:
    """`build` runs on the click, in another thread, so it must not call Streamlit. The page does not run again."""
    st.download_button(
        label, build, file_name(name, suffix), XLSX, on_click="ignore", type=kind, icon=":material/download:"
    )


def problem_list(problems: Sequence[Problem]) -> None:
    """Problems or notes: as a list, and when they are many, the rest in a table that can be searched."""
    st.markdown(bullets(problems))
    if len(problems) > MOST_LISTED:
        rows = [(problem.sheet, problem.cell, problem.message) for problem in problems]
        frame = pd.DataFrame(rows, columns=["Sheet", "Cell", "Message"]).dropna(axis="columns", how="all")
        with st.expander(f"All {len(problems):,} as a table"):
            table(frame)


def warning_list(notes: Sequence[Problem]) -> None:
    """Shows the notes that are warnings, in a box that is always open."""
    if warnings := [note for note in notes if note.level]:
        st.warning(bullets(warnings).removeprefix("- " * (len(warnings) == 1)), icon=":material/warning:")


def notes_list(notes: Sequence[Problem]) -> None:
    """Shows the warnings open, and the other notes in a list that can be closed."""
    warning_list(notes)
    if notes := [note for note in notes if not note.level]:
        with st.expander(counted(len(notes), "note"), expanded=len(notes) <= FEW_NOTES, icon=":material/info:"):
            problem_list(notes)


def repairs_made(repairs: Sequence[Problem], *, expanded: bool = True) -> None:
    if repairs:
        st.warning(
            "**This is a repaired copy of your case.** Confirm these changes before you book trucks.",
            icon=":material/build:",
        )
        with st.container() if expanded else st.expander(counted(len(repairs), "change")):
            problem_list(repairs)


def bullets(problems: Sequence[Problem]) -> str:
    lines = [f"- {_place(problem)}{sentence(problem.message)}" for problem in problems[:MOST_LISTED]]
    if len(problems) > MOST_LISTED:
        lines.append(f"- … and {len(problems) - MOST_LISTED:,} more.")
    return "\n".join(lines)


def _place(problem: Problem) -> str:
    """The sheet and cell, unless the message names them itself."""
    cell = None if f"cell {problem.cell}" in problem.message else problem.cell
    names = [name for name in (problem.sheet, cell) if name]
    return "" if all(name in problem.message for name in names) else f"**{sentence(' '.join(names))}** · "
