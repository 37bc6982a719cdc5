"""The outlines of countries, from Natural Earth at 1:50 million in the TopoJSON format."""

from __future__ import annotations

import gzip
import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats

_FILE = Path(__file__).with_name("countries-50m.json.gz")


class Area(NamedTuple):
    """A rectangle of longitudes and latitudes."""

    west: float
    south: float
    east: float
    north: float


def land_within(area: Area) -> Floats:
    """Returns the countries in an area as rows of longitude and latitude, with a row of NaN after each outline."""
    low, high, gap = area[:2], area[2:], np.full((1, 2), np.nan)
    pieces = [gap]
    for ring in _rings():
        if (ring.max(axis=0) >= low).all() and (ring.min(axis=0) <= high).all():
            is_inside = ((ring >= low) & (ring <= high)).all(axis=1)
            points = ring.clip(low, high)
            # Outside the area a ring runs along its edge, where only the ends of each straight run are needed.
            turns = (np.roll(points, 1, axis=0) != np.roll(points, -1, axis=0)).all(axis=1)
            pieces += [points[is_inside | np.roll(is_inside, 1) | np.roll(is_inside, -1) | turns], gap]
    return np.concatenate(pieces)


@cache
def _rings() -> list[Floats]:
    """Returns each polygon's outer ring. A ring lists shared arcs, and an arc holds steps on a grid."""
    topology = json.loads(gzip.decompress(_FILE.read_bytes()))
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(steps, axis=0) * scale + origin for steps in topology["arcs"]]
    rings = []
    for country in topology["objects"]["countries"]["geometries"]:
        for outer, *_ in country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]:
            ring = np.concatenate([arcs[index] if index >= 0 else arcs[~index][::-1] for index in outer])
            ring[:, 0] = np.unwrap(ring[:, 0], period=360)  # so that Russia does not jump across the map at 180°
            ring[:, 0] -= 360 * np.round(ring[:, 0].mean() / 360)
            rings.append(ring)
    return rings
