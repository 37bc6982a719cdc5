"""Small made-up cases with floor plans, stops and lanes."""

from dataclasses import replace

from planner.model.case import Case, Lane, Rate
from planner.model.plan import numbered
from planner.solver.floor.plans import with_floor_plans
from tests.cases import part, source, trip, truck


def pallet(name="Euro", size=(1200, 800, 950), **changes):
    """A part whose unit is one pack of 300 kg, two high at most."""
    sizes = dict(zip(("pack_length_mm", "pack_width_mm", "pack_height_mm"), size, strict=True))
    return part(name, **{"weight_kg": 300.0, "volume_m3": None, "max_stack": 2, **sizes, **changes})


def trailer(name="Trailer", inside=(13620, 2480, 2700), axles=(1600, 9300, 9500, 19000), **changes):
    sizes = dict(zip(("length_mm", "width_mm", "height_mm"), inside, strict=True))
    limits = dict(zip(("front_axle_mm", "rear_axle_mm", "max_front_kg", "max_rear_kg"), axles or (), strict=False))
    return truck(name, **{"max_weight_kg": 24000.0, "max_volume_m3": None, "cost": 860.0, **sizes, **limits, **changes})


def floor_case(**changes):
    """Euro pallets from Alpha and cages from Beta, on a trailer or a rigid truck, for four days, with priced stops."""
    case = Case(
        parts=(
            pallet(daily_demand=20.0, plant_stock=40.0, plant_holding_cost=0.5),
            pallet("Cage", (1240, 835, 970), max_stack=3, daily_demand=9.0, plant_stock=18.0, plant_holding_cost=1.0),
        ),
        sources=(
            source("Alpha", "Euro", daily_production=20.0, stock=40.0),
            source("Beta", "Cage", daily_production=9.0, stock=18.0),
        ),
        trucks=(
            trailer(stop_cost=40.0, max_stops=3),
            trailer(
                "Rigid",
                (8200, 2460, 2600),
                (-900, 5200, 3600, 10500),
                max_weight_kg=12000.0,
                cost=590.0,
                stop_cost=30.0,
            ),
        ),
        days=4,
        loading="floor",
        name="Floor",
    )
    return replace(case, **changes)


def floor_plan(case=None):
    """A valid plan for `floor_case()`: two days' goods on a trailer, on days 1 and 3."""
    trips = tuple(trip(day, "Trailer", ("Alpha", "Euro", 40), ("Beta", "Cage", 18)) for day in (1, 3))
    return numbered(with_floor_plans(case or floor_case(), trips))


def plant_case(**changes):
    """`floor_case()` as the lane North, and a lane South that is a day further and has only dearer trailers."""
    north = floor_case()
    case = replace(
        north,
        parts=(*north.parts, pallet("Rack", (1600, 1200, 930), daily_demand=12.0, plant_stock=36.0)),
        sources=(
            *(replace(one, lane="North") for one in north.sources),
            source("Gamma", "Rack", daily_production=12.0, stock=24.0, lane="South"),
        ),
        lanes=(Lane("North"), Lane("South", 2, (Rate("Trailer", cost=1200.0),))),
        name="Plant",
    )
    return replace(case, **changes)


def plant_plan(case=None):
    """A valid plan for `plant_case()`."""
    south = tuple(trip(day, "Trailer", ("Gamma", "Rack", 24)) for day in (1, 3))
    trips = sorted((replace(one, label=None) for one in floor_plan() + south), key=lambda one: one.day)
    return numbered(with_floor_plans(case or plant_case(), tuple(trips)))
