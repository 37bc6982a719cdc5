"""Names a plan and saves it, with its case."""

from __future__ import annotations

import streamlit as st

from planner.model.result import Result
from planner.storage.store import Store, StoreError, data_folder
from planner.ui.widgets.escape import plain, sentence

LONGEST_NAME = 120


def store() -> Store:
    return Store(data_folder())


def save_form(result: Result, key: str, name: str) -> None:
    """A box that proposes `name`, and a button."""
    save_plans_form([("Name", name, result)], key, "Save plan")


def save_plans_form(plans: list[tuple[str, str, Result]], key: str, button: str) -> None:
    """Takes each plan's label, proposed name and result."""
    with st.form(key, border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        # The proposal is part of the key, so that another plan does not inherit this one's name.
        names = [
            st.text_input(label, name[:LONGEST_NAME], LONGEST_NAME, f"{key}_{label}_{name}").strip()
            for label, name, _ in plans
        ]
        pressed = st.form_submit_button(button, type="primary", icon=":material/bookmark_add:")
    if not pressed:
        return
    if not all(names):
        st.error("A plan needs a name. Type one, and save again.", icon=":material/error:")
        return
    saved = []
    try:
        for name, (_, _, result) in zip(names, plans, strict=True):
            store().save(name, result)
            saved.append(f"“{plain(name)}”")
    except StoreError as error:
        st.error(sentence(str(error)), icon=":material/error:")
    if saved:
        st.success(f"Saved {' and '.join(saved)} under Saved plans.", icon=":material/check_circle:")
