"""The dashboard's server: what must hold before it serves, whether `inbound-planner` or `streamlit run` starts it."""

from __future__ import annotations

import contextlib
import errno
import os
import socket
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from typing import NoReturn

import click
import streamlit as st
from starlette.middleware import Middleware
from streamlit import config, net_util
from streamlit.web import bootstrap, cli

from planner.system.access import Gate
from planner.system.paths import APP_FOLDER
from planner.ui.frame.sign_in import AccessError, Guard, password_for


def main(host: str, port: str | None = None) -> None:
    """Without a port, Streamlit takes the first free one from 8501."""
    script = str(APP_FOLDER / "app.py")
    options: dict[str, object] = {"server.address": host, **({"server.port": int(port)} if port else {})}
    # As `streamlit run` is about to do, so that the check reads the same secrets, but before any port is opened.
    config._main_script_path = script
    bootstrap.load_config_options(options)
    _require_password_if_due(host)
    _require_address(host, int(port or 0))
    flags = [f"--{name}={value}" for name, value in options.items()]
    with contextlib.suppress(click.Abort):  # Ctrl-C is how it is meant to end
        cli.main(["run", script, *flags], prog_name="streamlit", standalone_mode=False)


def secure() -> list[Middleware]:
    """Runs when the server loads app.py, before it takes any connection. Gives the guard of all its routes."""
    password = _require_password_if_due(st.get_option("server.address"))
    # Streamlit looks both up, by way of outside hosts, whenever a connection names an origin that it does not know.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    return [Middleware(Guard, Gate(password) if password else None, st.get_option("server.baseUrlPath"))]


@contextlib.asynccontextmanager
async def announce(_app: object) -> AsyncIterator[None]:
    """Prints the address, and opens it for a person at a desktop."""
    host = st.get_option("server.address") or "localhost"
    host = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    url = f"http://{host}:{st.get_option('server.port')}/{st.get_option('server.baseUrlPath').strip('/')}"
    print(f"Inbound Planner is at {url}\nKeep this window open while you use it. Ctrl-C stops it.", flush=True)
    has_desktop = sys.platform != "linux" or "DISPLAY" in os.environ or "WAYLAND_DISPLAY" in os.environ
    if has_desktop and sys.stdout.isatty() and "STREAMLIT_SERVER_HEADLESS" not in os.environ:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    yield


def show_page_error(_error: Exception) -> bool:
    """Shown in place of a traceback, which goes to the server's log alone."""
    st.error(
        "This page failed because of a fault in the program. Your case and your saved plans are unchanged. Reload the "
        "page. If it happens again, tell your administrator: the details are in the server's log."
    )
    return True


def _require_password_if_due(address: str | None) -> str | None:
    try:
        return password_for(address)
    except AccessError as error:
        _refuse(str(error))


def _require_address(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        if error.errno in (errno.EADDRINUSE, errno.EACCES):
            _refuse(f"Port {port} is in use or reserved. Stop the program that has it, or choose another with --port.")
        _refuse(f"{host} is not an address of this computer. Correct --host, or leave it out.")


def _refuse(message: str) -> NoReturn:
    print(f"Inbound Planner has not started. {message}", file=sys.stderr)
    raise SystemExit(2)


if __name__ == "__main__":
    main(*sys.argv[1:])
