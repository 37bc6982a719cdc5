"""The integer model with every truck on its own, for a few trucks of a plan or for a whole small case."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.limits import TINY_PACK
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.instance.truck_rules import Load
from planner.solver.models.formulation import Formulation, Slots
from planner.solver.models.highs import Model, Outcome
from planner.solver.models.measures import Measures

_SCALE_ROUNDS = 3


class VehicleModel:
    """`vehicles` is by type and day. With `overflow`, any further trucks share a slot, to keep it a relaxation."""

    def __init__(
        self, measures: Measures, residual: Instance, vehicles: Floats, clock: Clock, *, overflow: bool
    ) -> None:
        self.instance = instance = measures.instance
        vehicles = np.minimum(vehicles, residual.type_limit)
        cells = np.repeat(np.arange(vehicles.size), vehicles.ravel().astype(np.int64))
        self._singles, limits = len(cells), np.ones(len(cells))
        if overflow:
            further = (residual.type_limit - vehicles).ravel()
            cells, limits = np.append(cells, np.flatnonzero(further)), np.append(limits, further[further > 0])
        order = np.argsort(cells, kind="stable")
        self._single = order < self._singles
        kind, day = np.divmod(cells[order], instance.days)
        self.model = model = Model(clock)
        model.add_constant(residual.fixed_cost)
        whole = not overflow or not ((instance.size > 0) & (instance.size < TINY_PACK)).any()
        self.rows = rows = Formulation(model, measures, residual, Slots(day, kind, limits[order]), whole=whole)
        twins = np.flatnonzero(np.diff(cells[order]) == 0)
        ahead, behind = rows.trucks[twins], rows.trucks[twins + 1]
        alike = self._single[twins + 1]
        model.add_rows([(ahead[alike], 1.0), (behind[alike], -1.0)], 0, np.inf)
        # Trucks go to the shared slot only once the others are in use.
        most = np.minimum(limits[order][twins + 1], rows.most_packs[twins + 1].sum(axis=1))[~alike, None]
        model.add_rows([(ahead[~alike], most), (behind[~alike], -1.0)], 0, np.inf)
        limited = np.flatnonzero(np.bincount(day, limits[order], instance.days) > residual.dock_limit)
        model.add_rows([(np.where(day == limited[:, None], rows.trucks, -1), 1.0)], 0, residual.dock_limit[limited])
        for _ in range(_SCALE_ROUNDS):
            if model.solve() in (None, np.inf):
                break
            values = model.values()
            if not rows.add_violated_scales(values, everywhere=True) + rows.add_violated_links(values):
                break
        model.set_integer(np.append(rows.counts, rows.whole_packs))

    def loads(self, outcome: Outcome) -> tuple[Load, ...] | None:
        """None where a load has no floor plan that the placer finds, or passes a limit within HiGHS's tolerances."""
        assert outcome.values is not None
        return checked_loads(self.instance, *self.rows.slots[:2], self.rows.packs_in(outcome.values).round())


def checked_loads(instance: Instance, day: Ints, kind: Ints, packs: Floats) -> tuple[Load, ...] | None:
    """Returns a trip for each slot that carries something, or None if one of them does not fit its truck."""
    loads = []
    for slot in np.flatnonzero(packs.any(axis=1)):
        if (load := instance.rules.load(*Load.of(day[slot], kind[slot], packs[slot])[:4])) is None:
            return None
        loads.append(load)
    return tuple(loads)
