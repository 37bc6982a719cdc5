"""The made-up plant in store-2.sqlite: two lanes loaded by floor."""

import datetime as dt
from dataclasses import replace

from planner.model.case import Case, Lane, Part, Rate, Source, Truck, Waiver
from planner.model.plan import Layer, LoadLine, Stack, Trip
from planner.model.problems import Problem
from planner.model.result import Result, join_lanes, judge

_PALLET = {"pack_length_mm": 1200, "pack_width_mm": 1000, "pack_height_mm": 900}
_BODY = {"length_mm": 7200, "width_mm": 2450, "height_mm": 2500}
_AXLES = {"front_axle_mm": -900, "rear_axle_mm": 4800, "max_front_kg": 3000, "max_rear_kg": 7000}
NORTH = Trip(
    1,
    "Lorry",
    (LoadLine("Alpha", "Disc", 20), LoadLine("بتا", "Seat", 1)),
    route=("بتا", "Alpha"),
    stacks=(Stack(0, 0, False, "بتا", (Layer("Seat", 1),)), Stack(1200.5, 0, True, "Alpha", (Layer("Disc", 2),))),
)
SOUTH = Trip(1, "Lorry", (LoadLine("Gamma", "Axle", 2),), "B1", (), (Stack(0, 0, False, "Gamma", (Layer("Axle", 2),)),))
PLANT = Case(
    parts=(
        Part("Disc", 9, None, 5, 10, pack_size=10, min_cover_days=1, max_stack=2, orientation="crosswise", **_PALLET),
        Part("Seat", 40, 1.0, 0, 0, min_final_stock=1, stack_group="soft", **_PALLET),
        Part("Axle", 300, None, 1, 3.5, plant_holding_cost=0.5, nesting_mm=50, **_PALLET),
    ),
    sources=(
        Source("Alpha", "Disc", 0, 20, lane="North"),
        Source("بتا", "Seat", 0, 1, lane="North"),
        Source("Gamma", "Axle", 0, 2, lane="South"),
    ),
    trucks=(Truck("Lorry", 9000, None, 400, stop_cost=30, max_stops=3, **_BODY, **_AXLES),),
    days=2,
    ending="open",
    start_date=dt.date(2027, 1, 4),
    currency="EUR",
    booked=(SOUTH,),
    name="Kept plant",
    loading="floor",
    min_cover_days=1,
    lanes=(Lane("North"), Lane("South", 2, (Rate("Lorry", 650, 45, 1, 200),), ((2, 0),))),
    no_pickup=(("Alpha", 2),),
    first_trip=7,
)
SHORT = Problem("Axle runs short.", part="Axle", day=3, trip="B1")


def planned() -> Result:
    lanes = PLANT.lane_cases
    north, south = judge(lanes["North"], (NORTH,), bound=400), judge(lanes["South"], (SOUTH,), bound=651.5)
    return join_lanes(PLANT, {"North": north, "South": south}, method="heuristic", seconds=2.5)


def with_an_impossible_lane() -> Result:
    case = replace(PLANT, parts=(*PLANT.parts[:2], replace(PLANT.parts[2], daily_demand=2)))
    lanes = case.lane_cases
    north, south = judge(lanes["North"], (NORTH,), bound=400), Result("infeasible", lanes["South"], problems=(SHORT,))
    return join_lanes(case, {"North": north, "South": south}, method="heuristic", seconds=2.5)


def after_trouble() -> Result:
    """With a late trip, an accepted shortfall and a planner's answer."""
    late = replace(SOUTH, days_late=1)
    answers = (("Parts/Mass", "In which unit is Mass?", "lb"),)
    case = replace(PLANT, booked=(late,), waivers=(Waiver("Axle", 4, 0.5, ""),), answers=answers)
    return judge(case, (NORTH, late), notes=(Problem("Axle is late.", remedy="Call the haulier."),))
