"""Parts that run short however many trucks run on the open days, and the trucks or the goods that would mend it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.limits import STOCK_TOLERANCE
from planner.model.problems import Problem
from planner.model.rules.stocks import covered_demand, plant_floor
from planner.model.text import amount, counted, listed
from planner.solver.diagnosis.cause import Cause, Change, told, whole_units
from planner.solver.diagnosis.check_capacity import more_trucks
from planner.solver.diagnosis.check_stocks import closure, first_breaches, plant_stock_with
from planner.solver.diagnosis.residual_case import ResidualCase
from planner.solver.instance.windows import rising
from planner.solver.tolerances import NEVER_ZERO

_MOST_DELIVERIES = 3  # in one remedy. Where the need grows on more days, some goods are asked for early


def least_lack(residual: ResidualCase) -> Floats:
    """The units by which each part falls short of rule 4 on days 1 to T + L, if everything leaves as soon as it can."""
    return plant_floor(residual.case) - plant_stock_with(residual, residual.supply)


def missing_trucks(residual: ResidualCase) -> Iterator[Cause]:
    """Parts that run short though their goods are ready, since no truck may take them on the day."""
    case, data = residual.case, residual.case.arrays
    if not (residual.supply < residual.plant_least).any():
        return
    windows, in_service = residual.windows, residual.fits @ (data.max_per_day > 0)
    ready = rising(windows.source_least, windows.source_most - residual.source_booked)[1]
    needed, shipped = windows.part_least - residual.part_booked, np.zeros(len(case.sources))
    trips, helped = np.zeros(residual.trucks_left.shape), np.zeros(needed.shape, dtype=bool)
    for day in range(case.days):
        shipped = np.maximum(shipped, residual.source_most[:, day])
        collectable = data.can_collect[data.supplier_of, day] & in_service[data.part_of]
        possible = np.where(collectable, ready[:, day], shipped)
        packs = np.minimum(needed[:, day], data.sum_by_part(possible)) - data.sum_by_part(shipped)
        helped[:, day] = packs > 0
        if helped[:, day].any():
            trips[:, day] = _trucks_for(residual, np.maximum(packs, 0), day)
            shipped = np.where(helped[data.part_of, day], possible, shipped)
    lack = least_lack(residual)
    for index in np.flatnonzero(helped.any(axis=1)).tolist():
        day = int(helped[index].argmax())
        remedy, changes = more_trucks(residual, trips, helped[index])
        for_want_of_trucks = np.where(np.pad(helped[index], (case.lead_time, 0)), lack[index], 0)
        fault = _fault(case, index, day + case.lead_time, for_want_of_trucks, f"{closure(residual, index, day)}.")
        yield Cause(_problem(case, index, day + case.lead_time, fault, remedy), changes)


def _trucks_for(residual: ResidualCase, packs: Floats, day: int) -> Floats:
    """By type, as many as weight and volume ask for, with each part on the largest truck that takes it."""
    in_service = residual.case.arrays.max_per_day > 0
    room = residual.truck_room
    size = (room / room.max(axis=0)).prod(axis=1)
    merit = np.where(residual.fits & in_service, size + (residual.trucks_left[:, day] > 0), -1)
    loads = np.zeros(room.shape)
    np.add.at(loads, merit.argmax(axis=1), packs[:, None] * np.maximum(residual.pack_load, NEVER_ZERO))
    return np.asarray(np.ceil((loads / room).max(axis=1)))


def missing_goods(residual: ResidualCase) -> Iterator[Cause]:
    """Parts of which too few can reach the plant in time."""
    case, lack = residual.case, least_lack(residual)
    for index, column in first_breaches(lack):
        reason = _why_short(residual, index, column - case.lead_time)
        remedy, changes = _more_goods(residual, index, lack[index])
        yield Cause(_problem(case, index, column, _fault(case, index, column, lack[index], reason), remedy), changes)


def _problem(case: Case, index: int, column: int, fault: str, remedy: str) -> Problem:
    names = _suppliers(case, index)
    supplier = names[0] if len(names) == 1 else None
    return told(fault, remedy, part=case.parts[index].name, supplier=supplier, day=column + 1)


def _suppliers(case: Case, index: int) -> list[str]:
    return [case.sources[row].supplier for row in np.flatnonzero(case.arrays.part_of == index)]


def _fault(case: Case, index: int, column: int, lack: Floats, reason: str) -> str:
    part = case.parts[index]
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
        rule = f" to close with {amount(part.min_final_stock)} (min_final_stock)"
    waiting = np.where(lack > 0, lack - (floor - demand), 0)
    if (waiting > STOCK_TOLERANCE).any():
        first = int((waiting > STOCK_TOLERANCE).argmax())
        when = "that day" if first == column else f"on {day_name(case, first + 1)}"
        worst = int((waiting > waiting.max() - STOCK_TOLERANCE).argmax())
        by_then = f" by {day_name(case, worst + 1)}" * (worst > first)
        outcome = f"The line stops {when}, and lacks up to {amount(whole_units(waiting.max()))}{by_then}."
    else:
        outcome = f"The line keeps running, with up to {amount(whole_units(lack.max()))} too few to spare."
    return (
        f"{part.name} runs short on {day_name(case, column + 1)}: the plant needs {amount(needed)} by then{rule}, and "
        f"at most {amount(needed - lack[column])} can be there. {reason} {outcome}"
    )


def _why_short(residual: ResidualCase, index: int, column: int) -> str:
    """The column is that of the last day to leave in time."""
    case, names = residual.case, _suppliers(residual.case, index)
    name = case.parts[index].name
    delayed = [trip for trip in case.booked if trip.days_late and any(line.part == name for line in trip.load)]
    late = "".join(
        f"{f'Trip {trip.label}' if trip.label else 'A booked trip'} brings some of it late. " for trip in delayed
    )
    if column < 0:
        return f"No planned trip can arrive before {day_name(case, case.lead_time + 1)}."
    if not names:
        return "No supplier is listed for it."
    rows = np.flatnonzero(case.arrays.part_of == index)
    if residual.windows.source_most[rows, column].sum() < residual.windows.part_least[index, column]:
        packs = f" in packs of {amount(case.parts[index].pack_size)}" if case.parts[index].pack_size > 1 else ""
        return f"{late}Demand outruns what {listed(names)} can have ready{packs}."
    if len(held := rows[~residual.source_can_leave[rows, column]]):
        return f"{late}{closure(residual, index, column, int(held[0]))}."
    return "The rest is kept for booked trips that leave later."


def _more_goods(residual: ResidualCase, index: int, lack: Floats) -> tuple[str, tuple[Change, ...]]:
    """What no planned trip can bring in time must come another way. The rest is asked of one supplier."""
    case, part = residual.case, residual.case.parts[index]
    rows = np.flatnonzero(case.arrays.part_of == index)
    pick_up, row = np.full(len(lack), -1), -1  # by day of arrival: the last day before on which goods can leave
    if len(rows):
        days = np.maximum.accumulate(np.where(residual.source_can_leave[rows], np.arange(case.days), -1), axis=1)
        due = max(0, int((lack > STOCK_TOLERANCE).argmax()) - case.lead_time)
        best = np.lexsort((case.arrays.production[rows].sum(axis=1), days[:, due]))[-1]
        pick_up[case.lead_time :], row = days[best], int(rows[best])
    remedies, changes = [], []
    early = np.where(pick_up < 0, lack, 0)
    if deliveries := _deliveries(early, np.arange(len(lack)), 1):
        arrivals = dict(part.in_transit)
        arrivals |= {day + 1: arrivals.get(day + 1, 0) + units for day, units in deliveries}
        changes.append(Change("parts", index, "in_transit", tuple(sorted(arrivals.items()))))
        remedies.append(_asked(case, "brought to the plant another way", deliveries))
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
    """(Day, units) in whole packs that make up a lack, where `day_of` is the day that serves each of its columns."""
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
