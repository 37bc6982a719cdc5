"""The password. `Guard` stands in front of every route and the WebSocket, so Streamlit gets no request without it."""

from __future__ import annotations

import math
import os
import re
from urllib.parse import parse_qs, quote, urlsplit

import streamlit as st
from starlette.requests import ClientDisconnect, HTTPConnection, Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose
from streamlit.errors import StreamlitSecretNotFoundError

from planner.system.access import HOW_TO_SET_A_PASSWORD, PASSWORD_VARIABLE, Gate, is_loopback
from planner.ui.frame.sign_in_page import sign_in_page

LONGEST_FORM_BYTES = 4096
_POLICY_VIOLATION = 1008  # a WebSocket's closing code
_PROXY_HEADER = re.compile(r"forwarded|via|x-forwarded-.*|x-real-ip|.*-(client|connecting)-ip")
_NEEDS_A_PASSWORD = (
    "Access is refused. Inbound Planner needs a password for visits from other computers or through a proxy, and "
    f"none is set. {HOW_TO_SET_A_PASSWORD}"
)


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
    """Stops a page that needs the guard and has none, as when `streamlit run` is given the page in place of app.py."""
    if Guard.on_duty:
        return
    try:
        if password_for(st.get_option("server.address") if st.runtime.exists() else "localhost") is None:
            return
        st.error("This page cannot ask for the password. Start Inbound Planner with `inbound-planner serve`.")
    except AccessError:
        st.error(_NEEDS_A_PASSWORD)
    st.stop()


class Guard:
    """ASGI middleware. Without a pass, only the health check and the sign-in page answer."""

    on_duty = False
    has_password = False

    def __init__(self, app: ASGIApp, gate: Gate | None, base_path: str = "") -> None:
        """With no gate there is no password, and only direct visits from this computer are let in."""
        self._app, self._gate, self._base = app, gate, f"/{base_path.strip('/')}".rstrip("/")
        Guard.on_duty, Guard.has_password = True, gate is not None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or self._is_health_check(scope):
            await self._app(scope, receive, send)
        elif not self._admits(visit := HTTPConnection(scope)):
            is_socket = scope["type"] == "websocket"
            answer = WebSocketClose(_POLICY_VIOLATION) if is_socket else await self._answer(Request(scope, receive))
            await answer(scope, receive, send)
        else:
            await self._app(scope, self._while_admitted(visit, receive), send)

    def _is_health_check(self, scope: Scope) -> bool:
        return scope.get("method") in ("GET", "HEAD") and scope["path"] == f"{self._base}/_stcore/health"

    def _admits(self, visit: HTTPConnection) -> bool:
        if self._gate is not None:
            return self._gate.admits(visit.cookies.get(_cookie_name(visit)))
        return _is_local(visit)

    def _while_admitted(self, visit: HTTPConnection, receive: Receive) -> Receive:
        """An open WebSocket must not outlast its pass."""

        async def checked() -> Message:
            message = await receive()
            if message["type"] == "websocket.receive" and not self._admits(visit):
                return {"type": "websocket.disconnect", "code": _POLICY_VIOLATION}
            return message

        return checked

    async def _answer(self, request: Request) -> Response:
        if self._gate is None:
            return PlainTextResponse(_NEEDS_A_PASSWORD, 403)
        is_page = re.fullmatch(rf"{re.escape(self._base)}(/\w*)?", request.scope["path"])
        if is_page and request.method in ("GET", "HEAD"):
            return sign_in_page()
        if is_page and request.method == "POST" and request.headers.get("sec-fetch-site") != "cross-site":
            return _try_password(self._gate, request, await _guess_in(request))
        return PlainTextResponse("You are not signed in. Reload the page, and enter the password.", 401)


def _is_local(visit: HTTPConnection) -> bool:
    """A proxy, or another site's page whose name points here, can reach even a loopback address."""
    headers = visit.headers
    # A proxy that adds no header still passes on the Origin of a browser, and older ones speak HTTP/1.0.
    if visit.scope.get("http_version") == "1.0" or any(map(_PROXY_HEADER.fullmatch, headers)):
        return False
    addresses = f"//{headers.get('host', 'localhost')}", headers.get("origin", "//localhost")
    try:
        return all(is_loopback(urlsplit(address).hostname) for address in addresses)
    except ValueError:
        return False


def _visitor_address(request: Request) -> str:
    """Only a proxy on this computer is believed, and only for the last entry, which it wrote itself."""
    peer = request.client.host if request.client else "localhost"
    forwarded = ",".join(request.headers.getlist("x-forwarded-for")).rpartition(",")[2].strip()
    return forwarded if forwarded and is_loopback(peer) else peer


def _try_password(gate: Gate, request: Request, guess: str) -> Response:
    if not guess:
        return sign_in_page("Type the password.", 401)
    address = _visitor_address(request)
    was_waiting = gate.seconds_to_wait(address) > 0
    if token := gate.try_password(guess, address):
        # Relative, so that it holds behind any proxy and can never lead to another site.
        response = RedirectResponse("./" + quote(request.scope["path"].rpartition("/")[2]), 303)
        over_tls = request.scope["scheme"] == "https" or request.headers.get("origin", "").startswith("https:")
        response.set_cookie(_cookie_name(request), token, httponly=True, secure=over_tls, samesite="lax")
        return response
    wait = math.ceil(gate.seconds_to_wait(address))
    cause = "There have been too many wrong passwords." if was_waiting else "That password is wrong."
    remedy = f"Try again in {wait} s." if wait else "Try again."
    return sign_in_page(f"{cause} {remedy}", 429 if was_waiting else 401)


async def _guess_in(request: Request) -> str:
    """Empty for anything but a small form with a password."""
    body = b""
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > LONGEST_FORM_BYTES:
                return ""
    except ClientDisconnect:
        return ""
    return parse_qs(body.decode(errors="replace")).get("password", [""])[0]


def _cookie_name(visit: HTTPConnection) -> str:
    _, port = visit.scope.get("server") or (None, None)
    return f"inbound_planner_pass_{port}"  # two servers on one machine share their cookies


def _password_in_secrets() -> str:
    try:
        password = st.secrets.get(PASSWORD_VARIABLE, "")
    except StreamlitSecretNotFoundError as error:
        if getattr(error, "error_id", None) == "no-secrets-found":
            return ""
        raise AccessError("secrets.toml cannot be read, and may hold the password. Fix it, and start again.") from None
    return str(password)
