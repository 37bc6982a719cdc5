"""Figures of very different sizes, and zeros, give plans as good and bounds as true as ordinary ones."""

import random
from dataclasses import replace

import pytest

from benchmarks.cases import SMALL_UNITS, week_case
from planner.solver import METHODS
from planner.solver.search import search
from tests.cases import one_part_case, part, random_case, source, tiny_case, truck
from tests.solver.oracle import optimal_cost

every_method = pytest.mark.parametrize("method", METHODS)
other_currencies = pytest.mark.parametrize("rate", [9e6, 9e-3], ids=["rials", "millions"])


def in_currency(case, rate):
    def priced(item):
        return replace(item, holding_cost=item.holding_cost * rate, plant_holding_cost=item.plant_holding_cost * rate)

    trucks = tuple(replace(kind, cost=kind.cost * rate) for kind in case.trucks)
    return replace(case, parts=tuple(map(priced, case.parts)), trucks=trucks)


def assert_as_good_as_it_claims(result, optimum, method):
    assert result.status in ("optimal", "feasible"), result.problems
    assert result.bound <= optimum * (1 + 1e-6) + 1e-9
    assert result.cost >= optimum * (1 - 1e-6)
    if method != "paper":
        assert result.cost == pytest.approx(optimum, rel=1e-3)


@every_method
@other_currencies
def test_the_currency_changes_neither_the_optimum_nor_the_truth_of_the_bound(method, rate):
    for case in tiny_case(), *(random_case(seed, max_days=3) for seed in range(4)):
        assert_as_good_as_it_claims(search(in_currency(case, rate), method, 60), optimal_cost(case) * rate, method)


@other_currencies
@pytest.mark.slow
def test_the_currency_does_not_change_the_quality_of_a_weeks_plan(rate):
    case = week_case(1, SMALL_UNITS)
    plain, priced = search(case, "heuristic", 60), search(in_currency(case, rate), "heuristic", 60)
    assert priced.cost == pytest.approx(plain.cost * rate, rel=1e-3)
    assert priced.gap <= plain.gap + 1e-3
    assert priced.bound <= plain.cost * rate * (1 + 1e-9)


@every_method
@pytest.mark.parametrize(("clips", "trips"), [(2_000_000, 3), (2_000_001, 4)])
def test_five_gram_clips_by_the_million_beside_900_kg_racks(method, clips, trips):
    # A day's 10 t of clips and 10 racks fill one 19 t truck to the gram. One clip more needs one more trip in all.
    def rates(name, units, **sizes):
        return part(name, daily_demand=units, plant_stock=units + 5.0, **sizes)

    case = tiny_case(
        parts=(
            rates("Clip", clips, weight_kg=0.005, volume_m3=2e-6),
            rates("Rack", 10, weight_kg=900.0, volume_m3=3.0),
        ),
        sources=(
            source("Alpha", "Clip", daily_production=clips, stock=clips),
            source("Beta", "Rack", daily_production=10, stock=10),
        ),
        trucks=(truck(max_weight_kg=19_000.0, max_volume_m3=80.0),),
        days=3,
    )
    assert_as_good_as_it_claims(search(case, method, 60), 100 * trips, method)


def with_specks(seed, at_least=0.0):
    """A random case in which some weights and volumes shrink to next to nothing."""
    rng, case = random.Random(seed), random_case(seed, tight=seed % 4 == 3, max_days=4)

    def shrunk(size):
        return size * max(at_least, rng.choice([1, 1, 1, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9]))

    parts = tuple(replace(row, weight_kg=shrunk(row.weight_kg), volume_m3=shrunk(row.volume_m3)) for row in case.parts)
    return replace(case, parts=parts)


@pytest.mark.parametrize("seed", [17, 38, 105, 130, 161, 244, 258, 302, 320, 331, 344])
@pytest.mark.slow
def test_packs_a_millionth_of_a_truck(seed):
    # Sizes near HiGHS's tolerances make its presolve cut off the optimum, in the plain model too. So the yardstick is
    # the same case with larger specks, whose plans are valid here as well.
    known = optimal_cost(with_specks(seed, at_least=1e-3))
    results = {method: search(with_specks(seed), method, 60) for method in METHODS}
    assert [method for method, result in results.items() if result.bound > known * (1 + 1e-6)] == []
    assert results["exact"].cost <= known * (1 + 1e-4)


@every_method
def test_a_holding_cost_of_a_billionth_of_a_trip_still_counts(method):
    clips = {"weight_kg": 1e-5, "volume_m3": 1e-8, "daily_demand": 1e7, "plant_stock": 5e7, "holding_cost": 1e-7}
    case = one_part_case(clips, {"daily_production": 1e7, "stock": 1e7}, ending="open", days=4)
    case = replace(case, trucks=(truck(cost=3.5),))
    # One trip on day 2 or 3 saves 6 of the 12 that holding everything costs. A second saves 2 more, and costs 3.5.
    assert_as_good_as_it_claims(search(case, method, 60), 9.5, method)


ZEROS = {
    "free trucks": tiny_case(trucks=(truck(cost=0.0),)),
    "one free truck a day": tiny_case(trucks=(truck(), truck("Own van", max_weight_kg=500.0, cost=0.0, max_per_day=1))),
    "nothing costs anything": one_part_case(trucks=(truck(cost=0.0),)),
    "no weight": one_part_case({"weight_kg": 0.0, "volume_m3": 0.7}),
    "no volume": one_part_case({"volume_m3": 0.0}),
    "neither weight nor volume": one_part_case({"weight_kg": 0.0, "volume_m3": 0.0, "holding_cost": 1.0}),
    "nothing to ship": one_part_case({"daily_demand": 0.0}, {"daily_production": 0.0, "stock": 0.0}),
    "nothing that must be shipped": one_part_case({"plant_stock": 50.0, "holding_cost": 0.01}, ending="open"),
    "every day closed": one_part_case(
        {"plant_stock": 50.0}, ending="open", calendar=tuple((n, 0) for n in range(1, 5))
    ),
    "a part with no supplier": tiny_case(parts=(part(), part("Spare", plant_stock=50.0)), sources=(source(),)),
}


@every_method
@pytest.mark.parametrize("case", ZEROS.values(), ids=ZEROS)
def test_zeros(method, case):
    result = search(case, method, 60)
    assert_as_good_as_it_claims(result, optimal_cost(case), method)
    assert all(trip.load for trip in result.trips)
