from dataclasses import replace

from planner.model.case import Case
from planner.model.plan import Layer, Stack
from planner.model.replay import replay
from planner.model.result import Progress
from planner.runs.side_by_side.best_so_far import BestSoFar
from tests.cases import source, trip
from tests.floor_cases import pallet, trailer


def test_the_plan_of_a_stopped_search_has_no_heavy_pack_on_a_light_one():
    needed = {"plant_stock": 0.0, "demand_by_day": (0.0, 1.0)}
    parts = pallet("Duct", weight_kg=35.0, **needed), pallet("Gear", weight_kg=850.0, **needed)
    sources = tuple(source("A", part.name, daily_production=0.0, stock=1.0) for part in parts)
    case = Case(parts, sources, (trailer(),), 1, ending="open", loading="floor")
    stack = Stack(0, 0, False, "A", (Layer("Duct", 1), Layer("Gear", 1)))
    reported = (replace(trip(1, "Trailer", ("A", "Duct", 1), ("A", "Gear", 1)), stacks=(stack,)),)
    best = BestSoFar(case)
    best.record(Progress(1.0, replay(case, reported).cost, 0.0, reported))
    best.settle()
    assert all(stack.packs[0].part == "Gear" or len(stack.packs) == 1 for stack in best.plan.trips[0].stacks)
