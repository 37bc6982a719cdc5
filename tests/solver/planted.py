"""Made-up cases around a planted plan that fits exactly: in weight, volume, the stores and the truck limits."""

import random
from dataclasses import replace

import numpy as np

from planner.model.case import Case, Part, Source, Truck
from planner.model.replay import replay
from planner.model.rules.stocks import plant_floor
from tests.cases import trip


def planted_case(seed, *, most_suppliers=2):
    """A case and a valid plan for it, in which every trip is full to the gram, to the litre, or both."""
    rng = random.Random(f"planted {seed}")
    parts = [_part(rng, f"P{number}") for number in range(rng.randint(2, 5))]
    supplier_of = {part.name: f"S{rng.randrange(most_suppliers)}" for part in parts}
    days, trucks, plan = rng.randint(1, 3), [], []
    for number in range(rng.choice([1, 1, 2])):
        load = _load(rng, parts)
        trucks.append(_truck_filled_by(rng, f"T{number}", load))
        lines = [(supplier_of[part.name], part.name, units) for part, units in load.items()]
        plan += [trip(day, f"T{number}", *lines) for day in range(1, days + 1) for _ in range(rng.choice([1, 1, 2]))]
    sources = tuple(Source(supplier_of[part.name], part.name, 0.0, 0.0) for part in parts)
    case = Case(
        tuple(parts), sources, tuple(trucks), days, ending=rng.choice(["cycle", "open"]), name=f"Planted {seed}"
    )
    case = _with_limits(rng, _with_flows(rng, case, tuple(plan)), tuple(plan))
    return case, tuple(plan)


def _part(rng, name):
    weight = round(10 ** rng.uniform(0.7, rng.choice([1.5, 1.5, 3.5])), rng.choice([0, 0, 1]))
    volume = round(weight * rng.uniform(0.002, 0.007), rng.choice([3, 4]))
    return Part(name, weight, volume, 0.0, 0.0, holding_cost=rng.choice([0.0, round(rng.uniform(0.001, 0.05), 4)]))


def _load(rng, parts):
    aboard = rng.sample(parts, rng.randint(max(1, len(parts) - 2), len(parts)))
    return {part: max(1, round(rng.uniform(0.3, 1.7) * 20_000 / len(aboard) / part.weight_kg)) for part in aboard}


def _truck_filled_by(rng, name, load):
    weight = round(sum(part.weight_kg * units for part, units in load.items()), 6)
    volume = round(sum(part.volume_m3 * units for part, units in load.items()), 6)
    more_weight, more_volume = rng.choice([(0, 0), (0, 0.5), (0, 10), (1000, 0)])
    return Truck(name, weight + more_weight, volume + more_volume, float(rng.randint(300, 700)))


def _with_flows(rng, case, plan):
    """Each day makes and uses what it ships. Stocks are the least that the plan needs, or let goods move a day."""
    shipped = replay(case, plan).shipped
    parts, sources = [], []
    for part, source, units in zip(case.parts, case.sources, shipped.tolist(), strict=True):
        parts.append(replace(part, daily_demand=None, demand_by_day=(0.0, *units)))
        sources.append(replace(source, daily_production=None, production_by_day=(*units[1:], units[0])))
    case = replace(case, parts=tuple(parts), sources=tuple(sources))

    def leeway(row):
        return float(round(rng.choice([0, 0, 0.3, 1]) * shipped[row].mean()))

    assert (replay(case, plan).plant_stock >= plant_floor(case)).all()
    return replace(
        case,
        parts=tuple(replace(part, plant_stock=leeway(row)) for row, part in enumerate(case.parts)),
        sources=tuple(replace(line, stock=shipped[row, 0] + leeway(row)) for row, line in enumerate(case.sources)),
    )


def _with_limits(rng, case, plan):
    """Some stores, types and docks have just the room that the plan takes."""
    seen = replay(case, plan)

    def sometimes(rows, field, used):
        pairs = zip(rows, used.max(axis=1).astype(int).tolist(), strict=True)
        return tuple(replace(row, **{field: most}) if rng.random() < 0.5 else row for row, most in pairs)

    trips = np.sum(seen.trips_by_type, axis=0, dtype=int).tolist()
    return replace(
        case,
        parts=sometimes(case.parts, "plant_capacity", seen.plant_stock),
        sources=sometimes(case.sources, "capacity", seen.supplier_stock),
        trucks=sometimes(case.trucks, "max_per_day", seen.trips_by_type),
        calendar=tuple(enumerate(trips, 1)) if rng.random() < 0.3 else (),
    )
