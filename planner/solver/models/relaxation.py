"""The relaxation: trucks counted by type and day, their room pooled, and goods divisible."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.instance.capacity import nominal
from planner.solver.instance.instance import Instance
from planner.solver.models.highs import Builder, Model, Terms, previous
from planner.solver.tolerances import ROUNDING

# Smaller packs are counted in bundles of this share of a truck, or HiGHS's tolerances would swallow their cost.
_SMALLEST_BUNDLE = 1e-3


def _add_running_totals(model: Builder, instance: Instance, bundle: Floats) -> Ints:
    """Columns for the bundles of each part shipped so far, with the holding cost and every stock rule."""
    scale, spans = bundle[:, None], instance.spans
    totals = model.add_columns(instance.holding_of_totals * scale, instance.least / scale, instance.most / scale)
    could_fall = instance.most[:, :-1] > instance.least[:, 1:]
    rise = np.where(instance.can_leave[:, 1:][could_fall], np.inf, 0)
    model.add_rows([(totals[:, 1:][could_fall], 1.0), (totals[:, :-1][could_fall], -1.0)], 0, rise)
    model.add_rows(
        [(totals[spans.part, spans.until], 1.0), (totals[spans.part, spans.after], -1.0)],
        spans.packs / bundle[spans.part],
        np.inf,
    )
    return totals


class Relaxation:
    """An LP until `model.set_integer` is called on `counts`."""

    def __init__(self, instance: Instance, model: Model, builder: Builder | None = None) -> None:
        """Where there is a `builder`, it takes the columns and rows, and must pass them on to `model`."""
        self.instance = instance
        self.model = model
        model.allow_for(instance.size)
        builder = builder or model
        builder.add_constant(instance.fixed_cost)
        wanted = _SMALLEST_BUNDLE / np.maximum(instance.size.max(axis=1), ROUNDING)
        self.bundle: Floats = 2.0 ** np.floor(np.log2(np.maximum(1, np.minimum(wanted, instance.most[:, -1]))))
        self.totals = _add_running_totals(builder, instance, self.bundle)
        self.fleet = builder.add_columns(instance.price[:, None], 0, instance.type_limit)
        builder.add_rows([(self.fleet.T, 1.0)], 0, instance.dock_limit)
        # Branching on each type's trips in all settles the mix of types long before the days are settled.
        self.trips = builder.add_columns(0.0, 0, instance.type_limit.sum(axis=1))
        builder.add_rows([(self.fleet, 1.0), (self.trips, -1.0)], 0, 0)
        self.counts: Ints = np.column_stack([self.trips, self.fleet])
        overloads = (
            self.overload(instance.size[:, side], nominal(instance.room[:, side]), slice(None)) for side in (0, 1)
        )
        self.capacity_rows = np.array([builder.add_rows(overload, -np.inf, 0) for overload in overloads])

    def overload(self, size: Floats, room: Floats, days: Ints | slice) -> Terms:
        """For each of these days, the load by some measure less the trucks' room by that measure."""
        load = size * self.bundle
        return [(self.totals.T[days], load), (previous(self.totals).T[days], -load), (self.fleet.T[days], -room)]

    def limit_totals(self, least: Floats, most: Floats) -> None:
        """New windows, in packs."""
        self.model.set_column_bounds(self.totals, least / self.bundle[:, None], most / self.bundle[:, None])

    def free_fleet(self) -> None:
        """Allows every fleet that the instance does."""
        limit = self.instance.type_limit
        self.model.set_column_bounds(self.counts, 0, np.column_stack([limit.sum(axis=1), limit]))

    def limit_fleet(self, trucks: Floats) -> None:
        """Allows just this fleet."""
        self.model.set_column_bounds(self.fleet, trucks, trucks)

    def read(self, values: Floats) -> tuple[Floats, Floats]:
        """The running totals in packs, and the fleet."""
        return values[self.totals] * self.bundle[:, None], values[self.fleet]

    def write(self, totals: Floats, fleet: Floats) -> Floats:
        """The values of its columns: the reverse of `read`."""
        return np.concatenate([(totals / self.bundle[:, None]).ravel(), fleet.ravel(), fleet.sum(axis=1)])
