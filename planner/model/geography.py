"""Where suppliers and the plant are, and the kilometres between them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats

EARTH_RADIUS_KM = 6371.0


@dataclass(frozen=True)
class Place:
    """A row of Places: a supplier or the plant. It has both coordinates or neither."""

    name: str
    latitude: float | None = None
    longitude: float | None = None
    address: str = ""
    contact: str = ""
    hours: str = ""

    @property
    def coordinates(self) -> tuple[float, float] | None:
        """Returns latitude and longitude in degrees, where they are given."""
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)


class Distance(NamedTuple):
    """A row of Distances."""

    origin: str
    destination: str
    km: float


class Legs:
    """The kilometres from one place to another. Use `Case.legs`."""

    def __init__(self, places: Iterable[Place], distances: Sequence[Distance], detour_factor: float) -> None:
        self._coordinates = {place.name: point for place in places if (point := place.coordinates)}
        self._listed = {(end, start): km for start, end, km in distances}
        self._listed |= {(start, end): km for start, end, km in distances}
        self._detour_factor = detour_factor

    def __bool__(self) -> bool:
        return bool(self._listed or self._coordinates)

    def km(self, start: str, end: str) -> float | None:
        """Returns the listed distance, else the opposite one, else an estimate from coordinates, else None."""
        if start == end:
            return 0.0
        if (listed := self._listed.get((start, end))) is not None:
            return listed
        if start in self._coordinates and end in self._coordinates:
            return great_circle_km(self._coordinates[start], self._coordinates[end]) * self._detour_factor
        return None

    def matrix(self, names: Sequence[str]) -> Floats:
        """Returns the kilometres from each of these places (row) to each (column), with NaN where unknown."""
        return np.array([[self.km(start, end) for end in names] for start in names], dtype=float)


def great_circle_km(start: tuple[float, float], end: tuple[float, float]) -> float:
    """Returns the distance between two points of latitude and longitude, by the haversine formula."""
    north, east, other_north, other_east = map(math.radians, (*start, *end))
    haversine = math.sin((north - other_north) / 2) ** 2
    haversine += math.cos(north) * math.cos(other_north) * math.sin((east - other_east) / 2) ** 2
    return EARTH_RADIUS_KM * 2 * math.asin(min(1.0, math.sqrt(haversine)))
