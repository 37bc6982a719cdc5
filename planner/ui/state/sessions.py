"""Finds the workspace of the browser that is asking. A cookie names it, so a reload finds the same work."""

from __future__ import annotations

import functools
import secrets
import threading
import time
from dataclasses import dataclass, field

import streamlit as st

from planner.runs.queue import SolveQueue
from planner.ui.state.tabs import Tabs, keep_in_step
from planner.ui.state.workspace import Workspace

IDLE_SECONDS = 24 * 3600
MOST_WORKSPACES = 100


@dataclass
class Visitor:
    workspace: Workspace
    token: str = field(default_factory=lambda: secrets.token_urlsafe(32))
    tabs: Tabs = field(default_factory=Tabs)
    last_seen: float = field(default_factory=time.monotonic)


class Visitors:
    """The workspaces that a server keeps for reloads. An open page holds on to its own, even if dropped here."""

    def __init__(self, queue: SolveQueue) -> None:
        self._queue = queue
        self._by_token: dict[str, Visitor] = {}
        self._lock = threading.Lock()

    def find(self, token: str | None) -> Visitor:
        """An unknown token gets a new one, so that nobody can choose the token of another's workspace."""
        with self._lock:
            return self._by_token.get(token or "") or Visitor(Workspace(self._queue))

    def keep(self, visitor: Visitor) -> None:
        with self._lock:
            visitor.last_seen = now = time.monotonic()
            self._by_token[visitor.token] = visitor
            recent = [other for other in self._by_token.values() if now - other.last_seen < IDLE_SECONDS]
            recent.sort(key=lambda other: (other is visitor, not other.workspace.is_empty, other.last_seen))
            self._by_token = {other.token: other for other in recent[-MOST_WORKSPACES:]}


@functools.cache  # not Streamlit's cache, which any browser can ask it to clear
def _visitors() -> Visitors:
    return Visitors(SolveQueue())


def current_workspace() -> Workspace:
    """This browser's workspace, with the answer of any solve that has ended."""
    # Cookies ignore ports, so two servers on one machine need two names.
    cookie = f"inbound_planner_{st.get_option('server.port')}"
    if "visitor" not in st.session_state:
        st.session_state["visitor"] = _visitors().find(st.context.cookies.get(cookie))
    visitor: Visitor = st.session_state["visitor"]
    _visitors().keep(visitor)
    visitor.workspace.collect()
    with st.container(key="cookie"):
        st.html(
            f"<script>document.cookie = '{cookie}={visitor.token}; path=/; SameSite=Strict'"
            " + (location.protocol === 'https:' ? '; Secure' : '')</script>",
            unsafe_allow_javascript=True,
        )
        keep_in_step(visitor.workspace, visitor.tabs)
    return visitor.workspace
