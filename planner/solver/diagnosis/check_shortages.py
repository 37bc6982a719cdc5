"""Finds parts that run short however many trucks run on the open days, and the trucks or goods that would fix it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.limits import STOCK_TOLERANCE
from planner.model.problems import Problem
from planner.model.rules.stocks import covered_demand, plant_floor
from planner.model.text import amount, counted, listed
from planner.solver.diagnosis.cause import Cause, Change, told, whole_units
from planner.solver.diagnosis.check_capacity import more_trucks
from planner.solver.diagnosis.check_stocks import closure, first_breaches
from planner.solver.instance.residual_case import ResidualCase
from planner.solver.instance.windows import rising
from planner.solver.tolerances import NEVER_ZERO

_MOST_DELIVERIES = 3  # in one remedy. Where the need grows on more days, some goods are asked for early


def least_lack(residual: ResidualCase) -> Floats:
    """Returns the units by which each part misses rule 4 on each day, if everything arrives as soon as it can."""
    return np.maximum(0, plant_floor(residual.case) - residual.plant_stock_with(residual.arrivals.supply))


def missing_trucks(residual: ResidualCase) -> Iterator[Cause]:
    """Yields the parts that run short although their goods are ready, because no truck is available on the day."""
    case, data, lack = residual.case, residual.case.arrays, least_lack(residual)
    if not (lack > STOCK_TOLERANCE).any():
        return
    ready = rising(residual.windows.source_least, residual.windows.source_most - residual.source_booked)[1]
    arrived, trips = np.zeros(len(case.sources)), np.zeros(residual.trucks_left.shape)
    sent, helped = np.zeros((len(case.parts), case.days), dtype=bool), np.zeros(lack.shape, dtype=bool)
    # Trucks with the usual lead time come first, since an express truck costs more.
    speeds = np.argsort(np.abs(residual.road_days - case.lead_time), kind="stable")
    for column, speed in product(range(case.span), speeds):
        arrived = np.maximum(arrived, residual.arrivals.source_most[:, column])
        if not 0 <= (day := column - residual.road_days[speed]) < case.days:
            continue
        takes = residual.source_fits & residual.of_speed[speed] & (data.max_per_day > 0)
        possible = np.maximum(arrived, np.where(residual.can_collect[:, day] & takes.any(axis=1), ready[:, day], 0))
        packs = np.minimum(residual.needed[:, column], data.sum_by_part(possible)) - data.sum_by_part(arrived)
        if (gains := packs > 0).any():
            trips[:, day] += _trucks_for(residual, np.maximum(packs, 0), data.sum_by_part(takes), day)
            sent[gains, day] = helped[gains, column] = True
            arrived = np.where(gains[data.part_of], possible, arrived)
    for index in np.flatnonzero(helped.any(axis=1)).tolist():
        column, (remedy, changes) = int(helped[index].argmax()), more_trucks(residual, trips, sent[index])
        reason = closure(residual, np.flatnonzero(data.part_of == index), int(sent[index].argmax()))
        yield Cause(_problem(case, index, column, lack[index] * helped[index], reason, remedy), changes)


def _trucks_for(residual: ResidualCase, packs: Floats, takes: Flags, day: int) -> Floats:
    """Returns the trucks by type that weight and volume need, with each part on the largest truck that `takes` it."""
    room = residual.truck_room
    size = (room / room.max(axis=0)).prod(axis=1)
    merit = np.where(takes, size + (residual.trucks_left[:, day] > 0), -1)
    loads = np.zeros(room.shape)
    np.add.at(loads, merit.argmax(axis=1), packs[:, None] * np.maximum(residual.pack_load, NEVER_ZERO))
    return np.asarray(np.ceil((loads / room).max(axis=1)))


def missing_goods(residual: ResidualCase) -> Iterator[Cause]:
    """Yields the parts of which too few can reach the plant in time."""
    lack = least_lack(residual)
    for index, column in first_breaches(lack):
        reason = _why_short(residual, index, column)
        remedy, changes = _more_goods(residual, index, column, lack[index])
        yield Cause(_problem(residual.case, index, column, lack[index], reason, remedy), changes)


def _suppliers(case: Case, index: int) -> list[str]:
    return [case.sources[row].supplier for row in np.flatnonzero(case.arrays.part_of == index)]


def _problem(case: Case, index: int, column: int, lack: Floats, reason: str, remedy: str) -> Problem:
    part, names = case.parts[index], _suppliers(case, index)
    waivers = tuple(waiver for waiver in case.waivers if waiver.part == part.name)
    alone = replace(case, parts=(part,), sources=(), booked=(), no_pickup=(), waivers=waivers)
    demand, floor = alone.arrays.demand[0], plant_floor(alone)[0]
    spare, needed = floor[column] - demand[column], demand[:column].sum() + floor[column]
    if spare <= STOCK_TOLERANCE:
        rule = ""
    elif math.isclose(spare, part.safety_stock):
        rule = " with its safety stock"
    elif math.isclose(spare, covered_demand(alone)[0, column]):
        rule = f" with {counted(int(alone.arrays.min_cover_days[0]), 'day')} of cover (min_cover_days)"
    else:
        rule = f" with a closing stock of {amount(part.min_final_stock)} (min_final_stock)"
    waiting = np.where(lack > 0, lack - (floor - demand), 0)
    if (waiting > STOCK_TOLERANCE).any():
        first = int((waiting > STOCK_TOLERANCE).argmax())
        when = "that day" if first == column else f"on {day_name(case, first + 1)}"
        worst = int((waiting > waiting.max() - STOCK_TOLERANCE).argmax())
        by_then = f" by {day_name(case, worst + 1)}" * (worst > first)
        outcome = f"The line stops {when}. The shortage reaches {amount(whole_units(waiting.max()))}{by_then}."
    else:
        outcome = f"The line keeps running, but the stock is up to {amount(whole_units(lack.max()))} too low."
    fault = (
        f"{part.name} runs short on {day_name(case, column + 1)}: the plant needs {amount(needed)} by then{rule}, and "
        f"at most {amount(needed - lack[column])} can be there. {reason} {outcome}"
    )
    return told(fault, remedy, part=part.name, supplier=names[0] if len(names) == 1 else None, day=column + 1)


def _why_short(residual: ResidualCase, index: int, column: int) -> str:
    case, names = residual.case, _suppliers(residual.case, index)
    part, rows = case.parts[index], np.flatnonzero(case.arrays.part_of == index)
    delayed = [trip for trip in case.booked if trip.days_late and any(line.part == part.name for line in trip.load)]
    late = "".join(f"{f'Trip {trip.label}' if trip.label else 'A booked trip'} is late. " for trip in delayed)
    if (day := min(column - residual.fastest[index], case.days - 1)) < 0:
        return f"No planned trip can arrive before {day_name(case, residual.fastest[index] + 1)}."
    if not names:
        return "No supplier is listed for it."
    needed = residual.needed[index, column] + residual.booked_arrivals[index, column] / part.pack_size
    if residual.windows.source_most[rows, day].sum() < needed:
        packs = f" in packs of {amount(part.pack_size)}" if part.pack_size > 1 else ""
        return f"{late}{listed(names)} cannot have enough ready{packs}."
    if len(held := rows[~residual.source_can_leave[rows, day]]):
        return f"{late}{closure(residual, held[:1], day)}"
    if not residual.leaves_at_speed[residual.road_days == residual.fastest[index]][:, rows, day].all():
        return f"{late}No truck that is fast enough is available for it."
    return f"{late}The rest is reserved for booked trips that arrive later."


def _more_goods(residual: ResidualCase, index: int, column: int, lack: Floats) -> tuple[str, tuple[Change, ...]]:
    """Returns the remedy: other transport for what no trip can bring in time, and the rest from one supplier."""
    case, part = residual.case, residual.case.parts[index]
    rows = np.flatnonzero(case.arrays.part_of == index)
    pick_up, row = np.full(len(lack), -1), -1  # by day of arrival: the last day on which goods can leave for it
    if len(rows):
        days = residual.on_arrival_days(np.where(residual.leaves_at_speed[:, rows], np.arange(case.days), -1), -1)
        days = np.maximum.accumulate(days.max(axis=0, initial=-1), axis=1)
        best = np.lexsort((case.arrays.production[rows].sum(axis=1), days[:, column]))[-1]
        pick_up, row = days[best], int(rows[best])
    remedies, changes = [], []
    early = np.where(pick_up < 0, lack, 0)
    if deliveries := _deliveries(early, np.arange(len(lack)), 1):
        arrivals = dict(part.in_transit)
        arrivals |= {day + 1: arrivals.get(day + 1, 0) + units for day, units in deliveries}
        changes.append(Change("parts", index, "in_transit", tuple(sorted(arrivals.items()))))
        remedies.append(_asked(case, "delivered to the plant by other transport", deliveries))
    rest = np.where(pick_up < 0, 0, lack - sum(units for _, units in deliveries))
    if deliveries := _deliveries(rest, pick_up, part.pack_size):
        more = np.zeros(case.days + 1)  # the opening stock, and then each day's production
        more[[day for day, _ in deliveries]] = [units for _, units in deliveries]
        production = tuple((case.arrays.production[row] + more[1:]).tolist())
        changes.append(Change("sources", row, "stock", case.sources[row].stock + float(more[0])))
        changes.append(Change("sources", row, "production_by_day", production))
        remedies.append(_asked(case, f"ready at {case.sources[row].supplier}", deliveries))
    return " ".join(remedies), tuple(changes)


def _deliveries(lack: Floats, day_of: Ints, pack: int) -> list[tuple[int, float]]:
    """Returns (day, units) in whole packs that cover a shortage. `day_of` is the day that serves each column."""
    so_far = np.maximum.accumulate([math.ceil(max(0.0, whole_units(units)) / pack) * pack for units in lack])
    by_day = {int(day_of[column]): so_far[column] for column in np.flatnonzero(np.diff(so_far, prepend=0))}
    groups = np.array_split(np.array(list(by_day)), min(len(by_day), _MOST_DELIVERIES)) if by_day else []
    totals = [by_day[group[-1]] for group in groups]
    return [(int(group[0]), float(units)) for group, units in zip(groups, np.diff(totals, prepend=0), strict=True)]


def _asked(case: Case, where: str, deliveries: list[tuple[int, float]]) -> str:
    asked = f"Have {amount(sum(units for _, units in deliveries))} more {where}"
    if len(deliveries) == 1:
        return f"{asked} by {day_name(case, deliveries[0][0] + 1)}."
    return f"{asked}: {listed(f'{amount(units)} by {day_name(case, day + 1)}' for day, units in deliveries)}."
