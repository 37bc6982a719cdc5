"""Gives a place the coordinates of a town."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from planner.intake.notation.normalise import plain
from planner.model.case import DEFAULT_PLANT
from planner.model.schema import PLACES, SETTINGS, SUPPLIERS
from planner.report.formatting import isolated
from planner.system.towns import Town, find_towns
from planner.ui.state.inputs import Inputs
from planner.ui.state.workspace import Workspace
from planner.ui.views.data.editor.grids import as_text

FORM_WIDTH = 380


def town_picker(workspace: Workspace, inputs: Inputs) -> None:
    places, key = place_names(inputs.tables), f"town_{id(inputs)}"
    with st.popover("Pick a town", icon=":material/location_on:", key=key), st.container(width=FORM_WIDTH):
        name = st.selectbox(
            "Place", places, format_func=lambda name: isolated(name) + " · no coordinates" * (not places[name])
        )
        text = st.text_input("Town", key=f"name_of_{key}", placeholder="Type a name in any language, and press Enter")
        towns = find_towns(text)
        if towns:
            town = towns[st.selectbox("Matches", range(len(towns)), format_func=lambda row: _in_words(towns[row]))]
            if st.button("Use this town", type="primary"):
                workspace.change(
                    inputs.with_table(PLACES.name, with_town(inputs.tables[PLACES.name], name, town)), "the town"
                )
                st.rerun()
        elif text.strip():
            st.warning("No town has this name. Try a larger town nearby, or type the coordinates in the table.")
        st.caption("The list has towns of 5,000 people or more, from GeoNames. Nothing is sent to the internet.")


def place_names(tables: Mapping[str, pd.DataFrame]) -> dict[str, bool]:
    """Returns whether the plant and each supplier has coordinates, with those that have none first."""
    settings = {plain(name): value for name, value in as_text(tables[SETTINGS.name]).to_numpy().tolist()}
    names = [settings.get("plant") or DEFAULT_PLANT, *filter(None, as_text(tables[SUPPLIERS.name])["supplier"])]
    rows = as_text(tables[PLACES.name]).itertuples()
    located = {plain(row.place) for row in rows if row.latitude and row.longitude}
    return dict(sorted({name: plain(name) in located for name in names}.items(), key=lambda item: item[1]))


def with_town(places: pd.DataFrame, name: str, town: Town) -> pd.DataFrame:
    """Returns Places with this place at the town. A place that has no row gets one."""
    records = as_text(places).to_dict("records")
    row = next((record for record in records if plain(record["place"]) == plain(name)), None)
    if row is None:
        records.append(row := dict.fromkeys(places.columns, "") | {"place": name})
    row |= {"latitude": f"{town.latitude:.4f}", "longitude": f"{town.longitude:.4f}"}
    return pd.DataFrame(records)


def _in_words(town: Town) -> str:
    return f"{town.name}, {town.country} · {town.population:,} people · {town.latitude:.1f}, {town.longitude:.1f}"
