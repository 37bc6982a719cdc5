"""The compiled search is checked against the replay, which shares none of its code."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from planner.model.case import Case
from planner.model.replay import replay
from planner.solver.by_supplier.merge_trips import merge_trips
from planner.solver.clock import Clock
from planner.solver.instance.presolve import by_source
from planner.solver.instance.solution import Solution
from planner.solver.instance.trips import from_trips, to_trips
from planner.solver.local_search import moves
from planner.solver.local_search.annealer import ANNEALING, Annealer
from planner.solver.local_search.compiled import INTERPRETED, compiled_kernels
from planner.solver.local_search.routing import route_km, shorten
from planner.solver.local_search.transfers import forget_move, undo
from planner.solver.search import search
from tests.cases import source
from tests.floor_cases import pallet, trailer
from tests.freight_cases import GROUPAGE, freight_case
from tests.solver.exhaustive import optimum, tiny_freight_case
from tests.solver.planted_loads import planted_loads_case


def planted(seed):
    case, plan = planted_loads_case(seed)
    instance = by_source(replace(case, booked=()))
    return Annealer(instance, Clock(600)), from_trips(instance, plan)


def whole_run(annealer, start, kernels, work, seed=0):
    free = [load for load in start.loads if annealer.encoding.can_ride[load.items, load.kind].all()]
    state = annealer.new_run(start, free, range(annealer.instance.days), 4, np.random.default_rng(seed))
    return annealer.run(kernels, state, start, free, annealer.schedule(work, ANNEALING.long_starts[1], start)), state


@pytest.mark.parametrize("first_seed", range(0, 120, 30))
def test_every_plan_that_a_run_returns_is_valid_and_costs_what_the_run_says(first_seed):
    improved = 0
    for seed in range(first_seed, first_seed + 30):
        annealer, start = planted(seed)
        found, state = whole_run(annealer, start, compiled_kernels(), 8)
        if found is not None:
            replayed = replay(annealer.instance.case, to_trips(found))
            assert not replayed.problems, seed
            assert replayed.cost == pytest.approx(found.cost * annealer.instance.money), seed
            assert found.cost - start.cost == pytest.approx(state.counters[0].best_cost, abs=1e-6 * start.cost), seed
            improved += 1
    assert improved >= 5


def test_a_run_from_nothing_finds_the_optimum_of_tiny_cases():
    solvable = hits = 0
    for seed in range(40):
        case = tiny_freight_case(seed)
        if (best := optimum(case)) == math.inf or not (instance := by_source(case)).least.any():
            continue
        found = Annealer(instance, Clock(600)).construct(compiled_kernels(), 10, np.random.default_rng(0))
        cost = found.cost * instance.money if found else math.inf
        assert cost >= best - 1e-6, seed
        solvable, hits = solvable + 1, hits + (cost <= best + 1e-6)
    assert hits >= 0.9 * solvable > 10


@pytest.mark.parametrize("seed", range(4))
def test_the_interpreter_makes_the_same_moves_as_the_compiled_code(seed):
    annealer, start = planted(seed)
    compiled, interpreted = (whole_run(annealer, start, one, 0.15)[0] for one in (compiled_kernels(), INTERPRETED))
    assert (compiled and to_trips(compiled)) == (interpreted and to_trips(interpreted))


@pytest.mark.parametrize("kind", sorted(ANNEALING.move_weights))
def test_each_kind_of_move_keeps_the_stock_rules_and_can_be_undone(kind):
    made = 0
    for seed in range(40):
        annealer, start = planted(seed)
        if not start.is_valid:  # the planted plan calls off more than its part needs
            continue
        state = annealer.new_run(start, start.loads, range(start.instance.days), 2, np.random.default_rng(seed))
        lane = annealer.encoding.lane._replace(move_kinds=np.array([kind]))
        before = snapshot(state)
        for _ in range(8):
            moves.propose(lane, state)
            made += state.counters[0].transfers > 0
            assert min(state.slack["down"].min(), state.slack["up"].min()) >= 0
            assert all(count > 0 for lines in snapshot(state)[0] for _, count in lines)
            undo(lane, state)
            forget_move(state)
            assert snapshot(state) == before
    assert made >= 3


def snapshot(state):
    loads = [state.lines[trip, :count].tolist() for trip, count in enumerate(state.trips["lines"])]
    return loads, state.trips["stops"].tolist(), state.slack.tolist(), state.pickups_left.tolist()


@pytest.mark.parametrize("seed", range(10))
def test_a_shortened_route_keeps_its_stops_and_is_the_shortest_for_three(seed):
    rng = np.random.default_rng(seed)
    km = np.pad(rng.uniform(1, 100, (8, 8)), (0, 1))
    for stops in 3, 7:
        route = rng.permutation(stops)
        before = route_km(km, route, stops)
        shorten(km, route, stops, origin=8)
        assert sorted(route) == list(range(stops)) and route_km(km, route, stops) <= before
    route = np.arange(3)
    shorten(km, route, 3, origin=8)
    assert route_km(km, route, 3) == min(route_km(km, np.array(one), 3) for one in itertools.permutations(range(3)))


@pytest.mark.parametrize("suppliers", ["AA", "AB"])
@pytest.mark.parametrize(("narrow", "wide"), [((1000, 800), (2200, 1600)), ((1020, 700), (2240, 1750))])
def test_a_file_of_narrow_packs_goes_beside_a_file_of_wide_ones(narrow, wide, suppliers):
    figures = {"max_stack": 1, "plant_stock": 0.0, "daily_demand": 0.0}
    parts = (
        pallet("Box", (*narrow, 700), weight_kg=1200.0, demand_by_day=(0.0, 13.0), **figures),
        pallet("Rack", (*wide, 2000), weight_kg=150.0, demand_by_day=(0.0, 6.0), **figures),
    )
    sources = tuple(
        source(name, part.name, daily_production=0.0, stock=part.demand_by_day[1])
        for name, part in zip(suppliers, parts, strict=True)
    )
    case = Case(parts, sources, (trailer("Trailer", (13620, 2480, 2700), None),), 1, ending="open", loading="floor")
    result, instance = search(case, seconds=60), by_source(case)
    assert (result.status, len(result.trips)) == ("optimal", 1)
    apart = Solution(
        instance,
        tuple(instance.rules.load(0, 0, np.array([n]), np.array([packs])) for n, packs in [(0, 13.0), (1, 6.0)]),
    )
    assert len(merge_trips(apart).loads) == 1
    assert len(whole_run(Annealer(instance, Clock(60)), apart, compiled_kernels(), 5)[0].loads) == 1


def test_a_case_with_groupage_alone_gets_a_plan():
    result = search(freight_case(trucks=(GROUPAGE,), ending="open"), seconds=60)
    assert result.has_plan and {trip.truck for trip in result.trips} == {"Groupage"}


def test_an_empty_solution_is_not_changed_when_no_time_is_left():
    annealer, start = planted(0)
    annealer.clock = Clock(0)
    assert whole_run(annealer, Solution(start.instance, ()), compiled_kernels(), 1e6)[0] is None
