"""Builds the instance of a case, and merges each part's sources into one item where suppliers do not matter.

Merging is exact. Each pack at a source has a first and a last day to leave, so a part's daily totals can be split over
its sources just when every run of days ships at least the packs that must leave within it (Hall's condition). Most
such runs follow from the part's windows; the others are kept as `spans`. Where suppliers do matter, the merged
instance is a relaxation.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.model.case import Case
from planner.model.replay import replay
from planner.solver.instance.instance import Instance
from planner.solver.instance.residual_case import ResidualCase
from planner.solver.instance.truck_rules import TruckRules, least_prices, outdoes
from planner.solver.instance.windows import Spans, rising, tightened

_TYPICAL_PRICE = 100


def instance_of(case: Case) -> Instance | None:
    """Returns the instance that a search works on, or None where the windows alone rule out every plan."""
    instance = by_source(case)
    if instance is None or suppliers_matter(instance):
        return instance
    return merged(instance)


def suppliers_matter(instance: Instance) -> bool:
    """Returns whether a plan can depend on more than each part's packs on each truck."""
    case, rules, data = instance.case, instance.rules, instance.case.arrays
    mixed_holding = (data.source_holding_cost != data.holding_cost[data.part_of]).any()
    by_route = instance.stops_matter or rules.km_price.any() or rules.part_load.any() or instance.delay.any()
    return bool(case.by_floor or case.no_pickup or case.max_pickups is not None or by_route or mixed_holding)


def by_source(case: Case) -> Instance | None:
    """Returns the instance whose items are the sources, or None where its windows cross."""
    data, residual = case.arrays, ResidualCase(case)
    type_limit = np.where(residual.in_time, np.minimum(residual.trucks_left, residual.docks_left).clip(0), 0)
    dock_limit = np.minimum(residual.docks_left.clip(0), type_limit.sum(axis=0))
    kinds = _useful_types(case, type_limit, dock_limit)
    on_road = data.days_on_road[kinds]
    usual = _usual_days_on_road(case, kinds)
    delay = on_road - usual
    # Departure days, with further ones before and after for the arrivals of quicker and slower trucks.
    columns = np.arange(delay.min(initial=0), max(case.days, case.span - usual))
    is_open = _at(dock_limit, columns) > 0

    part_least, part_most = rising(residual.needed, residual.room)
    unreached = slice(0, columns[0] + usual)
    if (part_least[:, unreached] > 0).any() or (part_most[:, unreached] < 0).any():
        return None
    arrival = np.minimum(columns + usual, case.span - 1)
    part_least, part_most = part_least[:, arrival], part_most[:, arrival]
    can_arrive = np.full(len(columns), True) if delay.any() else is_open
    part_least, part_most = tightened(part_least, part_most, can_arrive)
    least, most = _source_windows(residual, columns, part_least[:, -1])
    least, most = tightened(least, most, is_open)
    sources = np.bincount(data.part_of, minlength=len(case.parts))
    if (part_least > part_most).any() or (least > most).any() or part_least[sources == 0].any():
        return None

    has_row = (sources > 1) | (delay.any() & (sources > 0))
    alone = ~has_row[data.part_of]
    least[alone] = np.maximum(least, part_least[data.part_of])[alone]
    most[alone] = np.minimum(most, part_most[data.part_of])[alone]
    days = columns[can_arrive]
    pack_size = data.pack_size[data.part_of]
    plant_days = np.clip(case.span - days - usual, 0, case.days)
    at_plant = np.outer(data.plant_holding_cost[data.part_of] * pack_size, plant_days)
    holding = at_plant - np.outer(data.source_holding_cost * pack_size, np.clip(case.days - days, 0, case.days))
    money = _money_scale(case, kinds, np.abs(holding) * most[:, can_arrive])
    rules = TruckRules(case, kinds, money)
    instance = Instance(
        rules=rules,
        case_days=days,
        least=np.vstack([least, part_least[has_row]])[:, can_arrive],
        most=np.vstack([most, part_most[has_row]])[:, can_arrive],
        part_row=np.where(alone, np.arange(len(alone)), len(alone) + np.cumsum(has_row)[data.part_of] - 1),
        size=rules.size,
        can_leave=np.full(holding.shape, True),
        holding=holding / money,
        plant_holding=at_plant / money,
        fits=rules.fits,
        room=rules.room,
        price=rules.price,
        stop_price=rules.stop_price,
        max_stops=rules.max_stops,
        delay=delay,
        type_limit=_at(type_limit[kinds], days),
        dock_limit=_at(dock_limit, days),
        pickup_limit=_at(np.where(data.can_collect, residual.pickups_left.clip(0), 0), days),
        fixed_cost=replay(case, case.booked).linear_cost / money,
    ).with_days_of_trucks()
    if suppliers_matter(instance):  # or else `merged` tightens the windows, exactly
        instance = instance.tightened()
    return None if instance.crossed else instance


def merged(instance: Instance) -> Instance | None:
    """Returns the instance whose items are parts, or None where its windows cross. No type may have a delay."""
    data, count = instance.case.arrays, instance.items
    part_of, own = data.part_of, (instance.least[:count], instance.most[:count])
    least, most = map(data.sum_by_part, own)
    least[part_of] = np.maximum(least[part_of], instance.least[instance.part_row])
    most[part_of] = np.minimum(most[part_of], instance.most[instance.part_row])
    can_leave: Flags = data.sum_by_part(instance.can_leave)
    least, most = tightened(least, most, can_leave)
    spans = _spans(part_of, *own, least, most)
    if not spans.tighten(least, most):
        return None
    size, holding = np.zeros((len(least), 2)), np.zeros(least.shape)
    size[part_of], holding[part_of] = instance.size, np.inf
    np.minimum.at(holding, part_of, instance.holding)
    return replace(
        instance,
        least=least,
        most=most,
        spans=spans.binding(least, most),
        part_row=np.arange(len(least)),
        size=size,
        can_leave=can_leave,
        holding=holding,
        plant_holding=np.zeros(least.shape),
        fits=data.sum_by_part(instance.fits),
        unmerged=instance,
    )


def _at(by_day: Floats, columns: Ints) -> Floats:
    """Returns these columns, with 0 for those outside the plan."""
    inside = (columns >= 0) & (columns < by_day.shape[-1])
    return np.where(inside, by_day[..., np.where(inside, columns, 0)], 0)


def _source_windows(residual: ResidualCase, columns: Ints, needed: Floats) -> tuple[Floats, ...]:
    """Returns the least and the most beside the bookings. A source on call offers all that its part needs."""
    case, windows, sent = residual.case, residual.windows, residual.source_booked
    data = case.arrays
    most = np.where(data.on_call[:, None], needed[data.part_of, None], windows.source_most - sent)
    within = np.clip(columns, 0, case.days - 1)
    return tuple(table[:, within] * (columns >= 0) for table in (windows.source_least - sent, most))


def _useful_types(case: Case, type_limit: Floats, dock_limit: Floats) -> Ints:
    """Returns the types that are left once those are dropped that another outdoes, which never runs out."""
    useful = type_limit.sum(axis=1) > 0
    for kind in reversed(range(len(useful))):
        never_runs_out = (type_limit >= dock_limit)[:, type_limit[kind] > 0].all(axis=1)
        rivals = (rival for rival in np.flatnonzero(useful & never_runs_out) if rival != kind)
        useful[kind] &= not any(outdoes(case, case.trucks[rival], case.trucks[kind]) for rival in rivals)
    return np.flatnonzero(useful)


def _usual_days_on_road(case: Case, kinds: Ints) -> int:
    """Returns those of the whole truck with the largest payload."""
    data = case.arrays
    ranked = sorted(kinds, key=lambda kind: (data.part_load[kind], -data.max_weight[kind]))
    return int(data.days_on_road[ranked[0]]) if ranked else case.lead_time


def _money_scale(case: Case, kinds: Ints, holding: Floats) -> float:
    """Returns a power of two, so that scaling loses no digit, that puts the cheapest trip near `_TYPICAL_PRICE`.

    HiGHS's tolerances are absolute. Under a scale set by a truck too dear to use, real costs would sink below them.
    """
    prices = least_prices(case)[kinds]
    if not prices.all():  # then other costs may be all that a plan pays
        others = case.arrays.stop_cost[kinds], [case.trucks[kind].km_cost for kind in kinds], [holding.max(initial=0)]
        prices = np.concatenate([prices, *others, [band.price + band.per_100kg for band in case.tariffs]])
    return float(2.0 ** np.round(np.log2(prices[prices > 0].min() / _TYPICAL_PRICE))) if prices.any() else 1.0


def _spans(part_of: Ints, source_least: Floats, source_most: Floats, least: Floats, most: Floats) -> Spans:
    """Returns the runs of days whose condition neither the windows nor a shorter run imply."""
    shared = np.flatnonzero(np.bincount(part_of, minlength=len(least))[part_of] > 1)
    shared = shared[np.argsort(part_of[shared], kind="stable")]
    parts, starts = np.unique(part_of[shared], return_index=True)
    source_least, source_most, least, most = source_least[shared], source_most[shared], least[parts], most[parts]
    found = [Spans.none()]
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
