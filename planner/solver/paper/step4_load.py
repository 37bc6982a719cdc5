"""Step 4: with a day's shipments fixed, choose its trucks and load them (equations 14 to 18)."""

from __future__ import annotations

import time
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.core.capacity import fits
from planner.solver.core.residual_case import ResidualCase
from planner.solver.core.schedule import Truckload
from planner.solver.core.tolerances import NEGLIGIBLE, ROUNDING
from planner.solver.mip.python_mip import SOLVED, MipBuilder
from planner.solver.mip.vehicles import Vehicles, enough_to_carry
from planner.solver.packing.greedy_fill import fill_truck
from planner.solver.paper.shared import cost_unit, new_model

_VARIABLES_A_SECOND = 50_000  # a model larger than this for its time would spend it all on being built


class Vehicle(NamedTuple):
    kind: int
    packs: Floats  # by part


class DayLoading:
    """The cheapest loading found for one day. It begins as a greedy one, so that a deadline still leaves a plan."""

    def __init__(self, residual: ResidualCase, column: int, packs: Ints) -> None:
        self.residual, self.column, self.packs = residual, column, packs.astype(float)
        self.prices = residual.case.arrays.truck_cost
        self.docks = residual.docks_left[column]
        self.allowed = np.minimum(residual.trucks_left[:, column], self.docks)
        self.vehicles = self._greedy()
        self.finished = False

    @property
    def cost(self) -> float:
        return np.inf if self.vehicles is None else float(sum(self.prices[kind] for kind, _ in self.vehicles))

    def improve(self, seconds: float, seed: int) -> bool:
        """Solves the integer program. True if that gave a cheaper loading."""
        deadline, counts = time.monotonic() + seconds, self._vehicle_counts()
        if counts.sum() * np.count_nonzero(self.packs) > _VARIABLES_A_SECOND * seconds:
            return False
        builder = new_model(self.residual.case, seed)
        vehicles = self._add_vehicles(builder, counts)
        builder.solver.proves = self.vehicles is None  # so that presolve cannot lose the only loadings there are
        status = builder.model.optimize(max_seconds=deadline - time.monotonic())
        if status not in SOLVED:
            return False
        self.finished = not builder.solver.target.clock.expired
        found = [Vehicle(load.kind, load.by_part(len(self.packs))) for load in vehicles.read(builder.values())]
        # The solver's tolerance is wider than that of the rules.
        sound = all(fits(packs @ self.residual.pack_load, self.residual.truck_room[kind]) for kind, packs in found)
        if not sound or sum(self.prices[kind] for kind, _ in found) >= self.cost:
            return False
        self.vehicles = found
        return True

    def _greedy(self) -> list[Vehicle] | None:
        """Truck after truck, each of the type that carries most for its price. Under a dock limit, the most."""
        by_price = self._filled_in_turn(np.maximum(self.prices, NEGLIGIBLE * cost_unit(self.prices)))
        return by_price or self._filled_in_turn(np.ones(len(self.prices)))

    def _filled_in_turn(self, prices: Floats) -> list[Vehicle] | None:
        residual, waiting, allowed = self.residual, self.packs.copy(), self.allowed.copy()
        worth = (residual.pack_load / np.maximum(residual.truck_room.max(axis=0), ROUNDING)).sum(axis=1) + ROUNDING
        vehicles: list[Vehicle] = []
        while waiting.any():
            options = []
            for kind in np.flatnonzero(allowed > 0).tolist():
                left = waiting.copy()
                fill_truck(left, residual.pack_load, residual.truck_room[kind].copy(), residual.truck_room[kind])
                options.append(Vehicle(kind, waiting - left))
            best = max(options, key=lambda option: option.packs @ worth / prices[option.kind], default=None)
            if best is None or not best.packs.any() or len(vehicles) >= self.docks:
                return None
            vehicles.append(best)
            waiting -= best.packs
            allowed[best.kind] -= 1
        return vehicles

    def _vehicle_counts(self) -> Ints:
        """As many of each type as a cheapest loading can use: two that are both half empty could be one."""
        residual = self.residual
        enough = enough_to_carry(residual.pack_load, residual.truck_room, self.packs[:, None])[:, 0]
        affordable = np.divide(self.cost, self.prices, out=np.full(len(self.prices), np.inf), where=self.prices > 0)
        counts = np.min([self.allowed, enough, np.floor(affordable + NEGLIGIBLE)], axis=0)
        used = np.bincount([kind for kind, _ in self.vehicles or []], minlength=len(counts))
        return np.asarray(np.maximum(counts, used), dtype=np.int64)

    def _add_vehicles(self, builder: MipBuilder, counts: Ints) -> Vehicles:
        residual, prices = self.residual, self.prices / cost_unit(self.prices)
        vehicles = Vehicles(
            builder, counts[:, None].astype(float), residual.pack_load, residual.truck_room, self.packs[:, None], prices
        )
        shipped = self.packs > 0
        builder.add_rows([(vehicles.packs_on(0)[shipped], 1.0)], self.packs[shipped], self.packs[shipped])
        builder.add_rows([(vehicles.used[None], 1.0)], -np.inf, self.docks)
        if self.vehicles and (placed := vehicles.place(Truckload.of(0, *vehicle) for vehicle in self.vehicles)):
            values = np.append(placed[0], placed[1][vehicles.packs >= 0])
            builder.model.start = list(zip(builder.model.vars, values.tolist(), strict=True))
        return vehicles
