"""Visits: how many of a slot's trucks call at each supplier. They pay for stops and keep the limits on them."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.solver.instance.instance import Instance
from planner.solver.models.highs import Builder, add_table, grouped
from planner.solver.models.measures import Measures
from planner.solver.models.vehicles import Vehicles


def add_visits(model: Builder, measures: Measures, vehicles: Vehicles) -> Ints:
    """Returns columns by slot and supplier. The table has no suppliers where it does not matter who is visited."""
    instance, kind, trucks = measures.instance, vehicles.kind, vehicles.used
    if not _visits_matter(instance):
        return np.full((len(trucks), 0), -1)
    serves = instance.supplier_of[:, None] == np.arange(len(instance.pickup_limit))
    most = np.minimum(vehicles.limit[:, None], instance.pickup_limit.T[vehicles.day])
    visits = add_table(model, 0.0, np.where((vehicles.packs >= 0) @ serves, most, 0))

    # Some cheapest plan has no empty truck, so each has one free stop.
    further = add_table(model, instance.stop_price[kind], np.where(instance.max_stops[kind] > 1, np.inf, 0))
    model.add_rows([(visits, 1.0), (trucks, -1.0), (further, -1.0)], 0, 0)
    limited = (further >= 0) & (instance.max_stops[kind] < (visits >= 0).sum(axis=1))
    model.add_rows(
        [(further[limited], 1.0), (trucks[limited], 1 - instance.max_stops[kind[limited], None])], -np.inf, 0
    )
    slot, supplier = np.nonzero((visits >= 0) & (further >= 0)[:, None])
    model.add_rows([(visits[slot, supplier], 1.0), (trucks[slot], -1.0)], -np.inf, 0)

    by_day = grouped(visits.T, vehicles.day, instance.days)
    limited = np.isfinite(instance.pickup_limit) & (by_day >= 0).any(axis=2)
    model.add_rows([(by_day[limited], 1.0)], 0, instance.pickup_limit[limited])
    # A detour can be shorter than the direct way, but a truck stops only where it loads.
    slot, supplier = np.nonzero((visits >= 0) & (vehicles.whole & (instance.rules.km_price[kind] > 0))[:, None])
    model.add_rows([(vehicles.packs[slot], serves.T[supplier] * 1.0), (visits[slot, supplier], -1.0)], 0, np.inf)
    floor_shares = measures.floor_shares()[kind]
    for own, columns in zip(serves.T, visits.T, strict=True):
        items = np.flatnonzero(own)
        vehicles.limit_load(model, items, columns, _can_bind(vehicles, items, floor_shares[:, items]))
    return visits


def _visits_matter(instance: Instance) -> bool:
    rules, by_route = instance.rules, len(instance.pickup_limit) > 1 and instance.rules.km_price.any()
    return bool(instance.stops_matter or by_route or rules.part_load.any() or instance.case.max_pickups is not None)


def _can_bind(vehicles: Vehicles, items: Ints, floor_shares: Floats) -> Flags:
    """Returns, by slot and side, whether the weight or volume of these items could say more than their floor does."""
    shares = vehicles.shares[:, items]
    fills_a_truck = (shares * vehicles.most_in_slot[:, items, None]).sum(axis=1) > 1
    fills_it_first = (shares > floor_shares[:, :, None]).any(axis=1)
    return np.asarray(~floor_shares.any(axis=1, keepdims=True) | (fills_a_truck & fills_it_first))
