"""The offer to continue work that was saved automatically, and the warning when saving fails."""

from __future__ import annotations

import streamlit as st

from planner.storage.autosaves import Autosave
from planner.storage.store import StoreError
from planner.ui.state.autosave import Autosaver
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.escape import plain, sentence


def continue_work(workspace: Workspace, saver: Autosaver) -> bool:
    """Draws the offer while no case is open. Returns whether the user has just accepted it."""
    if saver.failure:
        st.warning(
            f"**Your work is not being saved automatically.** {sentence(saver.failure)} "
            "Export the plan or download the data before you close the browser.",
            icon=":material/warning:",
        )
    if not (workspace.is_empty and saver.offers):
        return False
    latest, *older = saver.offers
    with st.container(border=True, gap="xsmall"):
        st.markdown("**Continue your last work?** :small[:gray[It was saved automatically.]]")
        accepted = [_offer(saver, latest, is_latest=True)]
        if older:
            with st.expander(f"Earlier work ({len(older)})"):
                accepted += [_offer(saver, offer, is_latest=False) for offer in older]
    return any(accepted)


def _offer(saver: Autosaver, offer: Autosave, is_latest: bool) -> bool:
    name, key = plain(offer.header.name or "Unnamed case"), offer.path.stem
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"{name} · {plain(offer.header.summary)} · :gray[{offer.saved_at:%a %Y-%m-%d %H:%M}]", width="stretch"
        )
        pressed = st.button("Continue", f"continue_{key}", type="primary" if is_latest else "secondary")
        with st.popover("Discard", key=f"ask_{key}"):
            st.button("Delete this work", f"discard_{key}", on_click=saver.discard, args=(offer,))
    if pressed:
        try:
            with st.spinner("Opening …"):
                saver.resume(offer)
        except StoreError as error:
            st.error(sentence(str(error)), icon=":material/error:")
            return False
    return pressed
