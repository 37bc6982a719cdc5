"""The one linear model of an instance, which docs/model.md gives as formulas.

It is made of blocks. Stock and the fleet are always there. Where the items are parts, the relaxation needs only two
more rows a day, for weight and volume. Where they are sources, it has a pool of trucks for each type and day, with
visits, stacks, routes and tariffs as the case needs them. With single trucks in place of the pools it is the integer
model, which still leaves the order of stops and the places of stacks to the placer.
"""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.instance.capacity import nominal
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.models.highs import Builder, Model, Terms, grouped, previous
from planner.solver.models.measures import Measures
from planner.solver.models.routes import add_routes
from planner.solver.models.stacks import Stacks
from planner.solver.models.stock import add_running_totals, bundles, keep_rising, link_to_packs
from planner.solver.models.tariffs import add_tariffs
from planner.solver.models.vehicles import Vehicles
from planner.solver.models.visits import add_visits


class Formulation:
    """The relaxation, or with `single` trucks by type and day the integer model.

    With `overflow`, further trucks share a pool, so that the integer model's bound holds for every plan. A `builder`
    takes the columns and rows in place of `model`, and passes them on.
    """

    def __init__(
        self,
        instance: Instance,
        model: Model,
        single: Floats | None = None,
        *,
        overflow: bool = False,
        measures: Measures | None = None,
        builder: Builder | None = None,
    ) -> None:
        self.instance, self.model = instance, model
        self.cut_rounds = 0  # so far
        model.allow_for(instance.size)
        builder = builder or model
        builder.add_constant(instance.fixed_cost)
        by_floor = instance.case.by_floor and not instance.unmerged
        self.bundle = np.ones(len(instance.most)) if by_floor else bundles(instance)
        self.totals = add_running_totals(builder, instance, self.bundle)
        if instance.unmerged:
            self._add_stock_of_parts(builder)
        counts = [self._add_fleet(builder)]
        if instance.unmerged:
            rooms = nominal(instance.room)
            overloads = (self.overload(instance.size[:, side], rooms[:, side], slice(None)) for side in (0, 1))
            self.capacity_rows = np.array([builder.add_rows(overload, -np.inf, 0) for overload in overloads])
        if single is not None or not instance.unmerged:
            self._add_vehicles(builder, single, overflow)
        if not instance.unmerged:
            counts += self._add_suppliers(builder, measures or Measures(instance))
        self.counts: Ints = np.concatenate([table[table >= 0] for table in counts])  # the columns that should be whole
        if single is not None:
            builder.set_integer(self.counts)
        builder.flush()
        self.add_counts(self.counts[:0])

    def _add_stock_of_parts(self, builder: Builder) -> None:
        spans, totals = self.instance.spans, self.totals
        keep_rising(builder, self.instance, totals)
        within = [(totals[spans.part, spans.until], 1.0), (totals[spans.part, spans.after], -1.0)]
        builder.add_rows(within, spans.packs / self.bundle[spans.part], np.inf)

    def _add_fleet(self, builder: Builder) -> Ints:
        """Returns a line for each type: its trips in all, which settle the mix of types early, and then by day."""
        instance = self.instance
        self.fleet = builder.add_columns(instance.price[:, None], 0, instance.type_limit)
        builder.add_rows([(self.fleet.T, 1.0)], 0, instance.dock_limit)
        trips = builder.add_columns(0.0, 0, instance.type_limit.sum(axis=1))
        builder.add_rows([(self.fleet, 1.0), (trips, -1.0)], 0, 0)
        return np.column_stack([trips, self.fleet])

    def _add_vehicles(self, builder: Builder, single: Floats | None, overflow: bool) -> None:
        instance, limit = self.instance, self.instance.type_limit
        counts = np.zeros(limit.shape) if single is None else np.minimum(single, limit)
        self.vehicles = vehicles = Vehicles(
            builder,
            counts,
            instance.size,
            instance.room,
            instance.fits.T[:, :, None] * instance.most_in_a_day,
            pooled=limit - counts if overflow or single is None else None,
            bundle=self.bundle[: instance.items] if single is None else None,
        )
        by_cell = grouped(vehicles.used, vehicles.kind * instance.days + vehicles.day, limit.size)
        builder.add_rows([(by_cell, 1.0), (self.fleet.ravel(), -1.0)], 0, 0)
        scale = np.ones(len(self.bundle)) if single is None else self.bundle
        link_to_packs(builder, instance, self.totals, vehicles.packs, vehicles.day, vehicles.kind, scale)

    def _add_suppliers(self, builder: Builder, measures: Measures) -> list[Ints]:
        """Returns the tables of columns that should be whole."""
        instance, vehicles = self.instance, self.vehicles
        self.visits = add_visits(builder, measures, vehicles)
        self.stacks = Stacks(builder, measures, vehicles, self.visits)
        self.routes = add_routes(builder, instance, vehicles, self.visits)
        self.bands = add_tariffs(builder, instance, vehicles, self.visits)
        return [self.visits, self.stacks.columns, self.bands, self.routes.legs]

    def overload(self, size: Floats, room: Floats, days: Ints | slice) -> Terms:
        """Where the items are parts: for each of these days, the load less the trucks' room, by some measure."""
        load = size * self.bundle
        return [(self.totals.T[days], load), (previous(self.totals).T[days], -load), (self.fleet.T[days], -room)]

    def add_counts(self, columns: Ints) -> None:
        """Appends these to `counts`. Call it before any count is limited."""
        self.counts = np.append(self.counts, columns)
        self.most_counts = self.model.upper_bounds(self.counts)
        self._limits = np.zeros(len(self.counts)), self.most_counts

    def limit_counts(self, lower: Floats, upper: Floats) -> None:
        """Sets new limits on `counts`."""
        changed = (lower != self._limits[0]) | (upper != self._limits[1])
        self.model.set_column_bounds(self.counts[changed], lower[changed], upper[changed])
        self._limits = lower, upper

    def free_fleet(self) -> None:
        """Lifts all limits on `counts` but those of the instance."""
        self.limit_counts(np.zeros(len(self.counts)), self.most_counts)

    def limit_fleet(self, trucks: Floats) -> None:
        """Where the items are parts: allows just this fleet."""
        self.limit_counts(fleet_counts(trucks), fleet_counts(trucks))

    def limit_totals(self, least: Floats, most: Floats) -> None:
        """Sets new windows, in packs."""
        self.model.set_column_bounds(self.totals, least / self.bundle[:, None], most / self.bundle[:, None])

    def read(self, values: Floats) -> tuple[Floats, Floats]:
        """Returns the running totals in packs, and the fleet."""
        return values[self.totals] * self.bundle[:, None], values[self.fleet]

    def solution(self, values: Floats) -> Solution | None:
        """Returns the integer model's loads, or None if the rules or the placer refuse one."""
        instance, loads = self.instance, self.vehicles.read(values)
        if instance.unmerged:
            return Solution(instance, loads)
        checked = [instance.rules.load(*load[:4]) for load in loads]
        return None if any(load is None for load in checked) else Solution(instance, tuple(filter(None, checked)))

    def write(self, solution: Solution) -> Floats | None:
        """Where the items are parts: returns every column's value, or None if the model has too few trucks."""
        if (placed := self.vehicles.place(solution.loads)) is None:
            return None
        (used, packs), fleet = placed, solution.fleet
        totals = solution.totals / self.bundle[:, None]
        return np.concatenate([totals.ravel(), fleet.ravel(), fleet.sum(axis=1), used, packs[self.vehicles.packs >= 0]])


def fleet_counts(trucks: Floats) -> Floats:
    """Returns a fleet, by type and day, in the order in which `Formulation.counts` begins."""
    return np.column_stack([trucks.sum(axis=1), trucks]).ravel()
