"""Made-up cases around a planted plan, with floors, axles, stops and every freight rule.

The loads are drawn first, without the product's placer. Trucks, parts and stocks are then fitted tightly around them,
so that a proof which cuts off a valid load shows as a false bound or a false `infeasible`.
"""

import itertools
import random
from collections import Counter
from dataclasses import replace

import numpy as np

from planner.model.case import Band, Case, Part, Source, Truck
from planner.model.geography import Distance
from planner.model.plan import Layer, LoadLine, Stack, Trip
from planner.model.replay import replay
from planner.model.rules.floor import axle_loads, blocks_of, stack_height
from planner.model.rules.part_loads import load_measures

FOOTPRINTS = [(1200, 800), (1200, 1000), (1600, 1200), (800, 600), (1140, 1140), (2400, 735.5), (4100, 300)]
DEAR = 999_999_999.0
HUGE = Truck("Huge", 1e6, None, DEAR, length_mm=20_000, width_mm=4000, height_mm=4000)


def planted_loads_case(seed):
    """Returns a case and a valid plan for it. Odd seeds use the freight rules."""
    rng, freight = random.Random(f"planted loads {seed}"), seed % 2 == 1
    case = _bare_case(rng, seed)
    trucks, plan = [], []
    for number in range(rng.choice([1, 1, 2, 3])):
        extra_days = min(rng.choice([0, 0, 0, -1, -2, 1, 2]) * freight, case.days - 1)
        truck = Truck(f"T{number}", 1.0, None, float(rng.randint(100, 900)), extra_days=extra_days)
        if freight and rng.random() < 0.35:
            case, truck, loaded = _consignment(rng, case, truck)
        else:
            loaded = (_floor_load if case.by_floor else _volume_load)(rng, case, truck.name)
        days = range(1, case.days + 1 - max(0, extra_days))
        plan += [replace(loaded, day=day) for day in days for _ in range(rng.choice([0, 1, 1, 1, 2]) or day == 1)]
        trucks.append((truck, loaded))
    case = _with_pack_limits(rng, case, [loaded for _, loaded in trucks], freight)
    case = replace(case, trucks=tuple(_fitted(rng, case, truck, loaded) for truck, loaded in trucks))
    case = _with_prices(rng, case, freight)
    plan = tuple(sorted(plan, key=lambda one: one.day))
    case = _with_limits(rng, _with_stocks(rng, case, plan, freight), plan, freight)
    if rng.random() < 0.3:
        case = with_unused_part(case, rng)
    return (with_dear_truck(case) if rng.random() < 0.15 else case), plan


def with_unused_part(case, rng):
    """Returns the case with a part that nobody needs and its supplier does not have."""
    length, width = rng.choice([*FOOTPRINTS, (6000, 100), (30_000, 50)])
    sizes = {"pack_length_mm": length, "pack_width_mm": width, "pack_height_mm": rng.choice([20, 900, 9000])}
    weight = rng.choice([0.001, 20.0, 1e6])
    unused = Part("Unused", weight, rng.choice([1e-6, 500.0]), 0.0, 0.0, holding_cost=rng.choice([0.0, 1e6]), **sizes)
    return replace(
        case, parts=(*case.parts, unused), sources=(*case.sources, Source(case.suppliers[0], "Unused", 0.0, 0.0))
    )


def with_dear_truck(case):
    """Returns the case with a truck that takes everything, at a price that no sensible plan pays."""
    return replace(case, trucks=(*case.trucks, HUGE))


def _bare_case(rng, seed):
    footprints, parts, sources = rng.sample(FOOTPRINTS, rng.randint(1, 3)), [], []
    suppliers = [f"S{number}" for number in range(rng.choice([1, 2, 3, 4]))]
    for number in range(rng.randint(1, 5)):
        (length, width), height, pack = rng.choice(footprints), rng.choice([150, 450, 930, 1000]), rng.choice([1, 1, 4])
        part = Part(
            f"P{number}",
            round(10 ** rng.uniform(1, 3.5)) / pack,
            round(length * width * height / 1e9 / pack, 4),
            0.0,
            0.0,
            holding_cost=rng.choice([0.0, 0.0, 0.2]),
            plant_holding_cost=rng.choice([0.0, 0.5, 30.0]),
            pack_size=pack,
            pack_length_mm=length,
            pack_width_mm=width,
            pack_height_mm=height,
            stack_group=rng.choice(["", "", "", "B"]),
            nesting_mm=height * rng.choice([0, 0, 0.05, 0.3, 0.8]),
        )
        parts.append(part)
        owners = rng.sample(suppliers, min(len(suppliers), rng.choice([1, 1, 1, 2])))
        sources += [Source(supplier, part.name, 0.0, 0.0) for supplier in owners]
    return Case(
        tuple(parts),
        tuple(sources),
        (),
        days=rng.randint(1, 3),
        lead_time=rng.choice([0, 1, 1, 2]),
        ending=rng.choice(["cycle", "open"]),
        loading=rng.choice(["floor", "floor", "volume"]),
        name=f"Planted loads {seed}",
    )


def _parts_of(case, supplier):
    return [case.parts[case.part_index[one.part]] for one in case.sources if one.supplier == supplier]


def _volume_load(rng, case, truck, most_stops=4):
    route = rng.sample(case.suppliers, rng.randint(1, min(most_stops, len(case.suppliers))))
    lines = [
        LoadLine(name, part.name, part.pack_size * rng.randint(1, 9))
        for name in route
        for part in _parts_of(case, name)
    ]
    return Trip(1, truck, tuple(lines), route=tuple(route))


def _floor_load(rng, case, truck):
    """Pushes random stacks in from the door, stop by stop, each as far forward as any place allows."""
    route = rng.sample(case.suppliers, rng.randint(1, len(case.suppliers)))
    width, height, boxes, stacks, units = rng.choice([1650, 2450]), rng.choice([900, 2300, 2700]), [], [], Counter()
    for supplier in route:
        for _ in range(rng.choice([1, 1, 2, 4, 8])):
            layers = _layers(rng, _parts_of(case, supplier), height)
            length, breadth, _ = layers[0][0].pack_mm
            turned = length <= width and rng.random() < 0.5
            along, across = (breadth, length) if turned else (length, breadth)
            edges = [y for y in {0, width - across, *(box[2] for box in boxes)} if y + across <= width]
            x, y = min(
                (max((end for end, low, high in boxes if low < y + across and y < high), default=0), y) for y in edges
            )
            boxes.append((x + along, y, y + across))
            stacks.append(Stack(x, y, turned, supplier, tuple(Layer(part.name, count) for part, count in layers)))
            for part, count in layers:
                units[supplier, part.name] += count * part.pack_size
    load = tuple(LoadLine(*source, quantity) for source, quantity in units.items())
    return Trip(1, truck, load, route=tuple(route), stacks=tuple(stacks))


def _layers(rng, parts, height):
    bottom = rng.choice(parts)
    family = [one for one in parts if (one.pack_mm[:2], one.stack_group) == (bottom.pack_mm[:2], bottom.stack_group)]
    layers = [(bottom, 1)]
    for part in rng.choices(family, k=rng.choice([0, 2, 6])):
        if stack_height([*layers, (part, 1)]) <= height:
            layers.append((part, 1))
    return layers


def _consignment(rng, case, truck):
    loaded = _volume_load(rng, case, truck.name, most_stops=1)
    supplier, rate = rng.choice(["", loaded.route[0]]), rng.uniform(1, 30)
    bands = [
        Band(truck.name, from_kg, rng.choice([0.0, 40.0]), round(rate * rng.uniform(0.3, 1.2), 2), supplier)
        for from_kg in sorted(rng.sample([0.0, 100.0, 500.0, 2500.0, 10_000.0], rng.randint(1, 3)))
    ]
    factors = {"kg_per_m3": rng.choice([0, 250.0]), "kg_per_ldm": rng.choice([0, 1650.0])}
    truck = replace(truck, cost=rng.choice([0.0, 60.0]), step_kg=rng.choice([None, 100.0]), **factors)
    return replace(case, tariffs=(*case.tariffs, *bands)), truck, loaded


def _with_pack_limits(rng, case, loads, freight):
    """Some parts allow just the stacks and stances that the loads have."""
    parts = []
    for part in case.parts:
        own = [stack for one in loads for stack in one.stacks if part.name in dict(stack.packs)]
        on_top = [
            sum(case.parts[case.part_index[name]].pack_weight_kg for name, _ in stack.packs[level + 1 :])
            for stack in own
            for level, layer in enumerate(stack.packs)
            if layer.part == part.name
        ]
        ways = {"crosswise" if stack.turned else "lengthwise" for stack in own}
        limits = {
            "max_stack": max((len(stack.packs) for stack in own), default=1),
            "orientation": ways.pop() if len(ways) == 1 else None,
            "max_on_top_kg": max(on_top, default=0.0) if freight else None,
        }
        parts.append(replace(part, **{name: limit for name, limit in limits.items() if rng.random() < 0.4}))
    return replace(case, parts=tuple(parts))


def _fitted(rng, case, truck, loaded):
    """Returns the smallest truck that takes this load, or one with some more payload."""
    measures = load_measures(case, loaded)
    truck = replace(truck, max_weight_kg=measures.chargeable_kg(truck) + rng.choice([0, 0, 5000]))
    if case.is_part_load(truck.name):
        return truck
    truck = replace(truck, stop_cost=rng.choice([0.0, 35.0, 700.0]), max_stops=rng.choice([None, loaded.stops]))
    if not case.by_floor:
        return replace(truck, max_volume_m3=measures.m3 + rng.choice([0, 20]))
    blocks = blocks_of(case, loaded)
    length, width, height = np.max(
        [(one.x + one.along, one.y + one.across, one.height) for one in blocks], axis=0
    ).tolist()
    truck = replace(truck, length_mm=length, width_mm=width, height_mm=height)
    if rng.random() < 0.4:
        return truck
    front, rear = length * rng.choice([-0.15, 0.12, 0.3]), length * rng.choice([0.55, 0.7])
    truck = replace(truck, front_axle_mm=front, rear_axle_mm=rear, max_front_kg=1.0, max_rear_kg=1.0)
    on_front, on_rear = np.max([(1.0, 1.0), *axle_loads(truck.axles, blocks)], axis=0).tolist()
    return replace(truck, max_front_kg=on_front, max_rear_kg=on_rear)


def _with_prices(rng, case, freight):
    """Distances need not be symmetric or keep the triangle inequality. Some prices differ a millionfold."""
    trucks = [replace(one, cost=one.cost * rng.choice([1] * 8 + [1e6, 1e-3])) for one in case.trucks]
    if not freight or rng.random() < 0.3:
        return replace(case, trucks=tuple(trucks))
    ends = itertools.permutations([*case.suppliers, case.plant], 2)
    distances = tuple(Distance(start, end, rng.choice([0.0, 5.0, 40.0, 300.0])) for start, end in ends)
    trucks = [replace(one, km_cost=rng.choice([0.0, 1.5, 1.5]), round_trip=rng.random() < 0.3) for one in trucks]
    return replace(case, trucks=tuple(trucks), distances=distances)


def _with_stocks(rng, case, plan, freight):
    """Each day uses what arrives, and makes what leaves next. Some stocks let goods move by a day."""
    seen = replay(case, plan)

    def leeway(units):
        return float(round(rng.choice([0, 0, 0, 1]) * units.mean()))

    parts = [
        replace(part, demand_by_day=tuple(units.tolist()), plant_stock=leeway(units))
        for part, units in zip(case.parts, seen.arrivals, strict=True)
    ]
    share_on_call = rng.choice([0, 0.5, 1]) * freight
    sources = [
        replace(source, on_call=True)
        if rng.random() < share_on_call
        else replace(
            source, production_by_day=tuple(np.roll(units, -1).tolist()), stock=float(units[0]) + leeway(units)
        )
        for source, units in zip(case.sources, seen.shipped, strict=True)
    ]
    return replace(case, parts=tuple(parts), sources=tuple(sources))


def _with_limits(rng, case, plan, freight):
    """Some stores, trucks, docks and suppliers allow just what the plan takes, and one trip may be booked."""
    seen, calls = replay(case, plan), Counter((stop, one.day) for one in plan for stop in one.route)

    def sometimes(rows, field, used, share):
        pairs = zip(rows, used.max(axis=1).astype(int).tolist(), strict=True)
        return tuple(
            replace(row, **{field: most}) if rng.random() < share and not getattr(row, "on_call", False) else row
            for row, most in pairs
        )

    idle = [key for key in itertools.product(case.suppliers, range(1, case.days + 1)) if key not in calls]
    return replace(
        case,
        parts=sometimes(case.parts, "plant_capacity", seen.plant_stock, 0.5),
        sources=sometimes(case.sources, "capacity", seen.supplier_stock, 0.5),
        trucks=sometimes(case.trucks, "max_per_day", seen.trips_by_type, 0.6),
        calendar=tuple(enumerate(seen.trips_by_type.sum(axis=0).astype(int).tolist(), 1))
        if rng.random() < 0.25
        else (),
        no_pickup=tuple(sorted(key for key in idle if rng.random() < 0.3)),
        max_pickups=max(calls.values()) if freight and rng.random() < 0.4 else None,
        booked=(rng.choice(plan),) if rng.random() < 0.15 else (),
    )
