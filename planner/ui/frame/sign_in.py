"""The password, which every page asks for before it shows anything."""

from __future__ import annotations

import math
import os
from urllib.parse import urlsplit

import streamlit as st
from streamlit.errors import StreamlitSecretNotFoundError

from planner.system.access import HOW_TO_SET_A_PASSWORD, PASSWORD_VARIABLE, Gate, is_loopback

_PASS, _COOKIE_DUE = "sign_in.pass", "sign_in.cookie_due"


class AccessError(Exception):
    """The dashboard must not be served. The message is for whoever runs it."""


def password_for(address: str | None) -> str | None:
    """The password that guards the dashboard at this address, or None where it needs none and has none."""
    password = os.environ.get(PASSWORD_VARIABLE) or _password_in_secrets()
    if not password and not is_loopback(address):
        raise AccessError(
            f"Other computers could reach Inbound Planner at {address or 'any address of this one'}, so it needs a "
            f"password. {HOW_TO_SET_A_PASSWORD}"
        )
    return password or None


def require_sign_in() -> None:
    """Stops the page until this browser has given the password, if there is one."""
    try:
        password = password_for(st.get_option("server.address") if st.runtime.exists() else "localhost")
        if password is None:
            # A proxy, or a stranger's page whose name points here, can reach even a loopback address.
            password_for(urlsplit(f"//{st.context.headers.get('Host', 'localhost')}").hostname)
            return
    except AccessError:
        st.error(f"Inbound Planner needs a password at this address, and has none. {HOW_TO_SET_A_PASSWORD}")
        st.stop()
    gate = _gate(password)
    if not (gate.admits(st.session_state.get(_PASS)) or gate.admits(st.context.cookies.get(_cookie_name()))):
        _ask(gate)
        st.stop()
    if st.session_state.pop(_COOKIE_DUE, False):
        _set_cookie(st.session_state[_PASS])


def _password_in_secrets() -> str:
    try:
        password = st.secrets.get(PASSWORD_VARIABLE, "")
    except StreamlitSecretNotFoundError as error:
        if getattr(error, "error_id", None) == "no-secrets-found":
            return ""
        raise AccessError("secrets.toml cannot be read, and may hold the password. Mend it, and start again.") from None
    return str(password)


@st.cache_resource(show_spinner=False)
def _gate(password: str) -> Gate:
    return Gate(password)


def _ask(gate: Gate) -> None:
    with st.container(horizontal_alignment="center"), st.container(width=420):
        st.title("Inbound Planner", anchor=False)
        st.caption("Whoever runs it for your team can give you the password.")
        with st.form("sign_in", clear_on_submit=True):
            guess = st.text_input("Password", type="password", autocomplete="current-password")
            submitted = st.form_submit_button("Sign in", type="primary")
        if not (submitted and guess):
            return
        was_waiting = gate.seconds_to_wait() > 0
        if token := gate.try_password(guess):
            st.session_state[_PASS], st.session_state[_COOKIE_DUE] = token, True
            st.rerun()
        wait = math.ceil(gate.seconds_to_wait())
        cause = "There have been too many wrong passwords." if was_waiting else "That password is wrong."
        st.error(f"{cause} Try again in {wait} s." if wait else f"{cause} Try again.")


def _cookie_name() -> str:
    return f"inbound_planner_pass_{st.get_option('server.port')}"  # two servers on one machine share their cookies


def _set_cookie(token: str) -> None:
    """So that a reload or a second tab does not ask again. The browser forgets it on closing."""
    secure = "(location.protocol === 'https:' ? '; Secure' : '')"
    script = f"<script>document.cookie = '{_cookie_name()}={token}; Path=/; SameSite=Strict' + {secure}</script>"
    st.html(script, unsafe_allow_javascript=True)
