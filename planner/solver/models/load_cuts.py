"""Load cuts, where the items are parts: other measures of packs and trucks, by which every valid load still fits.

The measures are superadditive functions of weight and volume (dual feasible functions), made once from the bulkiest
parts. Each day gets a row for the measure by which its trucks are most overloaded.
"""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.instance.capacity import nominal
from planner.solver.instance.instance import Instance
from planner.solver.instance.windows import shifted
from planner.solver.models.cut_params import PARAMS
from planner.solver.models.formulation import Formulation
from planner.solver.tolerances import NEGLIGIBLE

_SMALLEST_DENSITY_SIDE, _SMALLEST_ROUNDED_PACK = 1e-6, 5e-3  # of a truck
_NEARLY_WHOLE = 0.999  # rounding by a larger fraction would give huge coefficients


def load_measures(instance: Instance) -> tuple[Floats, Floats]:
    """Returns the sizes by measure and part, and the rooms by measure and type."""
    both = np.vstack([instance.size, nominal(instance.room)])
    bulk = instance.size * instance.most[:, -1:]
    measures = [np.concatenate([np.zeros(instance.items), np.ones(instance.types)])]
    for part in np.argsort(-bulk.max(axis=1), kind="stable")[: PARAMS.measured_parts]:
        size = instance.size[part]
        if size.min() > _SMALLEST_DENSITY_SIDE:
            # A truck holds no more of one density than its tighter side allows, whatever a sister truck has spare.
            measures.append((both / size).min(axis=1))
        for side in np.flatnonzero(size > _SMALLEST_ROUNDED_PACK):
            # Room for 51.6 racks is room for 51 (mixed-integer rounding, which is superadditive).
            whole, rest = np.divmod(both[:, side] / size[side], 1)
            odd_rooms = [odd for odd in rest[instance.items :] if odd < _NEARLY_WHOLE]
            measures += [whole + np.maximum(0, rest - odd) / (1 - odd) for odd in odd_rooms]
    for fits in instance.fits.T:
        # The packs that this type cannot take must fit into the other types alone.
        too_large = ~fits & (instance.most[:, -1] > 0)
        carries = instance.fits[too_large].any(axis=0)
        measures += [both[:, side] * np.concatenate([too_large, carries]) for side in (0, 1) if too_large.any()]
    table = np.array(measures)
    table /= np.maximum(table[:, instance.items :].max(axis=1, keepdims=True), NEGLIGIBLE)
    return table[:, : instance.items], table[:, instance.items :]


def add_load_cuts(formulation: Formulation, sizes: Floats, rooms: Floats, values: Floats) -> None:
    """Adds the cuts that these values violate."""
    totals, fleet = formulation.read(values)
    overload = sizes @ (totals - shifted(totals)) - rooms @ fleet
    worst, violated = overload.argmax(axis=0), overload.max(axis=0) > PARAMS.least_violation
    for measure in np.unique(worst[violated]):
        days = np.flatnonzero(violated & (worst == measure))
        formulation.model.add_rows(formulation.overload(sizes[measure], rooms[measure], days), -np.inf, 0)
