from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.model.replay import replay
from planner.solver.baselines.paper import solve_paper
from planner.solver.baselines.paper_load import DayLoading, cargo_to_load
from planner.solver.baselines.paper_relax import relax
from planner.solver.baselines.paper_round import round_part, round_shipments, round_suppliers
from planner.solver.clock import Clock
from planner.solver.instance.residual_case import ResidualCase
from tests.cases import one_part_case, part, random_case, random_case_with_plan, source, tiny_case, trip, truck
from tests.floor_cases import floor_case, floor_plan, pallet, trailer
from tests.freight_cases import freight_case
from tests.solver.oracle import optimal_cost

NEVER = Clock(float("inf"))


def heavy_packs(**truck_changes):
    """Three 6 t packs due on one day, and 10 t trucks."""
    trucks = (truck(max_weight_kg=10_000.0, **truck_changes),)
    rates = {"weight_kg": 6000.0, "daily_demand": 3.0, "plant_stock": 3.0}
    return one_part_case(rates, {"daily_production": 3.0, "stock": 3.0}, trucks=trucks, days=1)


def test_step_1_keeps_trucks_whole_and_lets_goods_divide():
    relaxed = relax(ResidualCase(heavy_packs()), NEVER, NEVER, seed=0)
    assert relaxed.bound == pytest.approx(200)
    assert relaxed.totals.tolist() == [[3]]


@pytest.mark.parametrize(
    ("daily", "rounded"),
    [
        ([2.4, 3.4, 1.4, 0.8], [2, 3, 2, 1]),
        ([0.9, 0.0, 0.9, 0.2], [0, 0, 1, 1]),
        ([5.0, 0.0, 7.0], [5, 0, 7]),
        ([1 / 3, 1 / 3, 1 / 3], [0, 0, 1]),
        ([2.9999999, 1.0000001], [3, 1]),
    ],
)
def test_step_2_carries_fractions_forward(daily, rounded):
    assert round_part(np.array(daily)).tolist() == rounded


def test_step_3_hands_a_unit_to_the_supplier_that_completes_its_split_unit_first():
    # On day 1 the first supplier has the larger fraction, but the second completes its unit a day sooner.
    relaxed = np.array([[4.7, 1.0, 0.3], [2.3, 0.7, 5.0]])
    assert round_suppliers(relaxed, np.array([7, 1, 6])).tolist() == [[4, 1, 1], [3, 0, 5]]


def test_step_3_passes_over_a_supplier_that_has_not_begun_a_split_unit():
    relaxed = np.array([[0.0, 0.5, 0.5, 0.0], [0.5, 0.0, 0.0, 0.5], [0.5, 0.0, 0.0, 0.5]])
    assert round_suppliers(relaxed, np.array([1, 0, 1, 1])).tolist() == [[0, 0, 1, 0], [1, 0, 0, 0], [0, 0, 0, 1]]


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    st.lists(st.lists(st.integers(0, 30), min_size=6, max_size=6), min_size=1, max_size=5), st.sampled_from([3, 7, 10])
)
def test_rounding_keeps_every_running_total_next_to_its_relaxed_value(pieces, per_pack):
    totals = np.cumsum(pieces, axis=1)
    shipments = round_shipments(totals / per_pack, np.zeros(len(totals), dtype=int))
    rounded = np.cumsum(shipments, axis=1)
    assert (shipments >= 0).all()
    assert (totals // per_pack <= rounded).all()
    assert (rounded <= -(-totals // per_pack)).all()
    assert (rounded.sum(axis=0) == totals.sum(axis=0) // per_pack).all()


def test_step_4_chooses_the_trucks_afresh_and_beats_a_greedy_loading():
    trucks = (truck("Large", max_weight_kg=500.0, cost=45.0), truck("Small", max_weight_kg=300.0, cost=30.0))
    day = DayLoading(cargo_to_load(ResidualCase(one_part_case(trucks=trucks))), 0, np.array([6]))
    assert day.cost == 75
    assert day.improve(30, seed=0)
    assert [(load.kind, load.packs.tolist()) for load in day.loads] == [(1, [3]), (1, [3])]
    assert day.finished


def test_the_plan_is_in_whole_packs_and_the_bound_is_the_relaxations():
    result = solve_paper(heavy_packs(), 30)
    assert (result.status, result.method, len(result.trips)) == ("feasible", "paper", 3)
    assert (result.cost, result.bound) == pytest.approx((300, 200))


def test_truck_limits_that_defeat_step_4_give_no_plan_found():
    result = solve_paper(heavy_packs(max_per_day=2), 30)
    assert result.status == "no_plan_found"
    assert result.problems[0].day == 1


def test_an_impossible_case_is_explained():
    result = solve_paper(one_part_case(lead_time=3), 30)
    assert result.status == "infeasible"
    assert "Have 10 more" in result.problems[0].message


def test_no_time_is_not_called_infeasible():
    assert solve_paper(tiny_case(), 0).status == "no_plan_found"


def test_booked_trips_stay_and_progress_ends_on_the_answer():
    booked, heard = trip(2, "Lorry", ("Beta", "Seat", 3), label="Mine"), []
    result = solve_paper(tiny_case(booked=(booked,)), 30, 0, heard.append)
    assert [one for one in result.trips if one.label] == [booked]
    assert (heard[-1].trips, heard[-1].cost) == (result.trips, result.cost)


@pytest.mark.slow
def test_the_bound_is_true_and_only_truck_limits_stop_a_plan():
    for seed in range(60):
        case = random_case(seed, tight=seed % 3 == 0, max_days=4)
        result, optimum = solve_paper(case, 60), optimal_cost(case)
        assert result.bound <= optimum + 1e-5, seed
        if result.status == "no_plan_found":
            assert case.calendar or any(kind.max_per_day is not None for kind in case.trucks), seed
        else:
            assert result.status in ("optimal", "feasible"), seed
            assert result.cost >= optimum - 1e-5, seed


def three_small_suppliers(**truck_changes):
    """Each has a third of a lorry to ship on the only day."""
    names = "A", "B", "C"
    sources = tuple(source(name, name) for name in names)
    return tiny_case(parts=tuple(map(part, names)), sources=sources, trucks=(truck(**truck_changes),), days=1)


@pytest.mark.parametrize(
    ("changes", "trips", "cost"),
    [({}, 1, 100), ({"stop_cost": 30.0}, 1, 160), ({"stop_cost": 130.0}, 3, 300), ({"max_stops": 2}, 2, 200)],
)
def test_stops_are_priced_and_limited_in_the_plan_and_in_the_bound(changes, trips, cost):
    result = solve_paper(three_small_suppliers(**changes), 600)
    assert (result.status, len(result.trips), result.cost) == ("optimal", trips, pytest.approx(cost))


@pytest.mark.slow
def test_with_stops_and_days_without_pick_up_the_bound_is_below_a_known_plan_and_the_plan_valid():
    planned = 0
    for seed in range(16):
        case, plan = random_case_with_plan(seed, max_days=3, booked=False)
        most, called = (
            max((one.stops for one in plan), default=1),
            {(name, one.day) for one in plan for name in one.route},
        )
        idle = [(name, day) for name in case.suppliers for day in range(1, case.days + 1) if (name, day) not in called]
        trucks = tuple(
            replace(kind, stop_cost=9.0 + n, max_stops=most, max_per_day=None) for n, kind in enumerate(case.trucks)
        )
        case = replace(case, trucks=trucks, no_pickup=tuple(sorted(idle)), calendar=())
        result = solve_paper(case, 600)
        assert result.bound <= replay(case, plan).cost + 1e-6, seed
        planned += result.status in ("optimal", "feasible")
    assert planned == 16


def test_by_floor_every_trip_has_a_floor_plan():
    result = solve_paper(floor_case(), 600)
    assert result.status in ("optimal", "feasible") and all(one.stacks for one in result.trips)
    assert result.bound <= replay(floor_case(), floor_plan()).cost


@pytest.mark.parametrize(("pallets", "trips"), [(34, 1), (35, 2)])
def test_step_4_counts_the_floor_where_weight_would_allow_more(pallets, trips):
    case = floor_case(
        parts=(pallet(max_stack=1, daily_demand=pallets, plant_stock=pallets),),
        sources=(source("Alpha", "Euro", daily_production=pallets, stock=pallets),),
        trucks=(trailer(),),
        days=1,
    )
    assert len(solve_paper(case, 600).trips) == trips


def test_it_keeps_to_whole_trucks_pays_for_kilometres_and_bounds_every_plan():
    case = freight_case(days=1)
    result = solve_paper(case, 60)
    assert [(one.truck, one.route) for one in result.trips] == [("Lorry", ("Alpha", "Beta"))]
    assert result.cost == pytest.approx(100 + 20 + 2 * 110)
    case = freight_case(days=2, ending="open", parts=tuple(replace(one, plant_stock=25.0) for one in case.parts))
    by_groupage = 2 * 60
    assert solve_paper(case, 60).bound <= by_groupage + 1e-6 < solve_paper(case, 60).cost


def test_where_only_an_express_truck_would_do_it_finds_no_plan_and_says_why():
    case = freight_case(ending="open", parts=tuple(replace(one, plant_stock=0.0) for one in freight_case().parts))
    result = solve_paper(case, 60)
    assert result.status == "no_plan_found" and "no express" in result.problems[0].message
