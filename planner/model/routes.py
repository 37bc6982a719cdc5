"""The shortest orders in which a truck can call at its stops.

Routes are built backwards from the plant. Up to five stops, every order is listed. With more, this is Held and Karp's
dynamic program within a beam, which is exact up to seven stops and a heuristic beyond that.
"""

from __future__ import annotations

from collections.abc import Sequence

from planner.model.case import Case, Truck

_ALL_ORDERS_UP_TO = 5  # stops
_STEPS = 8000  # the beam's width times the square of the stops

Route = tuple[str, ...]


def shortest_routes(case: Case, truck: Truck, stops: Sequence[str]) -> list[Route]:
    """Returns orders of these stops, the shortest first. Empty for a single stop, and where distances are missing."""
    if len(stops) < 2 or not case.legs:
        return []
    beam: list[tuple[float, Route]] = [(0.0, (case.plant,))]
    for _ in stops:
        best: dict[object, tuple[float, Route]] = {}
        for km, route in beam[: max(1, _STEPS // len(stops) ** 2)]:
            visited = frozenset(route)
            for stop in stops:
                if stop not in visited and (leg := case.legs.km(stop, route[0])) is not None:
                    longer = km + leg, (stop, *route)
                    key = stop, route if len(stops) <= _ALL_ORDERS_UP_TO else visited
                    best[key] = min(longer, best.get(key, longer))
        beam = sorted(best.values())
    outward = [case.legs.km(case.plant, route[0]) if truck.round_trip else 0.0 for _, route in beam]
    whole = ((km + leg, route[:-1]) for (km, route), leg in zip(beam, outward, strict=True) if leg is not None)
    return [route for _, route in sorted(whole)]
