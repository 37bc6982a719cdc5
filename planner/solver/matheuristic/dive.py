"""From a fleet to a schedule, a day at a time: load today's trucks, then let the LP plan the rest again."""

from __future__ import annotations

from collections import Counter, deque
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.solver.core.schedule import Schedule, Truckload
from planner.solver.mip.branch_and_bound import fleet_changed_on
from planner.solver.mip.highs import Model
from planner.solver.mip.relaxation import Relaxation
from planner.solver.packing.choose_trucks import load_day, load_more_trucks, record_day
from planner.solver.packing.day_problem import Offer, make_offer
from planner.solver.packing.pack_trucks import Loader

_REPLANNED_DAYS = 5
_REWOUND_DAYS = (2, 5)  # at the first and the second failure of a day


class Style(NamedTuple):
    """How one dive goes about it. No one style suits every case, so the search tries many."""

    width: int  # the loader's effort
    reserve: float  # typical packs of room that the LP leaves free each day, for what packing will waste
    pull: float  # how closely loads keep to the LP's advice


class _Morning(NamedTuple):
    """Where a dive stands before a day is loaded."""

    day: int
    sent: Floats
    due: Floats
    loads: tuple[Truckload, ...]


class Diver:
    """Keeps its LPs between dives, so that each starts from the last basis."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.instance = instance = relaxation.instance
        self.relaxation = relaxation
        self.clock = relaxation.model.clock
        # Without cuts, which would take over the duals that price each day's room.
        self.flow = flow = Relaxation(instance, Model(self.clock))
        self.reserve_used = flow.model.add_slack(flow.capacity_rows, 3 * instance.space_rate)

    def dive(
        self, fleet: Floats, style: Style, rng: np.random.Generator, advice: Floats | None = None
    ) -> Schedule | None:
        """A day that fails is approached again with more in reserve; only then does the fleet change.

        `advice` are running totals to aim at in place of the LP's.
        """
        instance, fleet = self.instance, fleet.copy()
        loader = Loader(instance.typical_pack, style.width, rng, self.clock)
        reserve = np.full(instance.days, float(style.reserve))
        mornings = deque([_Morning(0, np.zeros(instance.parts), instance.least, ())], maxlen=max(_REWOUND_DAYS) + 1)
        failures: Counter[int] = Counter()
        while (day := (morning := mornings[-1]).day) < instance.days and not self.clock.expired:
            offer = self._offer(morning, fleet, reserve, style.pull, advice)
            today = load_day(instance, day, fleet[:, day], offer, loader) if offer else None
            near_miss = today is None and (offer is None or (loader.left_over < 2 * loader.typical_pack).all())
            if near_miss and failures[day] < len(_REWOUND_DAYS) and failures.total() < 2 + instance.days // 4:
                for _ in range(min(_REWOUND_DAYS[failures[day]], len(mornings) - 1)):
                    mornings.pop()
                failures[day] += 1
                reserve[mornings[-1].day + 1 : day + 3] += 0.4 * failures[day]
                loader.width = max(loader.width, 128)
                continue
            if offer is None and self._replan(fleet, morning):
                offer = self._offer(morning, fleet, reserve, style.pull, advice)
                today = load_day(instance, day, fleet[:, day], offer, loader) if offer else None
            grown = today is None
            if offer and grown:
                today = load_more_trucks(instance, day, fleet[:, day], offer, loader)
            if today is None:
                return None
            due = morning.due.copy()
            sent = record_day(instance, day, today, morning.sent, due)
            mornings.append(_Morning(day + 1, sent, due, morning.loads + tuple(today)))
            if grown:
                fleet[:, day] = np.bincount([load.kind for load in today], minlength=instance.types)
                self._replan(fleet, mornings[-1])
        return Schedule(instance, morning.loads) if day == instance.days else None

    def _windows(self, morning: _Morning) -> tuple[Floats, Floats]:
        return morning.due, np.where(np.arange(self.instance.days) < morning.day, morning.due, self.instance.most)

    def _offer(
        self, morning: _Morning, fleet: Floats, reserve: Floats, pull: float, advice: Floats | None
    ) -> Offer | None:
        """None when this fleet cannot carry the rest even with divisible goods."""
        instance, flow, day = self.instance, self.flow, morning.day
        kept_free = instance.typical_pack[:, None] * reserve * np.sqrt(fleet.sum(axis=0))
        kept_free[:, :day] = 0
        flow.limit_totals(*self._windows(morning))
        flow.limit_fleet(fleet)
        flow.model.set_column_bounds(self.reserve_used, 0, kept_free)
        flow.model.set_row_bounds(flow.capacity_rows, -np.inf, -kept_free)
        if flow.model.solve() in (None, np.inf):
            return None
        totals = flow.model.values_of(flow.totals[:, day]) * flow.bundle if advice is None else advice[:, day]
        space_prices = np.maximum(0, -flow.model.duals_of(flow.capacity_rows))
        space_prices[:, ~fleet.any(axis=0)] = 1e3 * instance.space_rate
        return make_offer(instance, day, morning.sent, morning.due, totals - morning.sent, space_prices, pull)

    def _replan(self, fleet: Floats, morning: _Morning) -> bool:
        """Chooses the fleet from this morning on again, in place: that of the next few days if that is enough."""
        instance, relaxation = self.instance, self.relaxation
        relaxation.limit_totals(*self._windows(morning))
        for end in sorted({min(morning.day + _REPLANNED_DAYS, instance.days), instance.days}):
            tree = fleet_changed_on(relaxation, fleet, slice(morning.day, end), mix_first=False)
            if found := tree.search(relaxation, effort=60):
                fleet[:] = found.trucks
                break
        relaxation.limit_totals(instance.least, instance.most)
        return found is not None
