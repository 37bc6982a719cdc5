"""Tiny cases by floor, and their optimum by trying every stack and every place. It shares no code with the solver."""

import itertools
import math
import random
from dataclasses import replace
from functools import cache

from planner.model.case import Case
from planner.model.replay import replay
from tests.cases import source, trip, truck
from tests.floor_cases import pallet, trailer

CELL = 400  # mm. Every length and width is a multiple, so some best layout lies on this grid


def tiny_floor_case(seed):
    """Up to six packs over up to three days, with no axle limits."""
    rng = random.Random(seed)
    days, parts, sources = rng.randint(1, 3), [], []
    footprints = [(CELL * rng.randint(1, 3), CELL * rng.randint(1, 2)) for _ in range(2)]
    packs_left = 6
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


def optimum(case):
    """Infinite where there is no plan."""
    lines = [(one.supplier, one.part) for one in case.sources]
    parts = [case.parts[case.part_index[part]] for _, part in lines]

    @cache
    def cheapest(packs, kinds):
        if not any(packs):
            return 0.0
        best = math.inf
        for load in itertools.product(*(range(count + 1) for count in packs)):
            for kind, body in enumerate(case.trucks):
                if any(load) and kinds[kind] and takes(kind, load):
                    stops = len({lines[index][0] for index, count in enumerate(load) if count})
                    rest = tuple(have - gone for have, gone in zip(packs, load, strict=True))
                    fewer = tuple(count - (other == kind) for other, count in enumerate(kinds))
                    best = min(best, body.cost + body.stop_cost * (stops - 1) + cheapest(rest, fewer))
        return best

    @cache
    def takes(kind, load):
        packs = [(lines[index][0], parts[index]) for index, count in enumerate(load) for _ in range(count)]
        return can_be_loaded(case.trucks[kind], packs)

    poured = replace(case, loading="volume", trucks=(truck("Any", cost=0.0, max_weight_kg=1e9),))
    limits, best = tuple(body.max_per_day or 9 for body in case.trucks), math.inf
    for schedule in itertools.product(*(_ways(int(one.stock), case.days) for one in case.sources)):
        by_day = list(zip(*schedule, strict=True))
        trips = [
            trip(day, "Any", *((*lines[i], n) for i, n in enumerate(packs) if n)) for day, packs in enumerate(by_day, 1)
        ]
        if not (replayed := replay(poured, tuple(trips))).problems:
            best = min(best, replayed.cost + sum(cheapest(packs, limits) for packs in by_day))
    return best


def _ways(packs, days):
    return [way for way in itertools.product(range(packs + 1), repeat=days) if sum(way) == packs]


def can_be_loaded(body, packs):
    """Packs are (supplier, part)."""
    suppliers = sorted({supplier for supplier, _ in packs})
    if sum(part.weight_kg for _, part in packs) > body.max_weight_kg or len(suppliers) > (body.max_stops or 9):
        return False
    for stacks in _partitions(packs):
        stances = [_stances(stack, body) for stack in stacks]
        for route in itertools.permutations(suppliers) if all(stances) else ():
            if _placed(
                body, [(route.index(stack[0][0]), ways) for stack, ways in zip(stacks, stances, strict=True)], []
            ):
                return True
    return False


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
    height = sum(part.pack_height_mm - part.nesting_mm for part in parts) + min(part.nesting_mm for part in parts)
    kinds = {(supplier, part.pack_length_mm, part.pack_width_mm, part.stack_group) for supplier, part in stack}
    if len(kinds) > 1 or height > body.height_mm or any(len(parts) > (part.max_stack or 9) for part in parts):
        return []
    size, orders = (parts[0].pack_length_mm, parts[0].pack_width_mm), {part.orientation for part in parts}
    return [size] * ("crosswise" not in orders) + [size[::-1]] * ("lengthwise" not in orders)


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
