"""Made-up, seeded cases for the benchmarks. Each has a valid plan."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case, Part, Source, Truck

TRUCKS = (Truck("Light 3t", 3_000, 18, 42), Truck("Rigid 10t", 10_000, 44, 83), Truck("Trailer 22t", 22_000, 86, 138))
SMALL_UNITS, RACKS = (0.01, 0.5), (0.6, 3.2)  # m³ of a unit
# Suppliers, parts and vehicles in Table 6 of the paper.
PAPER_SHAPES = (
    (2, 4, 6),
    (2, 6, 15),
    (2, 8, 30),
    (4, 4, 18),
    (4, 6, 28),
    (4, 8, 79),
    (6, 4, 49),
    (6, 6, 70),
    (6, 8, 82),
    (8, 4, 36),
)
_DAILY_M3_A_VEHICLE = 9


def week_case(shape: int, unit_m3: tuple[float, float], seed: int = 0) -> Case:
    """Six days in one of the paper's ten shapes, counted from 1. Every supplier makes every part."""
    suppliers, parts, vehicles = PAPER_SHAPES[shape - 1]
    rng = np.random.default_rng([seed, shape])
    return _steady_case(rng, suppliers, parts, 6, vehicles * _DAILY_M3_A_VEHICLE, unit_m3, (suppliers, suppliers))


def plant_case(suppliers: int, parts: int, days: int, unit_m3: tuple[float, float], seed: int = 0) -> Case:
    """A whole plant at steady rates, with one to three suppliers a part."""
    daily_m3 = parts * (9 if unit_m3 == RACKS else 3.5)
    return _steady_case(np.random.default_rng([seed, parts]), suppliers, parts, days, daily_m3, unit_m3, (1, 3))


def tight_case(parts: int, seed: int = 0) -> Case:
    """Two weeks with every rule in play. The limits and stores are fitted closely around one plan."""
    rng = np.random.default_rng([seed, parts])
    days, lead = 14, 2
    is_open = np.arange(1, days + 1) % 7 > 0
    case = _steady_case(rng, 6, parts, days, parts * 15, SMALL_UNITS, (1, 2))
    packs = [max(1, min(round(rng.uniform(0.3, 1.2) / part.volume_m3), _rate(part) // 3)) for part in case.parts]
    sources = [
        replace(source, stock=(stock := 2 * _rate(source) + packs[row]), capacity=3 * stock)
        for source, row in zip(case.sources, case.arrays.part_of, strict=True)
    ]
    # That plan ships each source's output evenly over the open days.
    pack_of = np.array(packs)[case.arrays.part_of, None]
    shipped = np.floor(case.arrays.production[:, :1] * np.cumsum(is_open) * days / is_open.sum() / pack_of) * pack_of
    by_part = case.arrays.sum_by_part(shipped)
    case = replace(
        case,
        parts=tuple(_tight_part(rng, *row, lead) for row in zip(case.parts, packs, by_part, strict=True)),
        sources=tuple(sources),
        lead_time=lead,
        ending="open",
    )
    daily_packs = np.diff(by_part, axis=1, prepend=0) / np.array(packs)[:, None]
    trailers = max(_trailers_beside(case, daily_packs[:, column], rigids=2) for column in range(days))
    return replace(
        case,
        trucks=tuple(replace(truck, max_per_day=n) for truck, n in zip(TRUCKS, (2, 2, trailers), strict=True)),
        calendar=tuple((day, (trailers + 2) * int(is_open[day - 1])) for day in range(1, days + 1)),
    )


def made_up_cases(seed: int = 0) -> dict[str, Callable[[], Case]]:
    """Every case by name. A family is the name less its number."""
    builders: dict[str, Callable[[], Case]] = {}
    for kind, unit_m3 in ("small", SMALL_UNITS), ("racks", RACKS):
        builders |= {f"week-{kind}-{shape:02}": partial(week_case, shape, unit_m3, seed) for shape in range(1, 11)}
    builders |= {f"tight-{number}": partial(tight_case, 6 + 6 * number, seed) for number in (1, 2, 3)}
    builders["month-small"] = partial(plant_case, 40, 300, 24, SMALL_UNITS, seed)
    builders["month-racks"] = partial(plant_case, 40, 300, 24, RACKS, seed)
    builders["scale"] = partial(plant_case, 200, 3_000, 24, SMALL_UNITS, seed)
    return {name: partial(_named, build, name) for name, build in builders.items()}


def _named(build: Callable[[], Case], name: str) -> Case:
    return replace(build(), name=name)


def _steady_case(
    rng: np.random.Generator,
    suppliers: int,
    parts: int,
    days: int,
    daily_m3: float,
    unit_m3: tuple[float, float],
    makers: tuple[int, int],
) -> Case:
    """Every store holds at least a day's flow, so shipping each day's output is a valid plan."""
    part_rows, source_rows = [], []
    for number, share in enumerate(rng.dirichlet(np.full(parts, 3.0)).tolist(), 1):
        volume = round(_log_uniform(rng, *unit_m3), 3)
        weight = round(volume * _log_uniform(rng, 70, 750), 1)
        demand = max(round(daily_m3 * share / volume), makers[0])
        count = min(int(rng.integers(makers[0], makers[1] + 1)), demand)
        stock, capacity = _store(rng, demand, 2.5)
        holding = round(volume * rng.uniform(0.03, 0.3), 4)
        part_rows.append(Part(f"P{number:04}", weight, volume, demand, stock, capacity, holding))
        rates = 1 + rng.multinomial(demand - count, rng.dirichlet(np.full(count, 3.0)))
        for maker, rate in zip(sorted(rng.choice(suppliers, count, replace=False)), rates.tolist(), strict=True):
            source_rows.append(Source(f"S{maker + 1:03}", f"P{number:04}", rate, *_store(rng, rate, 2.2)))
    return Case(tuple(part_rows), tuple(source_rows), TRUCKS, days=days)


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _store(rng: np.random.Generator, rate: int, most_days: float) -> tuple[int, int]:
    """An opening stock and a capacity."""
    stock = round(rate * rng.uniform(1, most_days))
    return stock, stock + round(rate * rng.uniform(0.5, 2))


def _rate(row: Part | Source) -> int:
    return int((row.daily_demand if isinstance(row, Part) else row.daily_production) or 0)


def _tight_part(rng: np.random.Generator, part: Part, pack: int, shipped: Floats, lead: int) -> Part:
    rate = _rate(part)
    demand = np.round(rate * rng.uniform(0.5, 1.5, len(shipped) + lead))
    on_the_road, safety = 2 * rate // pack * pack, rate // 2
    arrived = np.concatenate([np.zeros(lead), shipped]) + on_the_road * (np.arange(len(demand)) >= lead - 1)
    evening = arrived - np.cumsum(demand)
    stock = max(2 * rate, int(safety - evening.min()))
    return replace(
        part,
        plant_stock=stock,
        plant_capacity=max(5 * rate, int(stock + (evening + demand).max())),
        plant_holding_cost=round(part.holding_cost * rng.uniform(1, 3), 4),
        safety_stock=safety,
        pack_size=pack,
        demand_by_day=tuple(demand.tolist()),
        in_transit=((lead, on_the_road),),
    )


def _trailers_beside(case: Case, packs: Floats, rigids: int) -> int:
    """Enough trailers for a day's packs, by first fit, with each part's packs spread evenly through the queue."""
    data = case.arrays
    loads = np.column_stack([data.weight, data.volume]) * data.pack_size[:, None]
    rigid, trailer = (np.array([truck.max_weight_kg, truck.max_volume_m3], dtype=float) for truck in TRUCKS[1:])
    rooms = [rigid.copy() for _ in range(rigids)]
    for _, part in sorted(((n + 0.5) / count, part) for part, count in enumerate(packs) for n in range(round(count))):
        room = next((room for room in rooms if (loads[part] <= room).all()), None)
        if room is None:
            rooms.append(room := trailer.copy())
        room -= loads[part]
    return len(rooms) - rigids
