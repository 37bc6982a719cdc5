import pytest

from planner.model.result import judge
from planner.ui.views.plan.quick_bound import has_weak_bound
from tests.cases import tiny_case, tiny_plan

COST = judge(tiny_case(), tiny_plan()).cost


@pytest.mark.parametrize(
    ("bound", "out_of_date", "weak"),
    [(None, False, True), (0.5 * COST, False, True), (0.95 * COST, False, False), (0.95 * COST, True, True)],
)
def test_a_bound_is_sought_where_it_is_missing_low_or_old(bound, out_of_date, weak):
    assert has_weak_bound(judge(tiny_case(), tiny_plan(), bound=bound), out_of_date) is weak
