"""What is short under a plan, so that it cannot be overlooked."""

from __future__ import annotations

from typing import Literal

import streamlit as st

from planner.analysis.disruptions.shortage import shortages
from planner.model.result import Result
from planner.model.text import counted
from planner.report.tables.shortages import shortage_headline, shortage_table
from planner.ui.widgets.elements import table
from planner.ui.widgets.escape import sentence

ROWS_IN_SIGHT = 6
ROW_PIXELS = 35


def shortage_report(result: Result, *, expanded: bool = True) -> bool:
    """Whether the line stops, and a row for each part. Where nothing is short it draws nothing, and returns False."""
    found = shortages(result)
    if not found:
        return False
    verdict, _, detail = shortage_headline(result).partition(". ")
    text = f"**{sentence(verdict)}.** {sentence(detail)}"
    if found[0].kind == "line_stops":
        st.error(text, icon=":material/dangerous:")
    else:
        st.warning(text, icon=":material/warning:")
    with st.container() if expanded else st.expander(f"Shortages: {counted(len(found), 'part')}"):
        shortage_rows(result)
    return True


def shortage_rows(result: Result) -> None:
    """A row for each part that is short, if any is."""
    if len(frame := shortage_table(result)):
        height: int | Literal["auto"] = ROW_PIXELS * (ROWS_IN_SIGHT + 1) if len(frame) > ROWS_IN_SIGHT else "auto"
        table(frame, alt="The parts that are short", height=height)
