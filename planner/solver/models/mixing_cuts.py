"""Mixing cuts: heavy goods can use the weight that light goods leave only on a truck that stops for both.

A pool lets all its trucks share weight and space, even those with one stop. So give each supplier a blend of weight
and space of its own, by which no truck holds more than 1, and take one more blend for all. Count each pack by its
supplier's blend, but by no more than 1 + c times the common one. Then a truck with one stop holds at most 1, any other
at most 1 + c, and a slot at most its trucks + c × its further stops. The blends and c are chosen from a grid.
"""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.models.cut_params import PARAMS
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import read

_TIE_BREAK = 1e-3  # packs, so that a supplier with no load gets a scale that suits its goods too


def add_mixing_cuts(formulation: Formulation, values: Floats) -> None:
    """Adds the most violated cut of each slot that has trips with one stop."""
    instance, vehicles, visits = formulation.instance, formulation.vehicles, formulation.visits
    if visits.shape[1] < 2:
        return
    packs, trucks = read(values, vehicles.packs), values[vehicles.used]
    further = read(values, visits).sum(axis=1) - trucks
    serves = instance.supplier_of[:, None] == np.arange(visits.shape[1])
    blends, bonuses = np.linspace(0, 1, PARAMS.blends)[:, None], np.array(PARAMS.bonuses)[:, None]
    has_direct_trips = (further < trucks - PARAMS.least_mixing_violation) & ~instance.rules.part_load[vehicles.kind]
    for slot in np.flatnonzero(has_direct_trips).tolist():
        weight, aboard = vehicles.shares[slot, :, 0], packs[slot] > 0
        own, common = (blends * weight + (1 - blends) * space for space in _space(formulation, slot, packs[slot]))
        caps = (1 + bonuses[:, :, None]) * common
        by_supplier = (serves * packs[slot, :, None])[aboard]
        loads = np.minimum(own[:, aboard], caps[:, :, None, aboard]) @ by_supplier  # by c, common blend, own blend
        excess = loads.max(axis=2).sum(axis=2) - trucks[slot] - bonuses * further[slot]
        if excess.max() > PARAMS.least_mixing_violation:
            best = np.unravel_index(excess.argmax(), excess.shape)
            chosen = own[loads[best].argmax(axis=0)[instance.supplier_of], np.arange(instance.items)]
            size, bonus, row = np.minimum(chosen, caps[best]), bonuses[best[0]], slice(slot, slot + 1)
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
    best = (scales @ (serves * (packs[:, None] + _TIE_BREAK))).argmax(axis=0)
    return scales[best[instance.supplier_of], np.arange(instance.items)], common
