"""Makes a small change to a copy of an impossible case, so that trucks can still leave today.

It runs the checks of `explain` and applies their remedies for trucks and stores. It never adds goods or enlarges a
truck. It accepts the least shortage instead, as waivers for just those parts and days: safety stock is used first, and
only then does the line stop. Demand and rules stay as they are, so that the shortage stays visible.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import WAIVED, Case, Waiver
from planner.model.dates import day_name
from planner.model.limits import STOCK_TOLERANCE
from planner.model.problems import Problem
from planner.model.rules.pack_fit import packs_fit
from planner.model.rules.stocks import plant_floor, without_dust
from planner.model.shipment_windows import too_many_trips
from planner.model.text import amount, counted
from planner.solver.clock import Clock
from planner.solver.diagnosis.cause import Cause, Change, days_text, whole_units, with_remedies
from planner.solver.diagnosis.check_cycle import cycle_conflicts
from planner.solver.diagnosis.check_packs import idle_trucks, stranded_parts
from planner.solver.diagnosis.check_shortages import least_lack, missing_trucks
from planner.solver.diagnosis.check_stocks import (
    first_breaches,
    hidden_plant_overflows,
    plant_overflows,
    supplier_overflows,
)
from planner.solver.diagnosis.explain import stock_causes
from planner.solver.diagnosis.extra_trips import truck_causes
from planner.solver.diagnosis.source_totals import packs_off_cycle
from planner.solver.floor.plans import with_floor_plans
from planner.solver.instance.residual_case import ResidualCase
from planner.solver.search import search

_SECOND_OPINION_SECONDS = 5
_SHARE_FOR_LOADING = 0.6  # of the time left. The rest is for the second opinion


def repair(case: Case, seconds: float) -> Case | None:
    """Returns a copy that has a plan, with each change added to its `repairs`. None if none was found in time.

    It starts from the full rules, whatever an earlier repair waived.
    """
    clock, case = Clock(seconds), case.strict
    checks = _split_packs, idle_trucks, missing_trucks, _accept_shortfalls
    checks_of_room = supplier_overflows, plant_overflows, hidden_plant_overflows, _lift_cycle
    causes, draft = stock_causes(_with_loadable_bookings(case), (*checks, *checks_of_room))
    repaired = _with_enough_trucks(draft, clock)
    if repaired is None:
        return None
    changes = (*_notes(causes), *_released_bookings(case, repaired), *_raised_limits(case, repaired))
    return replace(repaired, repairs=case.repairs + changes)


def _notes(causes: list[Cause]) -> list[Problem]:
    """Returns the notes of a repair's own steps, with the shortages first."""
    notes = [cause.problem for cause in causes if cause.problem.remedy is None]
    return sorted(notes, key=lambda note: WAIVED not in note.message)


def _with_loadable_bookings(case: Case) -> Case:
    """Returns the case without the bookings for which no floor plan is found, proved or not."""
    if not case.by_floor:
        return case
    placed = with_floor_plans(case, case.booked, replace_invalid=True)
    kept = (trip for trip in placed if trip.stacks or not trip.load or case.is_part_load(trip.truck))
    return replace(case, booked=tuple(kept))


def _with_enough_trucks(case: Case, clock: Clock) -> Case | None:
    if too_many_trips(case):
        return None
    causes = truck_causes(ResidualCase(case), _SHARE_FOR_LOADING * clock.left)
    if causes is not None and all(cause.proved for cause in causes):
        return with_remedies(case, causes)
    # The heuristic packs trucks better, and may manage with those there are.
    seconds = min(_SECOND_OPINION_SECONDS, clock.left)
    if seconds > 0 and search(case, "heuristic", seconds).status in ("optimal", "feasible"):
        return case
    return None if causes is None else with_remedies(case, causes)


def _split_packs(residual: ResidualCase) -> Iterator[Cause]:
    """A part of which not even one unit fits a truck stays at its supplier, and so runs short."""
    case = residual.case
    for index in np.flatnonzero(stranded_parts(residual) & ~residual.fits.any(axis=1)).tolist():
        part = case.parts[index]
        # Divisors, so that quantities that were whole packs still are.
        sizes = np.flatnonzero(part.pack_size % np.arange(1, part.pack_size) == 0) + 1
        fitting = sizes[packs_fit(case, [replace(part, pack_size=size) for size in sizes.tolist()]).any(axis=1)]
        if len(fitting):
            size = int(fitting[-1])
            text = f"{part.name} travels in packs of {amount(size)}: a pack of {amount(part.pack_size)} fits no truck."
            yield Cause(Problem(text, part=part.name), (Change("parts", index, "pack_size", size),))
        else:
            text = f"{part.name} fits no truck, so none of it is collected. Arrange special transport."
            yield Cause(Problem(text, part=part.name), ())


def _accept_shortfalls(residual: ResidualCase) -> Iterator[Cause]:
    case, lack = residual.case, least_lack(residual)
    waiting = lack - (plant_floor(case) - case.arrays.demand)
    for index, column in first_breaches(lack):
        name, days = case.parts[index].name, np.flatnonzero(lack[index] > STOCK_TOLERANCE).tolist()
        waivers = (Waiver(name, day + 1, without_dust(lack[index, day])) for day in days)
        if stopped := np.flatnonzero(waiting[index] > STOCK_TOLERANCE).tolist():
            text = f"up to {amount(whole_units(waiting[index].max()))} of {name}. The line stops"
            days = stopped
        else:
            text = f"up to {amount(whole_units(lack[index].max()))} of {name}. The stock is below its minimum"
        problem = Problem(f"{WAIVED}{text} {days_text(case, days[0] + 1, days[-1] + 1)}.", part=name, day=column + 1)
        yield Cause(problem, tuple(Change("waivers", value=waiver) for waiver in waivers))


def _lift_cycle(without_cycle: ResidualCase) -> Iterator[Cause]:
    """The sources of a part that cannot keep rule 5 come as near to it as they can. Other parts keep it."""
    case = without_cycle.case
    if case.ending != "cycle":
        return
    parts = without_cycle.relaxed_parts.copy()  # for which the quick check can miss a conflict
    parts[[case.part_index[cause.problem.part or ""] for cause in cycle_conflicts(without_cycle)]] = True
    packs = packs_off_cycle(without_cycle, parts).tolist() if parts.any() else []
    for source, fewer in zip(case.sources, packs, strict=False):
        if units := fewer * case.parts[case.part_index[source.part]].pack_size:
            text = f"{source.supplier} ships {amount(abs(units))} {'fewer' if units > 0 else 'more'} of {source.part}"
            message = f"{WAIVED}closing stock. {text} than the closing stock rule requires."
            change = Change("waivers", value=Waiver(source.part, case.days, units, source.supplier))
            yield Cause(Problem(message, part=source.part, supplier=source.supplier), (change,))


def _released_bookings(case: Case, repaired: Case) -> Iterator[Problem]:
    kept = Counter((trip.label, trip) for trip in repaired.booked)
    for number, trip in enumerate(case.booked, 1):
        kept[trip.label, trip] -= 1
        if kept[trip.label, trip] < 0:
            name = f"Booked trip {trip.label or number} ({trip.truck} on {day_name(case, trip.day)})"
            yield Problem(f"{name} is released, and its goods are planned again.", truck=trip.truck, day=trip.day)


def _raised_limits(case: Case, repaired: Case) -> Iterator[Problem]:
    old, new = case.arrays, repaired.arrays

    def raised(before: Floats, after: Floats) -> Iterator[tuple[int, str]]:
        for index in np.flatnonzero(before != after).tolist():
            yield index, f"is raised from {amount(before[index])} to {amount(after[index])}."

    for index, text in raised(old.plant_capacity, new.plant_capacity):
        yield Problem(f"The plant's capacity for {case.parts[index].name} {text}", part=case.parts[index].name)
    for index, text in raised(old.capacity, new.capacity):
        source = case.sources[index]
        yield Problem(
            f"{source.supplier}'s capacity for {source.part} {text}", part=source.part, supplier=source.supplier
        )
    for index, text in raised(old.max_per_day, new.max_per_day):
        yield Problem(f"The max_per_day of {case.trucks[index].name} {text}", truck=case.trucks[index].name)
    for column in np.flatnonzero(old.max_trucks != new.max_trucks).tolist():
        more = counted(int(new.max_trucks[column] - old.max_trucks[column]), "more truck")
        allowed = amount(old.max_trucks[column])
        yield Problem(f"Send {more} on {day_name(case, column + 1)}: the Calendar allowed {allowed}.", day=column + 1)
    if repaired.ending != case.ending:
        yield Problem("The closing stock rule is changed to 'open', so only what is needed is shipped.")
    if repaired.max_pickups != case.max_pickups:
        yield Problem(f"The setting max_pickups is raised from {case.max_pickups} to {repaired.max_pickups}.")
