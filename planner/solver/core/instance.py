"""A case reduced to what a search needs: packs of parts, open days, and the trucks worth using.

Suppliers are projected away exactly. Each pack at a source has a first and a last day to leave, so a part's daily
totals can be split over its sources just when every run of days ships at least the packs that must leave within it
(Hall's condition). Most such runs follow from the part's windows; the others are kept as `spans`.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.case import Case
from planner.model.replay import Replay, replay
from planner.model.shipment_windows import stock_windows
from planner.solver.core.capacity import fits, in_truck_shares
from planner.solver.core.tolerances import NEVER_ZERO
from planner.solver.core.windows import rising, tightened

_TYPICAL_PRICE = 100


class Spans(NamedTuple):
    """Hall's interval constraints: `part[i]` ships at least `packs[i]` after day `after[i]`, by day `until[i]`."""

    part: Ints
    after: Ints
    until: Ints
    packs: Floats

    def where(self, keep: np.ndarray) -> Spans:
        """Those that these flags or indices pick."""
        return Spans(*(column[keep] for column in self))


@dataclass(frozen=True, eq=False)
class Instance:
    """Days are the open ones, counted from 0. Booked trips are already taken out. Money is in `Reduction.money`."""

    size: Floats  # parts by (weight, volume) of a pack, as shares of the largest truck's
    least: Floats  # parts by days: packs shipped so far
    most: Floats
    spans: Spans
    holding: Floats  # parts by days: what a pack leaving that day adds to the cost, against not leaving
    room: Floats  # types by (weight, volume)
    price: Floats  # of a trip
    type_limit: Floats  # types by days
    dock_limit: Floats  # by day
    days_left: Ints  # calendar days from each day to the end of the plan, itself included
    pickup_order: Ints  # the parts, with those of one supplier together
    fixed_cost: float  # of booked trips, and of holding if nothing else left

    @property
    def parts(self) -> int:
        return len(self.size)

    @property
    def days(self) -> int:
        return len(self.dock_limit)

    @property
    def types(self) -> int:
        return len(self.price)

    @cached_property
    def fits(self) -> np.ndarray:
        """Types by parts: whether one pack fits."""
        return fits(self.size, self.room[:, None])

    @cached_property
    def most_in_a_day(self) -> Floats:
        """Packs, by part and day."""
        return self.most - shifted(self.least)

    @cached_property
    def holding_of_totals(self) -> Floats:
        """Parts by days: what one more pack in that day's running total adds to the cost."""
        return -np.diff(self.holding, axis=1, append=0)

    @cached_property
    def space_rate(self) -> float:
        """Roughly what the largest truck's room costs. Never 0, since it scales tie-breaks and penalties."""
        return max(1.0, float((self.price / self.room.mean(axis=1)).min()))

    @cached_property
    def typical_pack(self) -> Floats:
        """The weight and volume of the pack that a random spot in a truck belongs to."""
        share = self.size * (self.least[:, -1] + self.most[:, -1])[:, None]
        return (share * self.size).sum(axis=0) / np.maximum(share.sum(axis=0), NEVER_ZERO)


@dataclass(frozen=True, eq=False)
class Reduction:
    """An instance, and what it takes to turn its answer back into trips."""

    case: Case
    instance: Instance
    case_days: Ints  # for each open day, its column in the case
    case_types: Ints
    source_least: Floats
    source_most: Floats
    money: float  # what 1 of the instance's money is in the case's, so that rials and millions solve alike


def shifted(totals: Floats) -> Floats:
    """Running totals as they stood the day before."""
    return np.concatenate([np.zeros_like(totals[..., :1]), totals[..., :-1]], axis=-1)


def reduce_case(case: Case) -> Reduction | None:
    """None when the stock rules and closed days alone rule out every plan."""
    data, booked, windows = case.arrays, replay(case, case.booked), stock_windows(case)
    type_limit, dock_limit = _trucks_left(case, booked)
    is_open = dock_limit > 0
    days = np.flatnonzero(is_open)
    types = _useful_types(case, type_limit[:, days], dock_limit[days])

    booked_packs = np.cumsum(booked.shipped, axis=1) / data.pack_size[data.part_of, None]
    booked_by_part = data.sum_by_part(booked_packs)
    sources = _on_open_days(windows.source_least - booked_packs, windows.source_most - booked_packs, is_open)
    parts = _on_open_days(windows.part_least - booked_by_part, windows.part_most - booked_by_part, is_open)
    if sources is None or parts is None:
        return None

    size, room = in_truck_shares(case)
    room = room[types]
    least, most = np.maximum(parts[0], data.sum_by_part(sources[0])), np.minimum(parts[1], data.sum_by_part(sources[1]))
    most[~fits(size, room[:, None]).any(axis=0)] = 0
    spans = _spans(data.part_of, *sources, least, most)
    if not tighten(least, most, spans):
        return None

    holding = np.outer(data.pack_holding, case.days - days)
    money = _money_scale(data.truck_cost[types], np.abs(holding) * most)
    instance = Instance(
        size=size,
        least=least,
        most=most,
        spans=binding(spans, least, most),
        holding=holding / money,
        room=room,
        price=data.truck_cost[types] / money,
        type_limit=type_limit[np.ix_(types, days)],
        dock_limit=dock_limit[days],
        days_left=case.days - days,
        pickup_order=_pickup_order(case),
        fixed_cost=booked.linear_cost / money,
    )
    return Reduction(case, instance, days, types, *sources, money)


def tighten(least: Floats, most: Floats, spans: Spans) -> bool:
    """Narrows windows in place until either edge is itself a valid schedule. False when they cross."""
    while (least <= most).all():
        before = least.sum(), most.sum()
        np.maximum.at(least, (spans.part, spans.until), least[spans.part, spans.after] + spans.packs)
        np.minimum.at(most, (spans.part, spans.after), most[spans.part, spans.until] - spans.packs)
        least[:], most[:] = rising(least, most)
        if before == (least.sum(), most.sum()):
            return True
    return False


def binding(spans: Spans, least: Floats, most: Floats) -> Spans:
    """The spans that these windows do not imply."""
    return spans.where(spans.packs > least[spans.part, spans.until] - most[spans.part, spans.after])


def _pickup_order(case: Case) -> Ints:
    rank = {supplier: index for index, supplier in enumerate(case.suppliers)}
    supplier_of = np.zeros(len(case.parts))
    supplier_of[case.arrays.part_of] = [rank[source.supplier] for source in case.sources]
    return np.argsort(supplier_of, kind="stable")


def _money_scale(prices: Floats, holding: Floats) -> float:
    """Puts a middling trip near `_TYPICAL_PRICE`. A power of two, so that scaling loses no digit."""
    typical = np.median(prices[prices > 0]) if prices.any() else holding.max(initial=0)
    return float(2.0 ** np.round(np.log2(typical / _TYPICAL_PRICE))) if typical else 1.0


def _trucks_left(case: Case, booked: Replay) -> tuple[Floats, Floats]:
    data = case.arrays
    dock_limit = np.maximum(0, data.max_trucks - booked.trips_by_type.sum(axis=0))
    type_limit = np.clip(data.max_per_day[:, None] - booked.trips_by_type, 0, dock_limit)
    return type_limit, np.minimum(dock_limit, type_limit.sum(axis=0))


def _useful_types(case: Case, type_limit: Floats, dock_limit: Floats) -> Ints:
    """Drops a type when another, which never runs out, is as large and as cheap."""
    data = case.arrays
    merit = np.column_stack([data.truck_room, -data.truck_cost])
    never_runs_out = (type_limit >= dock_limit).all(axis=1)
    useful = type_limit.sum(axis=1) > 0
    for kind in reversed(range(len(merit))):
        rivals = useful & never_runs_out & (np.arange(len(merit)) != kind)
        useful[kind] &= not (merit[rivals] >= merit[kind]).all(axis=1).any()
    return np.flatnonzero(useful)


def _on_open_days(least: Floats, most: Floats, is_open: np.ndarray) -> tuple[Floats, Floats] | None:
    """Tightened windows without the closed days. None where they cross."""
    least, most = tightened(least, most, is_open)
    return None if (least > most).any() else (least[:, is_open], most[:, is_open])


def _spans(part_of: Ints, source_least: Floats, source_most: Floats, least: Floats, most: Floats) -> Spans:
    """The runs of days whose condition neither the windows nor a shorter run imply."""
    shared = np.flatnonzero(np.bincount(part_of, minlength=len(least))[part_of] > 1)
    shared = shared[np.argsort(part_of[shared], kind="stable")]
    parts, starts = np.unique(part_of[shared], return_index=True)
    source_least, source_most, least, most = source_least[shared], source_most[shared], least[parts], most[parts]
    found = [Spans(parts[:0], parts[:0], parts[:0], np.zeros(0))]
    shorter = np.zeros(least.shape)
    for length in range(1, least.shape[1] if len(parts) else 0):
        # Made after the run begins, and due before it ends.
        trapped = np.maximum(0, source_least[:, length:] - source_most[:, :-length])
        packs = np.add.reduceat(trapped, starts)
        by_shorter_runs = np.maximum(shorter[:, 1:], shorter[:, :-1])
        implied = np.maximum(by_shorter_runs, least[:, length:] - most[:, :-length])
        row, after = np.nonzero(packs > implied)
        found.append(Spans(parts[row], after, after + length, packs[row, after]))
        shorter = packs
    return Spans(*map(np.concatenate, zip(*found, strict=True)))
