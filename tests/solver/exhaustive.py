"""Tiny cases, and their optimum by trying every day, load, route, stack and place, with no code of the solver."""

import itertools
import math
import random
from dataclasses import replace
from functools import cache

from planner.model.case import Band, Case, Source
from planner.model.geography import Distance
from planner.model.replay import replay
from tests.cases import source, trip, truck
from tests.floor_cases import pallet, trailer

CELL = 400  # mm. Every length and width is a multiple, so some best layout lies on this grid


def tiny_floor_case(seed, most_packs=6):
    """Up to six packs over up to three days, with no axle limits."""
    rng = random.Random(seed)
    days, parts, sources = rng.randint(1, 3), [], []
    footprints = [(CELL * rng.randint(1, 3), CELL * rng.randint(1, 2)) for _ in range(2)]
    packs_left = most_packs
    for number in range(rng.randint(1, 3)):
        packs = min(packs_left, rng.randint(1, 3))
        packs_left -= packs
        due = [rng.randrange(days) for _ in range(packs)]
        parts.append(
            pallet(
                f"P{number}",
                (*rng.choice(footprints), rng.choice([500, 700, 1000])),
                weight_kg=rng.choice([100.0, 400.0]),
                max_stack=rng.choice([None, 1, 2]),
                nesting_mm=rng.choice([0.0, 0.0, 100.0]),
                stack_group=rng.choice(["", "", "B"]),
                orientation=rng.choice([None, None, "lengthwise", "crosswise"]),
                plant_stock=0.0,
                demand_by_day=(0.0, *(float(due.count(day)) for day in range(days))),
                holding_cost=rng.choice([0.0, 3.0]),
                plant_holding_cost=rng.choice([0.0, 2.0, 15.0]),
            )
        )
        owners = [rng.choice("ABC")] * packs if rng.random() < 0.7 else rng.choices("ABC", k=packs)
        sources += [
            source(name, f"P{number}", daily_production=0.0, stock=owners.count(name)) for name in sorted(set(owners))
        ]
    trucks = [
        trailer(
            f"T{number}",
            (CELL * rng.randint(3, 4), CELL * rng.randint(2, 3), rng.choice([1000, 1400, 1900])),
            None,
            max_weight_kg=rng.choice([800.0, 2000.0]),
            cost=float(rng.randint(40, 80)),
            stop_cost=rng.choice([0.0, 9.0, 70.0]),
            max_stops=rng.choice([None, 1, 2]),
            max_per_day=rng.choice([None, None, 1, 2]),
        )
        for number in range(rng.randint(1, 2))
    ]
    barred = ((sources[0].supplier, rng.randint(1, days)),) if rng.random() < 0.2 else ()
    return Case(tuple(parts), tuple(sources), tuple(trucks), days, ending="open", loading="floor", no_pickup=barred)


def tiny_freight_case(seed):
    """Up to five packs, with some of the freight rules. No detour and no further pack can save money."""
    rng, case = random.Random(f"tiny freight {seed}"), tiny_floor_case(seed, most_packs=5)
    places = {name: (rng.randint(0, 9), rng.randint(0, 9)) for name in (*case.suppliers, case.plant)}
    distances = tuple(
        Distance(start, end, math.dist(places[start], places[end]) + max(0, places[end][1] - places[start][1]))
        for start, end in itertools.permutations(places, 2)
    )
    trucks = [replace(one, km_cost=rng.choice([0.0, 3.0]), round_trip=rng.random() < 0.3) for one in case.trucks]
    if len(trucks) > 1 and rng.random() < 0.7:
        trucks[1] = replace(trucks[1], extra_days=rng.choice([-1, -1, 1]))
    tariffs = ()
    if rng.random() < 0.6:
        factors = {"kg_per_m3": rng.choice([0.0, 300.0]), "kg_per_ldm": rng.choice([0.0, 1500.0])}
        terms = {"step_kg": rng.choice([None, 250.0]), "extra_days": rng.choice([0, 1]), "max_volume_m3": None}
        limits = {"max_weight_kg": rng.choice([500.0, 3000.0]), "max_per_day": rng.choice([None, None, 1])}
        trucks.append(truck("Groupage", cost=rng.choice([0.0, 25.0]), **factors, **terms, **limits))
        tariffs = tuple(
            Band("Groupage", from_kg, rng.choice([0.0, 10.0]), rng.choice([4.0, 9.0, 20.0]), supplier)
            for supplier in rng.sample(["", *case.suppliers], rng.randint(1, 2))
            for from_kg in (0.0, 450.0)
        )
    early = rng.random() < 0.2  # the packs of day 2 are needed on day 1, when only an express truck arrives
    parts = [replace(one, max_on_top_kg=rng.choice([None, 0.0, 100.0, 400.0])) for one in case.parts]
    parts = [replace(one, plant_capacity=rng.choice([None, None, max(one.demand_by_day)])) for one in parts]
    if early:
        parts[0] = replace(parts[0], demand_by_day=(parts[0].demand_by_day[1], 0.0, *parts[0].demand_by_day[2:]))
    sources = [
        Source(one.supplier, one.part, 0.0, 0.0, on_call=True) if rng.random() < 0.3 else one for one in case.sources
    ]
    return replace(
        case,
        parts=tuple(parts),
        sources=tuple(sources),
        trucks=tuple(trucks),
        distances=distances,
        tariffs=tariffs,
        max_pickups=rng.choice([None, None, 1]),
        loading=rng.choice(["floor", "floor", "volume"]),
    )


def optimum(case):
    """Infinite where there is no plan. An item is a pack of one source that is so many days on the road."""
    speeds = sorted({max(0, case.lead_time + one.extra_days) for one in case.trucks})
    items = [(one, days) for part in case.parts for one in case.sources if one.part == part.name for days in speeds]

    @cache
    def price(kind, load):
        aboard = [item for item, count in zip(items, load, strict=True) for _ in range(count)]
        body = case.trucks[kind]
        if any(days != max(0, case.lead_time + body.extra_days) for _, days in aboard):
            return math.inf
        return _price(case, body, [(one.supplier, case.parts[case.part_index[one.part]]) for one, _ in aboard])

    @cache
    def cheapest(packs, kinds, calls):
        if not any(packs):
            return 0.0
        best, first = math.inf, next(index for index, count in enumerate(packs) if count)
        for load in itertools.product(*(range(index == first, count + 1) for index, count in enumerate(packs))):
            stops = {one.supplier for (one, _), count in zip(items, load, strict=True) if count}
            calls_left = tuple(count - (name in stops) for name, count in zip(case.suppliers, calls, strict=True))
            rest = tuple(have - gone for have, gone in zip(packs, load, strict=True))
            for kind in range(len(kinds)):
                if kinds[kind] and min(calls_left) >= 0 and price(kind, load) < math.inf:
                    fewer = tuple(count - (other == kind) for other, count in enumerate(kinds))
                    best = min(best, price(kind, load) + cheapest(rest, fewer, calls_left))
        return best

    limits, calls = tuple(body.max_per_day or 9 for body in case.trucks), (case.max_pickups or 9,) * len(case.suppliers)
    best = math.inf
    for choice in itertools.product(*(_schedules(case, part, speeds) for part in case.parts)):
        by_day = [sum((schedule[day] for _, schedule in choice), ()) for day in range(case.days)]
        best = min(best, sum(holding for holding, _ in choice) + sum(cheapest(day, limits, calls) for day in by_day))
    return best


def _schedules(case, part, speeds):
    """Returns the holding cost and the packs by day and item, of each valid way to ship the demand of a part."""
    sources = tuple(one for one in case.sources if one.part == part.name)
    trucks = tuple(truck(str(days), cost=0.0, max_weight_kg=1e9, extra_days=days - case.lead_time) for days in speeds)
    barred = tuple(entry for entry in case.no_pickup if entry[0] in {one.supplier for one in sources})
    alone = Case((part,), sources, trucks, case.days, case.lead_time, case.ending, no_pickup=barred)
    slots, found = list(itertools.product(range(1, case.days + 1), sources, speeds)), []
    demand = int(sum(part.demand_by_day))
    # Stock that a supplier keeps costs money, so it may pay to ship it although packs on call meet the demand.
    for total in range(
        demand, demand + 1 + int(sum(one.stock for one in sources)) * any(one.on_call for one in sources)
    ):
        for chosen in itertools.combinations_with_replacement(slots, total):
            if any(sum(slot[1] is one for slot in chosen) > (demand if one.on_call else one.stock) for one in sources):
                continue
            trips = tuple(trip(day, str(days), (one.supplier, part.name, 1)) for day, one, days in chosen)
            if not (replayed := replay(alone, trips)).problems:
                counts, each = [chosen.count(slot) for slot in slots], len(slots) // case.days
                found.append((replayed.cost, [tuple(counts[day * each :][:each]) for day in range(case.days)]))
    return found


def _price(case, body, packs):
    """Returns the least that a truck asks for these packs, which are (supplier, part). Infinite if it refuses them."""
    suppliers = sorted({supplier for supplier, _ in packs})
    if any(band.truck == body.name for band in case.tariffs):
        return _tariff(case, body, suppliers[0], [part for _, part in packs]) if len(suppliers) == 1 else math.inf
    km, prices = {row[:2]: row.km for row in case.distances}, []
    for route in itertools.permutations(suppliers):
        legs = itertools.pairwise([*[case.plant] * body.round_trip, *route, case.plant])
        driven = body.km_cost and body.km_cost * sum(km[leg] for leg in legs)
        prices.append((body.cost + body.stop_cost * (len(route) - 1) + driven, route))
    loadable = (cost for cost, route in sorted(prices) if can_be_loaded(body, packs, [route], case.by_floor))
    return next(loadable, math.inf)


def _tariff(case, body, supplier, parts):
    floors = [part.pack_length_mm * part.pack_width_mm / 1e6 for part in parts]
    volume = sum(floor * part.pack_height_mm / 1e3 for floor, part in zip(floors, parts, strict=True))
    metres = sum(floor / (2.4 if part.max_stack == 1 else 4.8) for floor, part in zip(floors, parts, strict=True))
    weight = round(max(sum(part.weight_kg for part in parts), volume * body.kg_per_m3, metres * body.kg_per_ldm), 6)
    own, general = ([band for band in case.tariffs if band.supplier == name] for name in (supplier, ""))
    if weight > body.max_weight_kg or not (bands := sorted(own or general)):
        return math.inf
    weight = math.ceil(weight / body.step_kg) * body.step_kg if body.step_kg else weight
    lighter = sum(band.from_kg < weight for band in bands[1:])
    return max(body.cost, min(one.price + one.per_100kg * max(weight, one.from_kg) / 100 for one in bands[lighter:]))


def can_be_loaded(body, packs, routes=None, by_floor=True):
    """Packs are (supplier, part). Without `routes`, every order of stops is tried."""
    suppliers = sorted({supplier for supplier, _ in packs})
    if sum(part.weight_kg for _, part in packs) > body.max_weight_kg or len(suppliers) > (body.max_stops or 9):
        return False
    for stacks in _partitions(packs) if by_floor else ():
        stances = [_stances(stack, body) for stack in stacks]
        for route in (routes or itertools.permutations(suppliers)) if all(stances) else ():
            stops = [route.index(stack[0][0]) for stack in stacks]
            if _placed(body, list(zip(stops, stances, strict=True)), []):
                return True
    return not by_floor


def _partitions(items):
    if not items:
        yield []
        return
    for rest in _partitions(items[1:]):
        for index in range(len(rest)):
            yield [*rest[:index], [items[0], *rest[index]], *rest[index + 1 :]]
        yield [[items[0]], *rest]


def _stances(stack, body):
    parts = [part for _, part in stack]
    kinds = {(supplier, part.pack_length_mm, part.pack_width_mm, part.stack_group) for supplier, part in stack}
    if len(kinds) > 1 or any(len(parts) > (part.max_stack or 9) for part in parts):
        return []
    if not any(_stands(order, body) for order in itertools.permutations(parts)):
        return []
    size, orders = (parts[0].pack_length_mm, parts[0].pack_width_mm), {part.orientation for part in parts}
    return [size] * ("crosswise" not in orders) + [size[::-1]] * ("lengthwise" not in orders)


def _stands(parts, body):
    """Returns whether these packs, from the bottom up, keep the height and rule 14."""
    for level, part in enumerate(parts):
        if part.max_on_top_kg is not None and sum(one.weight_kg for one in parts[level + 1 :]) > part.max_on_top_kg:
            return False
    return parts[0].nesting_mm + sum(part.pack_height_mm - part.nesting_mm for part in parts) <= body.height_mm


def _placed(body, stacks, standing):
    if not standing and sum(math.prod(ways[0]) for _, ways in stacks) > body.length_mm * body.width_mm:
        return False
    if len(standing) == len(stacks):
        return True
    stop, ways = stacks[len(standing)]
    for along, across in ways:
        for x, y in itertools.product(
            range(0, body.length_mm - along + 1, CELL), range(0, body.width_mm - across + 1, CELL)
        ):
            in_line = [other for other in standing if other[3] < y + across and y < other[4]]
            clear = all(
                (end <= x and at <= stop) or (x + along <= start and stop <= at) for at, start, end, _, _ in in_line
            )
            if clear and _placed(body, stacks, [*standing, (stop, x, x + along, y, y + across)]):
                return True
    return False
