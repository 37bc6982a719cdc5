"""Proofs that a pack or a load has no floor plan. Where these find nothing, there may still be none."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from planner.model.case import Case, Part, Truck
from planner.model.limits import AXLE_TOLERANCE, LOAD_TOLERANCE, SIZE_TOLERANCE
from planner.model.plan import Trip
from planner.model.rules.packs import Footprint, Pack
from planner.model.rules.scales import floor_scales, stack_scales
from planner.model.text import amount, counted

_CLEARLY = 1e-6  # of a stack or a floor: beyond what rounding in the scales can add


def why_pack_cannot_ride(part: Part, truck: Truck, company: Sequence[Part] | None = None) -> str | None:
    """Returns the reason, as a clause, why its size or the axles keep a pack off this truck in any load.

    `company` are all the parts that could ride with it, as a counterweight or below it. Left out, they may be any.
    """
    pack, (length, width, height) = Pack.of(part), truck.inside_mm
    footprint = pack.footprint.on(truck)
    if not pack.most_high(height) and pack.rise + _lowest_base(pack, company) > height + SIZE_TOLERANCE:
        return f"a pack of {part.name} is {amount(part.pack_mm[2])} mm high, and {truck.name} has {amount(height)}"
    if not footprint.ways:
        way = f" and must stand {part.orientation}" if part.orientation else ""
        return (
            f"a pack of {part.name} is {amount(footprint.length)} × {amount(footprint.width)} mm{way}, and the floor "
            f"of {truck.name} is {amount(length)} × {amount(width)}"
        )
    if truck.axles is None:
        return None
    alone = [(pack.weight_kg, _shortest(part, truck))]
    if not _overloaded_axle(truck, alone):
        return None
    others = 0.0 if company is None else min((_shortest(other, truck) for other in company), default=length)
    fault = _overloaded_axle(truck, alone, (truck.max_weight_kg * (1 + LOAD_TOLERANCE) - pack.weight_kg, others))
    return fault and f"a pack of {part.name} weighs {amount(pack.weight_kg)} kg, {fault}"


def why_it_cannot_load(case: Case, trip: Trip) -> str | None:
    """The reason, as a clause, where it is proved that a trip of a plain case has no floor plan."""
    truck = case.trucks[case.truck_index[trip.truck]]
    families: dict[tuple[object, ...], Counter[Pack]] = defaultdict(Counter)
    parts = [case.parts[case.part_index[line.part]] for line in trip.load]
    for line, part in zip(trip.load, parts, strict=True):
        if reason := why_pack_cannot_ride(part, truck, parts):
            return reason
        pack = Pack.of(part)
        families[line.supplier, pack.family][pack] += int(line.quantity // part.pack_size)
    if reason := _too_little_floor(truck, families.values()):
        return reason
    lots = [
        (pack.weight_kg * count, min(pack.footprint[:2])) for lot in families.values() for pack, count in lot.items()
    ]
    fault = _overloaded_axle(truck, lots)
    return fault and f"it weighs {amount(sum(weight for weight, _ in lots))} kg, {fault}"


def _lowest_base(pack: Pack, company: Sequence[Part] | None) -> float:
    """Returns the least height under a pack's rise. It is less than its nesting if it can stand over a lower pack."""
    if company is None or not pack.nesting:
        return 0.0
    return min((other.pack_mm[2] for other in company if Pack.of(other).family == pack.family), default=math.inf)


def _shortest(part: Part, truck: Truck) -> float:
    """The least length of floor that a pack takes."""
    return min((along for along, _, _ in Pack.of(part).footprint.on(truck).stances()), default=truck.inside_mm[0])


def _too_little_floor(truck: Truck, families: Iterable[Counter[Pack]]) -> str | None:
    length, width, height = truck.inside_mm
    stacks: Counter[Footprint] = Counter()
    for family in families:
        packs = list(family)
        fewest = (stack_scales(packs, height) @ np.array(list(family.values()))).max()
        stacks[widest_footprint(packs).on(truck)] += math.ceil(fewest - _CLEARLY)
    if not stacks:
        return None
    share = (floor_scales(tuple(stacks), length, width) @ np.array(list(stacks.values()))).max()
    if share <= 1 + _CLEARLY:
        return None
    return (
        f"its packs make at least {counted(stacks.total(), 'stack')}, and however these are placed they need at least "
        f"{amount(math.floor(1000 * share) / 10)} % of the floor of {truck.name}"
    )


def widest_footprint(packs: Iterable[Pack]) -> Footprint:
    """Of a family's stacks, with every way in which any of them may stand."""
    first, *others = (pack.footprint for pack in packs)
    for other in others:
        first = first._replace(ways=first.ways | other.ways)
    return first


def _overloaded_axle(
    truck: Truck, lots: list[tuple[float, float]], ballast: tuple[float, float] = (0, 0)
) -> str | None:
    """Lots are (kg, least size along the truck). Ballast is what else may ride, wherever it helps most."""
    if (axles := truck.axles) is None:
        return None
    length, total = truck.inside_mm[0], sum(weight for weight, _ in lots)
    if total > axles.max_front_kg + axles.max_rear_kg + 2 * AXLE_TOLERANCE:
        return f"and the axles of {truck.name} take {amount(axles.max_front_kg + axles.max_rear_kg)} together"
    spare, size = max(0.0, ballast[0]), ballast[1]
    front = sum(axles.on_front(weight, length - along / 2) for weight, along in lots)
    front += min(0.0, axles.on_front(spare, length - size / 2))
    rear = total - sum(axles.on_front(weight, along / 2) for weight, along in lots)
    rear += min(0.0, spare - axles.on_front(spare, size / 2))
    for axle, least, limit in ("front", front, axles.max_front_kg), ("rear", rear, axles.max_rear_kg):
        if least > limit + AXLE_TOLERANCE:
            return f"and wherever it stands, the {axle} axle of {truck.name} gets more than its {amount(limit)} kg"
    return None
