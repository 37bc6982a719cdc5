"""Step 4: with a day's shipments fixed, choose its trucks and load them."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.routes import shortest_routes
from planner.model.rules.prices import route_price
from planner.solver.baselines.paper_load_model import DayModel
from planner.solver.baselines.paper_shared import cost_unit
from planner.solver.clock import Clock
from planner.solver.diagnosis.cargo import Cargo, SupplierCargo, stops_are_limited
from planner.solver.instance.capacity import fits
from planner.solver.instance.residual_case import ResidualCase
from planner.solver.instance.truck_rules import Load, least_prices
from planner.solver.models.vehicles import enough_to_carry
from planner.solver.tolerances import NEGLIGIBLE, ROUNDING

_VARIABLES_A_SECOND = 50_000  # a model larger than this for its time would spend it all on being built
_FLOORS = (1.0, 0.93, 0.86)  # the share of a floor that the integer program counts on, until its loads all stand


def cargo_to_load(residual: ResidualCase) -> Cargo:
    """Its rows are parts, as in the paper, unless floors, stops or routes make it matter whose packs they are."""
    case = residual.case
    by_route = case.arrays.stop_cost.any() or any(truck.km_cost for truck in case.trucks)
    if case.by_floor or stops_are_limited(case) or by_route or case.max_pickups is not None:
        return SupplierCargo(residual, residual.source_least, residual.source_most)
    return Cargo(residual)


class DayLoading:
    """The cheapest loading found for one day. It begins as a greedy one, so that a deadline still leaves a plan.

    `packs` and the loads are by the cargo's rows, and the loads' own day is 0.
    """

    def __init__(self, cargo: Cargo, column: int, packs: Floats) -> None:
        self.cargo, self.column, self.packs = cargo, column, packs.astype(float)
        self._case = cargo.residual.case
        self._docks = cargo.residual.docks_left[column]
        self._allowed = np.minimum(cargo.residual.trucks_left[:, column], self._docks)
        self.loads = self._completed([])
        self.finished = False  # or else the deadline cut `improve` short

    @property
    def cost(self) -> float:
        """Of its trucks, stops and kilometres. Infinite with no loading."""
        return self._cost_of(self.loads)

    def improve(self, seconds: float, seed: int) -> bool:
        """Solves the integer program, and loads greedily whatever of its answer breaks a rule. True if cheaper."""
        clock, counts, before = Clock(seconds), self._vehicle_counts(), self.cost
        if counts.sum() * np.count_nonzero(self.packs) > _VARIABLES_A_SECOND * seconds:
            return False
        floors = _FLOORS if self._case.by_floor else _FLOORS[:1]
        for tried, floor in enumerate(floors):
            model, share = (
                DayModel(self.cargo, self.column, self.packs, counts, floor, seed),
                Clock(clock.left / (len(floors) - tried)),
            )
            found = model.solve(self.loads, share.left)
            self.finished = not share.expired
            if found is None or self._cost_of(found) >= self.cost:
                break
            sound = [load for load in found if self._is_sound(load)]
            self.loads = min(self.loads, self._completed(sound), key=self._cost_of)
            if len(sound) == len(found):
                break
        return self.cost < before

    def _suppliers(self, load: Load) -> Ints:
        """Returns those at which a load is collected, or none where the cargo's rows are parts."""
        return load.items[:0] if self.cargo.supplier_of is None else np.unique(self.cargo.supplier_of[load.items])

    def _price(self, load: Load) -> float:
        case, truck = self._case, self._case.trucks[load.kind]
        stops = tuple(case.suppliers[supplier] for supplier in self._suppliers(load))
        routes = shortest_routes(case, truck, stops) if truck.km_cost else []
        return route_price(case, truck, next(iter(routes), stops)).total

    def _cost_of(self, loads: Iterable[Load] | None) -> float:
        return np.inf if loads is None else sum(map(self._price, loads))

    def _is_sound(self, load: Load) -> bool:
        cargo, packs = self.cargo, load.by_item(len(self.packs))
        if not fits(packs @ cargo.pack_load, cargo.room[load.kind]):
            return False
        return not isinstance(cargo, SupplierCargo) or cargo.can_load(load.kind, packs)

    def _completed(self, loads: list[Load]) -> list[Load] | None:
        """Truck after truck, each of the type that carries most for its price. Under a dock limit, the most."""
        by_price = self._filled_in_turn(loads, by_price=True)
        return by_price or self._filled_in_turn(loads, by_price=False)

    def _filled_in_turn(self, given: list[Load], by_price: bool) -> list[Load] | None:
        cargo, loads, waiting, allowed = self.cargo, list(given), self.packs.copy(), self._allowed.copy()
        pickups = cargo.residual.pickups_left[:, self.column].copy()
        for load in given:
            pickups[self._suppliers(load)] -= 1
            waiting[load.items] -= load.packs
            allowed[load.kind] -= 1
        bulk = (cargo.pack_load / np.maximum(cargo.room.max(axis=0), ROUNDING)).sum(axis=1) + ROUNDING
        least_price = NEGLIGIBLE * cost_unit(self._case.arrays.truck_cost)

        def merit(load: Load) -> float:
            return float(load.packs @ bulk[load.items]) / (max(self._price(load), least_price) if by_price else 1)

        while waiting.any():
            options = []
            for kind in np.flatnonzero(allowed > 0).tolist():
                left = waiting[None].copy()
                cargo.fill(kind, left)
                options.append(Load.of(0, kind, waiting - left[0]))
            best = max(options, key=merit, default=None)
            if best is None or not len(best.items) or len(loads) >= self._docks:
                return None
            loads.append(best)
            waiting[best.items] -= best.packs
            allowed[best.kind] -= 1
            pickups[self._suppliers(best)] -= 1
        return loads if (pickups >= 0).all() else None

    def _vehicle_counts(self) -> Floats:
        """As many of each type as a cheapest loading can use. With stops or floors, that is a generous guess."""
        cargo, prices = self.cargo, least_prices(self._case)
        used = np.bincount([load.kind for load in self.loads or []], minlength=len(prices))
        enough = enough_to_carry(cargo.pack_load, cargo.room, self.packs[:, None])[:, 0]
        if isinstance(cargo, SupplierCargo):
            enough += used.sum() + len(np.unique(self._case.arrays.supplier_of[self.packs > 0]))
        affordable = np.divide(self.cost, prices, out=np.full(len(prices), np.inf), where=prices > 0)
        return np.maximum(np.min([self._allowed, enough, np.floor(affordable + NEGLIGIBLE)], axis=0), used)
