"""Finds the workspace of the browser that is asking. A cookie names it, so a reload finds the same work."""

from __future__ import annotations

import atexit
import functools
import logging
import secrets
import threading
import time
from dataclasses import dataclass, field

import streamlit as st

from planner.runs.queue import SolveQueue
from planner.storage.autosaves import KEPT_DAYS, Autosaves
from planner.storage.store import data_folder
from planner.ui.state.autosave import Autosaver
from planner.ui.state.tabs import Tabs, keep_in_step
from planner.ui.state.workspace import Workspace

IDLE_SECONDS = 24 * 3600
MOST_WORKSPACES = 100
AUTOSAVE_SECONDS = 1


@dataclass
class Visitor:
    workspace: Workspace
    token: str
    saver: Autosaver
    tabs: Tabs = field(default_factory=Tabs)
    last_seen: float = field(default_factory=time.monotonic)


class Visitors:
    """The workspaces that a server keeps for reloads. An open page holds on to its own, even if dropped here."""

    def __init__(self, queue: SolveQueue, autosaves: Autosaves, is_shared: bool) -> None:
        """A shared server offers saved work only to the browser that made it. A personal one offers it to any."""
        self._queue, self._autosaves, self._is_shared = queue, autosaves, is_shared
        self._by_token: dict[str, Visitor] = {}
        self._lock = threading.Lock()

    def find(self, token: str | None) -> Visitor:
        """An unknown token gets a new one, so that nobody can choose the token of another's workspace."""
        with self._lock:
            if visitor := self._by_token.get(token or ""):
                return visitor
            if token and self._autosaves.newest(token):  # this server gave it out, before a restart
                return self._by_token.setdefault(token, self._new_visitor(token))
            return self._new_visitor(secrets.token_urlsafe(32))

    def _new_visitor(self, token: str) -> Visitor:
        workspace, offers = Workspace(self._queue), self._autosaves.newest(token if self._is_shared else None)
        return Visitor(workspace, token, Autosaver(workspace, self._autosaves, token, offers))

    def keep(self, visitor: Visitor) -> None:
        with self._lock:
            visitor.last_seen = now = time.monotonic()
            self._by_token[visitor.token] = visitor
            recent = [other for other in self._by_token.values() if now - other.last_seen < IDLE_SECONDS]
            recent.sort(key=lambda other: (other is visitor, not other.workspace.is_empty, other.last_seen))
            self._by_token = {other.token: other for other in recent[-MOST_WORKSPACES:]}

    def save_all(self) -> None:
        for visitor in list(self._by_token.values()):
            try:
                visitor.saver.save()
            except Exception:  # the other browsers' work must still be saved
                logging.getLogger(__name__).exception("The open work could not be saved")

    def keep_saving(self) -> None:
        """Runs in a thread of its own, so no page waits for the disk, and a closed browser's solve is saved too."""
        while True:
            time.sleep(AUTOSAVE_SECONDS)
            self.save_all()


@functools.cache  # not Streamlit's cache, which any browser can ask it to clear
def _visitors(is_shared: bool) -> Visitors:
    visitors = Visitors(SolveQueue(), Autosaves(data_folder()), is_shared)
    threading.Thread(target=visitors.keep_saving, daemon=True).start()
    atexit.register(visitors.save_all)
    return visitors


def current_visitor(is_shared: bool) -> Visitor:
    """Returns this browser's visitor, whose workspace has the answer of any solve that has ended."""
    # Cookies ignore ports, so two servers on one machine need two names.
    cookie = f"inbound_planner_{st.get_option('server.port')}"
    if "visitor" not in st.session_state:
        st.session_state["visitor"] = _visitors(is_shared).find(st.context.cookies.get(cookie))
    visitor: Visitor = st.session_state["visitor"]
    _visitors(is_shared).keep(visitor)
    visitor.workspace.collect()
    with st.container(key="cookie"):
        st.html(
            f"<script>document.cookie = '{cookie}={visitor.token}; path=/; SameSite=Strict; "
            f"max-age={KEPT_DAYS * 24 * 3600}' + (location.protocol === 'https:' ? '; Secure' : '')</script>",
            unsafe_allow_javascript=True,
        )
        keep_in_step(visitor.workspace, visitor.tabs)
    return visitor
