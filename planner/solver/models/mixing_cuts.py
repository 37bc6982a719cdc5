"""Mixing cuts: heavy goods can use the weight that light goods leave only on a truck that stops for both.

A pool lets all its trucks share weight and space, even those with one stop. So give each supplier a blend of weight
and space of its own, by which no truck holds more than 1, and take one more blend for all. Count each pack by its
supplier's blend, but by no more than 1 + c times the common one. Then a truck with one stop holds at most 1, any other
at most 1 + c, and a slot at most its trucks + c × its further stops. The blends and c are chosen from a grid.
"""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import read

_BLENDS = np.linspace(0, 1, 11)  # the share of weight
_BONUSES = np.array([0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8])  # c
_VIOLATED = 0.005  # of a truck


def add_mixing_cuts(formulation: Formulation, values: Floats) -> None:
    """Adds the most violated cut of each slot."""
    instance, vehicles, visits = formulation.instance, formulation.vehicles, formulation.visits
    if visits.shape[1] < 2:
        return
    packs, trucks, calls = read(values, vehicles.packs), values[vehicles.used], read(values, visits).sum(axis=1)
    serves = instance.supplier_of[:, None] == np.arange(visits.shape[1])
    has_direct_trips = (calls < 2 * trucks - _VIOLATED) & ~instance.rules.part_load[vehicles.kind]
    for slot in np.flatnonzero(has_direct_trips).tolist():
        weight, (own_space, space) = vehicles.shares[slot, :, 0], _space(formulation, slot, packs[slot])
        own = np.outer(_BLENDS, weight) + np.outer(1 - _BLENDS, own_space)
        common = np.outer(_BLENDS, weight) + np.outer(1 - _BLENDS, space)
        sizes = np.minimum(own, (1 + _BONUSES[:, None, None, None]) * common[:, None])  # c, common, own, item
        loads = sizes @ (serves * packs[slot, :, None])
        excess = loads.max(axis=2).sum(axis=2) - trucks[slot] - _BONUSES[:, None] * (calls[slot] - trucks[slot])
        if excess.max() > _VIOLATED:
            best = np.unravel_index(excess.argmax(), excess.shape)
            size = sizes[best][loads[best].argmax(axis=0)[instance.supplier_of], np.arange(instance.items)]
            bonus, row = _BONUSES[best[0]], slice(slot, slot + 1)
            terms = [(vehicles.packs[row], size), (visits[row], -bonus), (vehicles.used[row], bonus - 1)]
            formulation.model.add_rows(terms, -np.inf, 0)


def _space(formulation: Formulation, slot: int, packs: Floats) -> tuple[Floats, Floats]:
    """Returns each pack's share of the floor or the volume: as suits its supplier's load, and the slot's whole load."""
    instance, vehicles, measures = formulation.instance, formulation.vehicles, formulation.stacks.measures
    if not instance.rules.has_floor[kind := vehicles.kind[slot]]:
        return vehicles.shares[slot, :, 1], vehicles.shares[slot, :, 1]
    in_stacks, common = measures.of_packs(kind, packs)
    scales = measures.bodies[kind].floor[:, measures.family_of] * in_stacks
    serves = instance.supplier_of[:, None] == np.arange(formulation.visits.shape[1])
    best = (scales @ (serves * (packs[:, None] + _VIOLATED))).argmax(axis=0)
    return scales[best[instance.supplier_of], np.arange(instance.items)], common
