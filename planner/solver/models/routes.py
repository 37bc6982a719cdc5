"""Kilometres: each slot's trucks as a flow over the legs between suppliers and the plant.

This is the two-index formulation of vehicle routing (Laporte, Nobert and Desrochers). As many legs enter and leave a
supplier as it has visits. The legs that leave a set of suppliers are at least the trucks that call there, which gives
the subtour and capacity cuts. They are separated by growing a set from each supplier. Where the legs would be too
many, a truck pays only for the way from the suppliers in its load (the radial bound of Haimovich and Rinnooy Kan).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.solver.instance.instance import Instance
from planner.solver.models.highs import Builder, add_table, read
from planner.solver.models.vehicles import Usage, Vehicles


@dataclass(frozen=True)
class RouteParams:
    """How large the flow may be, and which cuts are worth a row."""

    most_legs: int = 40_000  # columns
    least_violation: float = 0.01  # of a truck


PARAMS = RouteParams()


def add_routes(model: Builder, instance: Instance, vehicles: Vehicles, visits: Ints) -> Flow | RadialBound:
    """Returns the block that charges for the kilometres beyond those that are in each type's `price`."""
    slots = np.flatnonzero((instance.rules.km_price[vehicles.kind] > 0) & (visits >= 0).any(axis=1))
    few = 0 < len(slots) * (visits.shape[1] + 1) ** 2 <= PARAMS.most_legs
    return (Flow if few else RadialBound)(model, instance, vehicles, visits, slots)


class Flow:
    """`legs` is by slot with a price for kilometres, start and end. The last place is the plant."""

    def __init__(self, model: Builder, instance: Instance, vehicles: Vehicles, visits: Ints, slots: Ints) -> None:
        self._slots, self._visits, kind = slots, visits[slots], vehicles.kind[slots]
        self._max_stops, self._day, self._kind = instance.max_stops[kind], vehicles.day[slots], kind
        # A supplier on call may be visited for one pack that the instance leaves out, only to shorten the way.
        on_call = np.unique(instance.supplier_of[instance.case.arrays.on_call])
        km = np.repeat(_extra_km(instance, on_call)[None], len(slots), axis=0)
        km[:, -1] *= _round_trips(instance)[kind, None]

        calls = np.column_stack([self._visits, vehicles.used[slots]])
        possible = (calls[:, :, None] >= 0) & (calls[:, None] >= 0) & ~np.eye(calls.shape[1], dtype=bool)
        possible[self._max_stops == 1, :-1, :-1] = False
        most = np.where(possible, vehicles.limit[slots, None, None], 0)
        self.legs = add_table(model, instance.rules.km_price[kind, None, None] * km, most)
        for legs in self.legs, self.legs.transpose(0, 2, 1):
            model.add_rows([(legs[calls >= 0], 1.0), (calls[calls >= 0], -1.0)], 0, 0)

    def add_cuts(self, model: Builder, values: Floats, usages: Sequence[Usage], everywhere: bool) -> None:
        """Adds the violated subtour and capacity cuts: for the same day, or with `everywhere` for all days."""
        legs, suppliers = read(values, self.legs), np.arange(self._visits.shape[1])
        stops = Usage(self._visits, np.ones(self._visits.shape) / self._max_stops[:, None], suppliers)
        visits, cuts = read(values, self._visits), {}
        for slot, chosen in _violated_sets(legs, visits[:, :, None] * np.eye(len(suppliers))):
            busiest = int((visits[slot] * chosen).argmax())
            for other in self._like(slot, everywhere):
                cuts[other, chosen.tobytes(), busiest] = other, chosen, self._visits[other, busiest, None], np.ones(1)
        own = (Usage(usage.columns[self._slots], usage.share[self._slots], usage.supplier_of) for usage in usages)
        for number, (columns, share, supplier_of) in enumerate([stops, *own]):
            loads = (read(values, columns) * share) @ (supplier_of[:, None] == suppliers)
            for slot, chosen in _violated_sets(legs, np.repeat(loads[:, None], len(suppliers), axis=1)):
                for other in self._like(slot, everywhere):
                    needed = columns[other], share[other] * chosen[supplier_of]
                    cuts[other, chosen.tobytes(), -1 - number] = other, chosen, *needed
        for slot, chosen, columns, share in cuts.values():
            leaving = self.legs[slot, :-1][np.ix_(chosen, np.append(~chosen, True))]
            model.add_rows([(leaving.reshape(1, -1), 1.0), (columns[None], -share)], 0, np.inf)

    def _like(self, slot: int, everywhere: bool) -> list[int]:
        return np.flatnonzero((self._day == self._day[slot]) | everywhere).tolist()


class RadialBound:
    """One column for each slot's extra kilometres, which cuts raise."""

    def __init__(self, model: Builder, instance: Instance, vehicles: Vehicles, visits: Ints, slots: Ints) -> None:
        self.legs: Ints = np.zeros(0, dtype=np.int64)
        self._slots, self._visits, kind = slots, visits[slots], vehicles.kind[slots]
        self._km = model.add_columns(instance.rules.km_price[kind], 0, np.inf)
        if len(slots):
            km = _extra_km(instance, np.arange(visits.shape[1]))
            self._reach = km[:-1, -1] + _round_trips(instance)[kind, None] * km[-1, :-1]  # by slot and supplier

    def add_cuts(self, model: Builder, values: Floats, usages: Sequence[Usage], everywhere: bool) -> None:
        """Adds the violated rows: a truck drives at least the way of each stop, and so of any mean over its load."""
        if not len(self._slots):
            return
        suppliers, visits = np.arange(self._visits.shape[1]), read(values, self._visits)
        farthest = suppliers == (visits * self._reach).argmax(axis=1)[:, None]
        own = (Usage(usage.columns[self._slots], usage.share[self._slots], usage.supplier_of) for usage in usages)
        for columns, share, supplier_of in Usage(self._visits, farthest * 1.0, suppliers), *own:
            km = share * self._reach[:, supplier_of]
            short = (read(values, columns) * km).sum(axis=1) > values[self._km] + PARAMS.least_violation
            rows = short | (everywhere and short.any())
            model.add_rows([(self._km[rows], 1.0), (columns[rows], -km[rows])], 0, np.inf)


def _round_trips(instance: Instance) -> Flags:
    return np.array([truck.round_trip for truck in instance.rules.trucks])


def _extra_km(instance: Instance, through: Ints) -> Floats:
    """Returns the shortest ways that may pass these suppliers, less the first and last leg that every trip pays."""
    km = np.nan_to_num(instance.case.leg_km)
    km[:-1, -1] -= km[:-1, -1].min()
    km[-1, :-1] -= km[-1, :-1].min()
    for place in through:
        km = np.minimum(km, km[:, place, None] + km[place])
    return km


def _violated_sets(legs: Floats, needs: Floats) -> Iterator[tuple[int, Flags]]:
    """Yields, for each slot that has one, the set of suppliers whose legs out fall most short of its needs.

    `needs` is by slot, by the supplier from which the set grows, and by supplier.
    """
    slots = np.flatnonzero(needs.any(axis=(1, 2)))
    inner, count = legs[slots, :-1, :-1], needs.shape[1]
    links = inner + inner.transpose(0, 2, 1)
    alone = needs[slots] - legs[slots, :-1].sum(axis=2)[:, None]  # the shortfall of each supplier as a set
    chosen = np.broadcast_to(np.eye(count, dtype=bool), alone.shape)
    shortfall = (alone * chosen).sum(axis=2)
    best, best_set = np.zeros(shortfall.shape), chosen
    for _ in range(count - 1):
        gain = np.where(chosen, -np.inf, alone + chosen @ links)
        chosen = chosen | (np.arange(count) == gain.argmax(axis=2)[:, :, None])
        shortfall = shortfall + gain.max(axis=2)
        better = shortfall > best + PARAMS.least_violation
        best, best_set = np.where(better, shortfall, best), np.where(better[:, :, None], chosen, best_set)
    for row in np.flatnonzero(best.any(axis=1)):
        yield int(slots[row]), best_set[row, best[row].argmax()]
