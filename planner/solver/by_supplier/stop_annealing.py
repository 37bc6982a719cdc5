"""By volume: simulated annealing on which truck stops where, with an LP to say what the trucks then carry.

Where suppliers make the same parts, dropping one stop means moving goods on many trucks and days, which an LP finds.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.instance.truck_rules import Load
from planner.solver.models.highs import Model, add_table, read
from planner.solver.models.stock import add_running_totals, bundles, link_to_packs
from planner.solver.tolerances import INTEGRALITY, ROUNDING

_SPARE_TRUCKS = 2  # a day
_OVERLOAD_PRICE = 4.0  # of room beyond a truck's, against that of the cheapest truck
_COLD = 0.03  # the last temperature, in stops
_UNUSED = 1e-6  # of a truck


class Call(NamedTuple):
    """What a slot's truck does. With no stops there is no truck."""

    kind: int
    stops: frozenset[int]


class Annealer:
    """Every day has a few more slots than it has trucks, and the LP keeps its basis from move to move."""

    def __init__(self, residual: Instance, loads: Sequence[Load], rng: np.random.Generator, clock: Clock) -> None:
        self.instance = instance = residual
        self.residual, self.rng, self.clock = residual, rng, clock
        spare = np.repeat(np.flatnonzero(residual.dock_limit > 0), _SPARE_TRUCKS)
        self.day = np.concatenate([[load.day for load in loads], spare]).astype(np.int64)
        self.calls = [Call(load.kind, frozenset(instance.supplier_of[load.items].tolist())) for load in loads]
        self.calls += [Call(0, frozenset())] * len(spare)
        self.most: Floats = residual.most_in_a_day.T[self.day]
        self.serves = np.arange(len(instance.case.suppliers))[:, None] == instance.supplier_of
        self.can_stop = (self.most > 0) @ self.serves.T  # slots by suppliers
        goods = (self.most.sum(axis=0) + ROUNDING)[:, None] * instance.size
        self.typical_pack: Floats = (goods * instance.size).sum(axis=0) / np.maximum(goods.sum(axis=0), ROUNDING)
        self.effort = 0.0

    def anneal(self, moves: int, first_heat: float, margin: float) -> float:
        """Leaves the cheapest `calls` found, and returns their cost. `margin` typical packs of room stay free."""
        instance, rng = self.instance, self.rng
        lp = _Carriage(self, margin, whole=False)
        stop = max(float(instance.stop_price.mean()), 0.02 * float(instance.price.mean()))
        cost = best_cost = lp.solve() + self._price(self.calls)
        best, carried = list(self.calls), lp.carried()
        for move in range(moves if cost < np.inf else 0):
            changes = self._move(carried)
            before = {slot: self.calls[slot] for slot in changes}
            heat = stop * first_heat * (_COLD / first_heat) ** (move / moves)
            accepted = cost - heat * math.log(1 - rng.random())
            self._apply(changes, lp)
            price = self._price(self.calls)
            if changes and self._within_limits() and (tried := lp.solve(accepted - price) + price) < accepted:
                carried = lp.carried()
                self._apply(self._without_idle_stops(carried), lp)
                cost = tried - price + self._price(self.calls)
                if cost < best_cost and not lp.overloaded():
                    best, best_cost = list(self.calls), cost
            else:
                self._apply(before, lp)
            if self.clock.expired:
                break
        self.calls, self.effort = best, self.effort + lp.model.effort
        return best_cost

    def whole_loads(self, margin: float) -> Floats | None:
        """Whole packs for the `calls`, by slot and source: rounds one at a time, and lets the LP make up for it."""
        lp = _Carriage(self, margin, whole=True)
        model, columns = lp.model, lp.packs[np.argsort(self.day, kind="stable")]
        columns, packs = columns[columns >= 0], None
        cost = lp.solve()
        while cost < np.inf:
            values = model.values()
            fractional = columns[np.abs(values[columns] - values[columns].round()) > INTEGRALITY]
            if not len(fractional):
                packs = read(values, lp.packs).round()
                break
            value = values[fractional[0]]
            for whole in sorted([np.floor(value), np.ceil(value)], key=lambda side: abs(side - value)):
                model.set_column_bounds(fractional[:1], whole, whole)
                if (cost := lp.solve()) < np.inf:
                    break
        self.effort += model.effort
        return packs

    def _price(self, calls: list[Call]) -> float:
        price, stop_price = self.instance.price, self.instance.stop_price
        return sum(price[kind] + stop_price[kind] * (len(stops) - 1) for kind, stops in calls if stops)

    def _apply(self, changes: dict[int, Call], lp: _Carriage) -> None:
        for slot, call in changes.items():
            self.calls[slot] = call
            lp.set(slot, call)

    def _within_limits(self) -> bool:
        fleet = np.zeros(self.residual.type_limit.shape)
        for day, (kind, stops) in zip(self.day.tolist(), self.calls, strict=True):
            if len(stops) > self.instance.max_stops[kind]:
                return False
            fleet[kind, day] += bool(stops)
        return bool((fleet <= self.residual.type_limit).all() and (fleet.sum(axis=0) <= self.residual.dock_limit).all())

    def _without_idle_stops(self, carried: Floats) -> dict[int, Call]:
        idle = {slot: {one for one in call.stops if not carried[slot, one]} for slot, call in enumerate(self.calls)}
        return {
            slot: self.calls[slot]._replace(stops=self.calls[slot].stops - gone) for slot, gone in idle.items() if gone
        }

    def _move(self, carried: Floats) -> dict[int, Call]:
        """Changed calls, by slot. Stops that carry little are the likeliest to go."""
        rng, calls, types = self.rng, self.calls, self.instance.types
        visits = [(slot, supplier) for slot, call in enumerate(calls) for supplier in sorted(call.stops)]
        if not visits:
            return {}
        slot, supplier = min((visits[index] for index in rng.integers(len(visits), size=2)), key=carried.__getitem__)
        call, luck = calls[slot], rng.random()
        without = call._replace(stops=call.stops - {supplier})
        near = np.flatnonzero(np.abs(self.day - self.day[slot]) <= rng.integers(3))
        other = int(rng.choice(near))
        anyone = int(rng.choice(np.flatnonzero(self.can_stop[slot])))
        if luck < 0.2:
            return {slot: without}
        if luck < 0.35:
            return {slot: call._replace(stops=without.stops | {anyone})}
        if luck < 0.42:
            return {slot: call._replace(stops=call.stops | {anyone})}
        if luck < 0.5:
            return {slot: call._replace(kind=int(rng.integers(types)))}
        if other == slot:
            return {}
        theirs = calls[other]
        if not theirs.stops:  # the truck leaves on another day, or the stop gets a truck of its own
            if luck < 0.7:
                return {slot: theirs, other: call}
            kept = without if luck < 0.85 or not without.stops else without._replace(kind=int(rng.integers(types)))
            return {slot: kept, other: Call(int(rng.integers(types)), frozenset({supplier}))}
        swapped = sorted(theirs.stops)[rng.integers(len(theirs.stops))]
        if luck < 0.72:
            return {slot: without, other: theirs._replace(stops=theirs.stops | {supplier})}
        if luck < 0.93:
            mine = call._replace(stops=without.stops | {swapped})
            return {slot: mine, other: theirs._replace(stops=theirs.stops - {swapped} | {supplier})}
        return {
            slot: call._replace(stops=frozenset()),
            other: Call(int(rng.integers(types)), theirs.stops | call.stops),
        }


class _Carriage:
    """The packs on each slot's truck. A truck may take more than its room less the margin, at a price."""

    def __init__(self, annealer: Annealer, margin: float, whole: bool) -> None:
        self.annealer, instance, residual = annealer, annealer.instance, annealer.residual
        self.model = model = Model(annealer.clock)
        model.allow_for(instance.size)
        model.add_constant(residual.fixed_cost)
        bundle = np.ones(len(residual.bounds.most)) if whole else bundles(residual)
        self._most = annealer.most / bundle[: instance.items]
        self._room = np.maximum(instance.room - margin * annealer.typical_pack, 0)
        self._size = instance.size * bundle[: instance.items, None]
        self.packs = add_table(model, 0.0, self._most)
        totals, kinds = add_running_totals(model, residual, bundle), np.array([call.kind for call in annealer.calls])
        link_to_packs(model, residual, totals, self.packs, annealer.day, kinds.astype(np.int64), np.ones(len(bundle)))
        self._rows = np.column_stack([model.add_rows([(self.packs, size)], -np.inf, 0) for size in self._size.T])
        self._overload = model.add_slack(
            self._rows, _OVERLOAD_PRICE * (instance.price / instance.room.mean(axis=1)).min() + 1
        )
        # Whole packs may use up the margin, and no more.
        model.set_column_bounds(
            self._overload, 0, (instance.room - self._room).min(axis=0) * (1 - INTEGRALITY) if whole else np.inf
        )
        for slot, call in enumerate(annealer.calls):
            self.set(slot, call)

    def set(self, slot: int, call: Call) -> None:
        annealer, columns = self.annealer, self.packs[slot]
        allowed = annealer.serves[list(call.stops)].any(axis=0) & annealer.instance.fits[:, call.kind]
        self.model.set_column_bounds(columns[columns >= 0], 0, (self._most[slot] * allowed)[columns >= 0])
        self.model.set_row_bounds(self._rows[slot], -np.inf, self._room[call.kind])

    def solve(self, cutoff: float = np.inf) -> float:
        """Infinite where it is no less than the cutoff."""
        self.model.set(objective_bound=cutoff)
        cost = self.model.solve()
        return np.inf if cost is None else cost

    def carried(self) -> Floats:
        """Slots by suppliers, in trucks."""
        packs = read(self.model.values(), self.packs)
        return np.asarray((packs * (packs > _UNUSED) * (self._size.max(axis=1) + _UNUSED)) @ self.annealer.serves.T)

    def overloaded(self) -> bool:
        return bool(self.model.values_of(self._overload).max() > _UNUSED)
