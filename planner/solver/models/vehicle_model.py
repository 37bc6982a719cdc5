"""The integer model: the relaxation, with every truck on its own and whole packs in it."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.models.highs import Builder, previous
from planner.solver.models.relaxation import Relaxation
from planner.solver.models.vehicles import Vehicles, enough_to_carry

LARGEST_MODEL = 20_000  # load variables, beyond which HiGHS does not get past its first node in minutes


def enough_vehicles(instance: Instance) -> Floats:
    """By type and day, a number of trucks that some optimal plan keeps within."""
    return np.minimum(instance.type_limit, enough_to_carry(instance.size, instance.room, instance.most_in_a_day))


def model_size(instance: Instance, vehicles: Floats) -> float:
    """The load variables that the model would have."""
    return float(vehicles.sum(axis=0) @ (instance.most_in_a_day > 0).sum(axis=0))


class VehicleModel:
    """Adds so many vehicles of each type and day to a relaxation, to carry just what it ships."""

    def __init__(self, relaxation: Relaxation, vehicles: Floats, model: Builder) -> None:
        self.relaxation = relaxation
        instance = relaxation.instance
        self.vehicles = Vehicles(model, vehicles, instance.size, instance.room, instance.most_in_a_day)
        model.set_integer(relaxation.counts)
        bundle, before = relaxation.bundle[:, None], previous(relaxation.totals)
        for day in range(instance.days):
            model.add_rows([(self.vehicles.used_on(day), 1.0), (relaxation.fleet[:, day], -1.0)], 0, 0)
            shipped = [(relaxation.totals[:, day], -bundle), (before[:, day], bundle)]
            model.add_rows([(self.vehicles.packs_on(day), 1.0), *shipped], 0, 0)

    def read(self, values: Floats) -> Solution:
        """The solution in a solution."""
        return Solution(self.relaxation.instance, self.vehicles.read(values))

    def write(self, solution: Solution) -> Floats | None:
        """A value for every column, or None when the solution has more trucks than the model."""
        if (placed := self.vehicles.place(solution.loads)) is None:
            return None
        used, packs = placed
        relaxed = self.relaxation.write(solution.totals, solution.fleet)
        return np.concatenate([relaxed, used, packs[self.vehicles.packs >= 0]])
