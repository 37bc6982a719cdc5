"""Common kinds of pack, three truck bodies, and made-up parts that travel in those packs. The prices are made up."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.model.case import Case, Orientation, Part, Truck


class PackKind(NamedTuple):
    name: str
    size_mm: tuple[int, int, int]
    max_stack: int
    share: float  # of the parts
    nesting_mm: int = 0
    orientation: Orientation | None = None


PACK_KINDS = (
    PackKind("Industrial box", (1200, 1000, 975), 3, 0.28, nesting_mm=45),
    PackKind("Low industrial box", (1200, 1000, 750), 3, 0.14, nesting_mm=45),
    PackKind("Euro pallet", (1200, 800, 950), 2, 0.14),
    PackKind("High Euro pallet", (1200, 800, 1450), 1, 0.06),
    PackKind("Half pallet", (800, 600, 650), 2, 0.10),
    PackKind("Mesh cage", (1240, 835, 970), 3, 0.12),
    PackKind("Rack", (1600, 1200, 930), 3, 0.11),
    PackKind("Long rack", (2400, 1200, 760), 3, 0.05, orientation="crosswise"),
)
_HEAVIEST_PACK_KG = 900


def _body(name: str, payload: int, cost: int, inside: tuple[int, int, int], axles: tuple[int, ...] = ()) -> Truck:
    names = "length_mm", "width_mm", "height_mm", "front_axle_mm", "rear_axle_mm", "max_front_kg", "max_rear_kg"
    volume = math.ceil(math.prod(inside) / 1e8) / 10
    return Truck(name, payload, volume, cost, **dict(zip(names, (*inside, *axles), strict=False)))


BODIES = (
    _body("Rigid 6 t", 6_000, 430, (6100, 2440, 2350)),
    _body("Rigid 12 t", 12_000, 590, (8200, 2460, 2600), (-900, 5200, 3600, 10_500)),
    _body("Trailer 24 t", 24_000, 860, (13_620, 2480, 2700), (1600, 9300, 9500, 19_000)),
)


def on_floors(rng: np.random.Generator, case: Case) -> Case:
    """The case with each part in one of the kinds of pack, loaded by floor. Densities and daily rates stay."""
    kinds = rng.choice(len(PACK_KINDS), len(case.parts), p=[kind.share for kind in PACK_KINDS])
    parts = tuple(_packed(part, PACK_KINDS[kind]) for part, kind in zip(case.parts, kinds, strict=True))
    return replace(case, parts=parts, trucks=BODIES, loading="floor")


def _packed(part: Part, kind: PackKind) -> Part:
    length, width, height = kind.size_mm
    pack_m3, unit_m3 = length * width * (height - kind.nesting_mm) / 1e9, part.volume_m3 or 1.0
    units = max(1, int(pack_m3 / unit_m3))
    return replace(
        part,
        description=kind.name,
        weight_kg=round(min(part.weight_kg / unit_m3 * pack_m3, _HEAVIEST_PACK_KG) / units, 3),
        volume_m3=math.floor(pack_m3 / units * 1e6) / 1e6,
        holding_cost=round(5 * part.holding_cost, 4),  # in step with these trucks' prices
        pack_size=units,
        pack_length_mm=length,
        pack_width_mm=width,
        pack_height_mm=height,
        max_stack=kind.max_stack,
        nesting_mm=kind.nesting_mm,
        orientation=kind.orientation,
    )
