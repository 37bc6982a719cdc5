"""What a sweep has to ship: sources that no longer depend on each other, each with a fixed total."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.instance.windows import shifted, tightened
from planner.solver.models.highs import Model, previous
from planner.solver.tolerances import INTEGRALITY


class ShippingWindows(NamedTuple):
    """Columns are the days in the order in which the sweep takes them."""

    days: Ints
    least: Floats  # sources by days: packs so far
    most: Floats
    guide: Floats  # a good schedule, between the two
    holding: Floats
    can_leave: Flags
    type_limit: Floats
    dock_limit: Floats

    def mirrored(self) -> ShippingWindows:
        """From the last day to the first, so that goods which should leave late are the ones to take at once."""
        least, most, guide = (
            (self.most[:, -1:] - shifted(table))[:, ::-1] for table in (self.most, self.least, self.guide)
        )
        holding, can_leave, type_limit = self.holding[:, ::-1], self.can_leave[:, ::-1], self.type_limit[:, ::-1]
        return ShippingWindows(
            self.days[::-1], least, most, guide, holding, can_leave, type_limit, self.dock_limit[::-1]
        )


def windows_of(instance: Instance, guide: Floats) -> ShippingWindows:
    """`guide` is a valid schedule of whole packs, by source and day. It settles each source's total and share."""
    days = np.flatnonzero(instance.dock_limit > 0)
    least, most = (table[:, days] for table in instance.bounds)
    guide, can_leave, count = guide[:, days], instance.can_leave[:, days], instance.items
    if len(shared := _sharing_a_part(instance)):
        # A part's packs are numbered in the guide's order. If each leaves within its number's days, the part holds.
        for part in np.unique(instance.part_row[shared]):
            members = shared[instance.part_row[shared] == part]
            lots = np.diff(guide[members], axis=1, prepend=0)
            starts = (np.cumsum(lots.T) - lots.T.ravel()).reshape(lots.T.shape).T
            due, allowed = (
                np.clip(edge[part, :, None, None] - starts, 0, lots).sum(axis=2).T for edge in (least, most)
            )
            least[members], most[members] = np.maximum(least[members], due), np.minimum(most[members], allowed)
    least, most = least[:count], np.minimum(most[:count], guide[:, -1:])
    least[:, -1:] = guide[:, -1:]
    least, most = tightened(least, most, can_leave)
    limits = instance.type_limit[:, days], instance.dock_limit[days]
    return ShippingWindows(days, least, most, guide, instance.holding[:, days], can_leave, *limits)


def whole_schedule(instance: Instance, clock: Clock, near: Floats | None = None) -> Floats | None:
    """Running totals by source, in whole packs: those rounded from `near`, or else the latest, if any."""
    least, most = bounds = instance.bounds
    if near is not None:
        least, most = np.clip(np.floor(near + INTEGRALITY), *bounds), np.clip(np.ceil(near - INTEGRALITY), *bounds)
    totals, shared = np.maximum.accumulate(least[: instance.items], axis=1), _sharing_a_part(instance)
    if len(shared):
        # Sources that share a part form a network flow, so a vertex of this LP is whole.
        model, parts = Model(clock), np.unique(instance.part_row[shared])
        columns = model.add_columns(1.0, least[shared], most[shared])
        steps = [(columns.ravel(), 1.0), (previous(columns).ravel(), -1.0)]
        model.add_rows(steps, 0, np.where(instance.can_leave[shared], np.inf, 0).ravel())
        for part in parts:
            model.add_rows([(columns[instance.part_row[shared] == part].T, 1.0)], least[part], most[part])
        if model.solve() in (None, np.inf):
            return None
        totals[shared] = model.values_of(columns).round()
    return totals


def _sharing_a_part(instance: Instance) -> Ints:
    return np.flatnonzero(np.bincount(instance.part_row)[instance.part_row] > 1)
