"""The made-up parts, suppliers and trucks of the samples. Weights and volumes include packaging."""

from dataclasses import replace
from typing import NamedTuple

from planner.model.bodies import BODIES
from planner.model.case import Orientation, Truck

# About 900 km a trip.
WEEK_TRUCKS = (
    Truck("Light 3.5 t", 3_500, 22, 215, co2_kg=340),
    Truck("Rigid 10 t", 10_000, 46, 400, co2_kg=590),
    Truck("Trailer 22 t", 22_000, 84, 660, co2_kg=860),
)
# Name, kg, m³, holding cost, pack size, and each supplier's daily production.
WEEK_PARTS = (
    ("Brake disc", 6.8, 0.004, 0.012, 20, {"Toos Foundry": 520, "Kashaf Castings": 280}),
    ("Front axle", 38.0, 0.09, 0.16, 4, {"Binalud Axles": 200}),
    ("Coil spring", 2.6, 0.006, 0.005, 40, {"Binalud Axles": 800}),
    ("Flywheel", 8.4, 0.005, 0.02, 10, {"Kashaf Castings": 200}),
    ("Seat frame", 9.5, 0.085, 0.04, 5, {"Golbahar Seating": 400}),
    ("Headrest", 0.7, 0.008, 0.004, 20, {"Golbahar Seating": 800}),
    ("Front bumper", 4.2, 0.14, 0.05, 4, {"Chenaran Plastics": 200}),
    ("Fuel tank", 7.0, 0.11, 0.05, 4, {"Chenaran Plastics": 120, "Torqabeh Cooling": 80}),
    ("Radiator", 4.8, 0.03, 0.05, 10, {"Torqabeh Cooling": 200}),
    ("Wiring harness", 11.0, 0.035, 0.14, 5, {"Shandiz Wiring": 200}),
)

MONTH_TRUCKS = tuple(
    replace(BODIES[name], cost=cost, stop_cost=stop_cost, max_stops=4, max_per_day=most, co2_kg=co2)
    for name, cost, stop_cost, most, co2 in (
        ("7.5 t truck", 620, 35, None, 480),
        ("12 t truck", 790, 40, None, 640),
        ("Trailer", 1_320, 60, None, 1_090),
        ("Mega trailer", 1_440, 60, 2, 1_150),
    )
)
MONTH_SUPPLIERS = (
    "Alder Foundry",
    "Cedar Chassis",
    "Holly Seating",
    "Juniper Plastics",
    "Oak Pressings",
    "Pine Cooling",
)
# Name, lead time, suppliers, and the price of each truck that runs there.
PLANT_LANES = (
    (
        "Home valley",
        0,
        ("Holly Seating", "Juniper Plastics", "Larch Interiors"),
        {"12 t truck": 260, "Mega trailer": 430},
    ),
    (
        "North",
        1,
        ("Alder Foundry", "Birch Brakes", "Elm Springs", "Cedar Chassis"),
        {"12 t truck": 560, "Trailer": 890},
    ),
    ("Coast", 1, ("Maple Glass", "Oak Pressings", "Yew Mouldings"), {"Trailer": 1_020, "Mega trailer": 1_090}),
    (
        "East",
        2,
        ("Fir Driveline", "Hazel Steering", "Willow Wheels", "Spruce Exhausts"),
        {"12 t truck": 980, "Trailer": 1_560, "Mega trailer": 1_680},
    ),
    (
        "South",
        3,
        ("Linden Lighting", "Pine Cooling", "Poplar Wiring", "Rowan Electrics"),
        {"7.5 t truck": 1_150, "12 t truck": 1_390, "Trailer": 2_250},
    ),
)


class Pack(NamedTuple):
    name: str
    size_mm: tuple[int, int, int]
    most_kg: float
    max_stack: int
    nesting_mm: float = 0.0
    orientation: Orientation | None = None


EURO_PALLET = Pack("Euro pallet", (1_200, 800, 850), 400, 3)
INDUSTRIAL_PALLET = Pack("Industrial pallet", (1_200, 1_000, 975), 500, 3)
WIRE_CAGE = Pack("Wire cage", (1_240, 835, 970), 900, 4, nesting_mm=30)
RACK = Pack("Rack", (1_600, 1_200, 1_350), 700, 2, nesting_mm=50)
LONG_RACK = Pack("Long rack", (2_400, 1_200, 1_450), 700, 2, nesting_mm=50, orientation="crosswise")

# Name, kg, m³, units a car.
CAR_PARTS = {
    "Alder Foundry": (
        ("Brake disc", 7.2, 0.004, 4),
        ("Flywheel", 8.6, 0.005, 1),
        ("Wheel hub", 3.1, 0.002, 4),
    ),
    "Birch Brakes": (
        ("Brake caliper", 3.4, 0.004, 4),
        ("Brake pad set", 1.5, 0.001, 2),
        ("Brake hose", 0.2, 0.001, 4),
    ),
    "Cedar Chassis": (
        ("Subframe", 21.0, 0.13, 1),
        ("Control arm", 3.6, 0.009, 2),
        ("Anti-roll bar", 4.1, 0.012, 1),
    ),
    "Elm Springs": (("Coil spring", 2.5, 0.006, 4), ("Shock absorber", 3.2, 0.005, 4)),
    "Fir Driveline": (
        ("Drive shaft", 6.9, 0.011, 2),
        ("Clutch", 5.4, 0.007, 1),
        ("Gear linkage", 1.3, 0.008, 1),
    ),
    "Hazel Steering": (
        ("Steering rack", 8.8, 0.03, 1),
        ("Steering wheel", 1.9, 0.02, 1),
        ("Steering column", 5.2, 0.025, 1),
    ),
    "Holly Seating": (
        ("Seat frame", 10.5, 0.085, 2),
        ("Seat foam", 1.6, 0.04, 4),
        ("Headrest", 0.7, 0.007, 4),
    ),
    "Juniper Plastics": (
        ("Front bumper", 4.4, 0.15, 1),
        ("Rear bumper", 4.0, 0.14, 1),
        ("Grille", 1.1, 0.02, 1),
    ),
    "Larch Interiors": (
        ("Dashboard", 7.5, 0.19, 1),
        ("Door panel", 2.3, 0.03, 4),
        ("Centre console", 3.2, 0.06, 1),
    ),
    "Linden Lighting": (
        ("Headlamp", 2.9, 0.03, 2),
        ("Tail lamp", 1.1, 0.012, 2),
        ("Fog lamp", 0.4, 0.002, 2),
    ),
    "Maple Glass": (
        ("Windscreen", 12.5, 0.04, 1),
        ("Door glass", 2.8, 0.006, 4),
        ("Rear window", 6.4, 0.025, 1),
    ),
    "Oak Pressings": (("Bonnet", 11.0, 0.12, 1), ("Front wing", 2.7, 0.04, 2), ("Crash beam", 5.6, 0.02, 2)),
    "Pine Cooling": (
        ("Radiator", 4.6, 0.03, 1),
        ("Cooling fan", 2.4, 0.025, 1),
        ("Heater unit", 6.1, 0.08, 1),
    ),
    "Poplar Wiring": (
        ("Main harness", 13.0, 0.04, 1),
        ("Door harness", 0.6, 0.003, 4),
        ("Fuse box", 0.9, 0.003, 1),
    ),
    "Rowan Electrics": (
        ("Alternator", 5.5, 0.007, 1),
        ("Starter motor", 3.3, 0.004, 1),
        ("Battery", 16.0, 0.011, 1),
    ),
    "Spruce Exhausts": (("Silencer", 7.8, 0.07, 1), ("Catalytic converter", 4.3, 0.018, 1)),
    "Willow Wheels": (("Alloy wheel", 9.2, 0.04, 4), ("Wheel bolt", 0.06, 0.0001, 20)),
    "Yew Mouldings": (("Fuel tank", 7.4, 0.12, 1), ("Door mirror", 1.2, 0.009, 2)),
}

# The places are points on a real map, but no such firm or address exists there.
PLANT_NAME, PLANT_AT = "Car plant", (50.05, 10.25)
SUPPLIERS_AT = {
    "Holly Seating": (50.32, 10.22),
    "Juniper Plastics": (50.24, 10.62),
    "Larch Interiors": (49.84, 9.86),
    "Alder Foundry": (52.86, 9.58),
    "Birch Brakes": (53.12, 9.36),
    "Elm Springs": (53.22, 10.38),
    "Cedar Chassis": (52.66, 10.12),
    "Maple Glass": (51.52, 3.92),
    "Oak Pressings": (51.18, 3.28),
    "Yew Mouldings": (51.56, 4.52),
    "Fir Driveline": (50.04, 20.94),
    "Hazel Steering": (50.28, 21.44),
    "Willow Wheels": (49.72, 21.72),
    "Spruce Exhausts": (49.64, 20.72),
    "Linden Lighting": (41.72, 1.84),
    "Pine Cooling": (41.30, 1.26),
    "Poplar Wiring": (41.92, 2.26),
    "Rowan Electrics": (41.58, 1.60),
}
HOURS = ("Mon to Fri, 6:00 to 14:00", "Mon to Fri, 7:00 to 16:00", "Mon to Fri, 8:00 to 17:00")
FIXED_SHARE = 0.3  # of a price in PLANT_LANES, or more on a short lane. The rest is paid by the kilometre
GROUPAGE = Truck("Groupage", 5_000, None, 45, extra_days=1, kg_per_m3=250, kg_per_ldm=1_500, step_kg=100)
GROUPAGE_BANDS = {0: 16.0, 500: 12.0, 1_000: 9.0, 2_500: 7.0}  # from kg: the price of 100 kg
GROUPAGE_FACTORS = {"East": 1.75, "South": 2.5}  # these lanes' suppliers have tariffs of their own
EXPRESS_VAN = Truck(
    "Express van",
    1_000,
    None,
    180,
    max_stops=2,
    length_mm=4_300,
    width_mm=1_780,
    height_mm=1_900,
    km_cost=1.1,
    extra_days=-1,
)
