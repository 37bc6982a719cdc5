import datetime as dt
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.model.result import gap_between
from planner.model.text import counted
from planner.report.formatting import day_label, gap_in_words, gap_percent, money, percent
from tests.cases import tiny_case


@pytest.mark.parametrize(
    ("value", "text"),
    [(900_000_000, "900,000,000"), (1234.5, "1,234.50"), (0.9125, "0.9125"), (2.5, "2.50"), (-1e-9, "0"), (None, "–")],
)
def test_money_has_separators_and_the_decimals_that_its_size_needs(value, text):
    assert money(value) == text


def test_signs_currencies_and_plurals():
    assert money(20, "EUR", signed=True) == "+20.00 EUR"
    assert percent(-0.0312, 1, signed=True) == "-3.1 %"
    assert percent(1e-9, 2, signed=True) == "0.00 %"
    assert (counted(1, "trip"), counted(1200, "trip")) == ("1 trip", "1,200 trips")


def test_gap_in_words():
    assert gap_in_words(1001, 1000) == "within 0.10 % of the cheapest possible plan"
    assert gap_in_words(1000, 1000) == gap_in_words(0, 0) == "the cheapest possible plan"
    assert "not yet compared" in gap_in_words(1000, None)
    assert "not yet compared" in gap_in_words(1000, 0)


@given(st.floats(1e-3, 1e12), st.floats(1.000001, 5))
def test_the_words_never_claim_more_than_the_bound_proves(bound, ratio):
    claimed = re.search(r"within ([\d.]+) %", gap_in_words(bound * ratio, bound))[1]
    assert float(claimed) / 100 >= 1 - 1 / ratio - 1e-8
    assert f"{claimed} %" == gap_percent(gap_between(bound * ratio, bound))


def test_days_are_named_in_the_calendar_that_the_user_wrote():
    start = dt.date(2026, 12, 22)
    assert day_label(tiny_case(), 2) == "Day 2"
    assert day_label(tiny_case(start_date=start), 2) == "Day 2 · Wed 2026-12-23"
    assert day_label(tiny_case(start_date=start, date_calendar="jalali"), 2) == "Day 2 · Wed 1405/10/02"


def test_a_gap_in_a_table_is_rounded_up():
    assert [gap_percent(gap) for gap in (0, 1e-12, 0.000101, 0.005, None)] == [
        "0.00 %",
        "0.00 %",
        "0.02 %",
        "0.50 %",
        "–",
    ]
