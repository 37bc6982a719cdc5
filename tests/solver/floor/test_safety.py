import itertools
import random
from dataclasses import replace

import pytest

from planner.model.geography import Distance
from planner.model.plan import Layer, Stack
from planner.model.routes import shortest_routes
from planner.model.rules.floor import Block, blocks_of
from planner.model.rules.floor_proofs import why_it_cannot_load
from planner.model.rules.packs import Pack
from planner.model.rules.prices import route_km
from planner.model.rules.stability import heavier_side_share, left_share, sliding_stacks
from planner.solver.clock import Clock
from planner.solver.floor.placer import place
from planner.solver.floor.plans import with_floor_plans, with_safe_floor_plans
from tests.cases import source, trip
from tests.floor_cases import floor_case, pallet, trailer
from tests.freight_cases import freight_case
from tests.solver.floor.test_plans import faults, placed

GEAR = pallet("Gear", (1200, 1000, 975), weight_kg=850.0, nesting_mm=75.0, max_stack=None)
DUCT = pallet("Duct", (1200, 1000, 900), weight_kg=35.0, max_stack=None)


def block(x, y, kg=100.0, along=1000, across=1000):
    return Block(0, x, y, along, across, 500, kg, 1)


def test_a_stack_across_the_centre_line_weighs_on_both_sides():
    assert left_share([block(0, 950, kg=400), block(1000, 0)], 2400) == pytest.approx(0.6)


def test_stacks_slide_into_a_gap_a_sum_of_small_gaps_or_past_a_corner():
    assert sliding_stacks([block(0, 0), block(1000, 0), block(1000, 1000)]) == {2: 1000}
    assert sliding_stacks([block(100, 0), block(1200, 0), block(2200, 0)]) == {1: 200}
    assert sliding_stacks([block(0, 0), block(1000, 950)]) == {1: 1000}


def test_rule_14_counts_all_the_packs_above():
    box = pallet("Box", (1200, 800, 500), weight_kg=100.0, max_stack=None, max_on_top_kg=200.0)
    case, loaded, found = placed(trailer(), ("A", box, 4))
    assert (sorted(stack.packs[0].count for stack in loaded.stacks), found) == ([1, 3], [])
    (fault,) = faults(case, replace(loaded, stacks=(Stack(0, 0, False, "A", (Layer("Box", 4),)),)))
    assert "stack 1 has 300 kg on a pack of Box, and its max_on_top_kg is 200" in fault


def test_a_strong_light_pack_goes_below_a_weak_heavy_one_only_where_the_floor_is_full():
    lots = ("A", pallet("Cage", weight_kg=50.0), 1), ("A", pallet("Glass", max_on_top_kg=0.0), 1)
    (stack,) = placed(trailer(inside=(1200, 800, 2700), axles=None), *lots)[1].stacks
    assert [layer.part for layer in stack.packs] == ["Cage", "Glass"]
    assert len(placed(trailer(), *lots)[1].stacks) == 2


def test_packs_that_bear_nothing_are_proved_to_need_a_spot_each():
    case, loaded, _ = placed(trailer(), ("A", pallet(max_on_top_kg=0.0), 35))
    assert "at least 35 stacks" in why_it_cannot_load(case, loaded)


@pytest.mark.parametrize(("tubs", "trays", "height", "stacks"), [(78, 26, 2300, 26), (1, 1, 900, 1)])
def test_a_low_pack_at_the_bottom_makes_room_for_deeply_nesting_ones(tubs, trays, height, stacks):
    tub = pallet("Tub", (1200, 1000, 1000), weight_kg=50.0, nesting_mm=300.0, max_stack=None)
    tray = pallet("Tray", (1200, 1000, 200), weight_kg=50.0, max_stack=None)
    _, loaded, found = placed(trailer(inside=(13600, 2400, height)), ("A", tub, tubs), ("A", tray, trays))
    assert (len(loaded.stacks), found) == (stacks, [])


def test_heavy_packs_do_not_stand_on_a_light_one_while_the_floor_has_room():
    _, loaded, found = placed(trailer(), ("A", GEAR, 2), ("A", DUCT, 1))
    assert (sorted(stack.packs for stack in loaded.stacks), found) == ([(("Duct", 1),), (("Gear", 2),)], [])


def test_heavy_and_light_packs_change_sides_from_row_to_row():
    blank = pallet("Blank", (2100, 1000, 600), weight_kg=3000.0, max_stack=1)
    rack = pallet("Rack", (2100, 1400, 2000), weight_kg=120.0, max_stack=1)
    case, loaded, found = placed(trailer(), ("A", blank, 6), ("A", rack, 6))
    assert heavier_side_share(blocks_of(case, loaded), 2480) <= 0.53 and not found


def test_long_racks_stand_in_one_file_from_the_front_wall():
    case, loaded, found = placed(trailer(), ("A", pallet("Bar", (4000, 900, 600), weight_kg=5000.0, max_stack=1), 3))
    blocks = blocks_of(case, loaded)
    assert (sliding_stacks(blocks), heavier_side_share(blocks, 2480), found) == ({}, 0.5, [])


def plainly_placed(seed):
    """Returns a case and a random trip with the placer's own floor plan."""
    rng = random.Random(seed)
    sizes = rng.sample([(1200, 800), (1200, 1000), (1600, 1200), (2100, 1400), (812.5, 610.25)], 3)
    parts = [
        pallet(
            f"P{n}",
            (*rng.choice(sizes), rng.choice([450, 900, 975])),
            weight_kg=rng.choice([35.0, 200.0, 900.0]),
            max_stack=rng.choice([None, 1, 3]),
            nesting_mm=rng.choice([0.0, 75.0]),
            max_on_top_kg=rng.choice([None, None, 400.0]),
            orientation=rng.choice([None, None, "crosswise"]),
        )
        for n in range(rng.randint(1, 6))
    ]
    lots = [(rng.choice("ABC"), Pack.of(part), rng.randint(1, 6)) for part in parts]
    sources = tuple(source(name, pack.part) for name, pack, _ in lots)
    case = floor_case(parts=tuple(parts), sources=sources, trucks=(trailer(),))
    found = place(case.trucks[0], lots)
    plain = trip(1, "Trailer", *((name, pack.part, count) for name, pack, count in lots))
    return case, found and replace(plain, route=found.route, stacks=found.stacks)


def test_safer_floor_plans_are_valid_and_few_need_a_warning():
    loads = [(case, plain) for case, plain in map(plainly_placed, range(150)) if plain]
    before = after = 0
    for case, plain in loads:
        (safe,) = with_safe_floor_plans(case, (plain,), Clock(600))
        assert (faults(case, plain), faults(case, safe), safe.route) == ([], [], plain.route)
        before += heavier_side_share(blocks_of(case, plain), 2480) > 0.6
        after += heavier_side_share(blocks_of(case, safe), 2480) > 0.6
    assert before > len(loads) / 3 and after <= len(loads) / 15


def test_booked_trips_and_those_left_at_the_time_limit_stay():
    case, loaded, _ = placed(trailer(), ("A", pallet(), 1))
    lopsided = replace(loaded, stacks=(loaded.stacks[0]._replace(y_mm=0),))
    assert with_safe_floor_plans(case, (lopsided,), Clock(600))[0].stacks != lopsided.stacks
    assert with_safe_floor_plans(case, (lopsided,), Clock(0))[0].stacks == lopsided.stacks
    booked = replace(case, booked=(lopsided,))
    assert with_safe_floor_plans(booked, (lopsided,), Clock(600))[0].stacks == lopsided.stacks


def road_case(km_cost, loading):
    """Beta lies on the way from Alpha to the plant."""
    legs = Distance("Alpha", "Beta", 10), Distance("Beta", "Plant", 100), Distance("Alpha", "Plant", 110)
    return floor_case(trucks=(trailer(km_cost=km_cost),), distances=legs, loading=loading)


@pytest.mark.parametrize("loading", ["floor", "volume"])
def test_a_given_route_stays_and_any_other_is_the_shortest(loading):
    case, unrouted = road_case(1.0, loading), trip(1, "Trailer", ("Beta", "Cage", 18), ("Alpha", "Euro", 40))
    detour = replace(unrouted, route=("Beta", "Alpha"))
    trips = with_floor_plans(case, (replace(unrouted, day=2), detour))
    assert [one.route for one in trips] == [("Alpha", "Beta"), ("Beta", "Alpha")]
    assert [faults(case, one) for one in trips] == [[], []]
    assert with_safe_floor_plans(case, trips, Clock(600))[1].route == ("Beta", "Alpha")
    (free,) = with_safe_floor_plans(road_case(0.0, loading), trips[1:], Clock(600))
    assert (free.route, faults(case, free)) == (("Alpha", "Beta"), [])


@pytest.mark.parametrize("seed", range(30))
def test_the_placer_keeps_a_route_on_request(seed):
    case, plain = plainly_placed(seed)
    lots = [(name, Pack.of(case.parts[case.part_index[part]]), count) for name, part, count in plain.load]
    found = place(case.trucks[0], lots, route=plain.route[::-1], keep_route=True)
    if found:
        assert found.route == plain.route[::-1]
        assert faults(case, replace(plain, route=found.route, stacks=found.stacks)) == []


def test_a_part_load_has_no_stacks():
    case = freight_case(loading="floor")
    consignment = trip(1, "Groupage", (case.sources[0].supplier, case.sources[0].part, 1))
    drawn = replace(consignment, stacks=(Stack(0, 0, False, "A", (Layer("P", 1),)),))
    assert [one.stacks for one in with_floor_plans(case, (consignment, drawn))] == [(), ()]


@pytest.mark.parametrize(("stops", "round_trip"), [(3, False), (5, True), (7, True)])
def test_the_first_route_is_the_shortest_of_all(stops, round_trip):
    rng, names = random.Random(stops), [f"S{n}" for n in range(stops)]
    legs = tuple(Distance(*ends, rng.randint(1, 99)) for ends in itertools.permutations([*names, "Plant"], 2))
    case, truck = floor_case(distances=legs), trailer(round_trip=round_trip)
    shortest = min(route_km(case, truck, route) for route in itertools.permutations(names))
    assert route_km(case, truck, shortest_routes(case, truck, names)[0]) == shortest
