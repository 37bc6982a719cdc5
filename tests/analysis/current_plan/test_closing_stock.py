from dataclasses import replace

import pytest

from planner.analysis.current_plan.closing_stock import can_keep_more, parts_ending_low, with_cover, with_final_stock
from planner.model.result import judge
from planner.solver.diagnosis.explain import quick_causes
from tests.cases import one_part_case, random_case, tiny_case, tiny_plan, trip
from tests.floor_cases import plant_case


def test_closing_stock_is_low_below_a_day_of_demand():
    case = tiny_case(ending="open")
    assert parts_ending_low(judge(case, tiny_plan())).tolist() == []
    assert parts_ending_low(judge(case, tiny_plan()[:3])).tolist() == [0, 1]
    for prevented in with_cover(case, 1), with_final_stock(case, 1):
        assert judge(prevented, tiny_plan()[:3]).problems and not judge(prevented, tiny_plan()).problems


def test_nothing_more_can_be_kept_where_no_more_is_made():
    lean = one_part_case({"plant_stock": 10.0}, ending="open")
    low_parts = parts_ending_low(
        judge(lean, tuple(trip(day, "Lorry", ("Alpha", "Brake disc", 10)) for day in range(1, 5)))
    )
    assert (low_parts.tolist(), can_keep_more(lean, low_parts)) == ([0], False)
    assert can_keep_more(one_part_case(ending="open"), low_parts)


def test_the_final_stock_is_no_more_than_can_be_had():
    assert with_final_stock(one_part_case({"plant_stock": 50.0}), 2).parts[0].min_final_stock == 20
    assert with_final_stock(one_part_case(), 2).parts[0].min_final_stock == 10  # 20 + 40 shipped - 50 used
    assert (
        with_final_stock(one_part_case({"plant_capacity": 24.0, "plant_stock": 24.0}), 2).parts[0].min_final_stock == 14
    )
    assert [part.min_final_stock for part in with_final_stock(plant_case(), 1).parts] == [20, 9, 12]


@pytest.mark.parametrize("seed", range(60))
def test_asking_for_a_final_stock_breaks_no_stock_rule(seed):
    case = replace(random_case(seed, booked=False), ending="open")
    unlimited = replace(case, trucks=tuple(replace(kind, max_per_day=None) for kind in case.trucks), calendar=())
    assert not quick_causes(with_final_stock(unlimited, 3))
