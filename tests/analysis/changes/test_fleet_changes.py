from dataclasses import replace

import pytest

from planner.analysis.case_diff import describe_changes
from planner.analysis.changes.fleet_changes import with_holding_costs, with_new_truck, with_trucks
from planner.analysis.known_plans import replayed_in
from planner.analysis.what_if import within_plant
from planner.model.case import Band
from planner.model.result import judge
from tests.cases import truck
from tests.floor_cases import floor_case, floor_plan, plant_case, trailer

PLANT = plant_case()


def figures(case, name):
    return {lane: [getattr(truck, name) for truck in own.trucks] for lane, own in case.lane_cases.items()}


def dearer(truck):
    return replace(truck, cost=truck.cost * 1.5) if truck.name == "Trailer" else truck


def test_no_change_gives_the_same_case():
    assert with_trucks(PLANT, lambda truck: truck) == with_trucks(PLANT, lambda truck: truck, "South") == PLANT


def test_a_price_changes_at_each_lanes_rate_or_on_one_lane_alone():
    everywhere, north = with_trucks(PLANT, dearer), with_trucks(PLANT, dearer, "North")
    assert figures(everywhere, "cost") == {"North": [1290, 590], "South": [1800]}
    assert describe_changes(PLANT, everywhere) == ["Trailer: cost +50 %"]
    assert north.lane_cases["South"] == PLANT.lane_cases["South"]
    assert describe_changes(PLANT, north) == ["Trailer: cost from 860 to 1,290 (+50 %), on Lane North"]


def test_one_lane_can_lose_a_limit_that_the_others_keep():
    limited = with_trucks(PLANT, lambda truck: replace(truck, max_per_day=2))
    freed = with_trucks(limited, lambda truck: replace(truck, max_per_day=None), "South")
    assert figures(freed, "max_per_day") == {"North": [2, 2], "South": [None]}


@pytest.mark.parametrize(("lane", "counts"), [(None, [3, 2]), ("South", [2, 2]), ("North", [3, 1])])
def test_a_new_type_runs_on_one_lane_or_on_all(lane, counts):
    assert [len(own.trucks) for own in with_new_truck(PLANT, trailer("Mega"), lane).lane_cases.values()] == counts


def test_a_changed_lane_goes_back_into_its_plant():
    changed = with_holding_costs(with_trucks(PLANT.only(["North"]), dearer, "North"), 2)
    assert within_plant(PLANT, changed) == with_holding_costs(with_trucks(PLANT, dearer, "North"), 2, "North")


def test_a_lane_that_was_left_out_keeps_its_tariff():
    supplier = PLANT.lane_cases["South"].suppliers[0]
    groupage = truck("Groupage")
    plant = replace(PLANT, trucks=(*PLANT.trucks, groupage), tariffs=(Band("Groupage", 0.0, 50.0, supplier=supplier),))
    assert within_plant(plant, plant.only(["North"])) == plant


def test_another_body_gets_new_floor_plans_and_fewer_stops_break_the_plan():
    base = judge(floor_case(), floor_plan())
    narrow = with_trucks(floor_case(), lambda truck: replace(truck, width_mm=2100, length_mm=16000))
    assert judge(narrow, base.trips).problems and not replayed_in(narrow, base).problems
    direct = with_trucks(floor_case(), lambda truck: replace(truck, max_stops=1, stop_cost=50.0))
    assert "allows 1" in replayed_in(direct, base).problems[0].message
    assert describe_changes(floor_case(), direct)[:2] == [
        "Trailer: stop cost from 40 to 50",
        "Trailer: max stops from 3 to 1",
    ]
