"""Which trucks can take which packs at all: by weight, volume, size, axle and tariff."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from planner.model.arrays import Flags
from planner.model.case import Case, Part, Truck
from planner.model.rules.floor_proofs import why_pack_cannot_ride
from planner.model.rules.loads import within
from planner.model.rules.packs import Pack
from planner.model.rules.part_loads import pack_measures
from planner.model.text import amount


def packs_fit(case: Case, parts: Sequence[Part]) -> Flags:
    """Returns flags by part and truck type: False where it is proved that the truck cannot take a pack in any load."""
    loads = np.array([(part.pack_weight_kg, (part.volume_m3 or 0.0) * part.pack_size) for part in parts])
    limits = np.column_stack([case.arrays.max_weight, case.arrays.max_volume])
    fits = np.asarray(within(loads.reshape(-1, 1, 2), limits).all(axis=2))
    rides: dict[object, list[bool]] = {}
    for row, part in enumerate(parts if case.by_floor or case.tariffs else ()):
        if (pack := (Pack.of(part)._replace(part=""), pack_measures(part))) not in rides:
            rides[pack] = [not why_refused(case, part, truck) for truck in case.trucks]
        fits[row] &= np.array(rides[pack], dtype=bool)
    return fits


def why_refused(case: Case, part: Part, truck: Truck) -> str | None:
    """Returns the reason, as a clause, why a truck's floor or a groupage service does not take a pack."""
    if not case.is_part_load(truck.name):
        return why_pack_cannot_ride(part, truck, case.parts) if case.by_floor else None
    weight = pack_measures(part).chargeable_kg(truck)
    return None if within(weight, truck.max_weight_kg) else f"a pack has a chargeable weight of {amount(weight)} kg"


def served(case: Case) -> Flags:
    """Returns flags by supplier and truck type. Groupage serves only the suppliers that it has a tariff for."""
    served = np.ones((len(case.suppliers), len(case.trucks)), dtype=bool)
    for kind in np.flatnonzero(case.arrays.part_load):
        served[:, kind] = [bool(case.bands(case.trucks[kind].name, name)) for name in case.suppliers]
    return served
