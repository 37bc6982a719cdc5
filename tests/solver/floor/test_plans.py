import random
from dataclasses import replace

import pytest

from planner.model.plan import Layer, Stack
from planner.model.replay import replay
from planner.model.rules.floor import axle_loads, blocks_of, stack_height
from planner.model.rules.floor_proofs import why_it_cannot_load, why_pack_cannot_ride
from planner.model.rules.pack_fit import packs_fit
from planner.model.rules.packs import Pack
from planner.model.rules.scales import stack_scales
from planner.solver.floor.plans import with_floor_plans
from tests.cases import source, trip
from tests.floor_cases import floor_case, pallet, trailer
from tests.solver.exhaustive import can_be_loaded, tiny_floor_case


def placed(truck, *lots):
    """Lots are (supplier, part, packs). Returns the case, the trip, and what the replay says of the trip."""
    parts = tuple({part.name: replace(part, demand_by_day=None) for _, part, _ in lots}.values())
    case = floor_case(parts=parts, sources=tuple(source(name, part.name) for name, part, _ in lots), trucks=(truck,))
    (loaded,) = with_floor_plans(
        case, (trip(1, truck.name, *((name, part.name, packs) for name, part, packs in lots)),)
    )
    return case, loaded, faults(case, loaded)


def faults(case, loaded):
    return [problem.message for problem in replay(case, (loaded,)).problems if problem.trip]


@pytest.mark.parametrize(("width", "most"), [(800, 34), (1000, 26)])
def test_a_trailer_takes_its_pallets_and_provably_not_one_more(width, most):
    part = pallet(size=(1200, width, 950), max_stack=1)
    _, loaded, found = placed(trailer(), ("A", part, most))
    assert (len(loaded.stacks), found) == (most, [])
    (fault,) = placed(trailer(), ("A", part, most + 1))[2]
    assert f"Trip 1 on day 1 cannot be loaded: its packs make at least {most + 1} stacks" in fault


@pytest.mark.parametrize(("height", "high"), [(3000, 3), (2700, 2)])
def test_cages_go_as_high_as_the_roof_allows(height, high):
    _, loaded, _ = placed(
        trailer(inside=(13620, 2480, height)), ("A", pallet("Cage", (1240, 835, 970), max_stack=None), 6)
    )
    assert {stack.packs for stack in loaded.stacks} == {(Layer("Cage", high),)}


def test_nesting_wins_a_layer():
    cage = pallet("Cage", (1200, 1000, 930), max_stack=None, nesting_mm=45.0)
    assert len(placed(trailer(), ("A", cage, 3))[1].stacks) == 1


def test_two_suppliers_share_no_stack_and_two_parts_of_one_do():
    assert len(placed(trailer(), ("A", pallet(), 1), ("B", pallet(), 1))[1].stacks) == 2
    assert len(placed(trailer(), ("A", pallet(), 1), ("A", pallet("Other"), 1))[1].stacks) == 1


def test_one_heavy_coil_stands_back_from_the_wall():
    case, loaded, found = placed(trailer(), ("A", pallet("Coil", (1500, 1500, 1500), weight_kg=20000.0), 1))
    ((front, rear),) = axle_loads(case.trucks[0].axles, blocks_of(case, loaded))
    assert (found, loaded.stacks[0].x_mm, front <= 9500, rear <= 19000) == ([], 4900, True, True)


def test_a_thousand_small_boxes_are_placed():
    lots = [("A", pallet("Small", (200, 150, 100), max_stack=1, weight_kg=5.0), 700)]
    lots += [("B", pallet("Tiny", (150, 100, 100), max_stack=1, weight_kg=5.0), 300)]
    _, loaded, found = placed(trailer(), *lots)
    assert (len(loaded.stacks), found) == (1000, [])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"size": (1200, 800, 2800)}, "2,800 mm high"),
        ({"size": (3000, 800, 900), "orientation": "crosswise"}, "must stand crosswise"),
        ({"size": (13000, 2400, 900), "weight_kg": 12000.0}, "front axle"),
        ({"weight_kg": 23000.0}, "take 22,000 together"),
    ],
)
def test_a_pack_that_cannot_ride_is_told_why(changes, words):
    part, truck = pallet(**changes), trailer(axles=(1600, 9300, 3000, 19000))
    assert words in why_pack_cannot_ride(part, truck, [part])
    assert why_pack_cannot_ride(pallet(), truck) is None


@pytest.mark.parametrize(
    ("stacks", "words"),
    [
        ([(0, 0, "A", 2), (600, 0, "B", 1)], "stacks 1 and 2 overlap"),
        ([(1200, 0, "A", 2), (0, 0, "B", 1)], "stack 1 from A stands between the door and stack 2 from B"),
        ([(0, 0, "A", 2), (0, 1700, "B", 1)], "stack 2 stands 20 mm outside the floor"),
        ([(0, 0, "A", 1), (0, 800, "B", 1)], "carries 2 of Euro from A, but its stacks hold 1"),
    ],
)
def test_a_wrong_floor_plan_is_named_kept_and_mended_on_request(stacks, words):
    case, loaded, _ = placed(trailer(), ("A", pallet(), 2), ("B", pallet(), 1))
    drawn = tuple(Stack(x, y, False, name, (Layer("Euro", packs),)) for x, y, name, packs in stacks)
    wrong = replace(loaded, route=("A", "B"), stacks=drawn)
    (fault,) = faults(case, with_floor_plans(case, (wrong,))[0])
    assert words in fault
    assert faults(case, with_floor_plans(case, (wrong,), replace_invalid=True)[0]) == []


def test_axles_must_hold_after_the_first_stop_too():
    coil = pallet("Coil", weight_kg=9000.0)
    case, loaded, _ = placed(trailer(axles=(1600, 9300, 8000, 19000)), ("A", coil, 1), ("B", coil, 1))
    drawn = Stack(1000, 0, False, "A", (Layer("Coil", 1),)), Stack(12000, 0, False, "B", (Layer("Coil", 1),))
    (fault,) = faults(case, replace(loaded, route=("A", "B"), stacks=drawn))
    assert "9,000 kg on the front axle after loading at A" in fault


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_the_placer_and_the_proofs_agree_with_trying_everything(first):
    placeable = found = 0
    for seed in range(first, first + 100):
        case = tiny_floor_case(seed)
        truck = replace(case.trucks[0], max_weight_kg=1e4, max_stops=None)
        lots = [(one.supplier, case.parts[case.part_index[one.part]], one.stock) for one in case.sources]
        case, loaded, wrong = placed(truck, *lots)
        if can_be_loaded(truck, [(name, part) for name, part, packs in lots for _ in range(packs)]):
            assert why_it_cannot_load(case, loaded) is None
            placeable, found = placeable + 1, found + (not wrong)
        assert bool(loaded.stacks) != bool(wrong)
    assert found >= 0.95 * placeable > 20


@pytest.mark.parametrize("seed", range(40))
def test_what_is_placed_keeps_every_rule_and_is_never_proved_impossible(seed):
    rng = random.Random(seed)
    sizes = [(rng.uniform(300, 2400), rng.uniform(300, 1240)) for _ in range(3)]
    lots = [
        (
            rng.choice("ABC"),
            pallet(
                f"P{n}",
                (*rng.choice(sizes), rng.uniform(250, 1400)),
                weight_kg=rng.uniform(20, 600),
                max_stack=rng.choice([None, 1, 3]),
                nesting_mm=rng.choice([0, 45]),
            ),
            rng.randint(1, 7),
        )
        for n in range(rng.randint(3, 9))
    ]
    case, loaded, wrong = placed(trailer(), *lots)
    assert len(wrong) == (not loaded.stacks)
    assert not (loaded.stacks and why_it_cannot_load(case, loaded))


@pytest.mark.parametrize("seed", range(40))
def test_no_valid_stack_measures_more_than_one_however_deep_its_packs_nest(seed):
    rng = random.Random(seed)
    heights = [rng.choice([100, 200, 450, 1000]) for _ in range(rng.randint(2, 4))]
    parts = [
        pallet(f"P{n}", (1200, 1000, high), max_stack=rng.choice([None, None, 4]), nesting_mm=high * share)
        for n, (high, share) in enumerate(zip(heights, rng.choices([0, 0.3, 0.9], k=4), strict=False))
    ]
    layers = [(part, rng.randint(1, 3)) for part in sorted(parts, key=lambda part: part.nesting_mm)]
    layers = [(replace(part, max_stack=part.max_stack and sum(n for _, n in layers)), n) for part, n in layers]
    truck = trailer(inside=(1200, 1000, stack_height(layers)), axles=None)
    scales = stack_scales([Pack.of(part) for part, _ in layers], truck.height_mm)
    assert (scales @ [count for _, count in layers]).max() <= 1 + 1e-9
    assert not any(why_pack_cannot_ride(part, truck, parts) for part in parts)


def test_the_best_counterweight_is_not_the_part_with_the_smallest_side():
    beam, casting = pallet("Beam", (7000, 1000, 1000), weight_kg=8000.0), pallet("Casting", weight_kg=1500.0)
    rigid = trailer("Rigid", (7200, 2400, 2400), (-1200, 4300, 700, 10000), max_weight_kg=10000.0)
    strip = pallet("Strip", (6000, 300, 1000), weight_kg=20.0)
    assert packs_fit(floor_case(parts=(beam, casting, strip), sources=(), trucks=(rigid,)), [beam]).all()
    assert not packs_fit(floor_case(parts=(beam, strip), sources=(), trucks=(rigid,)), [beam]).any()
