"""Step 4's integer program for one day: equations 14 to 18, and where the case has them, stops and floors."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.baselines.paper_shared import cost_unit, new_model
from planner.solver.diagnosis.cargo import Cargo, SupplierCargo
from planner.solver.instance.truck_rules import Load, least_prices
from planner.solver.models.python_mip import SOLVED
from planner.solver.models.vehicles import Vehicles


class DayModel:
    """So many vehicles of each type take these packs of the cargo's rows. `floor` is the share of one that counts.

    A trip is priced by its truck, its stops and the shortest way of any supplier. The caller prices the real routes.
    """

    def __init__(self, cargo: Cargo, column: int, packs: Floats, counts: Floats, floor: float, seed: int) -> None:
        self._data = data = cargo.residual.case.arrays
        self._builder = builder = new_model(cargo.residual.case, seed)
        prices = least_prices(cargo.residual.case)
        self._unit = cost_unit(np.append(prices, data.stop_cost))
        by_supplier = isinstance(cargo, SupplierCargo)
        # Every stop is paid for, and a trip is that much cheaper, since its first is free.
        prices = (prices - by_supplier * data.stop_cost) / self._unit
        self._vehicles = vehicles = Vehicles(
            builder, counts[:, None], cargo.pack_load, cargo.room, packs[:, None], prices
        )
        shipped = packs > 0
        builder.add_rows([(vehicles.packs_on(0)[shipped], 1.0)], packs[shipped], packs[shipped])
        builder.add_rows([(vehicles.used[None], 1.0)], -np.inf, cargo.residual.docks_left[column])
        builder.add_rows([(vehicles.packs[(vehicles.packs >= 0) & ~cargo.fits.T[vehicles.kind]], 1.0)], -np.inf, 0)
        self._stops = self._add_stops(shipped, cargo.residual.pickups_left[:, column]) if by_supplier else None
        if isinstance(cargo, SupplierCargo) and cargo.residual.case.by_floor:
            shares = np.array([cargo.floor_shares(kind) for kind in range(len(counts))])
            builder.add_rows(
                [(vehicles.packs, np.minimum(shares, floor)[vehicles.kind]), (vehicles.used, -floor)], -np.inf, 0
            )

    def solve(self, start: list[Load] | None, seconds: float) -> tuple[Load, ...] | None:
        """The cheapest loads found. They keep their limits to HiGHS's tolerances, and need not have floor plans."""
        builder = self._builder
        if start and (placed := self._vehicles.place(start)):
            builder.model.start = list(zip(builder.model.vars, self._values(*placed).tolist(), strict=True))
        builder.solver.proves = start is None  # so that presolve cannot lose the only loadings there are
        return self._vehicles.read(builder.values()) if builder.model.optimize(max_seconds=seconds) in SOLVED else None

    def _add_stops(self, shipped: np.ndarray, pickups: Floats) -> Ints:
        """Whether each vehicle calls at each supplier, with -1 for those that ship nothing."""
        builder, vehicles, data = self._builder, self._vehicles, self._data
        visited = np.unique(data.supplier_of[shipped])
        stops = np.full((len(vehicles.used), len(data.can_collect)), -1)
        price = np.outer(data.stop_cost[vehicles.kind], np.ones(len(visited))) / self._unit
        stops[:, visited] = builder.add_columns(price, 0, 1)
        builder.set_integer(stops[:, visited])
        vehicle, source = np.nonzero(vehicles.packs >= 0)
        called_at = stops[vehicle, data.supplier_of[source]]
        builder.add_rows(
            [(vehicles.packs[vehicle, source], 1.0), (called_at, -vehicles.most[vehicle, source, None])], -np.inf, 0
        )
        most_stops = np.minimum(data.max_stops[vehicles.kind, None], len(visited))
        builder.add_rows([(stops, 1.0), (vehicles.used, -most_stops)], -np.inf, 0)
        builder.add_rows([(stops, 1.0), (vehicles.used, -1.0)], 0, np.inf)
        builder.add_rows([(stops.T[visited], 1.0)], -np.inf, pickups[visited])
        return stops

    def _values(self, used: Floats, packs: Floats) -> Floats:
        values = [used, packs[self._vehicles.packs >= 0]]
        if self._stops is not None:
            calls = np.zeros(self._stops.shape)
            vehicle, source = np.nonzero(packs)
            calls[vehicle, self._data.supplier_of[source]] = 1
            values.append(calls[self._stops >= 0])
        return np.concatenate(values)
