"""Small made-up cases for every test: one by hand, and seeded ones that use every feature."""

import datetime as dt
import math
import random
from dataclasses import replace

import numpy as np

from planner.model.case import Case, Part, Source, Truck
from planner.model.plan import LoadLine, Trip
from planner.model.replay import replay
from planner.model.rules.stocks import plant_floor


def part(name="Brake disc", **changes):
    return replace(Part(name, 100.0, 0.1, daily_demand=10.0, plant_stock=20.0), **changes)


def source(supplier="Alpha", part="Brake disc", **changes):
    return replace(Source(supplier, part, daily_production=10.0, stock=10.0), **changes)


def truck(name="Lorry", **changes):
    return replace(Truck(name, max_weight_kg=3000.0, max_volume_m3=12.0, cost=100.0), **changes)


def trip(day, truck, *lines, label=None):
    """trip(1, "Lorry", ("Alpha", "Brake disc", 10), ...)"""
    return Trip(day, truck, tuple(LoadLine(*line) for line in lines), label)


def tiny_case(**changes):
    """Two parts, two suppliers, two truck types and four days. Keywords replace fields of the Case."""
    case = Case(
        parts=(
            part(plant_capacity=60.0, holding_cost=0.1),
            part("Seat", weight_kg=20.0, volume_m3=1.0, daily_demand=4.0, plant_stock=8.0, holding_cost=0.2),
        ),
        sources=(source(capacity=40.0), source("Beta", "Seat", daily_production=4.0, stock=4.0)),
        trucks=(truck(), truck("Van", max_weight_kg=1200.0, max_volume_m3=5.0, cost=60.0)),
        days=4,
        name="Tiny",
    )
    return replace(case, **changes)


def tiny_plan():
    """A valid plan for `tiny_case()`: each day's output, on a van."""
    return tuple(trip(day, "Van", ("Alpha", "Brake disc", 10), ("Beta", "Seat", 4)) for day in range(1, 5))


def one_part_case(part_changes=None, source_changes=None, **changes):
    """Brake discs from Alpha on a Lorry, ten a day for four days."""
    parts, sources = (part(**part_changes or {}),), (source(**source_changes or {}),)
    return replace(Case(parts, sources, (truck(),), days=4), **changes)


def random_case(seed, **options):
    """A small case that has a valid plan. Takes the options of `random_case_with_plan`."""
    return random_case_with_plan(seed, **options)[0]


def random_case_with_plan(seed, *, tight=False, booked=True, max_parts=3, max_days=5):
    """A case and one valid plan for it, seldom the cheapest.

    The plan is drawn first and the stocks and limits are fitted around it. With `tight`, they leave next to no room.
    """
    rng = random.Random(seed)
    case = _bare_case(rng, max_parts, max_days)
    plan = _random_plan(rng, case, tight)
    case = _with_rates(rng, case, plan)
    case = _with_stocks(rng, case, plan, tight)
    case = _with_capacities(rng, case, plan, tight)
    case = _with_truck_limits(rng, case, plan, tight)
    if booked and plan and rng.random() < 0.3:
        chosen = rng.sample(plan, rng.randint(1, min(2, len(plan))))
        case = replace(case, booked=tuple(replace(one, label=f"B{n}") for n, one in enumerate(chosen, 1)))
    return replace(case, name=f"Random {seed}"), plan


def shaken_case(seed):
    """A tight random case with a few figures made worse, so that about half of them have no plan."""
    rng = random.Random(f"shaken {seed}")
    case = random_case(seed, tight=rng.random() < 0.7)
    for _ in range(rng.choice([1, 1, 2, 3])):
        case = _shake(rng, case)
    return case


def _bare_case(rng, max_parts, max_days):
    parts, sources = [], []
    for number in range(1, rng.randint(1, max_parts) + 1):
        pack = rng.choice([1, 1, 2, 5])
        parts.append(
            part(
                f"P{number}",
                weight_kg=rng.choice([100, 200, 350, 500, 600, 900]) / pack,
                volume_m3=rng.choice([0.5, 1.0, 1.5, 2.5, 4.0]) / pack,
                pack_size=pack,
                plant_stock=0.0,
                holding_cost=rng.choice([0.0, 0.2, 1.0, 4.0]),
                plant_holding_cost=rng.choice([0.0, 0.0, 0.5, 3.0]),
                safety_stock=rng.choice([0.0, 0.0, 1.0, 2.5]),
            )
        )
        suppliers = sorted(rng.sample(["S1", "S2", "S3"], rng.choice([1, 1, 2, 3])))
        sources += [source(supplier, f"P{number}", stock=0.0) for supplier in suppliers]
    fleet = [("Van", 1000.0, 6.0, 40), ("Box", 1500.0, 12.0, 60), ("Flatbed", 2400.0, 8.0, 70)]
    trucks = [Truck(*kind[:3], float(kind[3] + rng.randint(-15, 15))) for kind in rng.sample(fleet, rng.randint(1, 3))]
    dated = rng.random() < 0.2
    return Case(
        tuple(parts),
        tuple(sources),
        tuple(trucks),
        days=rng.randint(min(2, max_days), max_days),
        lead_time=rng.randint(0, 3),
        ending=rng.choice(["cycle", "open"]),
        start_date=dt.date(2027, 1, rng.randint(4, 10)) if dated else None,
        days_off=(5, 6) if dated else (),
    )


def _random_plan(rng, case, tight):
    trips = []
    for day in range(1, case.days + 1):
        for _ in range(0 if case.is_day_off(day) else rng.choice([0, 1, 1, 2])):
            kind = rng.choice(case.trucks)
            weight, volume, load = kind.max_weight_kg, kind.max_volume_m3, {}
            for line in rng.choices(case.sources, k=12 if tight else rng.randint(1, 6)):
                item = case.parts[case.part_index[line.part]]
                pack_weight, pack_volume = item.weight_kg * item.pack_size, item.volume_m3 * item.pack_size
                if pack_weight <= weight and pack_volume <= volume:
                    weight, volume = weight - pack_weight, volume - pack_volume
                    load[line.supplier, line.part] = load.get((line.supplier, line.part), 0) + item.pack_size
            trips.append(trip(day, kind.name, *((*key, units) for key, units in load.items())))
    return tuple(trips)


def _spread(rng, total, days):
    """A total, in halves of a unit, dealt over days at random."""
    by_day = [0.0] * days
    for _ in range(round(2 * total)):
        by_day[rng.randrange(days)] += 0.5
    return tuple(by_day)


def _with_rates(rng, case, plan):
    shipped = replay(case, plan).shipped.sum(axis=1)
    span = case.days + case.lead_time
    working_days = sum(not case.is_day_off(day) for day in range(1, case.days + 1))
    sources, parts = [], []
    for line, total in zip(case.sources, shipped.tolist(), strict=True):
        made = total + (rng.choice([0, 0, 0.5]) if case.ending == "cycle" else rng.randint(0, 3))
        if working_days and rng.random() < 0.4:
            sources.append(replace(line, daily_production=made / working_days))
        else:
            sources.append(replace(line, daily_production=None, production_by_day=_spread(rng, made, case.days)))
    for item, total in zip(case.parts, case.arrays.sum_by_part(shipped).tolist(), strict=True):
        if rng.random() < 0.3:
            item = replace(item, in_transit=((rng.randint(1, span), float(rng.randint(1, 4))),))
        if rng.random() < 0.4:
            parts.append(replace(item, daily_demand=total / case.days))
        else:
            by_day = _spread(rng, total * span / case.days, span)
            parts.append(replace(item, daily_demand=None, demand_by_day=by_day))
    return replace(case, parts=tuple(parts), sources=tuple(sources))


def _room(rng, tight):
    return rng.choice([0, 0, 0.5, 1] if tight else [0, 1, 2.5, 5, 10])


def _with_stocks(rng, case, plan, tight):
    seen = replay(case, plan)
    supplier_lacks = (seen.shipped - seen.supplier_stock[:, :-1]).max(axis=1)
    plant_lacks = (plant_floor(case) - seen.plant_stock).max(axis=1)
    sources = [
        replace(line, stock=float(max(0, math.ceil(lack)) + _room(rng, tight)))
        for line, lack in zip(case.sources, supplier_lacks, strict=True)
    ]
    parts = [
        replace(item, plant_stock=float(max(0, math.ceil(lack)) + _room(rng, tight)))
        for item, lack in zip(case.parts, plant_lacks, strict=True)
    ]
    return replace(case, parts=tuple(parts), sources=tuple(sources))


def _with_capacities(rng, case, plan, tight):
    def capacity(stock):
        return float(np.ceil(stock.max()) + _room(rng, tight)) if tight or rng.random() < 0.6 else None

    seen = replay(case, plan)
    sources = zip(case.sources, seen.supplier_stock, strict=True)
    parts = zip(case.parts, seen.plant_stock, strict=True)
    return replace(
        case,
        sources=tuple(replace(line, capacity=capacity(stock)) for line, stock in sources),
        parts=tuple(replace(item, plant_capacity=capacity(stock)) for item, stock in parts),
    )


def _with_truck_limits(rng, case, plan, tight):
    used = replay(case, plan).trips_by_type.astype(int)
    chance, spare = (0.8, [0]) if tight else (0.3, [0, 1])
    trucks = [
        replace(kind, max_per_day=int(row.max()) + rng.choice(spare)) if rng.random() < chance else kind
        for kind, row in zip(case.trucks, used, strict=True)
    ]
    totals = enumerate(used.sum(axis=0).tolist(), 1)
    calendar = [(day, total + rng.choice(spare)) for day, total in totals if rng.random() < chance]
    return replace(case, trucks=tuple(trucks), calendar=tuple(calendar))


def _shake(rng, case):
    def one_of(rows, change):
        chosen = rng.randrange(len(rows))
        return tuple(change(row) if index == chosen else row for index, row in enumerate(rows))

    def less(value):
        return float(max(0, (8 if value is None else value) - rng.choice([1, 2, 5])))

    def more_demand(item):
        by_day = case.arrays.demand[case.part_index[item.name]].tolist()
        by_day[rng.randrange(len(by_day))] += rng.choice([1, 3, 8])
        return replace(item, demand_by_day=tuple(by_day))

    def stray_booking():
        line = rng.choice(case.sources)
        return trip(day, rng.choice(case.trucks).name, (line.supplier, line.part, rng.randint(1, 10)), label="Stray")

    day = rng.randint(1, case.days)
    changes = [
        {"parts": one_of(case.parts, lambda item: replace(item, plant_stock=less(item.plant_stock)))},
        {"parts": one_of(case.parts, lambda item: replace(item, plant_capacity=less(item.plant_capacity)))},
        {"parts": one_of(case.parts, lambda item: replace(item, weight_kg=item.weight_kg * rng.choice([1.5, 3])))},
        {"parts": one_of(case.parts, more_demand)},
        {"sources": one_of(case.sources, lambda line: replace(line, stock=less(line.stock)))},
        {"sources": one_of(case.sources, lambda line: replace(line, capacity=less(line.capacity)))},
        {"trucks": one_of(case.trucks, lambda kind: replace(kind, max_per_day=rng.randint(0, 1)))},
        {"calendar": tuple(sorted({**dict(case.calendar), day: rng.randint(0, 1)}.items()))},
        {"ending": "cycle"},
        {"booked": (*(one for one in case.booked if one.label != "Stray"), stray_booking())},
    ]
    return replace(case, **rng.choice(changes))


def coil_case(seed, parts=12, days=5):
    """Packs of a seventh to half a truck, some heavy and some bulky, on two truck types. They may leave a day early."""
    rng, rows, lines = random.Random(f"coils {seed}"), [], []
    for number in range(parts):
        needed = tuple(float(rng.choice([0, 1, 1, 2, 3])) for _ in range(days))
        weight, volume = float(rng.randint(3_500, 12_000)), float(rng.randint(4, 30))
        sizes = {"weight_kg": weight, "volume_m3": volume, "plant_holding_cost": float(rng.randint(2, 20))}
        rows.append(part(f"Coil {number}", daily_demand=None, demand_by_day=(0.0, *needed), plant_stock=0.0, **sizes))
        made = {"daily_production": None, "production_by_day": (*needed[2:], 0.0, 0.0)[:days], "stock": sum(needed[:2])}
        lines.append(source(f"Mill {number % 3}", f"Coil {number}", **made))
    trucks = Truck("Trailer", 24_000.0, 80.0, 900.0), Truck("Rigid", 14_000.0, 45.0, 620.0, max_per_day=3)
    return Case(tuple(rows), tuple(lines), trucks, days, ending="open", name=f"Coils {seed}")
