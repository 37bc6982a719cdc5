"""A browser's tabs share one workspace. When one changes it, the others redraw, so that none acts on an old picture."""

from __future__ import annotations

import secrets
from dataclasses import dataclass

import streamlit as st

from planner.ui.state.workspace import Workspace

_BUTTON, _DRAWN = "catch_up", "tabs.drawn"
# Each tab tells the others what it has drawn. One that differs presses its hidden button, once it is in sight.
_SCRIPT = """<script>(() => {
  const tabs = (window.plannerTabs ??= new BroadcastChannel("inbound-planner"));
  let newest = "%s";
  const drawn = newest;
  document.onvisibilitychange = () => {
    if (newest !== drawn && !document.hidden) document.querySelector(".st-key-%s button")?.click();
  };
  tabs.onmessage = ({ data }) => { newest = data; document.onvisibilitychange(); };
  tabs.postMessage(drawn);
})()</script>"""


@dataclass
class Tabs:
    """What the tabs of one browser last saw of its workspace, and a stamp that changes with it."""

    seen: tuple[object, ...] = ()
    stamp: str = ""

    def stamp_of(self, workspace: Workspace) -> str:
        with workspace.lock:
            now = workspace.inputs, workspace.plan and workspace.plan.trips, workspace.lane, workspace.job
            if now != self.seen:
                self.seen, self.stamp = now, secrets.token_hex(4)
            return self.stamp


def keep_in_step(workspace: Workspace, tabs: Tabs) -> None:
    """Call it in a hidden container, on every run."""
    stamp, case = tabs.stamp_of(workspace), workspace.key("case")
    stamp_before, case_before = st.session_state.get(_DRAWN, (stamp, case))
    st.session_state[_DRAWN] = stamp, case
    if st.button("Catch up", _BUTTON) and stamp != stamp_before:
        if case == case_before:
            st.toast("This tab was updated with the changes from your other tab.", icon=":material/sync:")
        else:
            news = "**Another tab has changed the open case.** Use a private window to work on a second case."
            st.toast(news, icon=":material/tab:", duration="infinite")
    st.html(_SCRIPT % (stamp, _BUTTON), unsafe_allow_javascript=True)
