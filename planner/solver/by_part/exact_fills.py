"""Loads a fleet that the goods fill to the gram or the litre.

Branching on packs hardly ever meets such loads, since they are the few whole solutions of an equation. So the loads
that waste nothing are listed, by meet in the middle (Horowitz and Sahni), and an integer model chooses among them.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.limits import LOAD_TOLERANCE
from planner.solver.clock import Clock
from planner.solver.instance.capacity import fits, packs_that_fit
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.instance.truck_rules import Load
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Model, previous
from planner.solver.models.vehicles import Vehicles

_FULL = 10 * LOAD_TOLERANCE  # of a truck: no more is spare than the rules' tolerance makes


@dataclass(frozen=True)
class FillParams:
    """Limits on the listing and on the integer model."""

    most_parts: int = 12
    most_combinations: int = 500_000  # of half of the parts, and of pairs of halves
    most_loads: int = 1_000
    nodes: int = 500


FILLS = FillParams()


def is_exactly_full(instance: Instance, fleet: Floats) -> bool:
    """Returns whether the goods take all of this fleet's weight or volume, and have few enough parts to list."""
    few_parts = np.count_nonzero(instance.least[:, -1]) <= FILLS.most_parts
    return bool(few_parts and fleet.any() and _spare(instance, fleet).min() <= _FULL * fleet.sum())


def fill_exactly(instance: Instance, fleet: Floats, rng: np.random.Generator, clock: Clock) -> Solution | None:
    """Returns a solution on this fleet. None is no proof: of too many loads, it tries a random share."""
    model, spare = Model(clock), _spare(instance, fleet) + _FULL
    relaxation = Formulation(instance, model)
    relaxation.limit_fleet(fleet)
    unlisted = _trucks_for_the_rest(instance, fleet, rng)
    vehicles = Vehicles(model, unlisted, instance.size, instance.room, instance.most_in_a_day)
    listed = fleet - unlisted
    choices = []  # a type and day, its loads, and a column for the trucks of each
    for kind, day in np.argwhere(listed > 0):
        most = np.minimum(instance.most_in_a_day[:, day], instance.least[:, -1])
        most = np.minimum(most, packs_that_fit(instance.size, instance.room[kind]))
        loads = rng.permutation(full_loads(instance.size, most, instance.room[kind], spare, rng))
        loads = loads[: 1 + FILLS.most_loads // np.count_nonzero(listed)]
        if clock.expired or not len(loads):
            return None
        trucks = model.add_columns(np.zeros(len(loads)), 0, listed[kind, day])
        model.set_integer(trucks)
        model.add_rows([(trucks[None], 1.0)], listed[kind, day], listed[kind, day])
        choices.append((kind, day, loads, trucks))
    bundle, before = relaxation.bundle[:, None], previous(relaxation.totals)
    for today in range(instance.days):
        aboard = [(np.tile(trucks, (instance.items, 1)), loads.T) for _, day, loads, trucks in choices if day == today]
        shipped = [(relaxation.totals[:, today], -bundle), (before[:, today], bundle)]
        model.add_rows([*aboard, (vehicles.packs_on(today), 1.0), *shipped], 0, 0)

    if (values := model.branch(nodes=FILLS.nodes, gap=1.0, proves=False).values) is None:
        return None
    chosen = [
        Load.of(day, kind, packs)
        for kind, day, loads, trucks in choices
        for packs in np.repeat(loads, values[trucks].round().astype(int), axis=0)
    ]
    return Solution(instance, (*chosen, *vehicles.read(values)))


def _trucks_for_the_rest(instance: Instance, fleet: Floats, rng: np.random.Generator) -> Floats:
    """Returns trucks by type and day that take what the others leave: one before each day with fixed totals."""
    settled = (instance.least == instance.most).all(axis=0)
    settled[-1] = True
    trucks, since = np.zeros(fleet.shape), 0
    for day in np.flatnonzero(settled).tolist():
        if len(running := np.argwhere(fleet[:, since : day + 1] > 0)):
            kind, later = rng.choice(running)
            trucks[kind, since + later] = 1
        since = day + 1
    return trucks


def full_loads(size: Floats, most: Floats, room: Floats, spare: Floats, rng: np.random.Generator) -> Floats:
    """Returns the loads, in packs by part, that fit and leave no more than `spare`."""
    side = int(spare.argmin())
    halves = _halves(most)
    one, other = (_combinations(size[half], most[half], room, rng) for half in halves)
    one_load, other_load = one @ size[halves[0]], other @ size[halves[1]]
    order = np.argsort(other_load[:, side], kind="stable")
    wanted = room[side] - one_load[:, side]
    first = np.searchsorted(other_load[order, side], wanted - spare[side])
    matches = np.searchsorted(other_load[order, side], wanted, side="right") - first
    shuffled = rng.permutation(len(one))
    matches[shuffled[np.cumsum(matches[shuffled]) > FILLS.most_combinations]] = 0

    from_one = np.repeat(np.arange(len(one)), matches)
    place_in_run = np.arange(len(from_one)) - (np.cumsum(matches) - matches)[from_one]
    from_other = order[first[from_one] + place_in_run]
    load = one_load[from_one] + other_load[from_other]
    full = fits(load, room) & fits(room - load, spare)
    loads = np.zeros((int(full.sum()), len(size)))
    loads[:, halves[0]], loads[:, halves[1]] = one[from_one[full]], other[from_other[full]]
    return loads


def _spare(instance: Instance, fleet: Floats) -> Floats:
    return fleet.sum(axis=1) @ instance.room - instance.least[:, -1] @ instance.size


def _halves(most: Floats) -> list[Ints]:
    """Returns the parts in two groups, with about as many combinations of packs in each."""
    halves: list[list[int]] = [[], []]
    for part in np.argsort(-most, kind="stable")[: np.count_nonzero(most)]:
        min(halves, key=lambda half: np.log1p(most[half]).sum()).append(int(part))
    return [np.array(half, dtype=np.int64) for half in halves]


def _combinations(size: Floats, most: Floats, room: Floats, rng: np.random.Generator) -> Floats:
    """Returns those numbers of packs of these parts that fit: all of them, or a random share."""
    if np.prod(most + 1) > FILLS.most_combinations:
        packs = np.floor(rng.random((FILLS.most_combinations, len(most))) * (most + 1))
    else:
        counts = (most + 1).astype(int)
        packs = np.indices(tuple(counts), dtype=float).reshape(len(most), int(np.prod(counts))).T
    return np.asarray(packs[fits(packs @ size, room)])
