"""Made-up, seeded cases for the benchmarks. Each has a valid plan."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.packs import BODIES, on_floors
from planner.model.arrays import Floats
from planner.model.bodies import BODIES as STANDARD_BODIES
from planner.model.case import DEFAULT_PLANT, Band, Case, Lane, Part, Rate, Source, Truck
from planner.model.geography import Place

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
STOP_PERCENT = 7
# Suppliers, parts, days, the m³ that a part brings a day, and its weight against the usual.
_MIXED_SHAPES = ((3, 9, 13, 6, 1), (5, 20, 13, 4, 1), (6, 24, 20, 1.5, 1), (8, 32, 27, 5, 2), (10, 45, 20, 3, 1))
_MIXED_SHAPES += ((12, 60, 27, 6, 1),)
_MIXED_PRICES = {"7.5 t truck": 480, "12 t truck": 610, "Trailer": 990, "Mega trailer": 1_080}
_GROUPAGE = Truck("Groupage", 7_500, None, 55, kg_per_m3=250, kg_per_ldm=1_500, step_kg=100)
_PER_100KG = {0: 26.0, 400: 21.0, 1_000: 16.0, 2_500: 12.0, 5_000: 9.5}
_DAILY_M3_A_VEHICLE = 9
_LONGEST_LEAD = 3
# Packs, the lightest, the heaviest and the payload, in the proportions of the classic bin-packing sets.
_BINS = {
    "few": (120, 20, 100, 150),
    "many": (1000, 20, 100, 150),
    "heavy": (100, 30, 100, 100),
    "thirds": (500, 265, 400, 1000),
    "quarters": (200, 20_000, 35_000, 100_000),
}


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
    case = _steady_case(rng, 6, parts, 14, parts * 15, SMALL_UNITS, (1, 2))
    packs = [max(1, min(round(rng.uniform(0.3, 1.2) / part.volume_m3), _rate(part) // 3)) for part in case.parts]
    packed = tuple(replace(part, pack_size=pack) for part, pack in zip(case.parts, packs, strict=True))
    case, by_part = _with_uneven_demand(rng, replace(case, parts=packed), lead=2)
    daily_packs = np.diff(by_part, axis=1, prepend=0) / np.array(packs)[:, None]
    trailers = max(_trailers_beside(case, daily_packs[:, column], rigids=2) for column in range(case.days))
    return replace(
        case,
        trucks=tuple(replace(truck, max_per_day=n) for truck, n in zip(TRUCKS, (2, 2, trailers), strict=True)),
        calendar=tuple(sorted((dict.fromkeys(range(1, case.days + 1), trailers + 2) | dict(case.calendar)).items())),
    )


def pallets_case(suppliers: int, parts: int, days: int, part_m3: float, seed: int = 0, lead: int = 2) -> Case:
    """The stock rules of `tight_case`, loaded by floor on any number of trucks. A part brings `part_m3` a day."""
    rng = np.random.default_rng([seed, suppliers, parts])
    case = _steady_case(rng, suppliers, parts, days, parts * part_m3, SMALL_UNITS, (1, min(2, suppliers)))
    return _with_uneven_demand(rng, on_floors(rng, case), lead)[0]


def network_case(lanes: int, days: int, seed: int = 0) -> Case:
    """A plant whose lanes have one to five suppliers, and their own distances and prices. Stops cost, four at most."""
    rng = np.random.default_rng([seed, lanes])
    parts, sources, lane_rows = [], [], []
    for number in range(1, lanes + 1):
        name, suppliers, lead = f"Lane {number:02}", int(rng.integers(1, 6)), int(rng.integers(1, _LONGEST_LEAD + 1))
        count = suppliers * int(rng.integers(2, 7))
        own = pallets_case(suppliers, count, days, _log_uniform(rng, 1.5, 8), int(rng.integers(2**31)), lead)
        unused_days = (0.0,) * (_LONGEST_LEAD - lead)
        parts += [
            replace(part, name=f"{number:02}-{part.name}", demand_by_day=(*(part.demand_by_day or ()), *unused_days))
            for part in own.parts
        ]
        sources += [
            replace(source, supplier=f"{number:02}-{source.supplier}", part=f"{number:02}-{source.part}", lane=name)
            for source in own.sources
        ]
        distance = lead * rng.uniform(0.6, 1.0)
        hired = [replace(truck, cost=round(truck.cost * distance)) for truck in BODIES[int(rng.integers(3)) :]]
        rates = (Rate(truck.name, truck.cost, truck.stop_cost) for truck in with_stop_price(tuple(hired)))
        lane_rows.append(Lane(name, lead, tuple(rates)))
    span = days + max(lane.lead_time or 0 for lane in lane_rows)
    return replace(
        own,
        parts=tuple(replace(part, demand_by_day=part.demand_by_day[:span]) for part in parts),
        sources=tuple(sources),
        trucks=tuple(replace(truck, max_stops=4) for truck in BODIES),
        lead_time=1,
        lanes=tuple(lane_rows),
    )


def mixed_case(suppliers: int, parts: int, days: int, part_m3: float, heaviness: float = 1, seed: int = 0) -> Case:
    """Returns a `pallets_case` on four standard bodies with axle limits. Stops cost, and a trip has four at most."""
    case = pallets_case(suppliers, parts, days, part_m3, seed, lead=1)
    trucks = (
        replace(STANDARD_BODIES[name], cost=cost, stop_cost=35, max_stops=4) for name, cost in _MIXED_PRICES.items()
    )
    heavier = (replace(part, weight_kg=part.weight_kg * heaviness) for part in case.parts)
    return replace(case, parts=tuple(heavier), trucks=tuple(trucks))


def freight_case(suppliers: int, parts: int, days: int, part_m3: float, heaviness: float = 1, seed: int = 0) -> Case:
    """Returns a `mixed_case` with places about 500 km from the plant, prices by the kilometre, and groupage."""
    case, rng = mixed_case(suppliers, parts, days, part_m3, heaviness, seed), np.random.default_rng([seed, suppliers])
    points = rng.normal((50.0, 14.5), (0.45, 0.7), (len(case.suppliers), 2)).round(3).tolist()
    places = (Place(name, *point) for name, point in zip(case.suppliers, points, strict=True))
    trucks = (replace(truck, cost=truck.cost / 5, km_cost=round(truck.cost / 625, 2)) for truck in case.trucks)
    return replace(
        case,
        trucks=(*trucks, _GROUPAGE),
        places=(Place(DEFAULT_PLANT, 48.7, 9.5), *places),
        tariffs=tuple(Band(_GROUPAGE.name, kg, per_100kg=price) for kg, price in _PER_100KG.items()),
    )


def stops_case(shape: int, seed: int = 0) -> Case:
    """A `week_case` of small units, in which further stops cost."""
    return replace(week_case(shape, SMALL_UNITS, seed), trucks=with_stop_price(TRUCKS))


def with_stop_price(trucks: tuple[Truck, ...], percent: float = STOP_PERCENT) -> tuple[Truck, ...]:
    """Each further stop costs that share of the trip, in whole money."""
    return tuple(replace(truck, stop_cost=round(truck.cost * percent / 100)) for truck in trucks)


def bins_case(packs: int, lightest: int, heaviest: int, payload: int, seed: int = 0) -> Case:
    """One day of large packs, by weight alone. A trip costs 1."""
    weights = np.random.default_rng([seed, packs]).integers(lightest, heaviest + 1, packs)
    return _one_day_of(weights.tolist(), payload)


def triplets_case(trucks: int, seed: int = 0) -> Case:
    """As `bins_case`, with packs that fill so many trucks to the kilogram, three in each. That is the optimum."""
    rng = np.random.default_rng([seed, trucks])
    first = rng.integers(380, 491, trucks)
    second = rng.integers(250, (1000 - first) // 2 + 1)
    return _one_day_of(np.concatenate([first, second, 1000 - first - second]).tolist(), 1000)


def made_up_cases(seed: int = 0) -> dict[str, Callable[[], Case]]:
    """Every case by name. A family is the name less its number."""
    builders: dict[str, Callable[[], Case]] = {}
    for kind, unit_m3 in ("small", SMALL_UNITS), ("racks", RACKS):
        builders |= {f"week-{kind}-{shape:02}": partial(week_case, shape, unit_m3, seed) for shape in range(1, 11)}
    builders |= {f"tight-{number}": partial(tight_case, 6 + 6 * number, seed) for number in (1, 2, 3)}
    builders["month-small"] = partial(plant_case, 40, 300, 24, SMALL_UNITS, seed)
    builders["month-racks"] = partial(plant_case, 40, 300, 24, RACKS, seed)
    builders |= {f"pallets-{n}": partial(pallets_case, 6, 6 + 6 * n, 14, 18, seed) for n in (1, 2, 3)}
    builders["floor-month"] = partial(pallets_case, 40, 300, 24, 3.5, seed)
    builders |= {f"stops-week-{shape:02}": partial(stops_case, shape, seed) for shape in (4, 5, 7, 10)}
    for number, shape in enumerate(_MIXED_SHAPES, 1):
        builders[f"mixed-{number}"] = partial(mixed_case, *shape, seed=seed)
    for number, shape in enumerate(_MIXED_SHAPES, 1):
        builders[f"freight-{number}"] = partial(freight_case, *shape, seed=seed)
    builders["wide-lane-60"] = partial(freight_case, 60, 240, 13, 2.5, seed=seed)
    builders |= {f"network-{lanes:02}": partial(network_case, lanes, 28, seed) for lanes in (5, 40)}
    builders |= {f"bins-{name}": partial(bins_case, *figures, seed) for name, figures in _BINS.items()}
    builders["bins-triplets"] = partial(triplets_case, 83, seed)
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


def _one_day_of(weights: list[int], payload: int) -> Case:
    counts = sorted(Counter(weights).items(), reverse=True)
    parts = tuple(Part(f"{kg} kg", kg, 1, count, count) for kg, count in counts)
    sources = tuple(Source("S001", f"{kg} kg", count, count) for kg, count in counts)
    return Case(parts, sources, (Truck("Truck", payload, payload, 1),), days=1)


def _with_uneven_demand(rng: np.random.Generator, case: Case, lead: int) -> tuple[Case, Floats]:
    """Closes every seventh day, and fits the stores around one plan. Also gives what that has shipped by each day."""
    is_open = np.arange(1, case.days + 1) % 7 > 0
    pack_of = case.arrays.pack_size[case.arrays.part_of, None]
    sources = [
        replace(source, stock=(stock := 2 * _rate(source) + int(pack)), capacity=3 * stock)
        for source, pack in zip(case.sources, pack_of[:, 0], strict=True)
    ]
    # That plan ships each source's output evenly over the open days.
    evenly = case.arrays.production[:, :1] * np.cumsum(is_open) * case.days / is_open.sum()
    by_part = case.arrays.sum_by_part(np.floor(evenly / pack_of) * pack_of)
    parts = tuple(_tight_part(rng, *row, lead) for row in zip(case.parts, by_part, strict=True))
    closed = tuple((day, 0) for day in range(7, case.days + 1, 7))
    return replace(case, parts=parts, sources=tuple(sources), lead_time=lead, ending="open", calendar=closed), by_part


def _tight_part(rng: np.random.Generator, part: Part, shipped: Floats, lead: int) -> Part:
    rate, pack = _rate(part), part.pack_size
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
        demand_by_day=tuple(demand.tolist()),
        in_transit=((lead, on_the_road),) if on_the_road else (),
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
