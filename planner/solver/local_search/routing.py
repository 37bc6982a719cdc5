"""Orders a trip's stops: cheapest insertion for each new stop, then 2-opt and single relocations (Or-opt).

A route is a row of suppliers. It starts at an origin and ends at the plant. Legs need not be symmetric.
"""

from __future__ import annotations

from planner.model.arrays import Floats, Ints
from planner.solver.local_search.tables import Lane, State, kernel, large_kernel

_SHORTER = 1e-9


@kernel
def route_km(km: Floats, route: Ints, stops: int) -> float:
    """Returns the kilometres from the first stop to the plant."""
    total = km[route[stops - 1], len(km) - 2]
    for stop in range(1, stops):
        total += km[route[stop - 1], route[stop]]
    return total


@kernel
def update_route(lane: Lane, state: State, trip: int, route: Ints) -> None:
    """Fills `route` with the trip's old one, less the stops that have gone and with the new ones inserted."""
    record, stops = state.trips[trip], 0
    for stop in range(record.routed):
        for line in range(record.lines):
            if lane.sources[state.lines[trip, line].source].supplier == state.routes[trip, stop]:
                route[stops] = state.routes[trip, stop]
                stops += 1
                break
    origin = lane.types[max(0, record.kind)].origin
    for line in range(record.lines):
        if stops == record.stops:
            break
        supplier, at = lane.sources[state.lines[trip, line].source].supplier, 0
        while at < stops and route[at] != supplier:
            at += 1
        if at == stops:
            _insert(lane.km, route, stops, origin, supplier)
            stops += 1


@large_kernel
def shorten(km: Floats, route: Ints, stops: int, origin: int) -> None:
    """Changes the order of the stops until no reversal and no relocation makes the route shorter."""
    length = km[origin, route[0]] + route_km(km, route, stops)
    while stops > 1:
        for first in range(stops - 1):
            _reverse_from(km, route, stops, origin, first)
        for stop in range(stops):
            supplier = route[stop]
            for later in range(stop, stops - 1):
                route[later] = route[later + 1]
            _insert(km, route, stops - 1, origin, supplier)
        before, length = length, km[origin, route[0]] + route_km(km, route, stops)
        if length > before - _SHORTER:
            break


@kernel
def _insert(km: Floats, route: Ints, stops: int, origin: int, supplier: int) -> None:
    best, least, before = 0, 1e300, origin
    for at in range(stops + 1):
        after = route[at] if at < stops else len(km) - 2
        detour = km[before, supplier] + km[supplier, after] - km[before, after]
        if detour < least:
            best, least = at, detour
        before = after
    for at in range(stops, best, -1):
        route[at] = route[at - 1]
    route[best] = supplier


@kernel
def _reverse_from(km: Floats, route: Ints, stops: int, origin: int, first: int) -> None:
    before, inside = route[first - 1] if first else origin, 0.0
    for last in range(first + 1, stops):
        after = route[last + 1] if last + 1 < stops else len(km) - 2
        inside += km[route[last], route[last - 1]] - km[route[last - 1], route[last]]
        ends = km[before, route[last]] + km[route[first], after] - km[before, route[first]] - km[route[last], after]
        if inside + ends < -_SHORTER:
            for step in range((last + 1 - first) // 2):
                route[first + step], route[last - step] = route[last - step], route[first + step]
            return
