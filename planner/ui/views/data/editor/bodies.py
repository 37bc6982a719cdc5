"""Gives a truck type a standard body."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from planner.model.bodies import BODIES
from planner.model.case import Truck
from planner.model.schema import AXLE_COLUMNS, TRUCK_SIZES, TRUCKS
from planner.model.text import amount
from planner.ui.state.inputs import Inputs
from planner.ui.state.workspace import Workspace
from planner.ui.views.data.editor.grids import as_text


def body_picker(workspace: Workspace, inputs: Inputs) -> None:
    trucks = as_text(inputs.tables[TRUCKS.name]).reset_index(drop=True)
    with st.popover("Standard body", icon=":material/local_shipping:", key=f"body_{id(inputs)}"):
        body = BODIES[st.radio("Body", list(BODIES), horizontal=True, label_visibility="collapsed")]
        st.markdown(_in_words(body))
        names = [*trucks["truck"], "A new truck type"]
        row = st.selectbox("For", range(len(names)), len(trucks), names.__getitem__)
        st.caption("These sizes and axle limits are typical. Check them with your carrier. A new type needs a cost.")
        if st.button("Use this body", type="primary"):
            workspace.change(inputs.with_table(TRUCKS.name, with_body(trucks, row, body)), "the body")
            st.rerun()


def with_body(trucks: pd.DataFrame, row: int, body: Truck) -> pd.DataFrame:
    """A row past the last is a new type, which also gets the body's name and payload."""
    figures = {name: f"{getattr(body, name):g}" for name in (*TRUCK_SIZES, *AXLE_COLUMNS)}
    records = trucks.to_dict("records")
    if row == len(records):
        records.append(
            dict.fromkeys(trucks.columns, "") | {"truck": body.name, "max_weight_kg": f"{body.max_weight_kg:g}"}
        )
    records[row] |= figures
    return pd.DataFrame(records)


def _in_words(body: Truck) -> str:
    return f"{' × '.join(map(amount, body.inside_mm))} mm inside, carries {amount(body.max_weight_kg)} kg"
