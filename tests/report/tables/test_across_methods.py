from planner.model.result import Result, judge
from planner.report.tables.across_methods import side_by_side
from tests.cases import tiny_case, tiny_plan, trip


def test_differences_are_from_the_cheapest_valid_plan():
    case = tiny_case()
    results = {
        "Vans": judge(case, tiny_plan(), seconds=0.44),
        "One more": judge(case, (*tiny_plan(), trip(1, "Lorry"))),
        "Nothing": judge(case, ()),
        "Late": Result("no_plan_found", case, seconds=30),
    }
    table = side_by_side(results, "Plan").set_index("Plan")
    assert table.loc["Vans", ["Difference", "Time", "Outcome"]].tolist() == ["0", "0.4 s", "Valid"]
    assert table.loc["One more", "Difference"] == "+100.00"
    assert table.loc["Nothing", "Outcome"].startswith("Breaks")
    assert table.loc["Late", ["Cost", "Outcome"]].tolist() == ["–", "No plan found"]
