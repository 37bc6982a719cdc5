"""Trees that choose whole trucks, where the items are parts. They branch on the earliest day that is not settled."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.instance.instance import Instance
from planner.solver.models.formulation import Formulation, fleet_counts
from planner.solver.models.tree import Fleet, Tree
from planner.solver.tolerances import INTEGRALITY


class EarliestDay:
    """Settling the mix of types first proves bounds soonest; settling days first finds a good fleet soonest."""

    def __init__(self, mix_first: bool) -> None:
        self._mix_first = mix_first

    def choose(self, formulation: Formulation, counts: Floats) -> int | None:
        """Returns the dearest fractional type of the mix, or of the earliest day that has one."""
        price = formulation.instance.price
        fractional = (np.abs(counts - counts.round()) > INTEGRALITY).reshape(len(price), -1)
        if not len(unsettled := np.flatnonzero(fractional.any(axis=0))):
            return None
        passes_over_the_mix = unsettled[0] == 0 and not self._mix_first and len(unsettled) > 1
        column = unsettled[int(passes_over_the_mix)]
        return int(np.where(fractional[:, column], price, -1).argmax() * fractional.shape[1] + column)

    def learn(self, place: int, value: float, gains: list[float]) -> None:
        """Does nothing: the order is fixed."""


def fleets_between(lower: Floats, upper: Floats, *, mix_first: bool) -> Tree:
    """Returns the search among the fleets within these limits, by type and day."""
    return Tree(fleet_counts(lower), fleet_counts(upper), EarliestDay(mix_first))


def any_fleet(instance: Instance, *, mix_first: bool) -> Tree:
    """Returns the search among all fleets that the instance allows."""
    return fleets_between(np.zeros(instance.type_limit.shape), instance.type_limit, mix_first=mix_first)


def fleet_changed_on(relaxation: Formulation, trucks: Floats, days: slice, *, mix_first: bool) -> Tree:
    """Returns the search among the fleets that differ from this one on these days alone."""
    lower, upper = trucks.copy(), trucks.copy()
    lower[:, days], upper[:, days] = 0, relaxation.instance.type_limit[:, days]
    return fleets_between(lower, upper, mix_first=mix_first)


def rounded_up_fleet(relaxation: Formulation) -> Fleet | None:
    """Rounds up one day after another. That is close enough where trucks are many, and takes only one LP a day."""
    model, upper = relaxation.model, relaxation.instance.type_limit.copy()
    lower, cost = np.zeros(upper.shape), np.inf
    for day in range(upper.shape[1] + 1):
        relaxation.limit_counts(fleet_counts(lower), fleet_counts(upper))
        if (solved := model.solve()) is None or solved == np.inf:
            return None
        today, cost = slice(day, day + 1), solved
        lower[:, today] = upper[:, today] = np.ceil(model.values_of(relaxation.fleet[:, today]) - INTEGRALITY)
    return Fleet(cost, lower)
