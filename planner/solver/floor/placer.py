"""A floor plan for one load on one truck."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from planner.model.case import Truck
from planner.model.limits import MAX_STACKS
from planner.model.plan import Layer, Stack
from planner.model.rules.packs import Footprint, Pack
from planner.solver.floor.balance import Bay, balanced
from planner.solver.floor.skyline import Taste, best_row, lay_out
from planner.solver.floor.stacking import Pile, piles_of

QUICK, KEEN, THOROUGH = 2, 8, 120  # tries
_FIRST_TASTES = (Taste(1, 0.3, 0.5, -2), Taste(4, 0.3, 0.3, 2), Taste(10, 0.05, 0.3, -2))
_STEPS_A_TRY = 2000  # stacks × beam, so that a thousand small boxes take no longer than they must
Piles = dict[str, dict[Footprint, list[Pile]]]  # by supplier


class FloorPlan(NamedTuple):
    route: tuple[str, ...]
    stacks: tuple[Stack, ...]


def place(
    truck: Truck, lots: Iterable[tuple[str, Pack, int]], tries: int = KEEN, route: Sequence[str] = ()
) -> FloorPlan | None:
    """Lots are (supplier, pack, how many), each source once. A `route` is tried first. None is no proof.

    The answer depends on nothing but the arguments, and more tries find whatever fewer do.
    """
    piles = _piled(truck, lots)
    bays = None if piles is None else arrange(truck, piles, tries, route)
    return None if bays is None else floor_plan(bays)


def arrange(truck: Truck, piles: Piles, tries: int, route: Sequence[str] = ()) -> list[Bay] | None:
    """As `place`, for stacks that are built already and each fit the body."""
    length, width, _ = truck.inside_mm
    runs = [(footprint, len(own)) for by_footprint in piles.values() for footprint, own in by_footprint.items()]
    count, axles = sum(number for _, number in runs), truck.axles
    if not count:
        return []
    if count > MAX_STACKS or sum(one.length * one.width * number for one, number in runs) > length * width + 1:
        return None
    for _, (order, taste) in zip(range(tries), _attempts(piles, route, width), strict=False):
        taste = taste._replace(beam=max(1, min(taste.beam, _STEPS_A_TRY // count)))
        in_order = _merged((footprint, len(piles[name][footprint])) for name, footprint in order)
        if (spots := lay_out(in_order, length, width, taste)) is not None:
            each = iter(spots)
            bays = [Bay(name, own := piles[name][footprint], [next(each) for _ in own]) for name, footprint in order]
            if settled := balanced(bays, axles, length):
                return settled
    return None


def _piled(truck: Truck, lots: Iterable[tuple[str, Pack, int]]) -> Piles | None:
    """None where a pack fits the body in no way."""
    height = truck.inside_mm[2]
    families: dict[tuple[str, object], list[tuple[Pack, int]]] = defaultdict(list)
    for supplier, pack, count in lots:
        footprint = pack.footprint.on(truck)
        if not footprint.ways or count > MAX_STACKS * pack.most_high(height):
            return None
        families[supplier, pack.family].append(
            (pack if footprint == pack.footprint else pack._replace(footprint=footprint), count)
        )
    piles: Piles = {}
    for (supplier, _), family in families.items():
        for pile in piles_of(tuple(sorted(family)), height):
            piles.setdefault(supplier, {}).setdefault(pile.footprint, []).append(pile)
    return piles


def _attempts(piles: Piles, route: Sequence[str], width: float) -> Iterator[tuple[list[tuple[str, Footprint]], Taste]]:
    """Orders of loading without end. First come light stops before heavy ones, and wide stacks at either end."""

    def density(supplier: str) -> float:
        weight = sum(pile.weight_kg for own in piles[supplier].values() for pile in own)
        return weight / sum(one.length * one.width * len(own) for one, own in piles[supplier].items())

    def by_width(supplier: str) -> list[Footprint]:
        """Those that stand two abreast come last: they leave the ragged edge that others can join."""
        return sorted(
            piles[supplier], key=lambda one: (best_row(one, width)[1] == 2, best_row(one, width)[1], -one.length, one)
        )

    stops = sorted(piles, key=lambda supplier: (density(supplier), supplier))
    in_rows = [name for name in stops if best_row(by_width(name)[0], width)[1] != 2]
    between = [name for name in stops if name not in in_rows[:2]]
    given = [name for name in route if name in piles]
    for suppliers in [given] * (len(given) == len(piles)) + [in_rows[:1] + between + in_rows[1:2]]:
        last = len(suppliers) - 1 or None
        order = [
            (name, one) for stop, name in enumerate(suppliers) for one in by_width(name)[:: -1 if stop == last else 1]
        ]
        yield from ((order, taste) for taste in _FIRST_TASTES)
    rng = random.Random(0)
    while True:
        order = [
            (name, one)
            for name in rng.sample(stops, len(stops))
            for one in rng.sample(by_width(name), len(piles[name]))
        ]
        yield (
            order,
            Taste(
                rng.choice((2, 4, 4, 12)),
                rng.choice((0.02, 0.1, 0.3, 1)),
                rng.choice((0, 0.1, 0.5)),
                rng.choice((-2, 2)),
            ),
        )


def _merged(runs: Iterable[tuple[Footprint, int]]) -> tuple[tuple[Footprint, int], ...]:
    """So that loads that differ only in where one stop ends share their layout."""
    merged: list[tuple[Footprint, int]] = []
    for footprint, count in runs:
        if merged and merged[-1][0] == footprint:
            count += merged.pop()[1]
        merged.append((footprint, count))
    return tuple(merged)


def floor_plan(bays: list[Bay]) -> FloorPlan:
    """Stacks come in an order in which they can be loaded."""
    route = tuple(dict.fromkeys(bay.supplier for bay in bays))
    stacks = [
        Stack(
            _tidy(spot.x),
            _tidy(spot.y),
            spot.turned,
            bay.supplier,
            tuple(Layer(pack.part, count) for pack, count in pile.layers),
        )
        for bay in bays
        for pile, spot in zip(bay.piles, bay.spots, strict=True)
    ]
    return FloorPlan(
        route, tuple(sorted(stacks, key=lambda stack: (route.index(stack.supplier), stack.x_mm, stack.y_mm)))
    )


def _tidy(mm: float) -> float:
    return int(mm) if mm == int(mm) else mm
