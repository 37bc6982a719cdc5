"""What a sweep has to ship: sources that no longer depend on each other, each with a fixed total."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.solver.core.clock import Clock
from planner.solver.core.instance import shifted
from planner.solver.core.tolerances import INTEGRALITY
from planner.solver.core.windows import tightened
from planner.solver.mip.highs import Model, previous
from planner.solver.visits.instance.pickups import Bounds, Pickups
from planner.solver.visits.instance.solution import Leftover


class Course(NamedTuple):
    """Columns are the days in the order in which the sweep takes them."""

    days: Ints
    least: Floats  # sources by days: packs so far
    most: Floats
    guide: Floats  # a good schedule, between the two
    holding: Floats
    can_leave: Flags
    type_limit: Floats
    dock_limit: Floats

    def mirrored(self) -> Course:
        """From the last day to the first, so that goods which should leave late are the ones to take at once."""
        least, most, guide = (
            (self.most[:, -1:] - shifted(table))[:, ::-1] for table in (self.most, self.least, self.guide)
        )
        holding, can_leave, type_limit = self.holding[:, ::-1], self.can_leave[:, ::-1], self.type_limit[:, ::-1]
        return Course(self.days[::-1], least, most, guide, holding, can_leave, type_limit, self.dock_limit[::-1])


def course_of(leftover: Leftover, guide: Floats) -> Course:
    """`guide` is a valid schedule of whole packs, by source and day. It settles each source's total and share."""
    pickups, days = leftover.kept.pickups, np.flatnonzero(leftover.dock_limit > 0)
    least, most = (table[:, days] for table in leftover.bounds)
    guide, can_leave, count = guide[:, days], pickups.can_leave[:, days], pickups.sources
    if len(shared := pickups.shared):
        # A pool's packs are numbered in the guide's order. If each leaves within its number's days, the pool holds.
        for pool in np.unique(pickups.pool_of[shared]):
            members = shared[pickups.pool_of[shared] == pool]
            lots = np.diff(guide[members], axis=1, prepend=0)
            starts = (np.cumsum(lots.T) - lots.T.ravel()).reshape(lots.T.shape).T
            due, allowed = (
                np.clip(edge[pool, :, None, None] - starts, 0, lots).sum(axis=2).T for edge in (least, most)
            )
            least[members], most[members] = np.maximum(least[members], due), np.minimum(most[members], allowed)
    least, most = least[:count], np.minimum(most[:count], guide[:, -1:])
    least[:, -1:] = guide[:, -1:]
    least, most = tightened(least, most, can_leave)
    limits = leftover.type_limit[:, days], leftover.dock_limit[days]
    return Course(days, least, most, guide, pickups.holding[:, days], can_leave, *limits)


def whole_schedule(pickups: Pickups, bounds: Bounds, clock: Clock, near: Floats | None = None) -> Floats | None:
    """Running totals by source, in whole packs: those rounded from `near`, or else the latest, if any."""
    least, most = bounds
    if near is not None:
        least, most = np.clip(np.floor(near + INTEGRALITY), *bounds), np.clip(np.ceil(near - INTEGRALITY), *bounds)
    totals, shared = np.maximum.accumulate(least[: pickups.sources], axis=1), pickups.shared
    if len(shared):
        # Sources that share a part form a network flow, so a vertex of this LP is whole.
        model, pools = Model(clock), np.arange(pickups.sources, len(least))
        columns = model.add_columns(1.0, least[shared], most[shared])
        steps = [(columns.ravel(), 1.0), (previous(columns).ravel(), -1.0)]
        model.add_rows(steps, 0, np.where(pickups.can_leave[shared], np.inf, 0).ravel())
        for pool in pools:
            model.add_rows([(columns[pickups.pool_of[shared] == pool].T, 1.0)], least[pool], most[pool])
        if model.solve() in (None, np.inf):
            return None
        totals[shared] = model.values_of(columns).round()
    return totals
