from planner.model.result import Result, judge
from planner.report.tables.across_lanes import lanes_table
from tests.floor_cases import plant_case, plant_plan


def test_lanes_has_problem_come_first_and_then_the_emptiest():
    case = plant_case()
    whole = judge(case, plant_plan())
    table = lanes_table(case, whole.by_lane)
    assert table["fill"].is_monotonic_increasing
    assert (table["cost"].sum(), table["trips"].sum(), set(table["problem"])) == (whole.cost, 4, {""})
    fullest = table["lane"].iloc[-1]
    problems = {"No plan exists": Result("infeasible"), "2 parts short": judge(case.lane_cases[fullest], ())}
    for problem, result in problems.items():
        first = lanes_table(case, whole.by_lane | {fullest: result}).iloc[0]
        assert (first["lane"], first["problem"]) == (fullest, problem)
