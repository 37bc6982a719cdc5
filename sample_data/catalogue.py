"""The made-up parts, suppliers and trucks of the samples. Weights and volumes include packaging."""

from planner.model.case import Truck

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

MONTH_TRUCKS = (
    Truck("Van 1.2 t", 1_200, 13, 420, co2_kg=290),
    Truck("Rigid 12 t", 12_000, 48, 890, co2_kg=760),
    Truck("Trailer 24 t", 24_000, 86, 1_320, co2_kg=1_090),
    Truck("Mega trailer 22 t", 22_000, 98, 1_440, max_per_day=2, co2_kg=1_150),
)
# Name, kg, m³, units a car, pack size.
MONTH_PARTS = {
    "Alder Foundry": (
        ("Brake disc", 7.2, 0.004, 4, 40),
        ("Flywheel", 8.6, 0.005, 1, 20),
        ("Wheel hub", 3.1, 0.002, 4, 60),
    ),
    "Birch Brakes": (
        ("Brake caliper", 3.4, 0.004, 4, 48),
        ("Brake pad set", 1.5, 0.001, 2, 100),
        ("Brake hose", 0.2, 0.001, 4, 200),
    ),
    "Cedar Chassis": (
        ("Subframe", 21.0, 0.13, 1, 6),
        ("Control arm", 3.6, 0.009, 2, 40),
        ("Anti-roll bar", 4.1, 0.012, 1, 25),
    ),
    "Elm Springs": (("Coil spring", 2.5, 0.006, 4, 80), ("Shock absorber", 3.2, 0.005, 4, 50)),
    "Fir Driveline": (
        ("Drive shaft", 6.9, 0.011, 2, 30),
        ("Clutch", 5.4, 0.007, 1, 24),
        ("Gear linkage", 1.3, 0.008, 1, 30),
    ),
    "Hazel Steering": (
        ("Steering rack", 8.8, 0.03, 1, 12),
        ("Steering wheel", 1.9, 0.02, 1, 16),
        ("Steering column", 5.2, 0.025, 1, 12),
    ),
    "Holly Seating": (
        ("Seat frame", 10.5, 0.085, 2, 8),
        ("Seat foam", 1.6, 0.04, 4, 20),
        ("Headrest", 0.7, 0.007, 4, 48),
    ),
    "Juniper Plastics": (
        ("Front bumper", 4.4, 0.15, 1, 6),
        ("Rear bumper", 4.0, 0.14, 1, 6),
        ("Grille", 1.1, 0.02, 1, 20),
    ),
    "Larch Interiors": (
        ("Dashboard", 7.5, 0.19, 1, 4),
        ("Door panel", 2.3, 0.03, 4, 16),
        ("Centre console", 3.2, 0.06, 1, 8),
    ),
    "Linden Lighting": (
        ("Headlamp", 2.9, 0.03, 2, 12),
        ("Tail lamp", 1.1, 0.012, 2, 24),
        ("Fog lamp", 0.4, 0.002, 2, 60),
    ),
    "Maple Glass": (
        ("Windscreen", 12.5, 0.04, 1, 20),
        ("Door glass", 2.8, 0.006, 4, 60),
        ("Rear window", 6.4, 0.025, 1, 20),
    ),
    "Oak Pressings": (("Bonnet", 11.0, 0.12, 1, 8), ("Front wing", 2.7, 0.04, 2, 16), ("Crash beam", 5.6, 0.02, 2, 24)),
    "Pine Cooling": (
        ("Radiator", 4.6, 0.03, 1, 14),
        ("Cooling fan", 2.4, 0.025, 1, 16),
        ("Heater unit", 6.1, 0.08, 1, 6),
    ),
    "Poplar Wiring": (
        ("Main harness", 13.0, 0.04, 1, 8),
        ("Door harness", 0.6, 0.003, 4, 60),
        ("Fuse box", 0.9, 0.003, 1, 40),
    ),
    "Rowan Electrics": (
        ("Alternator", 5.5, 0.007, 1, 36),
        ("Starter motor", 3.3, 0.004, 1, 48),
        ("Battery", 16.0, 0.011, 1, 40),
    ),
    "Spruce Exhausts": (("Silencer", 7.8, 0.07, 1, 10), ("Catalytic converter", 4.3, 0.018, 1, 20)),
    "Willow Wheels": (("Alloy wheel", 9.2, 0.04, 4, 24), ("Wheel bolt", 0.06, 0.0001, 20, 1000)),
    "Yew Mouldings": (("Fuel tank", 7.4, 0.12, 1, 6), ("Door mirror", 1.2, 0.009, 2, 24)),
}
