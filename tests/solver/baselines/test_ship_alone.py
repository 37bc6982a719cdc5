import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from planner.model.case import Lane, Rate
from planner.model.replay import replay
from planner.solver.baselines.alone import _loadable, search_alone
from planner.solver.baselines.alone_beam import beam_plan, calendar_instance_of
from planner.solver.baselines.alone_relaxation import JointRelaxation
from planner.solver.baselines.alone_rules import alone_case, one_supplier_a_trip
from planner.solver.baselines.alone_subproblem import Cluster
from planner.solver.by_part.labelling_bound import labelled_bound
from planner.solver.clock import Clock
from planner.solver.search import search
from tests.cases import one_part_case, random_case_with_plan, source, tiny_case, tiny_plan, trip, truck
from tests.floor_cases import floor_case, floor_plan, plant_case
from tests.solver import oracle
from tests.solver.exhaustive import optimum as exhaustive_optimum
from tests.solver.exhaustive import tiny_freight_case


@pytest.fixture
def optimum_alone(monkeypatch):
    """The plain model, with every vehicle given to one supplier."""
    any_suppliers = oracle._vehicles

    def dedicated(model, case, *rest):
        vehicles = [(supplier, one) for supplier in case.suppliers for one in any_suppliers(model, case, *rest)]
        for supplier, (*_, packs) in vehicles:
            for line, variable in zip(case.sources, packs, strict=True):
                if line.supplier != supplier:
                    model.addConstr(variable == 0)
        return [one for _, one in vehicles]

    monkeypatch.setattr(oracle, "_vehicles", dedicated)
    return oracle.optimal_cost


def plan_alone(case, plan, seconds=60, **options):
    return search_alone(alone_case(case), seconds, 0, one_supplier_a_trip(plan), **options)


def test_limits_and_bookings_are_lifted_but_closed_days_and_switched_off_types_stay():
    case = tiny_case(
        trucks=(truck(max_per_day=1), truck("Van", max_per_day=0)),
        start_date=dt.date(2027, 1, 7),
        days_off=(5, 6),
        calendar=((1, 0), (2, 1), (3, 1)),
        booked=tiny_plan()[1:2],
    )
    alone = alone_case(case)
    assert [kind.max_per_day for kind in alone.trucks] == [None, 0]
    assert (alone.arrays.max_trucks > 1000).tolist() == [False, True, True, False]
    assert alone.arrays.max_trucks[[0, 3]].tolist() == [0, 0]
    assert alone.booked == ()


def test_suppliers_of_one_part_take_turns_at_a_small_store():
    """Each would send one full lorry at once, and the plant has room for only one such load at a time."""
    makers = tuple(source(name, daily_production=5.0, stock=20.0) for name in ("Alpha", "Beta"))
    case = one_part_case({"plant_stock": 10.0, "plant_capacity": 20.0, "holding_cost": 0.1}, sources=makers)
    daily = tuple(trip(day, "Lorry", ("Alpha", "Brake disc", 5), ("Beta", "Brake disc", 5)) for day in range(1, 5))
    result = plan_alone(case, daily)
    assert [(one.day, one.load[0].quantity) for one in result.trips] == [(1, 20), (3, 20)]
    assert result.status == "optimal"


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.slow
def test_the_plan_alone_is_valid_shares_no_trip_and_its_bound_is_true(seed, optimum_alone):
    case, plan = random_case_with_plan(seed, tight=seed % 2 == 0, max_parts=2, max_days=3)
    result, optimum = plan_alone(case, plan), optimum_alone(alone_case(case))
    assert result.status in ("optimal", "feasible")
    assert all(one.stops == 1 and case.arrays.max_trucks[one.day - 1] > 0 for one in result.trips)
    assert result.bound - 1e-6 <= optimum <= result.cost + 1e-6
    assert result.cost <= 1.05 * optimum


@pytest.mark.parametrize("seed", range(30, 60))
@pytest.mark.slow
def test_the_joint_relaxation_has_a_true_bound_and_shipments_that_keep_the_stock_rules(seed, optimum_alone):
    case = alone_case(random_case_with_plan(seed, tight=True, max_parts=2, max_days=3)[0])
    cluster = Cluster.of(case)
    totals, bound = np.zeros(cluster.own.least.shape), cluster.idle_cost
    for group in cluster.linked_groups():
        together = JointRelaxation(cluster, group, Clock(60))
        share, totals[together.rows] = together.solve()
        bound += share
    assert bound <= optimum_alone(case) + 1e-6
    assert cluster.own.allows(totals) and cluster.keeps_plant_windows(totals) and (np.diff(totals) >= 0).all()


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.slow
def test_for_one_supplier_the_labels_bound_and_the_beam_plans(seed):
    cluster = Cluster.of(alone_case(random_case_with_plan(seed, tight=seed % 2 == 0, max_days=4)[0]))
    supplier = cluster.case.suppliers[0]
    goods = calendar_instance_of(cluster, supplier, cluster.loosest(supplier))
    own_case = cluster.supplier_case(supplier, cluster.loosest(supplier))
    optimum = oracle.optimal_cost(own_case) - replay(own_case, ()).linear_cost
    assert labelled_bound(goods, Clock(60)) <= optimum + 1e-6
    if len(goods.price):
        assert replay(own_case, beam_plan(cluster, supplier, goods, Clock(60))).problems == ()


def test_with_no_time_the_start_stands_and_every_report_is_valid():
    reports = []
    assert plan_alone(tiny_case(), tiny_plan(), seconds=0).trips == one_supplier_a_trip(tiny_plan())
    plan_alone(tiny_case(), tiny_plan(), on_progress=reports.append)
    assert reports
    for report in reports:
        seen = replay(alone_case(tiny_case()), report.trips)
        assert not seen.problems and report.bound <= report.cost == pytest.approx(seen.cost)


def test_costs_in_rials_give_the_same_plan_quality():
    case, plan = random_case_with_plan(4, tight=True)
    dear = replace(
        case,
        trucks=tuple(replace(kind, cost=kind.cost * 1e7) for kind in case.trucks),
        parts=tuple(
            replace(one, holding_cost=one.holding_cost * 1e7, plant_holding_cost=one.plant_holding_cost * 1e7)
            for one in case.parts
        ),
    )
    assert plan_alone(dear, plan).cost == pytest.approx(plan_alone(case, plan).cost * 1e7, rel=1e-3)


def test_a_plants_lanes_lose_their_own_limits_too():
    lanes = Lane("North", calendar=((1, 2), (2, 0))), Lane("South", 2, (Rate("Trailer", max_per_day=1),))
    plant = plant_case(lanes=lanes, calendar=((1, 0), (3, 1)))
    assert alone_case(plant).lane_cases == {name: alone_case(own) for name, own in plant.lane_cases.items()}


def test_by_floor_each_supplier_loads_its_own_floors_and_pays_for_no_stop():
    result = plan_alone(floor_case(), floor_plan())
    assert result.status in ("optimal", "feasible") and result.replayed.stop_cost == 0
    assert all(one.stops == 1 and one.stacks for one in result.trips)
    assert result.cost < replay(floor_case(), _loadable(floor_case(), one_supplier_a_trip(floor_plan()))).cost


def test_a_start_that_does_not_load_is_spread_over_more_trucks():
    trips = _loadable(floor_case(), (trip(1, "Trailer", ("Alpha", "Euro", 71)),))
    assert [(one.load[0].quantity, bool(one.stacks)) for one in trips] == [(35, True), (36, True)]


def test_nobody_is_called_at_on_a_day_without_pick_up():
    free = plan_alone(tiny_case(), tiny_plan())
    barred = min((one.route[0], one.day) for one in free.trips if one.day > 1)
    case = tiny_case(no_pickup=(barred,))
    result = plan_alone(case, search(case, "paper", 600).trips)
    assert result.status in ("optimal", "feasible") and result.cost >= free.bound


@pytest.mark.parametrize("seed", range(30))
def test_alone_under_freight_the_bound_and_the_cost_enclose_the_optimum(seed):
    case = alone_case(tiny_freight_case(seed))
    best = exhaustive_optimum(replace(case, trucks=tuple(replace(one, max_stops=1) for one in case.trucks)))
    if best < np.inf:
        result = plan_alone(case, search(case).trips)
        assert not replay(case, result.trips).problems and all(one.stops == 1 for one in result.trips)
        assert result.bound - 1e-6 <= best <= result.cost + 1e-6 <= 1.1 * best + 1e-5
