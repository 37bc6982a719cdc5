from dataclasses import replace

import pytest

from planner.model.case import Band, Truck
from planner.model.rules.part_loads import tariff_charge
from planner.solver.clock import Clock
from planner.solver.instance.presolve import by_source
from planner.solver.instance.solution import Solution
from planner.solver.models.integer_model import solve_integer_model
from tests.solver.models.one_day import LORRY, one_day_case

GROUPAGE = Truck("Groupage", 1950.0, None, 40.0, kg_per_m3=250.0, step_kg=100.0)
BANDS = Band("Groupage", 0.0, 0.0, 30.0), Band("Groupage", 500.0, 5.0, 20.0), Band("Groupage", 1000.0, 0.0, 50.0)


def cost_and_bound(case, known=lambda instance: None):
    instance = by_source(case)
    last = list(solve_integer_model(instance, known(instance), Clock(600), gap=0))[-1]
    assert last.solution.is_valid
    return last.solution.cost * instance.money, last.bound * instance.money


@pytest.mark.parametrize("kg", [10, 130, 201, 350, 500, 501, 1000, 1001, 1950])
def test_one_consignment_pays_its_tariff(kg):
    case = one_day_case([("A", 1, 1.0, kg / 250)], [GROUPAGE], tariffs=BANDS)
    assert cost_and_bound(case) == pytest.approx((tariff_charge(GROUPAGE, BANDS, kg).price,) * 2)


def test_two_consignments_can_be_cheaper_than_one_unless_pickups_are_limited():
    case = one_day_case([("A", 2, 900.0, 0.1)], [GROUPAGE], tariffs=BANDS)
    assert cost_and_bound(case) == pytest.approx((2 * 185, 2 * 185))
    assert cost_and_bound(replace(case, max_pickups=1)) == pytest.approx((900, 900))


def test_a_shorter_way_through_a_supplier_counts_only_with_its_goods_aboard():
    km = {("A", "Plant"): 500.0, ("A", "B"): 10.0, ("B", "Plant"): 100.0}
    goods, trucks = [("A", 2, 600.0, 0.1), ("B", 1, 10.0, 0.1)], [replace(LORRY, km_cost=1.0)]
    assert cost_and_bound(one_day_case(goods, trucks, km)) == pytest.approx((600 + 220, 600 + 220))


def test_what_is_needed_before_the_lead_time_goes_by_express():
    case = one_day_case([("A", 3, 10.0, 0.1)], [LORRY, Truck("Van", 20.0, 1.0, 300.0, extra_days=-1)])
    early = replace(case.parts[0], demand_by_day=(1.0, 2.0))
    assert cost_and_bound(replace(case, parts=(early,))) == pytest.approx((400, 400))


def test_the_model_grows_until_no_truck_shares_a_pool():
    case = one_day_case([("A", 3, 600.0, 0.1), ("B", 3, 700.0, 0.1)])
    assert cost_and_bound(case, known=lambda instance: Solution(instance, ())) == pytest.approx((600, 600))


@pytest.mark.parametrize("dear", [{"cost": 1e9}, {"stop_cost": 1e9}, {"km_cost": 1e7}])
def test_a_price_too_high_to_pay_hides_no_small_difference(dear):
    trucks = LORRY, replace(LORRY, name="Cheaper", cost=99.95, max_per_day=1), Truck("Huge", 1e5, 1e3, 300.0)
    km = {("A", "Plant"): 50.0, ("A", "B"): 10.0, ("B", "Plant"): 50.0}
    case = one_day_case([("A", 3, 400.0, 0.1), ("B", 1, 100.0, 0.1)], [*trucks[:2], replace(trucks[2], **dear)], km)
    assert cost_and_bound(case) == pytest.approx((209.95, 209.95), rel=1e-6)
