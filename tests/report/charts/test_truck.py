from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import pytest

from planner.model.result import judge
from planner.report.charts.palette import GOODS, told_apart
from planner.report.charts.truck.advice import advice
from planner.report.charts.truck.gauges import gauges
from planner.report.charts.truck.slanted import at_a_slant
from planner.report.charts.truck.solid import truck_in_3d
from planner.report.charts.truck.stowage import stowage_of
from planner.report.charts.truck.views import from_above, from_side, thumbnail
from planner.solver.floor.plans import with_floor_plans
from tests.cases import source, tiny_case, tiny_plan, trip
from tests.floor_cases import floor_case, floor_plan, pallet

STOWAGE = stowage_of(floor_case(), floor_plan()[0])


def loaded(goods, packs, truck="Trailer"):
    case = floor_case(parts=(goods,), sources=(source("Alpha", goods.name, stock=float(packs)),))
    return stowage_of(case, with_floor_plans(case, (trip(1, truck, ("Alpha", goods.name, packs)),))[0])


def outlines(svg):
    """Each stack's boxes by its number, as left, top, width and height."""
    return {
        int(group.get("data-stack")): [
            [float(box.get(side)) for side in ("x", "y", "width", "height")]
            for box in group.iterfind("{*}rect[@data-outline]")
        ]
        for group in ElementTree.fromstring(svg).iterfind(".//{*}g[@data-stack]")
    }


def test_every_view_draws_each_stack_in_its_place_to_one_scale():
    above, side = outlines(from_above(STOWAGE)), outlines(from_side(STOWAGE))
    upright = outlines(from_above(STOWAGE, upright=True))
    scale = above[1][0][2] / STOWAGE.stacks[0].block.along
    for number, _, block in STOWAGE.stacks:
        x, y, along, across, height = (scale * size for size in block[1:6])
        assert above[number] == [pytest.approx([x, y, along, across], abs=0.3)]
        assert upright[number] == [pytest.approx([-y - across, x, across, along], abs=0.3)]
        assert len(side[number]) == block.packs
        assert side[number][-1][:3] == pytest.approx([x, -height, along], abs=0.3)
    assert len(truck_in_3d(STOWAGE).data[3].x) == 8 * (40 + 18)


def test_at_a_slant_a_stack_is_drawn_after_those_that_it_hides():
    order = list(outlines(at_a_slant(STOWAGE)))
    blocks = [STOWAGE.stacks[number - 1].block for number in order]
    assert len(blocks) == len(STOWAGE.stacks)
    assert not any(later.x <= one.x and later.y <= one.y for one, later in combinations(blocks, 2))


def test_nested_packs_end_at_their_stacks_height():
    stowage = loaded(pallet(nesting_mm=100.0, max_stack=3), 3)
    assert [slab.top for slab in stowage.slabs(stowage.trip.stacks[0])] == [950, 1800, 2650]


def texts(stowage):
    return [one.text.format(*one.values) for one in advice(stowage)]


def test_every_stack_that_can_slide_is_marked_in_every_view():
    tight = loaded(pallet(max_stack=1), 6)
    assert texts(tight) == [] and "data-secure" not in from_above(tight)
    last_row = max(stack.x_mm for stack in tight.trip.stacks)
    moved = tuple(one._replace(x_mm=one.x_mm + 4000 * (one.x_mm == last_row)) for one in tight.trip.stacks)
    loose = replace(tight, trip=replace(tight.trip, stacks=moved))
    assert texts(loose) == ["Stacks 5–6 can slide up to 4,000 mm forward. Block or strap them at the red lines."]
    assert [view(loose).count("data-secure") for view in (from_above, from_side, at_a_slant)] == [2, 2, 2]
    assert len(truck_in_3d(loose).data) == len(truck_in_3d(tight).data) + 1


def test_a_load_on_one_side_gets_a_warning_and_stays_valid():
    centred = loaded(pallet(), 1)
    assert texts(centred) == []
    aside = replace(centred.trip, stacks=(centred.trip.stacks[0]._replace(y_mm=0),))
    assert texts(replace(centred, trip=aside))[0].startswith("100 % of the weight is on the right side.")
    result = judge(centred.case, (aside,))
    assert list(gauges(result, 0))[-1] == ("Side balance", 1.0, "left 0 %, right 100 %", True)
    assert not any(problem.trip for problem in result.problems)


def test_thousands_of_small_boxes_are_drawn_stack_by_stack():
    boxes = loaded(pallet("Box", (400, 300, 200), weight_kg=2.0, max_stack=10), 1500)
    assert {len(stack) for stack in outlines(from_side(boxes)).values()} == {1}


def test_a_trip_without_a_floor_plan_is_an_empty_truck_and_one_by_volume_has_no_floor():
    empty = replace(STOWAGE, trip=replace(STOWAGE.trip, stacks=()))
    assert [outlines(view(empty)) for view in (from_above, from_side, thumbnail)] == [{}] * 3
    assert len(truck_in_3d(empty).data) == 3
    assert stowage_of(tiny_case(), tiny_plan()[0]) is None


def test_gauges_hold_each_figure_against_its_limit():
    case = floor_case()
    found = {gauge.name: gauge for gauge in gauges(judge(case, floor_plan()), 0)}
    assert list(found) == ["Floor area", "Weight", "Kingpin, at stop 1", "Rear axle", "Side balance"]
    front, rear = STOWAGE.axle_loads[-1]
    assert front + rear == pytest.approx(17_400) and f"Kingpin {front:,.0f} kg" in from_side(STOWAGE)
    assert found["Weight"][1:] == (17_400 / 24_000, "17,400 of 24,000 kg", False)
    weak = replace(case, trucks=(replace(case.trucks[0], max_front_kg=1000.0),))
    assert [gauge.name for gauge in gauges(judge(weak, floor_plan()), 0) if gauge.is_over] == ["Kingpin, at stop 1"]


def test_goods_on_one_truck_differ_in_colour():
    colours = told_apart("aba", {"a": GOODS[3], "b": GOODS[3]})
    assert colours["a"] == GOODS[3] != colours["b"]
