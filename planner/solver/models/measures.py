"""How much of a truck's stacks and floor the packs take, by every scale that a valid load obeys."""

from __future__ import annotations

import copy
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.rules.floor_proofs import widest_footprint
from planner.model.rules.packs import Footprint, Pack
from planner.model.rules.scales import floor_scales, sides_of, stack_scales
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.models.fitted_scales import ScaleFitter


class Body(NamedTuple):
    """The scales of one truck type. Those of a family or a source that cannot ride on it are 0."""

    stack: list[Floats]  # for each family: scales by its sources, in stacks
    floor: Floats  # scales by families, in floors
    footprints: list[Footprint]
    footprint_of: Ints  # for each family, or -1


class Measures:
    """A family is one supplier's packs that may share a stack. By volume there are none."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.members, self.family_of = families(instance)
        self.supplier_of: Ints = instance.supplier_of[[members[0] for members in self.members]]
        self.bodies = [self._body(kind) for kind in range(instance.types)] if self.members else []
        self._fitters: dict[int, ScaleFitter] = {}

    def _body(self, kind: int) -> Body:
        instance = self.instance
        truck = instance.rules.trucks[kind]
        length, width, height = truck.inside_mm
        stack, footprints = [], {}
        for family, members in enumerate(self.members):
            riding = instance.fits[members, kind] & instance.rules.has_floor[kind]
            packs = [_on(instance, source, kind) for source in members[riding]]
            scales = stack_scales(packs, height) if packs else np.zeros((1, 0))
            stack.append(np.zeros((len(scales), len(members))))
            stack[-1][:, riding] = scales
            if packs:
                footprints[family] = widest_footprint(packs)
        distinct = sorted(set(footprints.values()))
        scales = floor_scales(tuple(distinct), length, width) if distinct else np.zeros((1, 0))
        footprint_of = np.full(len(self.members), -1)
        footprint_of[list(footprints)] = [distinct.index(footprint) for footprint in footprints.values()]
        floor = np.pad(scales, ((0, 0), (0, 1)))[:, footprint_of]
        return Body(stack, floor, distinct, footprint_of)

    def apart(self) -> Measures:
        """A copy that may gain scales in another thread."""
        other = copy.copy(self)
        other.bodies, other._fitters = list(self.bodies), {}
        return other

    def fit_floor_scale(self, kind: int, stacks: Floats, clock: Clock) -> bool:
        """Keeps a new scale, if it finds one by which these stacks, by family, take more floor than by any so far."""
        body = self.bodies[kind]
        if len(body.footprints) < 2:
            return False
        if kind not in self._fitters:
            length, width, _ = self.instance.rules.trucks[kind].inside_mm
            self._fitters[kind] = ScaleFitter(sides_of(body.footprints), length, width, clock)
        by_footprint = np.bincount(body.footprint_of + 1, stacks, len(body.footprints) + 1)[1:].astype(float)
        if (fitted := self._fitters[kind].fitted(by_footprint)) is None:
            return False
        scale = np.append(fitted, 0)[body.footprint_of]
        if better := bool(scale @ stacks > (1 + _TIE_BREAK) * (body.floor @ stacks).max()):
            self.bodies[kind] = body._replace(floor=np.vstack([body.floor, scale]))
        return better

    def floor_shares(self) -> Floats:
        """Returns, by type and source, the share of a floor that a pack takes at least. It is 0 by volume."""
        goods, shares = self.instance.least[self.instance.part_row, -1], np.zeros(self.instance.fits.T.shape)
        for kind in range(len(self.bodies)):
            shares[kind] = self.of_packs(kind, goods)[1]
        return shares

    def stacks_of(self, kind: int, goods: Floats) -> Floats:
        """By family, the fewest stacks that these packs make, with fractions."""
        return np.bincount(self.family_of, self.of_packs(kind, goods)[0] * goods, len(self.members)).astype(float)

    def of_packs(self, kind: int, goods: Floats) -> tuple[Floats, Floats]:
        """By source, the share of a stack and of a floor, on the scales by which these packs take the most."""
        body, in_stacks = self.bodies[kind], np.zeros(self.instance.items)
        for members, scales in zip(self.members, body.stack, strict=True):
            in_stacks[members] = scales[(scales @ (goods[members] + _TIE_BREAK)).argmax()]
        stacks = np.bincount(self.family_of, in_stacks * goods, len(self.members))
        return in_stacks, in_stacks * body.floor[(body.floor @ (stacks + _TIE_BREAK)).argmax(), self.family_of]


_TIE_BREAK = 1e-3  # so that of two scales that suit the goods alike, the one that says more of the others is taken


def families(instance: Instance) -> tuple[list[Ints], Ints]:
    """Each family's sources, and each source's family."""
    found: dict[object, list[int]] = {}
    for source, pack in enumerate(instance.rules.packs if instance.case.by_floor else ()):
        found.setdefault((instance.supplier_of[source], pack.family), []).append(source)
    family_of = np.zeros(instance.items, dtype=np.int64)
    for family, members in enumerate(found.values()):
        family_of[members] = family
    return [np.array(members) for members in found.values()], family_of


def _on(instance: Instance, source: int, kind: int) -> Pack:
    pack = instance.rules.packs[source]
    return pack._replace(footprint=pack.footprint.on(instance.rules.trucks[kind]))
