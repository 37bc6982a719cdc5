"""Groupage: each consignment is billed in one band of its supplier's tariff.

A consignment pays the least that its own band or a heavier one asks. So the model may choose any band that is heavy
enough, and the price is linear within it. This is the multiple-choice model of a piecewise linear cost (Croxton,
Gendron and Magnanti). Consignments of one slot and supplier pool their weight, and are never merged into one.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.case import Band, Truck
from planner.model.rules.part_loads import Measures
from planner.solver.instance.instance import Instance
from planner.solver.models.highs import Builder, add_table
from planner.solver.models.vehicles import Vehicles
from planner.solver.tolerances import NEVER_ZERO


def add_tariffs(model: Builder, instance: Instance, vehicles: Vehicles, visits: Ints) -> Ints:
    """Returns the columns that should be whole: consignments by band, and steps of weight in the integer model."""
    case, rules, counts = instance.case, instance.rules, [np.zeros(0, dtype=np.int64)]
    for kind in np.flatnonzero(rules.part_load):
        truck = rules.trucks[kind]
        unit = max(truck.max_weight_kg, NEVER_ZERO)  # weights are shares of it
        weights = rules.freight_measures * Measures(1, 1, 1).as_weights(truck) * vehicles.bundle[:, None]
        for supplier, name in enumerate(case.suppliers):
            slots = np.flatnonzero((vehicles.kind == kind) & (visits[:, supplier] >= 0))
            if not len(slots):
                continue
            items = np.flatnonzero(instance.supplier_of == supplier)
            packs, calls, limit = vehicles.packs[np.ix_(slots, items)], visits[slots, supplier], vehicles.limit[slots]
            heaviest = np.minimum(unit, (vehicles.most[np.ix_(slots, items)] @ weights[items]).max(axis=1))
            step = truck.step_kg or 0.0
            heaviest = np.ceil(heaviest / step) * step if step else heaviest
            start, end, surcharge, rate = _pieces(truck, case.bands(truck.name, name), heaviest)

            # A band is of no use if a lighter one takes the heaviest load for as little.
            dearest = np.where(end >= heaviest[:, None], surcharge + rate * (end - start), np.inf)
            useful = surcharge < np.minimum.accumulate(np.insert(dearest[:, :-1], 0, np.inf, axis=1), axis=1)
            bands = add_table(model, surcharge / rules.money, np.where(useful, limit[:, None], 0))
            above = add_table(model, rate * unit / rules.money, np.where(useful & (end > start), np.inf, 0))
            width = ((end - start) / unit)[above >= 0, None]
            model.add_rows([(above[above >= 0], 1.0), (bands[above >= 0], -width)], -np.inf, 0)
            model.add_rows([(bands, 1.0), (calls, -1.0)], 0, 0)

            # The chargeable weight, in steps where the tariff has them, is within the billed weight and the limit.
            charged, size = model.add_columns(np.zeros(len(slots)), 0, np.inf), (step or unit) / unit
            model.add_rows([(bands, start / unit), (above, 1.0), (charged, -size)], 0, np.inf)
            for weight in _undominated(weights[items].T / unit):
                model.add_rows([(charged, size), (packs, -weight)], 0, np.inf)
                if heaviest.max() > unit:
                    model.add_rows([(calls, 1.0), (packs, -weight)], 0, np.inf)
            counts += [bands[bands >= 0], charged[: len(slots) * (vehicles.whole and step > 0)]]
    return np.concatenate(counts)


def _pieces(truck: Truck, bands: Sequence[Band], heaviest: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Returns, by slot and band: the weight up to which its price is flat, the weight at which it ends, that price
    above the minimum charge, and the price of each further kg."""
    from_kg, price, rate = np.array([(band.from_kg, band.price, band.per_100kg / 100) for band in bands]).T
    flat = np.maximum(truck.cost, price + rate * from_kg)
    flat_until = np.divide(flat - price, rate, out=np.full(len(bands), np.inf), where=rate > 0)
    end = np.minimum(np.append(from_kg[1:], np.inf), heaviest[:, None])
    return np.minimum(flat_until, end), end, np.broadcast_to(flat - truck.cost, end.shape), rate


def _undominated(weights: Floats) -> list[Floats]:
    """Returns those measures of the items that no other one reaches for every item."""
    distinct = np.unique(weights, axis=0)
    return [weight for weight in distinct if (distinct >= weight).all(axis=1).sum() == 1]
