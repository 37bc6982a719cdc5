"""Builds plans by sweeps over the days, with no compiled code.

A sweep takes a schedule of shipments, often the relaxation's, and loads it day by day (`beam`). It gives the first
plan, and plans that follow the relaxation's fleet, which the local search seldom finds by itself. Later sweeps plan a
part of the best plan again with random parameters, as in large neighbourhood search (Shaw).
"""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Flags, Floats
from planner.solver.by_supplier.beam import sweep
from planner.solver.by_supplier.shipping_windows import whole_schedule, windows_of
from planner.solver.by_supplier.sweep_data import SweepData, SweepParams, sweepable
from planner.solver.by_supplier.truck_load import Departure, LoaderParams
from planner.solver.clock import Clock
from planner.solver.floor.placer import floor_plan
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.instance.truck_rules import Load
from planner.solver.models.measures import Measures

_HASTY = SweepParams(width=1, fleets=1, space_value=1.0, wait=1.5, guide_weight=0.0, loader=LoaderParams(1, 0, 1.0))
_ROUGH = _HASTY._replace(steps=1, loader=LoaderParams(1, 0, 0.92))
_URGENT = _HASTY._replace(space_value=5.0, by_deadline=True, loader=LoaderParams(2, 2, 1.03))
_MANY_TRUCKS = 150
_FOR_FEW = SweepParams(width=2, fleets=3, space_value=0.9, wait=1.5, guide_weight=0.2, loader=LoaderParams(6, 3, 1.03))
_FOR_SEVERAL_TYPES = _FOR_FEW._replace(width=1, fleets=2, steps=3, guide_weight=0.4, loader=LoaderParams(2, 2, 1.03))
_FOR_MANY = _FOR_FEW._replace(
    width=1, fleets=1, space_value=1.0, guide_weight=0.5, loader=LoaderParams(3, 2, 1.03, True)
)
_FEW_TRUCKS_A_DAY = 3
_WORK_A_SWEEP = 4.0  # roughly milliseconds


class Sweeps:
    """A `guide` is the relaxation's latest advice, as running totals."""

    def __init__(self, instance: Instance, rng: np.random.Generator, clock: Clock) -> None:
        self.instance, self.rng, self.clock = instance, rng, clock
        self.data = SweepData(Measures(sweepable(instance)), clock)
        self.truckloads = self.data.truckloads
        self.nothing = Solution(instance, ())
        self._other_work = 0.0
        self._spent = {self.sweep_all: 0.0, self.sweep_days: 0.0, self.sweep_emptiest: 0.0}
        least, most = (table[: instance.items] for table in instance.bounds)
        # Goods that are cheaper to hold at the supplier are best taken from the last day backwards.
        self._backwards = bool((instance.holding[:, 0] @ (most - least).sum(axis=1)) > 0)

    @property
    def work(self) -> float:
        return self._other_work + self.data.work

    def first_plan(self) -> Solution | None:
        """Needs no relaxation. Under tight truck limits it sends every truck it may, with what is due first."""
        ways = self._backwards, not self._backwards
        limited = np.isfinite(self.instance.dock_limit).any() or np.isfinite(self.instance.type_limit).any()
        tries = [(_ROUGH if self.truckloads > _MANY_TRUCKS else _HASTY, ways[0])]
        for params, backwards in tries + [(_URGENT if limited else _HASTY, way) for way in ways]:
            if found := self._sweep(self.nothing, self.instance, None, params, backwards):
                return found
        return None

    def guided_plan(self, guide: Floats | None) -> Solution | None:
        """Follows the guide, with the parameters that suit most cases."""
        params = _FOR_FEW if self.instance.types == 1 else _FOR_SEVERAL_TYPES
        params = params if self.truckloads <= _FEW_TRUCKS_A_DAY * self.instance.days else _FOR_MANY
        return self._sweep(self.nothing, self.instance, guide, params, self._backwards)

    def another(self, best: Solution | None, guide: Floats | None) -> Solution | None:
        """Returns a further plan, by the kind of sweep that has had least work."""
        if best is None or not best.loads:
            return self.sweep_all(self.nothing, guide)
        way, before = min(self._spent, key=self._spent.__getitem__), self.work
        found = way(best, guide)
        self._spent[way] += self.work - before
        return found

    def sweep_all(self, best: Solution, guide: Floats | None) -> Solution | None:
        """Returns a new plan from nothing."""
        return self._sweep_somehow(self.nothing, self.instance, best, guide)

    def sweep_days(self, best: Solution, guide: Floats | None) -> Solution | None:
        """Plans a run of days again."""
        days = self._run_of_days(best, trucks=int(self.rng.integers(3, 14)))
        kept = best.without(load for load in best.loads if days[load.day])
        return self._sweep_somehow(kept, kept.residual(days), best, guide)

    def sweep_emptiest(self, best: Solution, guide: Floats | None) -> Solution | None:
        """Plans again the emptiest trucks of a run of days, and a few others."""
        days = self._run_of_days(best, trucks=len(best.loads) * self.rng.uniform(0.2, 1.5))
        kept = best.without(self._emptiest(best, days, int(self.rng.integers(4, 25))))
        return self._sweep_somehow(kept, kept.residual(days), best, guide)

    def _run_of_days(self, best: Solution, trucks: float) -> Flags:
        """At least two days, with about so many trucks."""
        middle = self.rng.integers(self.instance.days) + self.rng.uniform(-0.5, 0.5)
        return np.isin(np.arange(self.instance.days), best.days_around(middle, trucks))

    def _emptiest(self, best: Solution, days: Flags, count: int) -> list[Load]:
        """By chance, favouring the trips that cost most for what they carry."""
        instance, loads = self.instance, [load for load in best.loads if days[load.day]]
        waste = [
            instance.price[one.kind] + one.surcharge - self.data.room_price[one.items] @ one.packs for one in loads
        ]
        luck = (np.maximum(waste, 0) + 0.01 * instance.price.mean()) * self.rng.lognormal(0, 1, len(loads))
        return [loads[index] for index in np.argsort(-luck, kind="stable")[:count]]

    def _sweep_somehow(
        self, kept: Solution, residual: Instance, best: Solution, advice: Floats | None
    ) -> Solution | None:
        rng, freed = self.rng, len(best.loads) - len(kept.loads)
        few_trucks = freed <= _FEW_TRUCKS_A_DAY * (residual.dock_limit > 0).sum()
        few_trucks &= rng.random() * self.instance.types < 1  # a beam takes longer with every type
        guides = [None, best.totals if best.loads else None, advice, advice]
        guide = guides[rng.integers(len(guides))]
        params = SweepParams(
            width=int(rng.integers(1, 4)) if few_trucks else 1,
            fleets=int(rng.integers(2, 4)) if few_trucks else 1,
            space_value=rng.uniform(0.55, 1.3) if few_trucks else rng.uniform(0.9, 1.2),
            wait=rng.uniform(1, 2.5),
            guide_weight=0.0 if guide is None else rng.choice([0.03, 0.1, 0.3, 1.0]),
            loader=LoaderParams(
                int(rng.choice([3, 6, 10])), 3, 1.03, by_footprint=rng.random() < (0.2 if few_trucks else 0.7)
            ),
            price_noise=rng.lognormal(0, rng.choice([0.03, 0.15, 0.4]), (self.instance.items, 1)),
        )
        if best.loads and self.instance.types > 1 and rng.random() < 0.5:
            # With a choice of types, a close following of the guide counts for more than the last stack on each truck.
            guide, loader = advice, params.loader._replace(tries=1, exchanges=1, most_floor=1.0)
            params = params._replace(
                fleets=2, steps=3, guide_weight=rng.uniform(0.3, 0.8), space_value=rng.uniform(0.85, 1.1), loader=loader
            )
        if not best.loads and rng.random() < 0.5:
            params = params._replace(space_value=rng.uniform(2, 8), by_deadline=rng.random() < 0.5, guide_weight=2.0)
        near = None if guide is None else guide - kept.totals
        return self._sweep(kept, residual, near, params, self._backwards != (rng.random() < 0.1))

    def _sweep(
        self, kept: Solution, residual: Instance, near: Floats | None, params: SweepParams, backwards: bool
    ) -> Solution | None:
        self._other_work += _WORK_A_SWEEP
        residual = sweepable(residual)
        if residual.crossed or not residual.dock_limit.any():
            return None
        if (guide := whole_schedule(residual, self.clock, near)) is None:
            return None
        windows = windows_of(residual, guide)
        departures = sweep(self.data, windows.mirrored() if backwards else windows, params)
        return None if departures is None else kept.plus(filter(None, map(self._load, departures)))

    def _load(self, departure: Departure) -> Load | None:
        day, kind, packs, _, bays = departure
        sources, counts = np.array(list(packs)), np.array(list(packs.values()), dtype=float)
        return self.instance.rules.load(day, kind, sources, counts, floor_plan(bays) if bays else None)
