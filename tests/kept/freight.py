"""The made-up case and plan that the files of format 3 hold."""

from planner.model.case import Band, Case, Part, Source, Truck
from planner.model.geography import Distance, Place
from planner.model.plan import LoadLine, Trip
from planner.model.result import judge

DISCS, PADS = LoadLine("Alpha", "Disc", 10), LoadLine("بتا", "Pad", 10)
CASE = Case(
    parts=(
        Part("Disc", 10, 0.1, 10, 10, holding_cost=0.5, pack_length_mm=600, pack_width_mm=400, max_on_top_kg=50),
        Part("Pad", 10, 0.1, 5, 15, holding_cost=0.5, pack_length_mm=400, pack_width_mm=300, max_stack=1),
    ),
    sources=(Source("Alpha", "Disc", None, 0, on_call=True), Source("بتا", "Pad", 5, 20)),
    trucks=(
        Truck("Lorry", 5000, 40, 100, stop_cost=20, km_cost=2, round_trip=True),
        Truck("Groupage", 2000, None, 40, extra_days=1, kg_per_m3=250, kg_per_ldm=1500, step_kg=100),
        Truck("Van", 800, 8, 400, extra_days=-1),
    ),
    days=3,
    ending="open",
    places=(Place("Alpha", 48, 9, "1 Mill Road", "0100 200", "7 to 15"), Place("بتا"), Place("Works", 48.7, -9.2)),
    distances=(Distance("Alpha", "بتا", 10), Distance("Alpha", "Works", 105), Distance("Works", "بتا", 100)),
    tariffs=(Band("Groupage", 0, 5, 30), Band("Groupage", 500, 0, 20), Band("Groupage", 0, 70, 0, "بتا")),
    plant="Works",
    detour_factor=1.25,
    max_pickups=2,
    name="Kept freight",
)
PLAN = (
    Trip(1, "Lorry", (DISCS, PADS), "1", route=("بتا", "Alpha")),
    Trip(1, "Groupage", (DISCS,), "2"),
    Trip(3, "Van", (DISCS,), "3"),
)
COST = 550 + 160 + 400 + 26.25


def planned():
    return judge(CASE, PLAN, bound=500, method="heuristic")
