"""The best plan at each of a range of prices for one truck, and the prices at which another truck mix takes over.

Every plan competes at every price (see `known_plans`), so the cost never falls as the price rises.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from rapidfuzz import process, utils

from planner.analysis.changes.fleet_changes import on_each_lane, with_price, with_scaled_price
from planner.analysis.equal_effort import search_further, search_noise
from planner.analysis.known_plans import KnownPlans, cost_in, lanes_of
from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.problems import InputError, Problem
from planner.model.result import Result
from planner.runs.queue import Job, SolveQueue

SECOND_PASS_SHARE = 0.35  # of each price's time
LEAST_PASS_SECONDS = 2.0  # a shorter solve spends most of its time on starting
LIKELY_TYPO = 60  # how alike two names are, out of 100


class SweepRun(NamedTuple):
    value: float  # a price, or a change in percent
    result: Result


class MixChange(NamedTuple):
    """At `low` the plan with the truck mix `before` is the best known, and at `high` that with `after`."""

    low: float
    high: float
    before: dict[str, int]
    after: dict[str, int]


@dataclass(frozen=True)
class Sweep:
    """The values to try for a truck: its price on every lane, or with `in_percent` a change to all its rates."""

    case: Case
    truck: str
    values: tuple[float, ...]  # in rising order
    in_percent: bool = False

    @classmethod
    def of(cls, case: Case, truck: str, values: Sequence[float], in_percent: bool = False) -> Sweep:
        """Returns a sweep of the truck with this name, in any letter case. Raises InputError."""
        names = {name.strip().casefold(): name for name in case.truck_index}
        name = truck if truck in case.truck_index else names.get(truck.strip().casefold())
        problems = [Problem(message, truck=truck) for message in _faults_of_values(values, in_percent)]
        if name is None:
            problems.append(_unknown_truck(case, truck))
        if problems or name is None:
            raise InputError(problems)
        return cls(case, name, tuple(sorted(set(map(float, values)))), in_percent)

    @property
    def today(self) -> float | None:
        """Returns the value that leaves the case as it is. None where lanes have different prices."""
        prices = {rated.cost for rated in on_each_lane(self.case, self.truck)}
        return 0.0 if self.in_percent else prices.pop() if len(prices) == 1 else None

    def case_at(self, value: float) -> Case:
        if self.in_percent:
            return with_scaled_price(self.case, self.truck, 1 + value / 100)
        return with_price(self.case, self.truck, value)


@dataclass(frozen=True)
class PriceCurve:
    sweep: Sweep
    runs: list[SweepRun]  # in order of price
    changes: list[MixChange]
    today: Result  # the best known plan at today's prices


def start_sweep(queue: SolveQueue, known: KnownPlans, sweep: Sweep, seconds: float) -> Job[PriceCurve]:
    """Searches for `seconds` at each price, from the best plan that is known at that price when its turn comes.

    The first pass goes outward from today's price. If there is time, a second one comes back, so that each price is
    searched from the plans of both its neighbours.
    """
    outward = sorted(sweep.values, key=lambda value: abs(value - (sweep.today or 0.0)))
    second = SECOND_PASS_SHARE * seconds
    passes = [(outward, seconds - second), (outward[::-1], second)] if second >= LEAST_PASS_SECONDS else []
    passes = passes or [(outward, seconds)]

    def work(job: Job[PriceCurve]) -> PriceCurve:
        cases = {value: sweep.case_at(value) for value in sweep.values}
        solves: dict[float, list[Result | None]] = {value: [] for value in sweep.values}

        def search(value: float, seconds: float) -> None:
            solves[value].append(search_further(job, known, cases[value], seconds, seed=len(solves[value])))
            job.step = f"{sum(map(len, solves.values()))} of {len(passes) * len(cases)} searches are done."

        for values, limit in passes:
            job.side_by_side([partial(search, value, limit) for value in values])
        runs = [SweepRun(value, _as_solved(known.best(case), solves[value])) for value, case in cases.items()]
        return PriceCurve(sweep, runs, list(mix_changes(runs)), known.best(sweep.case))

    return queue.run(work, seconds * math.ceil(len(sweep.values) / queue.slots))


def round_values(lowest: float, highest: float, count: int, today: float) -> list[float]:
    """Returns evenly spread values, rounded to suit their spacing. Today's replaces the nearest inner one."""
    step = (highest - lowest) / (count - 1)
    decimals = -math.floor(math.log10(step / 2))
    inner = [round(lowest + place * step, decimals) for place in range(1, count - 1)]
    if inner and lowest < today < highest:
        inner[min(range(len(inner)), key=lambda place: abs(inner[place] - today))] = today
    return [lowest, *inner, highest]


def mix_changes(runs: Sequence[SweepRun]) -> Iterator[MixChange]:
    """Yields the ranges in which another truck mix takes over. The runs are in order of price.

    A plan counts as the cheaper one only by more than luck in the search explains. So a range is as narrow as the
    prices that were tried allow, and wider where two plans cost nearly the same.
    """

    def beats(winner: Result, loser: Result, at: SweepRun) -> bool:
        case, won, lost = case_of(at.result), lanes_of(winner), lanes_of(loser)
        differing = (lane for name, lane in lanes_of(at.result).items() if won[name].trips != lost[name].trips)
        noise = sum(map(search_noise, differing))
        return (cost_in(case, loser) or 0.0) - (cost_in(case, winner) or 0.0) > noise + 1e-9

    first = 0
    for place, run in enumerate(runs if all(run.result.has_plan for run in runs) else ()):
        old, new = runs[first].result, run.result
        if _mix(old) != _mix(new) and beats(new, old, run):
            still_best = [earlier for earlier in runs[first:place] if beats(old, new, earlier)]
            yield MixChange((still_best or [runs[first]])[-1].value, run.value, _mix(old), _mix(new))
            first = place


def _mix(plan: Result) -> dict[str, int]:
    trips = Counter(trip.truck for trip in plan.trips)
    return {name: trips[name] for name in case_of(plan).truck_index if trips[name]}


def _as_solved(best: Result, solves: list[Result | None]) -> Result:
    """Returns the best plan at a price, with the time and the notes of the solves at that price."""
    done = [solve for solve in solves if solve is not None]
    notes = tuple(dict.fromkeys(note for solve in done for note in solve.notes))
    return best.amended(method="heuristic", seconds=sum(solve.seconds or 0.0 for solve in done), notes=notes)


def _faults_of_values(values: Sequence[float], in_percent: bool) -> Iterator[str]:
    if not values:
        yield f"No prices were given. Give one or more, such as {'-10,0,10' if in_percent else '100,120,140'}."
    for value in values:
        if in_percent and not -100 <= value < math.inf:
            yield f"A price cannot change by {value:g} %. Give changes of -100 or more."
        elif not in_percent and not 0 <= value < math.inf:
            yield f"A trip cannot cost {value:g}. Give prices that are numbers, 0 or more."


def _unknown_truck(case: Case, truck: str) -> Problem:
    names = list(case.truck_index)
    nearest = process.extractOne(truck, names, processor=utils.default_process, score_cutoff=LIKELY_TYPO)
    hint = f" Did you mean {nearest[0]}?" if nearest else ""
    message = f"There is no truck {truck} on the Trucks sheet.{hint} Choose one of: {', '.join(names)}."
    return Problem(message, sheet="Trucks", truck=truck)
