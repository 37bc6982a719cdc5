from planner.intake.update.changes import changes_between
from tests.cases import one_part_case


def listed(before, after):
    cases = (one_part_case({"demand_by_day": demand}) for demand in (before, after))
    return [change[2:] for change in changes_between(*cases) if change.sheet == "Demand"]


def test_more_demand_is_one_line_for_its_days():
    assert listed((5, 30, 36, 5, 5), (5, 31, 40, 5, 5)) == [("units on days 2 to 3", "66", "71")]


def test_demand_that_only_moves_is_listed_day_by_day():
    changes = listed((5, 30, 36, 5, 5), (5, 20, 46, 5, 5))
    assert changes == [("units on day 2", "30", "20"), ("units on day 3", "36", "46")]
