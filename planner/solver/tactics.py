"""The heuristic's moves. Each takes what is known and yields what it finds, in an amount of work fixed by counts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from planner.solver.clock import Clock
from planner.solver.cuts import strengthened
from planner.solver.dive import Diver, Style
from planner.solver.findings import Findings
from planner.solver.fleets import FleetTree, any_fleet, fleet_changed_on
from planner.solver.greedy import greedy_schedule
from planner.solver.instance import Instance
from planner.solver.polish import reload_some
from planner.solver.relaxation import Relaxation
from planner.solver.vehicles import LARGEST_MODEL, VehicleModel, enough_vehicles, model_size

_STYLES = (Style(64, 0.5, 0.01), Style(160, 0.15, 0.001), Style(160, 0.5, 0.03), Style(224, 0.05, 0.003))
_MARGINS = (0.1, 0.3, 0.03, 0.6, 1.0)  # typical packs by which trucks are shrunk


class Lane:
    """One core's own models and random numbers. `tries` counts a move's earlier turns, on any lane."""

    def __init__(self, instance: Instance, tree: FleetTree, rng: np.random.Generator, clock: Clock) -> None:
        self.instance = instance
        self.tree = tree
        self.rng = rng
        self.clock = clock
        self.solves = int(np.clip(1e6 / instance.least.size, 20, 600))

    @cached_property
    def _strengthened(self) -> tuple[Relaxation, float]:
        return strengthened(self.instance, self.clock)

    @cached_property
    def _diver(self) -> Diver:
        return Diver(self._strengthened[0])

    def pack_greedily(self, known: Findings, tries: int) -> Iterator[Findings]:
        yield Findings(greedy_schedule(self.instance, self.rng, self.clock))

    def first_fleet(self, known: Findings, tries: int) -> Iterator[Findings]:
        relaxation, bound = self._strengthened
        yield Findings(bound=bound)
        yield Findings(fleet=any_fleet(relaxation, mix_first=False).search(relaxation, solves=0))

    def search_all_fleets(self, known: Findings, tries: int) -> Iterator[Findings]:
        relaxation, bound = self._strengthened
        yield Findings(bound=bound)
        fleet = self.tree.search(relaxation, self.solves, min(known.fleet_cost, 1e300))
        yield Findings(bound=self.tree.bound, fleet=fleet)

    def vary_fleet(self, known: Findings, tries: int) -> Iterator[Findings]:
        """Chooses the trucks of a few days again, all along the plan."""
        assert known.fleet
        relaxation, fleet = self._strengthened[0], known.fleet
        length = int(self.rng.integers(3, 8))
        firsts = self.rng.permutation(np.arange(self.rng.integers(1 - length, 0), self.instance.days, length - 1))
        for first in firsts[: max(2, self.solves // 12)]:
            days = slice(max(0, first), first + length)
            tree = fleet_changed_on(relaxation, fleet.trucks, days, mix_first=self.rng.random() < 0.5)
            fleet = tree.search(relaxation, 8 * length, fleet.cost) or fleet
            yield Findings(fleet=fleet)

    def dive(self, known: Findings, tries: int) -> Iterator[Findings]:
        """On the relaxation's best fleet, and now and then on that of the best schedule."""
        assert known.fleet
        trucks = known.schedule.fleet if known.schedule and tries % 4 == 3 else known.fleet.trucks
        yield Findings(self._diver.dive(trucks, self._style(tries), self.rng))

    def dive_with_margin(self, known: Findings, tries: int) -> Iterator[Findings]:
        """On a fleet chosen as if trucks were smaller, for when the best one is too tight to pack."""
        instance = self.instance
        margin = _MARGINS[tries % len(_MARGINS)] * instance.typical_pack
        largest_pack = (instance.fits[:, :, None] * instance.size).max(axis=1)
        relaxation, _ = strengthened(
            replace(instance, room=np.maximum(instance.room - margin, largest_pack + 1e-9)), self.clock
        )
        fleet = any_fleet(relaxation, mix_first=False).search(relaxation, solves=0)
        if fleet:
            fleet = any_fleet(relaxation, mix_first=True).search(relaxation, self.solves // 4, fleet.cost) or fleet
            yield Findings(self._diver.dive(fleet.trucks, _STYLES[1 + tries % 2], self.rng))

    def polish(self, known: Findings, tries: int) -> Iterator[Findings]:
        assert known.schedule
        schedule, days = known.schedule, self.instance.days
        length, trucks_a_day = ((6, 1), (3, 2), (10, 1), (2, 4))[tries % 4]
        firsts = self.rng.permutation(np.arange(0, max(1, days - length // 2), max(1, length // 2)))
        for first in firsts[:8]:
            schedule = reload_some(
                schedule, range(first, min(days, first + length)), trucks_a_day, self.rng, self.clock
            )
            yield Findings(schedule)

    def count_whole_packs(self, known: Findings, tries: int) -> Iterator[Findings]:
        """The relaxation with whole packs: a higher bound, and daily totals that may well be packable."""
        relaxation, _ = strengthened(self.instance, self.clock)
        model = relaxation.model
        model.make_whole(np.append(relaxation.counts, relaxation.totals[relaxation.bundle == 1]))
        start = relaxation.write(known.schedule.totals, known.schedule.fleet) if known.schedule else None
        outcome = model.branch(nodes=300 * 4**tries, gap=5e-5, start=start)
        yield Findings(bound=outcome.bound)
        if outcome.values is not None and outcome.cost < known.cost - 1e-6:
            totals, trucks = relaxation.read(outcome.values)
            for style in _STYLES[1:]:
                yield Findings(self._diver.dive(trucks.round(), style._replace(reserve=0, pull=0.3), self.rng, totals))

    def solve_whole(self, known: Findings, tries: int) -> Iterator[Findings]:
        """The last resort when no schedule is known: it finds one, or proves that there is none."""
        counts = enough_vehicles(self.instance)
        if model_size(self.instance, counts) <= LARGEST_MODEL:
            relaxation, _ = strengthened(self.instance, self.clock)
            vehicles = VehicleModel(relaxation, counts, relaxation.model)
            outcome = relaxation.model.branch(nodes=500 * 4 ** min(tries, 8), gap=0.01, lean=False)
            yield Findings(None if outcome.values is None else vehicles.read(outcome.values), outcome.bound)

    def _style(self, tries: int) -> Style:
        if tries < len(_STYLES):
            return _STYLES[tries]
        return Style(192, 10 ** self.rng.uniform(-1.5, 0.2), 10 ** self.rng.uniform(-3.5, -1))
