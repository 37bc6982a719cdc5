import math
import random
from collections import Counter
from dataclasses import replace

import pytest

from planner.model.result import judge
from planner.solver.floor.plans import with_floor_plans
from planner.solver.search import quick_bound, search
from tests.cases import random_case_with_plan, source, tiny_case, trip, truck
from tests.floor_cases import floor_case, floor_plan, pallet, trailer
from tests.solver.exhaustive import optimum, tiny_floor_case
from tests.solver.planted import planted_case


def solved(case, method="heuristic", **options):
    """The result, and every bound on the way to it, none of which has been compared with a cost."""
    news = []
    result = search(case, method, 20, on_progress=news.append, cores=1, **options)
    return result, [progress.bound for progress in news] + [result.bound or 0.0]


def check_against_the_optimum(seed, method="heuristic"):
    case = tiny_floor_case(seed)
    best, (result, bounds) = optimum(case), solved(case, method)
    if best == math.inf:
        assert result.status in ("infeasible", "no_plan_found")
        return result, best
    assert result.status in ("optimal", "feasible"), result.problems
    assert max(*bounds, quick_bound(case, 60)) <= best + 1e-6 <= result.cost + 2e-6
    return result, best


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, 200, 25))
def test_bound_optimum_and_cost_are_in_order_on_tiny_floors(first):
    outcomes = [check_against_the_optimum(seed) for seed in range(first, first + 25)]
    found = [result.cost <= best + 1e-6 for result, best in outcomes if best < math.inf]
    assert sum(found) >= 0.9 * len(found) > 10


@pytest.mark.parametrize("seed", range(200, 230))
def test_exact_keeps_the_same_order(seed):
    check_against_the_optimum(seed, "exact")


def planted_with_stops(seed):
    rng = random.Random(seed)
    case, plan = random_case_with_plan(seed, tight=seed % 2 == 0)
    most = max((one.stops for one in plan), default=1)
    trucks = [
        replace(one, stop_cost=rng.choice([0.0, 5.0, 90.0]), max_stops=rng.choice([None, most])) for one in case.trucks
    ]
    visited = {(supplier, one.day) for one in plan for supplier in one.route}
    unvisited = [
        (name, day) for name in case.suppliers for day in range(1, case.days + 1) if (name, day) not in visited
    ]
    return replace(
        case, trucks=tuple(trucks), no_pickup=tuple(sorted(rng.sample(unvisited, len(unvisited) // 2)))
    ), plan


def check_planted(case, plan):
    planted = judge(case, plan)
    assert planted.status == "valid"
    result, bounds = solved(case)
    assert result.status in ("optimal", "feasible"), result.problems
    assert max(bounds) <= planted.cost * (1 + 1e-6) + 1e-6


@pytest.mark.parametrize("seed", range(40))
def test_a_planted_plan_with_stops_and_barred_days_is_matched_by_a_plan_and_a_bound(seed):
    check_planted(*planted_with_stops(seed))


def test_a_case_by_floor_is_planned_with_stacks_and_proved():
    result, _ = solved(floor_case())
    assert result.status == "optimal"
    assert result.cost <= judge(floor_case(), floor_plan()).cost
    assert all(one.stacks for one in result.trips)


def one_day(parts, trucks, suppliers=None):
    """Everything that is in stock leaves on day 1. Parts are (part, packs)."""
    suppliers = suppliers or ["Alpha"] * len(parts)
    return floor_case(
        parts=tuple(replace(part, plant_stock=0.0, demand_by_day=(0.0, packs)) for part, packs in parts),
        sources=tuple(
            source(name, part.name, stock=packs) for name, (part, packs) in zip(suppliers, parts, strict=True)
        ),
        trucks=tuple(trucks),
        days=1,
        ending="open",
    )


@pytest.mark.parametrize(("size", "packs", "trucks"), [(800, 34, 1), (800, 35, 2), (1000, 26, 1), (1000, 27, 2)])
def test_a_full_floor_is_found_and_one_more_pallet_is_proved_to_need_a_truck(size, packs, trucks):
    result, _ = solved(one_day([(pallet(size=(1200, size, 1500)), packs)], [trailer()]))
    assert (result.status, len(result.trips)) == ("optimal", trucks)


def test_a_cheaper_truck_with_more_payload_does_not_hide_the_only_one_that_is_tall_enough():
    trucks = trailer("Low", (13620, 2480, 2000), cost=500.0), trailer("Tall", max_weight_kg=9000.0)
    result, _ = solved(one_day([(pallet(size=(1200, 800, 2500)), 3)], trucks))
    assert [one.truck for one in result.trips] == ["Tall"]


@pytest.mark.parametrize(
    ("changes", "trips", "cost"),
    [({"stop_cost": 30.0}, 1, 920), ({"max_stops": 2}, 2, 1720), ({"stop_cost": 900.0}, 3, 2580)],
)
def test_stops_are_paid_for_and_limited(changes, trips, cost):
    parts = [(pallet(name), 2) for name in "ABC"]
    result, _ = solved(one_day(parts, [trailer(**changes)], list("ABC")))
    assert (result.status, len(result.trips), result.transport_cost) == ("optimal", trips, cost)


def test_too_little_floor_under_a_truck_limit_is_proved():
    assert solved(one_day([(pallet(max_stack=1), 35)], [trailer(max_per_day=1)]))[0].status == "infeasible"


def test_a_booked_trip_keeps_its_floor_plan_and_one_without_is_given_one():
    drawn = floor_plan()[0]
    drawn = replace(drawn, stacks=tuple(stack._replace(x_mm=stack.x_mm + 70) for stack in drawn.stacks))
    bare = replace(floor_plan()[1], stacks=())
    case = floor_case(booked=(drawn, bare))
    result, _ = solved(case)
    assert (result.problems, result.case) == ((), case)
    assert [one.stacks for one in result.trips] == [drawn.stacks, with_floor_plans(case, (bare,))[0].stacks]


def test_the_answer_is_never_dearer_than_the_start_and_depends_on_the_seed_alone():
    case = tiny_case(trucks=(truck(stop_cost=25.0), truck("Van", max_weight_kg=1200.0, cost=60.0, stop_cost=25.0)))
    start = tuple(trip(day, "Van", ("Alpha", "Brake disc", 10), ("Beta", "Seat", 4)) for day in range(1, 5))
    assert search(case, seconds=1e-3, start=start).cost <= judge(case, start).cost
    assert search(case, seconds=60, cores=1).trips == search(case, seconds=60, cores=2).trips


@pytest.mark.parametrize("seed", range(2, 16))
def test_exact_fits_in_weight_and_volume_survive_a_price_on_stops(seed):
    case, plan = planted_case(seed)
    check_planted(replace(case, trucks=tuple(replace(one, stop_cost=3.0) for one in case.trucks)), plan)


def planted_floor(seed):
    """Random loads of usual packs, as many as the placer stood on each truck, and the case that they serve."""
    rng = random.Random(seed)
    sizes = [
        (1200, 800, 950),
        (1200, 1000, 975),
        (1240, 835, 970),
        (1600, 1200, 930),
        (800, 600, 650),
        (2400, 1200, 760),
    ]
    parts = [
        pallet(
            f"P{n}",
            rng.choice(sizes),
            weight_kg=rng.uniform(50, 900),
            max_stack=rng.randint(1, 3),
            plant_holding_cost=rng.random(),
        )
        for n in range(rng.randint(2, 5))
    ]
    owner = {part.name: rng.choice("ABC") for part in parts}
    truck = trailer(inside=(7200, 2480, 2700), axles=(-900, 5200, 4500, 9000), max_weight_kg=12000.0, stop_cost=20.0)
    case = floor_case(
        parts=tuple(parts),
        sources=tuple(source(name, part) for part, name in owner.items()),
        trucks=(truck,),
        days=3,
        ending="open",
    )
    trips = []
    for day in 1, 2, 3:
        load, fullest = Counter(), None
        while load.total() < 60:
            load[rng.choice(parts).name] += 1
            (tried,) = with_floor_plans(
                case, (trip(day, "Trailer", *((owner[name], name, n) for name, n in load.items())),)
            )
            if any(problem.trip for problem in judge(case, (tried,)).problems):
                break
            fullest = tried
        trips.append(fullest)
    due = {name: [sum(line.quantity for line in one.load if line.part == name) for one in trips] for name in owner}
    return replace(
        case,
        parts=tuple(replace(part, plant_stock=0.0, demand_by_day=(0, *due[part.name])) for part in parts),
        sources=tuple(replace(one, stock=sum(due[one.part]), daily_production=0.0) for one in case.sources),
    ), tuple(trips)


@pytest.mark.parametrize("seed", range(6))
def test_full_floors_with_axles_never_cost_less_than_the_bound(seed):
    check_planted(*planted_floor(seed))


def test_the_few_tall_trucks_take_the_stacks_that_gain_from_them():
    cages, pallets = pallet("Cage", (1200, 800, 970), max_stack=3, weight_kg=50.0), pallet(weight_kg=50.0)
    trucks = trailer("Mega", (13620, 2480, 3000), cost=900.0, max_per_day=1), trailer()
    result = search(one_day([(cages, 102), (pallets, 136)], trucks), seconds=20, cores=1)
    assert (
        sorted((one.truck, one.load[0].part) for one in result.trips) == [("Mega", "Cage")] + [("Trailer", "Euro")] * 2
    )
