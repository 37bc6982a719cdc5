"""Finds a floor plan for one load on one truck.

The input is the packs of each supplier. They are stacked once (`stacking`). Each try then takes an order of stops and
footprints, lays it out (`skyline`) and checks the axles (`balance`). The first tries follow rules of thumb, and the
rest are random restarts with a fixed seed.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

from planner.model.case import Truck
from planner.model.limits import MAX_STACKS
from planner.model.plan import Stack
from planner.model.rules.packs import Footprint, Pack
from planner.solver.floor.balance import Bay, balanced
from planner.solver.floor.skyline import PlacementParams, best_row, lay_out
from planner.solver.floor.stacking import Pile, piles_of

QUICK, KEEN, THOROUGH = 2, 8, 120  # tries
Lot = tuple[str, Pack, int]  # supplier, pack, and how many
Piles = dict[str, dict[Footprint, list[Pile]]]  # by supplier
_Attempt = tuple[list[tuple[str, Footprint]], PlacementParams]


class PlacerParams:
    """The tuning constants."""

    first = PlacementParams(1, 0.3, 0.5, -2), PlacementParams(4, 0.3, 0.3, 2), PlacementParams(10, 0.05, 0.3, -2)
    restarts = (2, 4, 4, 12), (0.02, 0.1, 0.3, 1), (0, 0.1, 0.5), (-2, 2)  # the random choices for each field
    steps_a_try = 2000  # stacks × beam, so that a thousand small boxes take no longer than they must


class FloorPlan(NamedTuple):
    route: tuple[str, ...]
    stacks: tuple[Stack, ...]


def place(
    truck: Truck, lots: Iterable[Lot], tries: int = KEEN, route: Sequence[str] = (), keep_route: bool = False
) -> FloorPlan | None:
    """Returns a floor plan for the lots, which name each source once. None is no proof that there is none.

    A `route` is tried first, and with `keep_route` no other. The answer depends on nothing but the arguments, and more
    tries find whatever fewer do.
    """
    piles = _piled(truck, lots)
    bays = None if piles is None else arrange(truck, piles, tries, route, keep_route)
    return None if bays is None else floor_plan(bays)


def arrange(
    truck: Truck, piles: Piles, tries: int, route: Sequence[str] = (), keep_route: bool = False
) -> list[Bay] | None:
    """As `place`, for stacks that are built already and each fit the body."""
    length, width, _ = truck.inside_mm
    runs = [(footprint, len(own)) for groups in piles.values() for footprint, own in groups.items()]
    count, axles = sum(number for _, number in runs), truck.axles
    if not count:
        return []
    if count > MAX_STACKS or sum(one.length * one.width * number for one, number in runs) > length * width + 1:
        return None
    if not all(pile.is_valid for groups in piles.values() for own in groups.values() for pile in own):
        return None
    given = [name for name in route if name in piles]
    routes = [given] if len(given) == len(piles) else []
    first = given[0] if keep_route and routes else None
    if first is not None and axles and len(given) > 1:
        routes.append(given[::-1])  # for `balanced` to mirror
    for order, params in islice(_attempts(piles, routes, first is not None, width), tries):
        params = params._replace(beam=max(1, min(params.beam, PlacerParams.steps_a_try // count)))
        footprints = (footprint for name, footprint in order for _ in piles[name][footprint])
        in_order = tuple((footprint, len(list(run))) for footprint, run in groupby(footprints))
        if (spots := lay_out(in_order, length, width, params)) is not None:
            each = iter(spots)
            bays = [Bay(name, own := piles[name][footprint], [next(each) for _ in own]) for name, footprint in order]
            if settled := balanced(bays, axles, length, first):
                return settled
    return None


def _piled(truck: Truck, lots: Iterable[Lot]) -> Piles | None:
    """Returns the stacks, or None where a pack fits the floor in no way or the stacks are far too many."""
    height = truck.inside_mm[2]
    families: dict[tuple[str, object], list[tuple[Pack, int]]] = defaultdict(list)
    for supplier, pack, count in lots:
        footprint = pack.footprint.on(truck)
        if not footprint.ways or count > MAX_STACKS * max(1, pack.most_high(height)):
            return None
        families[supplier, pack.family].append((pack._replace(footprint=footprint), count))
    piles: Piles = {}
    for (supplier, _), family in families.items():
        for pile in piles_of(tuple(sorted(family)), height):
            piles.setdefault(supplier, {}).setdefault(pile.footprint, []).append(pile)
    return piles


def _attempts(piles: Piles, routes: list[list[str]], is_fixed: bool, width: float) -> Iterator[_Attempt]:
    """Yields orders of loading without end: `routes`, then light stops before heavy ones, then random orders.

    With `is_fixed` the stops are always in the order of one of `routes`.
    """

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
    for route in routes if is_fixed else [*routes, in_rows[:1] + between + in_rows[1:2]]:
        last = len(route) - 1 or None
        order = [(name, one) for stop, name in enumerate(route) for one in by_width(name)[:: -1 if stop == last else 1]]
        yield from ((order, params) for params in PlacerParams.first)
    rng = random.Random(0)
    while True:
        route = rng.choice(routes) if is_fixed else rng.sample(stops, len(stops))
        order = [(name, one) for name in route for one in rng.sample(by_width(name), len(piles[name]))]
        yield order, PlacementParams._make(map(rng.choice, PlacerParams.restarts))


def floor_plan(bays: list[Bay]) -> FloorPlan:
    """Returns the route and the stacks of a layout."""
    route, stacks = tuple(dict.fromkeys(bay.supplier for bay in bays)), []
    for supplier, piles, spots in bays:
        for pile, spot in zip(piles, spots, strict=True):
            stacks.append(Stack(tidy_mm(spot.x), tidy_mm(spot.y), spot.turned, supplier, pile.as_layers()))
    return FloorPlan(route, in_loading_order(stacks, route))


def in_loading_order(stacks: Iterable[Stack], route: Sequence[str]) -> tuple[Stack, ...]:
    """Returns the stacks in an order in which they can be loaded."""
    return tuple(sorted(stacks, key=lambda stack: (route.index(stack.supplier), stack.x_mm, stack.y_mm)))


def tidy_mm(mm: float) -> float:
    """Returns a whole position as an int, so that it is written without decimals."""
    return int(mm) if mm == int(mm) else float(mm)
