"""The integer model: the relaxation, with every truck on its own and whole packs in it."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.model.limits import TINY_PACK
from planner.solver.core.instance import Instance
from planner.solver.core.schedule import Schedule, Truckload
from planner.solver.mip.highs import Builder, previous
from planner.solver.mip.relaxation import Relaxation

LARGEST_MODEL = 20_000  # load variables, beyond which HiGHS does not get past its first node in minutes
_ROW_SCALE = 1e3  # brings HiGHS's feasibility tolerance on a truck's load down to that of the rules


def enough_vehicles(instance: Instance) -> Floats:
    """By type and day, a number of trucks that some optimal plan keeps within.

    Two trucks of a type that are both at most half full, in weight and in volume, can be merged at no cost. So all but
    one are more than half full on some side. Nor does a truck leave empty.
    """
    packs = instance.fits[:, :, None] * instance.most_in_a_day
    truckloads = np.einsum("kpt,ps,ks->kt", packs, instance.size, 1 / instance.room)
    return np.minimum(instance.type_limit, np.minimum(packs.sum(axis=1), np.floor(2 * truckloads) + 1))


def model_size(instance: Instance, vehicles: Floats) -> float:
    """The load variables that the model would have."""
    return float(vehicles.sum(axis=0) @ (instance.most_in_a_day > 0).sum(axis=0))


class VehicleModel:
    """Adds so many vehicles of each type and day to a relaxation. Those that are used come first."""

    def __init__(self, relaxation: Relaxation, vehicles: Floats, model: Builder) -> None:
        self.relaxation = relaxation
        instance = relaxation.instance
        group = np.repeat(np.arange(vehicles.size), vehicles.ravel().astype(int))
        self.kind, self.day = np.divmod(group, instance.days)
        room = instance.room[self.kind]
        most = np.floor(room[:, None] / np.maximum(instance.size, 1e-200)).min(axis=2)
        most = np.minimum(most, instance.most_in_a_day.T[self.day])

        self.used = model.add_columns(np.zeros(len(group)), 0, 1)
        self.packs = np.full(most.shape, -1)
        self.packs[most > 0] = model.add_columns(0.0, 0, most[most > 0])
        model.set_integer(np.concatenate([relaxation.counts.ravel(), self.used, self.packs[most > 0]]))

        for side in 0, 1:
            load = [(self.packs, _ROW_SCALE * instance.size[:, side]), (self.used, -_ROW_SCALE * room[:, side, None])]
            model.add_rows(load, -np.inf, 0)
        vehicle, part = np.nonzero((most > 0) & (instance.size.max(axis=1) < TINY_PACK))
        model.add_rows([(self.packs[vehicle, part], 1.0), (self.used[vehicle], -most[vehicle, part, None])], -np.inf, 0)
        twins = np.flatnonzero(group[1:] == group[:-1])
        model.add_rows([(self.used[twins], 1.0), (self.used[twins + 1], -1.0)], 0, np.inf)
        bundle, before = relaxation.bundle[:, None], previous(relaxation.totals)
        for day in range(instance.days):
            today = self.day == day
            of_type = np.where(self.kind[today] == np.arange(instance.types)[:, None], self.used[today], -1)
            model.add_rows([(of_type, 1.0), (relaxation.fleet[:, day], -1.0)], 0, 0)
            shipped = [(relaxation.totals[:, day], -bundle), (before[:, day], bundle)]
            model.add_rows([(self.packs[today].T, 1.0), *shipped], 0, 0)

    def read(self, values: Floats) -> Schedule:
        packs = np.where(self.packs >= 0, values[self.packs], 0).round()
        loads = (Truckload.of(self.day[row], self.kind[row], packs[row]) for row in np.flatnonzero(packs.any(axis=1)))
        return Schedule(self.relaxation.instance, tuple(loads))

    def write(self, schedule: Schedule) -> Floats | None:
        """A value for every column, or None when the schedule has more trucks than the model."""
        used, packs = np.zeros(len(self.used)), np.zeros(self.packs.shape)
        for load in schedule.loads:
            free = np.flatnonzero((self.day == load.day) & (self.kind == load.kind) & (used == 0))
            if not len(free):
                return None
            used[free[0]], packs[free[0], load.parts] = 1, load.packs
        return np.concatenate([self.relaxation.write(schedule.totals, schedule.fleet), used, packs[self.packs >= 0]])
