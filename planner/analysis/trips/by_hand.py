"""Changes to a plan by hand. Each gives the new trips, with floor plans, and leaves it to the replay to judge them.

Trips are named by their place in the plan and keep their labels. A change that cannot be made raises ValueError.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from planner.model.case import Case
from planner.model.plan import Layer, LoadLine, Plan, Stack, Trip, booked_flags
from planner.model.text import amount
from planner.solver.floor.plans import with_floor_plans


def cancel_trip(case: Case, trips: Plan, place: int) -> Plan:
    """Its goods stay at their suppliers."""
    _check_free(case, trips, place)
    return trips[:place] + trips[place + 1 :]


def move_trip(case: Case, trips: Plan, place: int, day: int, truck: str) -> Plan:
    """To another day, another type of truck, or both."""
    _check_free(case, trips, place)
    if case.is_part_load(truck) and trips[place].stops > 1:
        raise ValueError(
            f"Trip {trips[place].label} has {trips[place].stops} stops, and a {truck} consignment has one supplier. "
            "Use Move packs to put each supplier's goods on a separate trip."
        )
    return (*trips[:place], _placed(case, replace(trips[place], day=day, truck=truck)), *trips[place + 1 :])


def reorder_stops(case: Case, trips: Plan, place: int, route: Sequence[str]) -> Plan:
    """Returns the plan with a trip's stops in this order, and its load placed to suit."""
    _check_free(case, trips, place)
    (trip,) = with_floor_plans(case, (replace(trips[place], route=tuple(route), stacks=()),))
    if trip.route != tuple(route) or (case.needs_floor_plan(trip.truck) and not trip.stacks):
        raise ValueError(
            f"No floor plan was found for trip {trip.label} with its stops in this order. "
            "Try another order, or move some packs to another trip first."
        )
    return (*trips[:place], trip, *trips[place + 1 :])


def move_goods(case: Case, trips: Plan, place: int, goods: LoadLine, onto: int | Trip) -> Plan:
    """Onto the trip at another place, or onto a new, empty trip. A trip that is left empty is cancelled."""
    _check_free(case, trips, place)
    if isinstance(onto, Trip):
        trips, onto = (*trips, onto), len(trips)
    else:
        _check_free(case, trips, onto)
    giver, taker = trips[place], trips[onto]
    carried = units_by_source(giver).get((goods.supplier, goods.part), 0)
    if onto == place or not 0 < goods.quantity <= carried:
        raise ValueError(
            f"Trip {giver.label} carries {amount(carried)} of {goods.part} from {goods.supplier}. "
            "Move some or all of them, to another trip."
        )
    lighter = _loaded(case, giver, goods._replace(quantity=-goods.quantity))
    if case.needs_floor_plan(giver.truck) and not lighter.stacks:  # a tight load that the placer does not find again
        as_it_stood = replace(lighter, route=giver.route, stacks=_lifted_off(case, giver, goods))
        (lighter,) = with_floor_plans(case, (as_it_stood,), replace_invalid=True)
    changed = {place: lighter, onto: _loaded(case, taker, goods)}
    return tuple(changed.get(at, trip) for at, trip in enumerate(trips) if at != place or lighter.load)


def units_by_source(trip: Trip) -> dict[tuple[str, str], float]:
    """By supplier and part, in the order of the load."""
    units: dict[tuple[str, str], float] = {}
    for supplier, part, quantity in trip.load:
        units[supplier, part] = units.get((supplier, part), 0) + quantity
    return units


def _check_free(case: Case, trips: Plan, place: int) -> None:
    if booked_flags(case.booked, trips)[place]:
        raise ValueError(f"Trip {trips[place].label} is booked. Release it first.")


def _loaded(case: Case, trip: Trip, more: LoadLine) -> Trip:
    units = units_by_source(replace(trip, load=(*trip.load, more)))
    load = tuple(LoadLine(*source, quantity) for source, quantity in units.items() if quantity)
    changed = replace(trip, load=load, stacks=())
    if case.legs and changed.stops != trip.stops:  # other stops may have another shortest order
        changed = replace(changed, route=())
    return _placed(case, changed) if load else changed


def _placed(case: Case, trip: Trip) -> Trip:
    """Returns the trip with a floor plan. Its order of stops changes only if the load does not fit otherwise."""
    (placed,) = with_floor_plans(case, (trip,), replace_invalid=True)
    if case.legs and trip.has_route and case.needs_floor_plan(trip.truck) and not placed.stacks:
        (reordered,) = with_floor_plans(case, (replace(placed, route=()),))
        return reordered if reordered.stacks else placed
    return placed


def _lifted_off(case: Case, trip: Trip, goods: LoadLine) -> tuple[Stack, ...]:
    """A trip's stacks where they stand, less these goods. Those nearest the door go first."""
    if goods.part not in case.part_index:
        return ()
    left = Counter(
        {(goods.supplier, goods.part): int(goods.quantity // case.parts[case.part_index[goods.part]].pack_size)}
    )
    stacks = []
    for stack in sorted(trip.stacks, key=lambda stack: -stack.x_mm):
        packs = []
        for part, count in stack.packs:
            taken = min(count, left[stack.supplier, part])
            left[stack.supplier, part] -= taken
            packs += [Layer(part, count - taken)] if count > taken else []
        stacks += [stack._replace(packs=tuple(packs))] if packs else []
    return tuple(reversed(stacks))
