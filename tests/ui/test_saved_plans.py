import datetime as dt

from planner.model.result import judge
from planner.storage.store import SavedPlan
from planner.ui.views.saved_plans import related_pair
from tests.cases import tiny_case, tiny_plan

OPEN = judge(tiny_case(), tiny_plan())


def saved(id, case_name, cost=1.0):
    return SavedPlan(id, dt.datetime(2027, 1, id), "Plan", case_name, "", "valid", None, cost, None, len(OPEN.trips))


def test_plans_of_different_cases_are_not_compared_unasked():
    assert related_pair([saved(2, "A"), saved(1, "B")], {}) == (None, None)
    assert related_pair([saved(2, "A"), saved(1, "A")], {"open": OPEN}) == (None, None)


def test_the_two_newest_plans_of_one_case_are_compared_the_older_first():
    assert related_pair([saved(4, "B"), saved(3, "A"), saved(2, "A"), saved(1, "A")], {}) == (2, 3)
    assert related_pair([saved(1, "Tiny")], {"own": OPEN, "solved": OPEN}) == ("own", "solved")


def test_the_open_plan_is_not_compared_with_its_own_saved_copy():
    assert related_pair([saved(2, "Tiny", OPEN.cost), saved(1, "Tiny")], {"open": OPEN}) == (1, "open")
