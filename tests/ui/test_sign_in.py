import pytest
import streamlit as st
from streamlit.runtime.context import ContextProxy
from streamlit.testing.v1 import AppTest

from planner.system import access

PAGE = """
import streamlit as st
from planner.ui.frame.sign_in import require_sign_in
require_sign_in()
st.write("Rates")
"""


@pytest.fixture(autouse=True)
def a_new_server():
    st.cache_resource.clear()


def visit(**secrets):
    page = AppTest.from_string(PAGE, default_timeout=60)
    page.secrets.update(secrets)
    return page.run()


def guess(page, password):
    page.text_input[0].set_value(password)
    return page.button[0].click().run()


def is_shown(page):
    assert not page.exception
    return any(text.value == "Rates" for text in page.markdown)


def test_without_a_password_this_computer_is_let_in():
    assert is_shown(visit())


def test_a_password_in_streamlits_secrets_is_asked_for():
    page = visit(INBOUND_PLANNER_PASSWORD=1234)
    assert not is_shown(page)
    assert is_shown(guess(page, "1234"))


def test_a_new_session_does_not_escape_the_wait(monkeypatch):
    monkeypatch.setenv("INBOUND_PLANNER_PASSWORD", "right")
    monkeypatch.setattr(access.Gate.__init__, "__defaults__", (lambda: 0.0,))  # a clock that stands still
    errors = [guess(visit(), password).error[0].value for password in ("a", "b", "c", "right")]
    assert errors[1:] == [
        "That password is wrong. Try again.",
        "That password is wrong. Try again in 2 s.",
        "There have been too many wrong passwords. Try again in 2 s.",
    ]


@pytest.mark.parametrize(("host", "shown"), [("planner.invalid", False), ("localhost:8501", True), ("[::1]:80", True)])
def test_without_a_password_a_visit_under_another_name_is_turned_away(monkeypatch, host, shown):
    monkeypatch.setattr(ContextProxy, "headers", {"Host": host})
    assert is_shown(visit()) == shown
