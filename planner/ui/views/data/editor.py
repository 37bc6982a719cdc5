"""The input tables, to read and to edit. Each edit goes through the same checks as an upload."""

from __future__ import annotations

import secrets
from typing import Any

import pandas as pd
import streamlit as st

from planner.model.schema import CASE_SHEETS, SETTING_MEANINGS, SETTINGS, SHEETS
from planner.model.text import counted
from planner.ui.state.inputs import Inputs
from planner.ui.state.workspace import Workspace

FIRST_ROW = 2  # as in Excel, under the header
MOST_ROWS_UNSCROLLED = 15
EDITING_HELP = (
    "Double-click a cell to change it, or paste from Excel. Add rows at the foot. To delete a row, tick it on the left "
    "and press Delete. Point at a column's name to see what it means."
)
SETTINGS_HELP = "  \n".join(f"**{name}** · {meaning}." for name, (meaning, _) in SETTING_MEANINGS.items())


class Editing:
    """One table under edit. Streamlit drops pending edits when an editor's data changes, so `base` never does."""

    def __init__(self, inputs: Inputs, sheet: str) -> None:
        self.inputs, self.sheet = inputs, sheet
        self.key = f"editor_{secrets.token_hex(8)}"
        table = inputs.tables[sheet]
        self.base = table.astype("str").set_axis(pd.RangeIndex(FIRST_ROW, FIRST_ROW + len(table)))
        self._applied = _cells(self.base)

    def apply(self, workspace: Workspace, edited: pd.DataFrame) -> bool:
        """Hands the table to the workspace if it has changed, and says whether it had."""
        table = _cells(edited)
        with workspace.lock:
            if workspace.inputs is not self.inputs or table.equals(self._applied):
                return False
            self.inputs, self._applied = self.inputs.with_table(self.sheet, table), table
            workspace.change(self.inputs)
        return True


def edit_tables(workspace: Workspace, inputs: Inputs) -> None:
    sheets = [sheet.name for sheet in CASE_SHEETS]
    if not inputs.has_rows:
        return
    st.subheader("Tables", anchor=False)
    sheet = st.segmented_control(
        "Sheet",
        sheets,
        default=sheets[0],
        required=True,
        key="sheet",
        label_visibility="collapsed",
        persist_state="session",
    )
    st.caption(f"{SHEETS[sheet].meaning}. {counted(len(inputs.tables[sheet]), 'row')}.")
    editing = _editing(workspace, sheet)
    edited = st.data_editor(
        editing.base,
        key=editing.key,
        num_rows="fixed" if inputs.awaits_answers else "dynamic",
        disabled=inputs.awaits_answers,  # an edit would part from the file before all of it is read
        height="content" if len(editing.base) <= MOST_ROWS_UNSCROLLED else "auto",
        hide_index=False,
        placeholder="",
        column_config=_columns(sheet),
        alt=f"The {sheet} sheet",
    )
    how_to_edit = (
        "The tables can be edited once you have picked from the lists above." if inputs.awaits_answers else EDITING_HELP
    )
    st.caption(SETTINGS_HELP if sheet == SETTINGS.name else how_to_edit)
    if editing.apply(workspace, edited):
        st.rerun()


def _editing(workspace: Workspace, sheet: str) -> Editing:
    """Goes on with the last editor, unless its widget has gone or the inputs have changed in some other way."""
    editing: Editing | None = st.session_state.get("editing")
    on_screen = editing is not None and editing.key in st.session_state
    with workspace.lock:
        assert workspace.inputs is not None
        if editing is None or not on_screen or editing.sheet != sheet or editing.inputs is not workspace.inputs:
            editing = Editing(workspace.inputs, sheet)
    st.session_state["editing"] = editing
    return editing


def _columns(sheet: str) -> dict[str, Any]:
    """Text columns even for figures: a number column would read a pasted 23,4 as 234."""
    columns = {
        column.name: st.column_config.TextColumn(help=column.meaning, alignment="right" if column.is_figure else "left")
        for column in SHEETS[sheet].written_columns
    }
    return {"_index": st.column_config.NumberColumn("Row", width=50, disabled=True, required=False), **columns}


def _cells(table: pd.DataFrame) -> pd.DataFrame:
    return table.astype(object).fillna("").reset_index(drop=True)
