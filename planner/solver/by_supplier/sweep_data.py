"""What all sweeps of a case share, and the parameters in which they differ."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.solver.by_supplier.candidates import TruckTypeData, shares_of
from planner.solver.by_supplier.truck_load import LoaderParams
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.models.measures import Measures
from planner.solver.tolerances import NEGLIGIBLE, ROUNDING

_SHARPNESS = 8  # how far the tightest of floor, weight and volume outweighs the others
_OPTIONAL_GOODS = 0.1  # the weight, in a guess at the goods, of those that could leave but need not
_ALIKE = 0.15  # by how much the room that packs take on two types may differ, and count as the same
_MISFIT = 3.0  # how much dearer a pack counts on a type that cannot take it


class SweepParams(NamedTuple):
    """The parameters of one sweep. No one setting suits every case, so the search tries many."""

    width: int  # states kept for each number of trucks so far
    fleets: int  # numbers of trucks kept
    space_value: float  # what room saved on a later truck is worth, against its price
    wait: float  # days that goods which stay behind are expected to wait
    guide_weight: float  # what keeping up with the guide is worth, against the price of the room
    loader: LoaderParams
    by_deadline: bool = False  # whether goods are taken in the order of their last days, and not the guide's
    steps: int = 4  # fleets tried for each state and day
    price_noise: Floats | float = 1.0  # by source, a factor on the price of its room


def sweepable(instance: Instance) -> Instance:
    """Returns the instance as a sweep sees it: whole trucks of the usual speed, with kilometres at typical prices."""
    rules = instance.rules
    usual = (instance.delay == 0) & ~rules.part_load
    if rules.km_price.any():
        legs = np.nan_to_num(instance.case.leg_km)
        to_plant, between = legs[:-1, -1], legs[:-1, :-1]
        round_trips = np.array([truck.round_trip for truck in rules.trucks])
        further_km = (to_plant.mean() - to_plant.min()) * (1 + round_trips)
        price, stop_price = instance.price + rules.km_price * further_km, rules.km_price * between.mean() / 2
        instance = replace(instance, price=price, stop_price=instance.stop_price + stop_price)
    fits = instance.fits & usual & rules.stands_alone
    if usual.all() and (fits == instance.fits).all():
        return instance
    limit = np.where(usual[:, None], instance.type_limit, 0)
    dock_limit = np.minimum(instance.dock_limit, limit.sum(axis=0))
    instance = replace(instance, fits=fits, delay=0 * instance.delay, type_limit=limit, dock_limit=dock_limit)
    return instance.with_days_of_trucks().tightened()


class SweepData:
    """The truck types, and the price of each source's room on them."""

    def __init__(self, measures: Measures, clock: Clock) -> None:
        self.instance = instance = measures.instance
        self.clock = clock
        least, most = (table[: instance.items, -1] for table in instance.bounds)
        goods = least + _OPTIONAL_GOODS * most + ROUNDING
        self.types: list[TruckTypeData] = []
        for kind in range(instance.types):
            loads = goods @ shares_of(measures, kind) + ROUNDING
            tightness = (loads / loads.max()) ** _SHARPNESS
            self.types.append(TruckTypeData(measures, kind, tightness / tightness.sum()))
        spaces = np.array([type_data.space for type_data in self.types])
        rates = np.where(instance.fits.T, (instance.price[:, None] + NEGLIGIBLE) * spaces, np.inf)
        self.room_price: Floats = np.nan_to_num(rates.min(axis=0), posinf=0)  # of a pack, on the type that suits it
        self.by_rate: list[int] = np.argsort(
            np.minimum(rates, _MISFIT * self.room_price) @ goods, kind="stable"
        ).tolist()
        self.truckloads = float(min((spaces @ goods)[instance.fits.any(axis=0)], default=1))
        self.relative_room = [[_relative_room(first, other) for other in spaces] for first in spaces]
        suppliers = (np.flatnonzero(instance.supplier_of == one) for one in range(len(instance.case.suppliers)))
        self.groups: list[list[int]] = [group.tolist() for group in measures.members or suppliers]  # offered together
        self.work = 0.0  # roughly the milliseconds spent, but counted, so that it is the same in every run

    def advantage(self, kind: int, other: int) -> list[float] | None:
        """By source, how much better a pack uses the first type than the other. None where all do about alike."""
        first, second = self.types[kind].space, self.types[other].space
        ratio = np.where(self.instance.fits[:, other], second / (first + ROUNDING), 1 / ROUNDING)
        steps = np.round(np.log(ratio / self.relative_room[other][kind] + ROUNDING) / _ALIKE)
        return steps.tolist() if np.ptp(steps) else None


def _relative_room(first: Floats, other: Floats) -> float:
    """How many trucks of the first type one of the other is worth, given the room that packs take on each."""
    both = (first > 0) & (other > 0)
    return float(first[both].sum() / other[both].sum()) if both.any() else 0.5
