"""The guard, in front of a real server on 127.0.0.1, and in front of a stand-in where a test sets the clock."""

import asyncio
import http.client
from urllib.parse import urlencode, urlsplit

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.testing.v1 import AppTest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from planner.system.access import PASS_SECONDS, Gate
from planner.ui.frame.sign_in import Guard
from tests.browser.driver import running_server

PASSWORD = "رمز & <more>"
ROUTES = [
    "/_stcore/metrics",
    "/_stcore/host-config",
    "/_stcore/script-health-check",
    "/_stcore/upload_file/session/file",
    "/_stcore/bidi-components/any",
    "/_stcore/agent/interact",
    "/_stcore/health/../metrics",
    "/_stcore/health/",
    "/data/_stcore/host-config",
    "/media/0123.xlsx",
    "/component/any/index.html",
    "/app/static/any.txt",
    "/auth/login",
    "/static/js/index.js",
    "/index.html",
    "/favicon.png",
]


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("guarded"), INBOUND_PLANNER_PASSWORD=PASSWORD) as server:
        yield urlsplit(server.url).netloc
    assert "Traceback" not in server.log.read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def signed_in(address):
    answer = ask(address, "POST", "/plan", urlencode({"password": PASSWORD}))
    assert (answer.status, answer.headers["Location"]) == (303, "./plan")
    assert "HttpOnly" in answer.headers["Set-Cookie"]
    return {"Cookie": answer.headers["Set-Cookie"].partition(";")[0]}


def ask(address, method, path, body=None, headers=None):
    connection = http.client.HTTPConnection(address, timeout=90)
    connection.request(method, path, body, headers or {})
    answer = connection.getresponse()
    answer.text = answer.read().decode(errors="replace")
    connection.close()
    return answer


def stream(address, headers=None):
    return connect(f"ws://{address}/_stcore/stream", additional_headers=headers, proxy=None, open_timeout=90)


def draw_data_page(socket):
    """Gives the cookie that names the workspace, which the page sets."""
    socket.send(BackMsg(rerun_script={"page_name": "data"}).SerializeToString())
    drawn = ""
    while not (message := ForwardMsg.FromString(socket.recv(90))).HasField("script_finished"):
        drawn += message.delta.new_element.html.body
    return drawn.partition("document.cookie = '")[2].partition(";")[0]


def test_without_the_password_only_the_sign_in_page_and_the_health_check_answer(address):
    assert ask(address, "GET", "/_stcore/health").text == "ok"
    assert all('type="password"' in ask(address, "GET", page).text for page in ("/", "/saved_plans"))
    for method in "GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS":
        assert {path: ask(address, method, path).status for path in ROUTES} == dict.fromkeys(ROUTES, 401)
    with pytest.raises(InvalidStatus, match="403"):
        stream(address)


def test_a_made_up_pass_is_no_pass(address, signed_in):
    made_up = {"Cookie": signed_in["Cookie"][:-1]}
    assert [ask(address, "GET", ROUTES[0], headers=one).status for one in (signed_in, made_up)] == [200, 401]


def test_clearing_streamlits_cache_ends_no_sign_in_and_no_work(address, signed_in):
    with stream(address, signed_in) as socket:
        workspace = draw_data_page(socket)
        socket.send(BackMsg(clear_cache=True).SerializeToString())
        draw_data_page(socket)
    with stream(address, {"Cookie": f"{signed_in['Cookie']}; {workspace}"}) as socket:
        assert draw_data_page(socket) == workspace != ""


class Visits:
    """A guard whose clock stands still until it is moved, in front of an app that notes what reaches it."""

    def __init__(self, password="right", base_path=""):
        self.now, self.reached = 0.0, []
        self.guard = Guard(self._app, Gate(password, lambda: self.now) if password else None, base_path)

    async def _app(self, scope, receive, send):
        self.reached.append((await receive())["type"])

    def __call__(self, method="GET", path="/", body="", kind="http", takes_seconds=0, **headers):
        sent = []

        async def receive():
            self.now += takes_seconds
            return {"type": "http.request" if kind == "http" else "websocket.receive", "body": body.encode()}

        async def send(message):
            sent.append(message)

        pairs = [(name.replace("_", "-").encode(), value.encode()) for name, value in headers.items()]
        scope = {"type": kind, "scheme": "http", "method": method, "path": path, "headers": pairs}
        asyncio.run(self.guard(scope, receive, send))
        return str(sent)

    def cookie(self):
        return self("POST", body="password=right").partition("set-cookie', b'")[2].partition(";")[0]


@pytest.fixture(autouse=True)
def no_guard_is_left_on_duty(monkeypatch):
    monkeypatch.setattr(Guard, "on_duty", False)
    monkeypatch.setattr(Guard, "has_password", False)


def test_wrong_guesses_pause_signing_in():
    visit = Visits()
    answers = [visit("POST", body=f"password={guess}") for guess in ("a", "b", "c", "right")]
    assert "That password is wrong. Try again." in answers[1]
    assert "That password is wrong. Try again in 2 s." in answers[2]
    assert "There have been too many wrong passwords. Try again in 2 s." in answers[3]
    visit.now += 2
    assert visit.cookie() and not visit.reached


def test_behind_a_proxy_a_stranger_pauses_only_their_own_address(address):
    def sign_in(password, forwarded_for):
        return ask(address, "POST", "/", urlencode({"password": password}), {"X-Forwarded-For": forwarded_for}).status

    # The first entry is the visitor's own claim, and the last is the proxy's.
    assert [sign_in("wrong", f"198.51.100.{claim}, 192.0.2.9") for claim in range(4)] == [401, 401, 401, 429]
    assert sign_in(PASSWORD, "192.0.2.1") == 303


def test_an_empty_form_a_long_one_and_another_sites_are_not_guesses():
    visit = Visits()
    for _ in range(3):
        assert "Type the password" in visit("POST")
        assert "Type the password" in visit("POST", body="password=right&" + "x" * 5000)
        assert "not signed in" in visit("POST", body="password=wrong", sec_fetch_site="cross-site")
    assert visit.cookie()


def test_the_pass_travels_only_over_tls_if_it_came_that_way():
    visit = Visits()
    assert "Secure" in visit("POST", body="password=right", origin="https://planner.invalid")
    assert "Secure" not in visit("POST", body="password=right", origin="http://localhost")


def test_an_open_connection_ends_with_its_pass():
    visit = Visits()
    cookie = visit.cookie()
    for seconds in 1, PASS_SECONDS:
        visit(kind="websocket", cookie=cookie, takes_seconds=seconds)
    assert visit.reached == ["websocket.receive", "websocket.disconnect"]


def test_under_a_base_path_the_page_and_the_health_check_move_with_it():
    visit = Visits(base_path="tools/planner/")
    assert "<form" in visit(path="/tools/planner") and "<form" in visit(path="/tools/planner/plan")
    assert "not signed in" in visit(path="/_stcore/health")
    assert visit(path="/tools/planner/_stcore/health") == "[]" and visit.reached == ["http.request"]


@pytest.mark.parametrize(
    ("headers", "let_in"),
    [
        ({"host": "planner.invalid"}, False),
        ({"host": "["}, False),
        ({"origin": "http://localhost:8501"}, True),
        ({"host": "[::1]:80"}, True),
        ({"origin": "https://planner.invalid"}, False),
        *(({name: "192.0.2.1"}, False) for name in ("forwarded", "via", "x_forwarded_for", "x_real_ip")),
        ({"x_forwarded_proto": "https"}, False),
    ],
)
def test_without_a_password_a_visit_under_another_name_or_through_a_proxy_is_refused(headers, let_in):
    visit, headers = Visits(password=None), {"host": "localhost:8501"} | headers
    assert ("needs a password" in visit(**headers)) != let_in
    visit(kind="websocket", **headers)
    assert len(visit.reached) == 2 * let_in


@pytest.mark.parametrize(("secrets", "shown"), [({}, True), ({"INBOUND_PLANNER_PASSWORD": 1234}, False)])
def test_a_page_that_runs_with_no_guard_shows_nothing_if_there_is_a_password(secrets, shown):
    code = "from planner.ui.frame.sign_in import require_sign_in, st\nrequire_sign_in()\nst.write('Rates')"
    page = AppTest.from_string(code, default_timeout=90)
    page.secrets.update(secrets)
    page.run()
    assert not page.exception and (len(page.markdown), len(page.error)) == (shown, not shown)
