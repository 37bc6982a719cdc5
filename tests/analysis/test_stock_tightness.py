import numpy as np

from planner.analysis.stock_tightness import Risk, tightness
from planner.model.result import judge
from tests.cases import part, tiny_case, tiny_plan
from tests.floor_cases import plant_case, plant_plan


def test_the_part_with_the_fewest_spare_days_comes_first():
    discs = tiny_case().parts[0]
    case = tiny_case(parts=(discs, part("Seat", weight_kg=20, volume_m3=1, daily_demand=4, plant_stock=6)))
    tight = tightness(judge(case, tiny_plan()), "floor")
    assert tight.by_day.tolist() == [[1.0] * 5, [0.5] * 5]
    assert tight.order.tolist() == [1, 0]
    assert tight.worst.tolist() == [Risk.NONE, Risk.CLOSE]


def test_stores_without_a_capacity_are_left_out():
    result = judge(tiny_case(), tiny_plan())
    plant, supplier = tightness(result, "plant_capacity"), tightness(result, "supplier_capacity")
    assert plant.order.tolist() == supplier.order.tolist() == [0]
    assert np.allclose(plant.by_day[0], 20 / 60)
    assert np.allclose(supplier.by_day[0], 10 / 40)


def test_broken_rules_are_marked_on_their_days():
    result = judge(tiny_case(), ())
    assert tightness(result, "floor").risk[0].tolist() == [0, 0, *[Risk.BROKEN] * 3]
    assert tightness(result, "supplier_capacity").risk[0].tolist() == [0, 0, 0, Risk.CLOSE, Risk.BROKEN]


def test_an_empty_store_is_not_tight_on_a_day_without_demand():
    seats = tiny_case().parts[1]
    case = tiny_case(parts=(part(plant_stock=0, demand_by_day=(0, 10, 0, 0, 0)), seats))
    tight = tightness(judge(case, tiny_plan()), "floor")
    assert np.isnan(tight.by_day[0]).tolist() == [True, False, True, True, True]


def test_safety_stock_counts_before_the_first_arrival_too():
    case = tiny_case(parts=(part(plant_stock=12, safety_stock=5, in_transit=((2, 10),)), tiny_case().parts[1]))
    result = judge(case, tiny_plan())
    tight = tightness(result, "floor")
    assert not result.problems
    assert tight.by_day[0].tolist() == [-0.3, 0.7, 0.7, 0.7, 0.7]
    assert tight.risk[0].tolist() == [Risk.BELOW_FLOOR, Risk.CLOSE, 0, 0, 0]


def test_a_part_is_not_at_risk_after_its_own_lanes_last_day():
    tight = tightness(judge(plant_case(), plant_plan()), "floor")
    assert np.isnan(tight.by_day[:, -1]).tolist() == [True, True, False]
    assert tight.worst.max() < Risk.BELOW_FLOOR
