"""Both searching methods against optima that are known by hand or by trying everything."""

import datetime as dt
import itertools
from dataclasses import replace

import pytest

from planner.solver.search import search
from tests.cases import one_part_case, random_case, shaken_case, tiny_case, truck
from tests.solver.oracle import exhaustive_cost, optimal_cost, search_size

both_methods = pytest.mark.parametrize("method", ["heuristic", "exact"])


def one_day_case(units, part_changes, kind):
    """So many units that must all leave on the only day."""
    rates = {"daily_demand": units, "plant_stock": units, **part_changes}
    return one_part_case(rates, {"daily_production": units, "stock": units}, trucks=(kind,), days=1)


@pytest.fixture(scope="module")
def tiny_cases():
    """Cases with their optimum by exhaustive search: None where there is no plan."""
    feasible = (random_case(seed, tight=seed % 2 == 0, max_parts=2, max_days=3) for seed in itertools.count())
    doubtful = (shaken_case(seed) for seed in itertools.count())
    chosen = [
        case
        for cases, count in [(feasible, 30), (doubtful, 10)]
        for case in itertools.islice((case for case in cases if 10 < search_size(case) < 300), count)
    ]
    return [(case, exhaustive_cost(case)) for case in chosen]


@pytest.mark.slow
def test_the_plain_model_agrees_with_exhaustive_search(tiny_cases):
    for case, optimum in tiny_cases:
        assert optimal_cost(case) == pytest.approx(optimum), case.name


@both_methods
@pytest.mark.slow
def test_tiny_cases_match_exhaustive_search(tiny_cases, method):
    for case, optimum in tiny_cases:
        result = search(case, method, 60)
        if optimum is None:
            assert result.status == "infeasible", case.name
        else:
            assert result.cost == pytest.approx(optimum, rel=1e-4 if method == "exact" else 5e-4), case.name
            assert result.bound <= optimum + 1e-6, case.name
            assert method != "exact" or result.status == "optimal", case.name


@both_methods
def test_three_six_tonne_packs_need_three_ten_tonne_trucks(method):
    result = search(one_day_case(3.0, {"weight_kg": 6000.0}, truck(max_weight_kg=10_000.0)), method, 60)
    assert (len(result.trips), result.cost) == (3, pytest.approx(300))


@both_methods
def test_thirty_tenths_of_a_cubic_metre_exactly_fill_a_three_cubic_metre_truck(method):
    result = search(one_day_case(30.0, {"weight_kg": 1.0, "volume_m3": 0.1}, truck(max_volume_m3=3.0)), method, 60)
    assert (result.status, len(result.trips)) == ("optimal", 1)


@both_methods
def test_a_calendar_with_every_day_open_changes_nothing(method):
    for case in tiny_case(), *(random_case(seed) for seed in range(8)):
        case = replace(case, calendar=())
        open_days = tuple((day, 1000) for day in range(1, case.days + 1) if not case.is_day_off(day))
        dated = replace(case, calendar=open_days, start_date=case.start_date or dt.date(2027, 1, 4))
        assert search(dated, method, 60).cost == pytest.approx(search(case, method, 60).cost, rel=5e-4), case.name


def test_one_more_truck_type_never_raises_the_optimum():
    for seed in range(12):
        case = random_case(seed, max_days=4)
        extra = truck("Extra", max_weight_kg=600.0 + 200 * seed, max_volume_m3=14.0 - seed, cost=30.0 + 4 * seed)
        before, after = (search(one, "exact", 60) for one in (case, replace(case, trucks=(*case.trucks, extra))))
        assert before.status == after.status == "optimal", seed
        assert after.cost <= before.cost * (1 + 1e-4), seed
