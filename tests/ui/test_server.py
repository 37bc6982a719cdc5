"""Real servers, on 127.0.0.1 alone. Where a test needs an open address, it has the server take 127.0.0.1 for one."""

import contextlib
import os
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import psutil
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.processes import ROOT, python, wait_until

STARTS = {
    "serve": [sys.executable, "-m", "planner", "serve", "--port", "0"],
    "streamlit run": [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py"), "--server.port", "0"],
}
AS_IF_OPEN = "import planner.system.access; planner.system.access.is_loopback = lambda host: False\n"
STARTS_AS_IF_OPEN = {
    "serve": python(AS_IF_OPEN + "from planner.ui.server import main; main('127.0.0.1', '0')"),
    "streamlit run": python(AS_IF_OPEN + "from streamlit.web.cli import main; main()", *STARTS["streamlit run"][3:]),
}
# Loaded by every Python that the test starts. It records, and prevents, any use of an address but this computer's own.
WATCHDOG = """
import sys

def watch(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto", "socket.getaddrinfo", "socket.gethostbyname"):
        address = arguments[0] if "get" in event else arguments[1]
        host = address[0] if isinstance(address, tuple) else address
        if host not in ("127.0.0.1", "::1", "localhost"):
            print("OUTSIDE", event, address, flush=True)
            raise OSError("not allowed in this test")

sys.addaudithook(watch)
"""


@pytest.fixture
def start(tmp_path):
    """Starts a server in an empty folder that is also its home."""
    (tmp_path / "sitecustomize.py").write_text(WATCHDOG)
    (tmp_path / ".streamlit").mkdir()
    home = {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}", "HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with contextlib.ExitStack() as stack:

        def start(command, **environment):
            server = subprocess.Popen(command, cwd=tmp_path, env=os.environ | home | environment, **pipes)
            stack.enter_context(server)
            stack.callback(server.kill)
            return server

        yield start


def address_of(server):
    first_line = server.stdout.readline()
    assert first_line.startswith("Inbound Planner is at "), first_line
    return urlsplit(first_line.split()[-1])


def refusal_of(server):
    output, _ = server.communicate(timeout=120)
    assert server.returncode == 2 and "has not started" in output and "Traceback" not in output, output
    return output


def answer_to(address, origin):
    """Opens the dashboard's connection as a page from `origin` would."""
    with socket.create_connection((address.hostname, address.port)) as connection:
        try:
            with connect(f"ws://{address.netloc}/_stcore/stream", sock=connection, origin=origin, open_timeout=60):
                return "accepted"
        except InvalidStatus:
            return "refused"


@pytest.mark.parametrize("way", STARTS)
def test_by_default_the_server_listens_on_loopback_and_sends_nothing_anywhere(start, way):
    server = start(STARTS[way])
    address = address_of(server)
    listening = wait_until(
        lambda: [one.laddr for one in psutil.Process(server.pid).net_connections() if one.status == "LISTEN"]
    )
    assert listening == [("127.0.0.1", address.port)]
    assert answer_to(address, f"http://{address.netloc}") == "accepted"
    assert answer_to(address, "http://stranger.invalid") == "refused"  # where Streamlit would look up its own address
    server.terminate()
    assert "OUTSIDE" not in server.stdout.read()


@pytest.mark.parametrize("way", STARTS)
def test_an_open_address_without_a_password_refuses_to_start(start, way):
    assert "INBOUND_PLANNER_PASSWORD" in refusal_of(start(STARTS_AS_IF_OPEN[way], INBOUND_PLANNER_PASSWORD=""))


def test_an_open_address_starts_with_a_password_in_the_environment(start):
    assert address_of(start(STARTS_AS_IF_OPEN["streamlit run"], INBOUND_PLANNER_PASSWORD="secret")).port


def test_an_open_address_starts_with_a_password_in_streamlits_secrets(start, tmp_path):
    (tmp_path / ".streamlit" / "secrets.toml").write_text('INBOUND_PLANNER_PASSWORD = "secret"')
    assert address_of(start(STARTS_AS_IF_OPEN["serve"])).port


def test_unreadable_secrets_are_not_taken_for_no_password(start, tmp_path):
    (tmp_path / ".streamlit" / "secrets.toml").write_text("INBOUND_PLANNER_PASSWORD = unquoted secret")
    output = refusal_of(start(STARTS["serve"]))
    assert "secrets.toml" in output and "unquoted" not in output


def test_a_port_in_use_is_named(start):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert f"Port {port} is in use" in refusal_of(start([*STARTS["serve"][:-1], port]))
