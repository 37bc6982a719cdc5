"""Bounds that need no model."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.model.limits import BOUND_TOLERANCE
from planner.solver.instance.instance import Instance
from planner.solver.tolerances import NEGLIGIBLE, NEVER_ZERO

_FINEST_STEP = 1_000  # steps in the cheapest trip's price, beyond which rounding gains nothing


def simple_bound(instance: Instance, floor_shares: Floats | None = None) -> float:
    """Returns the cost of each pack on its best day for holding, and of the goods that must leave at the best rates.

    `floor_shares` are by type and item: the least share of a floor that a pack takes.
    """
    shares = instance.size[None] / np.maximum(instance.room[:, None], NEVER_ZERO)
    if floor_shares is not None:
        shares = np.dstack([shares, floor_shares])
    prices = instance.price[:, None, None] * shares
    for kind in () if instance.unmerged else np.flatnonzero(instance.rules.part_load).tolist():
        prices[kind] = _tariff_shares(instance, kind)[:, : shares.shape[2]]
    by_item = np.where(instance.fits.T[:, :, None], prices, np.inf)
    rates = np.full((len(instance.least), shares.shape[2]), np.inf)
    np.minimum.at(rates, instance.part_row, by_item.min(axis=0, initial=np.inf))
    transport = instance.least[:, -1] @ np.nan_to_num(rates, posinf=0)
    return max(0.0, float(instance.fixed_cost + _holding_at_the_edges(instance).min(axis=0).sum() + transport.max()))


def in_whole_trucks(instance: Instance, bound: float) -> float:
    """Returns the bound rounded up where all costs differ by whole trips and stops: 82.1 trucks are 83."""
    at_least, at_most = _holding_at_the_edges(instance)
    rules = instance.rules
    if not np.isfinite(bound) or (at_least != at_most).any() or rules.km_price.any() or rules.part_load.any():
        return bound
    if not (step := _price_step(np.append(instance.price, instance.stop_price * instance.stops_matter))):
        return bound
    fixed = instance.fixed_cost + at_least.sum()
    steps = np.ceil((bound - fixed - BOUND_TOLERANCE * abs(bound)) / step)
    return float(fixed + steps * step)


def _tariff_shares(instance: Instance, kind: int) -> Floats:
    """Returns, by source, what a pack pays at the tariff's lowest rate for its weight, volume or loading metres."""
    rules, truck = instance.rules, instance.rules.trucks[kind]
    heaviest = truck.max_weight_kg * (1 + BOUND_TOLERANCE)
    bands = (band for band in instance.case.tariffs if band.truck == truck.name)
    rate = min(max(truck.cost / heaviest, band.price / heaviest + band.per_100kg / 100) for band in bands)
    weights = rules.freight_measures * [1, truck.kg_per_m3, truck.kg_per_ldm]
    return np.asarray(np.where(weights.any(axis=0), weights, weights[:, :1]) * rate / rules.money)


def _holding_at_the_edges(instance: Instance) -> Floats:
    """Returns what each running total adds to the cost at its least, and at its most."""
    return instance.holding_of_totals * np.array([instance.least, instance.most])


def _price_step(price: Floats) -> float:
    """Returns the largest sum of which each price is a multiple, or 0."""
    price = price[price > 0]
    if not len(price):
        return 0.0
    steps = price.min() / np.arange(1, _FINEST_STEP + 1)
    multiples = price / steps[:, None]
    return float(steps[(np.abs(multiples - multiples.round()) < NEGLIGIBLE).all(axis=1)].max(initial=0))
