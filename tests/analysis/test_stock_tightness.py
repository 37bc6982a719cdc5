import datetime as dt

import numpy as np
import pytest

from planner.analysis.stock_tightness import StockStatus, days_of_cover, stock_status, storage_use
from planner.model.result import judge
from planner.model.rules.stocks import covered_demand
from tests.cases import one_part_case, part, tiny_case, tiny_plan
from tests.floor_cases import plant_case, plant_plan


def cover_without_trips(part_changes, **changes):
    return days_of_cover(judge(one_part_case(part_changes, **changes), ()))[0].tolist()


def test_cover_counts_the_coming_demand_and_is_negative_in_a_shortage():
    assert cover_without_trips({"plant_stock": 35}) == [2.5, 1.5, 0.5, -0.5, -1.5]
    assert cover_without_trips({"plant_stock": 100})[0] == 9
    assert cover_without_trips({"plant_stock": 15, "demand_by_day": (0, 0, 10, 0, 20)})[:4] == [3.2, 2.2, 1.2, 0.2]
    assert np.isnan(cover_without_trips({"daily_demand": 0})).all()


def test_days_off_are_no_days_of_cover():
    friday = dt.date(2027, 1, 1)
    assert cover_without_trips({"plant_stock": 30}, start_date=friday, days_off=(5, 6)) == [2, 2, 2, 1, 0]


@pytest.mark.parametrize("seed", range(20))
def test_the_stock_that_the_cover_rule_asks_for_shows_at_least_that_cover(seed):
    rng = np.random.default_rng(seed)
    demand, days = tuple(rng.choice([0.0, 0.5, 7.0], 4).tolist() + [3.0]), int(rng.integers(1, 8))
    needed = demand[0] + covered_demand(one_part_case({"demand_by_day": demand, "min_cover_days": days}))[0, 0]
    assert cover_without_trips({"demand_by_day": demand, "plant_stock": needed})[0] >= days
    assert cover_without_trips({"demand_by_day": demand, "plant_stock": needed - 0.01})[0] < days


def test_storage_without_a_capacity_has_no_share():
    np.testing.assert_allclose(storage_use(judge(tiny_case(), tiny_plan())), [[20 / 60, np.nan], [10 / 40, np.nan]])


def test_broken_rules_are_marked_on_their_days():
    assert stock_status(judge(tiny_case(), ()))[0].tolist() == [0, 0, *[StockStatus.LINE_STOPS] * 3]
    overflowing = one_part_case({"plant_stock": 100}, {"capacity": 40})
    assert stock_status(judge(overflowing, ()))[0].tolist() == [0, 0, 0, 0, StockStatus.OVER_CAPACITY]


def test_safety_stock_counts_before_the_first_arrival_too():
    case = tiny_case(parts=(part(plant_stock=12, safety_stock=5, in_transit=((2, 10),)), tiny_case().parts[1]))
    result = judge(case, tiny_plan())
    assert not result.problems
    assert stock_status(result)[0].tolist() == [StockStatus.BELOW_MINIMUM, 0, 0, 0, 0]


def test_a_part_has_no_cover_and_no_risk_after_its_own_lanes_last_day():
    result = judge(plant_case(), plant_plan())
    assert np.isnan(days_of_cover(result)[:, -1]).tolist() == [True, True, False]
    assert not stock_status(result).any()
