"""Gives each changed trip its cheapest truck type. This is `TruckRules.load` in compiled form, with soft limits.

A trip's score is its price plus a penalty for any overload. Each type's offer is worked out in three levels, and no
level lowers the score. So only the cheapest offer is taken further, and most moves are refused before any floor plan.
"""

from __future__ import annotations

import math

from planner.model.limits import LOAD_TOLERANCE
from planner.solver.local_search.loading import DOES_NOT_LOAD, layout_of
from planner.solver.local_search.routing import route_km, shorten, update_route
from planner.solver.local_search.tables import NO_TYPE, Lane, Offer, State, kernel

_BY_WEIGHT, _BY_FLOOR_AREA, _EXACT = range(3)
_ANY_OVERLOAD = 0.003  # added to an overload, so that the smallest one still costs something
_STOP_TOO_MANY = 0.1  # as an overload
_TRUCK_TOO_MANY = 0.3
_WORK_A_LINE = 6


@kernel
def price_changes(lane: Lane, state: State, allowed: float) -> bool:
    """Returns whether the scores of the changed trips rise by less than `allowed`. Only then are they complete."""
    counters = state.counters[0]
    for index in range(counters.changes):
        allowed += state.trips[state.changes[index].trip].score
        _first_offers(lane, state, index)
        allowed -= state.changes[index].score
    for level in range(_BY_FLOOR_AREA, _EXACT + 1):
        for index in range(counters.changes):
            change = state.changes[index]
            if not allowed > 0:
                return False
            if change.kind != NO_TYPE:
                allowed += change.score
                if level == _EXACT and change.new_stops and len(lane.km):
                    _shorten_route(lane, state, index)
                _refine(lane, state, index, level, allowed)
                allowed -= change.score
    return allowed > 0


@kernel
def _first_offers(lane: Lane, state: State, index: int) -> None:
    change = state.changes[index]
    trip = change.trip
    record = state.trips[trip]
    change.kind, change.score, change.km = NO_TYPE, 0.0, record.km
    if not record.lines:
        return
    if len(lane.km):
        route = state.new_routes[index]
        if change.new_stops:
            update_route(lane, state, trip, route)
            change.km = route_km(lane.km, route, record.stops)
            state.counters[0].work += record.stops * (_WORK_A_LINE + record.lines // 2)
        else:
            for stop in range(record.stops):
                route[stop] = state.routes[trip, stop]
    types = -1
    for line in range(record.lines):
        types &= lane.sources[state.lines[trip, line].source].types
    state.counters[0].work += _WORK_A_LINE * len(lane.types) + record.lines
    for kind in range(len(lane.types)):
        truck, offer = lane.types[kind], state.offers[index, kind]
        offer.level, offer.floor_overload = _BY_WEIGHT, 0.0
        if truck.speed != record.speed or not types >> kind & 1 or (truck.is_groupage and record.stops > 1):
            offer.score = math.inf
            continue
        offer.cost = truck.price + truck.stop_price * (record.stops - 1)
        if truck.km_price:
            offer.cost += truck.km_price * (lane.km[truck.origin, state.new_routes[index, 0]] + change.km)
        offer.fill = max(record.weight / truck.weight, record.volume / truck.volume)
        offer.overload = max(0.0, offer.fill - 1) + _STOP_TOO_MANY * max(0, record.stops - truck.max_stops)
        _rate(lane, state, trip, kind, offer)
    _choose(lane, state, index)


@kernel
def _choose(lane: Lane, state: State, index: int) -> None:
    best, least = 0, math.inf
    for kind in range(len(lane.types)):
        if state.offers[index, kind].score < least:
            best, least = kind, state.offers[index, kind].score
    state.changes[index].kind, state.changes[index].score = best, least


@kernel
def _rate(lane: Lane, state: State, trip: int, kind: int, offer: Offer) -> None:
    counters, truck = state.counters[0], lane.types[kind]
    overload = offer.overload + offer.floor_overload
    penalty = counters.penalty * state.trips[trip].penalty_factor * (overload + _ANY_OVERLOAD) if overload else 0.0
    discount = 0.0 if truck.is_groupage else counters.discount * (1 - offer.fill)
    offer.score = offer.cost + truck.scale * (penalty - discount)


@kernel
def _refine(lane: Lane, state: State, index: int, level: int, allowed: float) -> None:
    """Works out the cheapest offer further, until one of this level is the cheapest or all cost too much."""
    change = state.changes[index]
    trip = change.trip
    while change.score < allowed and state.offers[index, change.kind].level < level:
        kind = change.kind
        truck, offer = lane.types[kind], state.offers[index, kind]
        offer.level += 1
        if offer.level == _EXACT:
            if not _is_available(state, index, kind):
                offer.overload += _TRUCK_TOO_MANY
            if truck.length:
                route = state.new_routes[index]
                layout = layout_of(lane, state, trip, kind, route)
                offer.floor_overload = layout.overload
                if truck.km_price and not layout.overload:
                    offer.cost += truck.km_price * (layout.km - change.km - lane.km[truck.origin, route[0]])
        elif truck.is_groupage:
            offer.cost = _tariff_price(lane, state, trip, kind)
        elif truck.length:
            used = _floor_share(lane, state, trip, kind)
            offer.fill = max(offer.fill, used)
            offer.floor_overload = used - 1 + DOES_NOT_LOAD if used > 1 + 1e-7 else 0.0
        _rate(lane, state, trip, kind, offer)
        _choose(lane, state, index)


@kernel
def _shorten_route(lane: Lane, state: State, index: int) -> None:
    change, route = state.changes[index], state.new_routes[index]
    stops, first, before = state.trips[change.trip].stops, route[0], change.km
    shorten(lane.km, route, stops, lane.types[change.kind].origin)
    change.km = route_km(lane.km, route, stops)
    state.counters[0].work += 2 * _WORK_A_LINE * stops * stops
    for kind in range(len(lane.types)):
        truck, offer = lane.types[kind], state.offers[index, kind]
        km = change.km - before + lane.km[truck.origin, route[0]] - lane.km[truck.origin, first]
        offer.cost += truck.km_price * km
        offer.score += truck.km_price * km
    _choose(lane, state, index)


@kernel
def _is_available(state: State, index: int, kind: int) -> bool:
    """Returns whether a truck is left, once all changed trips give theirs up and the earlier ones have chosen again."""
    day = state.trips[state.changes[index].trip].day
    left = state.trucks_left[kind, day]
    for other in range(state.counters[0].changes):
        record = state.trips[state.changes[other].trip]
        if record.day == day:
            left += int(record.kind == kind) - int(other < index and state.changes[other].kind == kind)
    return left > 0


@kernel
def _floor_share(lane: Lane, state: State, trip: int, kind: int) -> float:
    """Returns an optimistic estimate of the share of the floor that a trip's stacks need."""
    count, used, alone, mixed, is_mixed = state.trips[trip].lines, 0.0, 0.0, 0.0, False
    state.counters[0].work += _WORK_A_LINE * (count + 2)
    for index in range(count):
        line = state.lines[trip, index]
        goods, stacking = lane.sources[line.source], lane.stacking[kind, line.source]
        alone += line.packs * stacking.share_alone
        mixed += line.packs * stacking.share_mixed
        following = lane.sources[state.lines[trip, min(index + 1, count - 1)].source]
        if index + 1 < count and following.family == goods.family:
            is_mixed |= following.profile != goods.profile
        else:
            used += math.ceil((mixed if is_mixed else alone) - 1e-9) * stacking.floor_share
            alone, mixed, is_mixed = 0.0, 0.0, False
    return used


@kernel
def _tariff_price(lane: Lane, state: State, trip: int, kind: int) -> float:
    """Returns the price of a consignment, or infinity if the service does not take it."""
    truck, kg, m3, loading_metres = lane.types[kind], 0.0, 0.0, 0.0
    for index in range(state.trips[trip].lines):
        goods, packs = lane.sources[state.lines[trip, index].source], state.lines[trip, index].packs
        kg, m3 = kg + packs * goods.kg, m3 + packs * goods.m3
        loading_metres += packs * goods.loading_metres
    kg = max(kg, m3 * truck.kg_per_m3, loading_metres * truck.kg_per_ldm)
    if kg > truck.max_kg:
        return math.inf
    if truck.step_kg:
        kg = math.ceil(kg / truck.step_kg - LOAD_TOLERANCE) * truck.step_kg
    bands, price = lane.tariffs[kind, lane.sources[state.lines[trip, 0].source].supplier], math.inf
    state.counters[0].work += _WORK_A_LINE * len(lane.tariffs[0, 0])
    for index in range(len(bands)):
        if kg <= bands[index].to_kg:
            price = min(price, bands[index].price + bands[index].per_kg * max(kg, bands[index].from_kg))
    return max(truck.price, price)
