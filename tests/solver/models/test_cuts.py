from dataclasses import replace

import numpy as np
import pytest

from planner.model.case import Band, Case, Part, Source, Truck
from planner.solver.clock import Clock
from planner.solver.instance.presolve import by_source, instance_of
from planner.solver.instance.trips import from_trips
from planner.solver.models import cuts, routes
from planner.solver.models.lower_bound import LowerBound
from planner.solver.models.measures import Measures
from tests.solver.models.one_day import LORRY, one_day_case, root_bounds
from tests.solver.planted_loads import planted_loads_case

BY_KM = replace(LORRY, stop_cost=0.0, km_cost=1.0)
FAR_PAIR = {
    ("Near", "Plant"): 100.0,
    ("Far", "Plant"): 300.0,
    ("Next", "Plant"): 300.0,
    ("Far", "Next"): 5.0,
    ("Far", "Near"): 200.0,
    ("Next", "Near"): 200.0,
}


def test_a_run_cut_rounds_up_the_trucks():
    assert root_bounds(one_day_case([("A", 32, 100.0, 0.1)])) == pytest.approx((320, 400))


def test_a_load_cut_counts_the_packs_that_fit_whole():
    instance = instance_of(one_day_case([("A", 12, 400.0, 0.1)]))
    assert cuts.strengthened(instance, Clock(600))[1] * instance.money == pytest.approx(600)


def test_setup_cuts_alone_solve_lot_sizing(monkeypatch):
    """A trip costs 100 and a day's packs cost 30 a night, so three days go best on one trip."""
    monkeypatch.setattr(cuts, "add_run_cuts", lambda *_: None)
    part = Part("P", 1.0, 0.001, None, 0.0, plant_holding_cost=3.0, demand_by_day=(0.0, *[10.0] * 6))
    plain, strong = root_bounds(Case((part,), (Source("A", "P", 0.0, 60.0),), (LORRY,), ending="open"))
    assert plain < strong == pytest.approx(2 * (100 + 30 + 60) + 6 * 15)


def test_a_mixing_cut_pays_for_a_stop_on_each_truck_that_mixes(monkeypatch):
    """Three trucks do only if both that take the heavy goods fill up with light ones."""
    case = one_day_case([("Heavy", 100, 20.0, 0.1), ("Light", 200, 0.0, 0.1)])
    assert 319 < root_bounds(case)[1] <= 320 + 1e-6
    monkeypatch.setattr(cuts, "add_mixing_cuts", lambda *_: None)
    assert root_bounds(case)[1] == pytest.approx(310)


def test_a_subtour_cut_connects_a_far_pair_of_suppliers():
    case = one_day_case([(name, 1, 100.0, 1.0) for name in ("Near", "Far", "Next")], [BY_KM], FAR_PAIR)
    assert root_bounds(case)[1] == pytest.approx(100 + 305)


def test_a_capacity_cut_sends_a_truck_for_each_far_truckload():
    goods = [("Near", 20, 100.0, 0.1), ("Far", 10, 100.0, 0.1), ("Next", 10, 100.0, 0.1)]
    assert root_bounds(one_day_case(goods, [BY_KM], FAR_PAIR))[1] == pytest.approx(400 + 2 * 100 + 2 * 300)


@pytest.mark.parametrize(("round_trip", "km"), [(False, 300), (True, 600)])
def test_with_too_many_legs_a_truck_pays_the_shortest_way_from_its_farthest_stop(monkeypatch, round_trip, km):
    monkeypatch.setattr(routes, "PARAMS", routes.RouteParams(most_legs=0))
    goods, detour = [(name, 1, 100.0, 1.0) for name in ("Near", "Far", "Next")], {("Far", "Plant"): 900.0}
    case = one_day_case(goods, [replace(BY_KM, round_trip=round_trip)], FAR_PAIR | detour)
    assert root_bounds(case)[1] == pytest.approx(100 + km)


def test_goods_that_go_by_groupage_need_no_truck():
    groupage, tariff = Truck("Groupage", 1000.0, None, 0.0), (Band("Groupage", 0.0, per_100kg=15.0),)
    case = one_day_case([("A", 12, 100.0, 0.1)], [LORRY, groupage], tariffs=tariff)
    assert root_bounds(case) == pytest.approx((120, 100 + 30))


@pytest.mark.parametrize("most_legs", [0, routes.PARAMS.most_legs])
def test_every_row_and_cut_admits_the_planted_plan_at_its_cost(monkeypatch, most_legs):
    monkeypatch.setattr(routes, "PARAMS", routes.RouteParams(most_legs=most_legs))
    checked = 0
    for seed in range(16) if most_legs else range(31, 50, 2):
        case, plan = planted_loads_case(seed)
        instance = by_source(case).tightened()
        if not instance.most.any() or not (solution := from_trips(instance, plan)).is_valid:
            continue  # all is booked, or the plan calls off more than is needed
        search = LowerBound(Measures(instance), Clock(600))
        search.cut(10, np.inf)
        search.branch(20, np.inf)
        relaxation, vehicles = search.relaxation, search.relaxation.vehicles
        packs = np.zeros((*instance.type_limit.shape, instance.items))
        for load in solution.loads:
            packs[load.kind, load.day, load.items] += load.packs / vehicles.bundle[load.items]
        packs, columns = packs[vehicles.kind, vehicles.day][vehicles.packs >= 0], vehicles.packs[vehicles.packs >= 0]
        relaxation.free_fleet()
        search.model.set_column_bounds(relaxation.fleet, solution.fleet, solution.fleet)
        search.model.set_column_bounds(columns, packs, packs)
        assert search.model.solve() <= solution.cost + 1e-6 * abs(solution.cost), seed
        checked += 1
    assert checked > 4
