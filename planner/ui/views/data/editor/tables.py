"""The editor itself. Each edit goes through the same checks as an upload."""

from __future__ import annotations

import secrets
from dataclasses import replace
from typing import Literal
from weakref import WeakKeyDictionary

import pandas as pd
import streamlit as st

from planner.model.schema import CASE_SHEETS, PLACES, SETTING_MEANINGS, SETTINGS, SHEETS, TRUCKS, WAIVERS
from planner.model.text import counted, listed
from planner.ui.state.inputs import Inputs
from planner.ui.state.workspace import Workspace
from planner.ui.views.data.editor import look
from planner.ui.views.data.editor.bodies import body_picker
from planner.ui.views.data.editor.grids import DayGrid, as_text, differences, grid_of, placed_by_day
from planner.ui.views.data.editor.towns import town_picker
from planner.ui.widgets.escape import sentence

MOST_ROWS_UNSCROLLED = 15
MOST_EDITS_NAMED = 5
MOST_CELLS_BY_DAY = 200_000
EDITING_HELP = (
    "Double-click a cell to change it, or paste from Excel. Add rows at the bottom. To delete a row, select it on the "
    "left and press Delete. Point at a column's name to see what it means."
)
BY_DAY_HELP = (
    "Double-click a cell to change it, or paste from Excel. A blank is 0. Constant rates are shown for each day. "
    "If you change one day, the others stay the same."
)
BY_DAY_MEANINGS = {"Demand": "Units that the plant uses on each day", "Production": "Units made on each day"}
SETTINGS_HELP = "  \n".join(f"**{name}** · {meaning}." for name, (meaning, _) in SETTING_MEANINGS.items())


class Origins:
    """For inputs that came of edits, those that the edits began from. Marks thus follow Undo."""

    def __init__(self) -> None:
        self.of: WeakKeyDictionary[Inputs, Inputs] = WeakKeyDictionary()


class Editing:
    """One grid under edit. Streamlit drops pending edits when an editor's data changes, so `shown` never does."""

    def __init__(self, inputs: Inputs, origin: Inputs, sheet: str, search: str) -> None:
        self.inputs, self.origin, self.view = inputs, origin, (sheet, search)
        self.key = f"editor_{secrets.token_hex(8)}"
        self.case = inputs.case or origin.case
        self.grid = grid_of(sheet, inputs.tables, self.case)
        self.earlier = self.grid if origin is inputs else grid_of(sheet, origin.tables, origin.case)
        found = self.grid.matching(search)
        self.found = len(found)
        self.shown = found.head(MOST_CELLS_BY_DAY // found.shape[1]) if self.is_by_day else found
        self.headings = look.headings(self.grid, self.case)
        self.widths = look.widths(self.shown, self.headings)
        self._applied = self.shown

    @property
    def is_by_day(self) -> bool:
        return isinstance(self.grid, DayGrid)

    @property
    def rows_may(self) -> Literal["fixed", "delete", "dynamic"]:
        """Rows cannot be added among those that a search has found."""
        if self.is_by_day or self.inputs.awaits_answers:
            return "fixed"
        return "delete" if len(self.shown) < len(self.grid.cells) else "dynamic"

    def apply(self, workspace: Workspace, edited: pd.DataFrame) -> bool:
        """Hands the table to the workspace if it has changed, and says whether it had."""
        with workspace.lock:
            if workspace.inputs is not self.inputs or edited.to_numpy().tolist() == self._applied.to_numpy().tolist():
                return False
            table = self.grid.table_with(self.shown, edited)
            inputs = self.inputs.with_table(self.grid.sheet, table)
            if self.case and inputs.problems:
                inputs = replace(
                    inputs, problems=tuple(placed_by_day(one, inputs.tables, self.case) for one in inputs.problems)
                )
            self.inputs, self._applied = inputs, edited
            workspace.pages.get(Origins).of[self.inputs] = self.origin
            workspace.change(self.inputs)
        return True


def edit_tables(workspace: Workspace, inputs: Inputs) -> None:
    if not inputs.has_rows:
        return
    sheets = [sheet.name for sheet in CASE_SHEETS] + [WAIVERS.name] * (len(inputs.tables[WAIVERS.name]) > 0)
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
    with st.container(horizontal=True, vertical_alignment="center"):
        search = st.text_input(
            "Search",
            key=workspace.key(f"search_{sheet}"),
            placeholder="Search the rows",
            icon=":material/search:",
            label_visibility="collapsed",
            width=240,
        )
        if sheet == TRUCKS.name and not inputs.awaits_answers:
            body_picker(workspace, inputs)
        if sheet == PLACES.name and not inputs.awaits_answers:
            town_picker(workspace, inputs)
        editing = _editing(workspace, sheet, search)
        meaning = BY_DAY_MEANINGS[sheet] if editing.is_by_day else SHEETS[sheet].meaning
        st.caption(f"{meaning}. {_rows(editing, inputs)}", width="stretch")
    edited = _draw(editing, inputs)
    if editing.apply(workspace, edited):
        st.rerun()
    _below(editing, inputs, edited)


def _editing(workspace: Workspace, sheet: str, search: str) -> Editing:
    """Goes on with the last editor, unless its widget has gone or the inputs have changed in some other way."""
    editing: Editing | None = st.session_state.get("editing")
    on_screen = editing is not None and editing.key in st.session_state
    with workspace.lock:
        inputs = workspace.inputs
        assert inputs is not None
        if editing is None or not on_screen or editing.view != (sheet, search) or editing.inputs is not inputs:
            editing = Editing(inputs, workspace.pages.get(Origins).of.get(inputs, inputs), sheet, search)
    st.session_state["editing"] = editing
    return editing


def _rows(editing: Editing, inputs: Inputs) -> str:
    rows = len(editing.grid.cells if editing.is_by_day else inputs.tables[editing.grid.sheet])
    if len(editing.shown) < editing.found:
        return f"The first {len(editing.shown):,} of {counted(editing.found, 'row')}: search for the others."
    return f"{editing.found:,} of {counted(rows, 'row')}." if editing.view[1].strip() else f"{counted(rows, 'row')}."


def _draw(editing: Editing, inputs: Inputs) -> pd.DataFrame:
    with st.container(key="grid"):
        edited = st.data_editor(
            editing.shown.astype("str"),
            key=editing.key,
            num_rows=editing.rows_may,
            disabled=inputs.awaits_answers,  # an edit would part from the file before all of it is read
            width="content",
            height="content" if len(editing.shown) <= MOST_ROWS_UNSCROLLED else "auto",
            row_height=look.ROW_PX,
            hide_index=False,
            placeholder="",
            column_config=look.column_config(editing.grid, editing.case, editing.headings, editing.widths),
            alt=f"The {editing.grid.sheet} sheet",
        )
    return as_text(edited)


def _below(editing: Editing, inputs: Inputs, edited: pd.DataFrame) -> None:
    """What an edit has done is said here, where it moves nothing."""
    grid, changed = editing.grid, differences(editing.earlier, edited) if inputs is not editing.origin else []
    look.mark_cells(grid, edited.index.tolist(), changed, editing.widths, editing.rows_may)
    if inputs is not editing.origin and inputs.problems:
        st.markdown(f":red[:material/error:] {sentence(inputs.problems[0].message)}")
    if changed:
        cells = [
            f"{editing.headings[edited.columns[column]]} of {', '.join(filter(None, edited.iloc[row][grid.keys]))} "
            f"(was {was or 'blank'})"
            for row, column, was in changed[:MOST_EDITS_NAMED]
        ]
        named = listed(cells + [""] * (len(changed) - len(cells)), MOST_EDITS_NAMED)
        st.caption(f":yellow-background[{counted(len(changed), 'cell')} edited] {sentence(named)}.")
    if inputs.awaits_answers:
        st.caption("The tables can be edited once you have picked from the lists above.")
    else:
        st.caption(SETTINGS_HELP if grid.sheet == SETTINGS.name else BY_DAY_HELP if editing.is_by_day else EDITING_HELP)
    look.add_scripts()
