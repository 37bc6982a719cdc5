from dataclasses import replace

from planner.model.case import Waiver
from planner.model.lane_changes import with_lane_cases
from planner.model.problems import Problem
from tests.floor_cases import plant_case, plant_plan


def test_a_plant_splits_into_the_cases_that_were_put_into_it():
    plant = plant_case(booked=plant_plan(), calendar=((1, 3), (2, 0)))
    north = plant.lane_cases["North"]
    changed = replace(
        north,
        parts=(replace(north.parts[0], demand_by_day=(1.0, 2.0, 3.0, 4.0, 5.0)), north.parts[1]),
        sources=(north.sources[0], replace(north.sources[1], capacity=70.0)),
        trucks=(north.trucks[0], replace(north.trucks[1], max_per_day=4)),
        calendar=((2, 1), (3, 5)),
        booked=north.booked[1:],
        waivers=(Waiver("Euro", 2, 1.0),),
        repairs=(Problem("Mended."),),
    )
    joined = with_lane_cases(plant, {"North": changed})
    assert joined.lane_cases == plant.lane_cases | {"North": changed}
    assert joined.parts[0].demand_by_day[-1] == 20.0
    assert joined.repairs == (Problem("Lane North: Mended.", lane="North"),)
    assert with_lane_cases(plant, plant.lane_cases) == plant


def test_more_pick_ups_on_one_lane_raise_the_setting_of_the_plant():
    case = plant_case(max_pickups=1)
    assert with_lane_cases(case, {"South": replace(case.lane_cases["South"], max_pickups=2)}).max_pickups == 2
