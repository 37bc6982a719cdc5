"""Bounds that need no model."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.model.limits import BOUND_TOLERANCE
from planner.solver.core.instance import Instance
from planner.solver.core.tolerances import NEGLIGIBLE

_FINEST_STEP = 1_000  # steps in the cheapest trip's price, beyond which rounding gains nothing


def simple_bound(instance: Instance) -> float:
    """Each pack on its best day for holding, and the goods that must leave at the best rate of any truck."""
    transport = (instance.least[:, -1] @ instance.size) * (instance.price[:, None] / instance.room).min(axis=0)
    return float(instance.fixed_cost + _holding_at_the_edges(instance).min(axis=0).sum() + transport.max())


def in_whole_trucks(instance: Instance, bound: float) -> float:
    """Where holding costs the same in every plan, costs differ by whole trips: a bound of 82.1 trucks is 83."""
    at_least, at_most = _holding_at_the_edges(instance)
    if not np.isfinite(bound) or (at_least != at_most).any() or not (step := _price_step(instance.price)):
        return bound
    fixed = instance.fixed_cost + at_least.sum()
    steps = np.ceil((bound - fixed - BOUND_TOLERANCE * abs(bound)) / step)
    return float(fixed + steps * step)


def _holding_at_the_edges(instance: Instance) -> Floats:
    """What each running total adds to the cost at its least, and at its most."""
    return instance.holding_of_totals * np.array([instance.least, instance.most])


def _price_step(price: Floats) -> float:
    """The largest sum of which each price is a multiple, or 0."""
    price = price[price > 0]
    if not len(price):
        return 0.0
    steps = price.min() / np.arange(1, _FINEST_STEP + 1)
    multiples = price / steps[:, None]
    return float(steps[(np.abs(multiples - multiples.round()) < NEGLIGIBLE).all(axis=1)].max(initial=0))
