"""Step 4: with a day's shipments fixed, choose its trucks and load them (equations 14 to 18)."""

from __future__ import annotations

import time
from typing import NamedTuple

import mip
import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.core.residual_case import ResidualCase
from planner.solver.packing.greedy_fill import fill_truck
from planner.solver.paper.shared import SOLVED, add_capacity, cost_unit, new_model

_VARIABLES_A_SECOND = 50_000  # a model larger than this for its time would spend it all on being built


class Vehicle(NamedTuple):
    kind: int
    packs: Floats  # by part


class DayLoading:
    """The cheapest loading found for one day. It begins as a greedy one, so that a deadline still leaves a plan."""

    def __init__(self, leeway: ResidualCase, column: int, packs: Ints) -> None:
        self.leeway, self.column, self.packs = leeway, column, packs.astype(float)
        self.prices = leeway.case.arrays.truck_cost
        self.docks = leeway.docks_left[column]
        self.allowed = np.minimum(leeway.trucks_left[:, column], self.docks)
        self.vehicles = self._greedy()
        self.proved = False

    @property
    def cost(self) -> float:
        return np.inf if self.vehicles is None else float(sum(self.prices[kind] for kind, _ in self.vehicles))

    def improve(self, seconds: float, seed: int) -> bool:
        """Solves the integer program. True if that gave a cheaper loading."""
        deadline, counts = time.monotonic() + seconds, self._vehicle_counts()
        if counts.sum() * np.count_nonzero(self.packs) > _VARIABLES_A_SECOND * seconds:
            return False
        model = new_model(self.leeway, seed)
        slots = self._add_vehicles(model, counts)
        if self.vehicles is not None:
            model.start = self._start(slots)
        status = model.optimize(max_seconds=max(deadline - time.monotonic(), 0.01))
        if status not in SOLVED:
            return False
        self.proved = status == mip.OptimizationStatus.OPTIMAL
        found = [vehicle for slot in slots if (vehicle := self._read(slot)).packs.any()]
        # The solver's tolerance is wider than that of the rules.
        sound = all((packs @ self.leeway.pack_load <= self.leeway.truck_room[kind]).all() for kind, packs in found)
        if not sound or sum(self.prices[kind] for kind, _ in found) >= self.cost:
            return False
        self.vehicles = found
        return True

    def _greedy(self) -> list[Vehicle] | None:
        """Truck after truck, each of the type that carries most for its price. Under a dock limit, the most."""
        by_price = self._filled_in_turn(np.maximum(self.prices, 1e-9 * cost_unit(self.prices)))
        return by_price or self._filled_in_turn(np.ones(len(self.prices)))

    def _filled_in_turn(self, prices: Floats) -> list[Vehicle] | None:
        leeway, waiting, allowed = self.leeway, self.packs.copy(), self.allowed.copy()
        worth = (leeway.pack_load / np.maximum(leeway.truck_room.max(axis=0), 1e-12)).sum(axis=1) + 1e-12
        vehicles: list[Vehicle] = []
        while waiting.any():
            options = []
            for kind in np.flatnonzero(allowed > 0).tolist():
                left = waiting.copy()
                fill_truck(left, leeway.pack_load, leeway.truck_room[kind].copy(), leeway.truck_room[kind])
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
        leeway = self.leeway
        loads = (leeway.fits.T * self.packs) @ leeway.pack_load
        half_full = np.floor(2 * (loads / np.maximum(leeway.truck_room, 1e-12)).sum(axis=1)) + 1
        affordable = np.divide(self.cost, self.prices, out=np.full(len(self.prices), np.inf), where=self.prices > 0)
        counts = np.min([self.allowed, half_full, np.floor(affordable + 1e-9), self.packs @ leeway.fits], axis=0)
        used = np.bincount([kind for kind, _ in self.vehicles or []], minlength=len(counts))
        return np.asarray(np.maximum(counts, used), dtype=np.int64)

    def _add_vehicles(self, model: mip.Model, counts: Ints) -> list[_Slot]:
        leeway, unit = self.leeway, cost_unit(self.prices)
        slots: list[_Slot] = []
        for kind, count in enumerate(counts.tolist()):
            parts = np.flatnonzero(leeway.fits[:, kind] & (self.packs > 0))
            for number in range(count):
                runs = model.add_var(obj=self.prices[kind] / unit, var_type=mip.BINARY)
                packs = [model.add_var(ub=most, var_type=mip.INTEGER) for most in self.packs[parts].tolist()]
                add_capacity(model, packs, leeway.pack_load[parts], self.packs[parts], leeway.truck_room[kind], runs)
                if number:  # vehicles of a type are alike, so they are used in order
                    model.add_constr(runs <= slots[-1].runs)
                slots.append(_Slot(kind, runs, dict(zip(parts.tolist(), packs, strict=True))))
        for part in np.flatnonzero(self.packs).tolist():
            model.add_constr(mip.xsum(slot.packs[part] for slot in slots if part in slot.packs) == self.packs[part])
        if np.isfinite(self.docks):
            model.add_constr(mip.xsum(slot.runs for slot in slots) <= float(self.docks))
        return slots

    def _start(self, slots: list[_Slot]) -> list[tuple[mip.Var, float]]:
        values = []
        for kind in range(len(self.prices)):
            loads = [packs for used, packs in self.vehicles or [] if used == kind]
            for slot, packs in zip((slot for slot in slots if slot.kind == kind), loads, strict=False):
                values += [(slot.runs, 1.0), *((variable, packs[part]) for part, variable in slot.packs.items())]
        return values

    def _read(self, slot: _Slot) -> Vehicle:
        packs = np.zeros(len(self.packs))
        packs[list(slot.packs)] = np.round([variable.x for variable in slot.packs.values()])
        return Vehicle(slot.kind, packs)


class _Slot(NamedTuple):
    """A vehicle in the model: Y, and X by part."""

    kind: int
    runs: mip.Var
    packs: dict[int, mip.Var]
