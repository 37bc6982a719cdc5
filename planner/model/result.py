"""The outcome of a solve or a check."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from planner.model.case import Case
from planner.model.limits import BOUND_TOLERANCE, OPTIMAL_GAP
from planner.model.plan import Plan, Trip, numbered, trip_labels
from planner.model.problems import Problem
from planner.model.replay import Replay, on_lane, replay, trips_by_lane
from planner.model.rules.prices import TripPrice
from planner.model.text import counted

Status = Literal["optimal", "feasible", "valid", "invalid_input", "infeasible", "invalid_plan", "no_plan_found"]
JSON_FORMAT = 1
_LEAST_MONEY = 1e-9  # what rounding can add to a cost of 0
FALSE_BOUND = Problem(
    "The plan meets all rules, but it is not known how much cheaper a plan could be. "
    "A fault in the program gave a lower bound above the cost of a valid plan, so the bound was dropped."
)
_WORST_FIRST: tuple[Status, ...] = ("invalid_input", "infeasible", "invalid_plan", "no_plan_found")

_log = logging.getLogger(__name__)


class LaneCount(NamedTuple):
    """How many of a plant's lanes have a plan, and how many need no more time."""

    planned: int
    done: int
    total: int

    def __str__(self) -> str:
        return f"{self.planned:,} of {counted(self.total, 'lane')} planned, {self.done:,} done"


class Progress(NamedTuple):
    """News from a running solve. `trips` is set only when the plan is new, and never for a plant with lanes."""

    seconds: float
    cost: float | None
    bound: float | None
    trips: Plan | None = None
    lanes: LaneCount | None = None


@dataclass(frozen=True)
class Result:
    """A status, and where there is a plan, its trips and figures. Figures that do not exist are None."""

    status: Status
    case: Case | None = None
    method: str | None = None
    seconds: float | None = None
    trips: Plan = ()
    cost: float | None = None
    transport_cost: float | None = None
    holding_cost: float | None = None
    bound: float | None = None
    problems: tuple[Problem, ...] = ()
    notes: tuple[Problem, ...] = ()
    lanes: tuple[tuple[str, Result], ...] = ()  # where a plant was planned lane by lane. Read them from `by_lane`

    @property
    def gap(self) -> float | None:
        return None if self.cost is None or self.bound is None else gap_between(self.cost, self.bound)

    @property
    def has_plan(self) -> bool:
        """True also for a user's own plan that breaks rules. A plan of no trips is a plan."""
        return self.cost is not None

    @cached_property
    def replayed(self) -> Replay:
        if self.case is None:
            raise ValueError(f"A result with the status {self.status} has no case to replay.")
        return replay(self.case, self.trips)

    @cached_property
    def by_lane(self) -> dict[str, Result]:
        """Each lane's own result, whose trips keep the plant's numbers. Empty where the case has no lanes."""
        if self.lanes or self.case is None or not self.case.lanes or not self.has_plan:
            return dict(self.lanes)
        trips = numbered(self.trips, self.case.first_trip)
        return {
            name: judge(self.case.lane_cases[name], tuple(trips[place] for place in places), method=self.method)
            for name, places in trips_by_lane(self.case, trips).items()
        }

    @cached_property
    def planned(self) -> Result | None:
        """This result if it has a plan. Or else the plant with only the lanes that have one, if any does."""
        if self.has_plan:
            return self
        with_plans = {name: result for name, result in self.lanes if result.has_plan}
        if self.case is None or not any(with_plans):
            return None
        return join_lanes(self.case.only(with_plans), with_plans, method=self.method, seconds=self.seconds)

    def amended(self, **fields: Any) -> Result:
        """A copy with changes that leave the replay as it is, such as notes, so that it need not be done again."""
        copy = replace(self, **fields)
        if "replayed" in vars(self):
            vars(copy)["replayed"] = self.replayed
        return copy

    def with_bound(self, bound: float) -> Result:
        """A valid plan as `optimal` or `feasible`. A bound above its cost is a fault, and is dropped with a note."""
        cost, notes = self.replayed.cost, self.notes
        if is_false_bound(bound, cost):
            _log.error("False bound: %r is above the cost of a valid plan, %r", bound, cost)
            bound, notes = 0.0, (*notes, FALSE_BOUND)
        bound = min(float(bound), cost)  # rounding alone
        status = "optimal" if gap_between(cost, bound) <= OPTIMAL_GAP else "feasible"
        return self.amended(status=status, bound=bound, notes=notes)

    def as_json(self) -> dict[str, Any]:
        figures = "status", "method", "seconds", "cost", "transport_cost", "holding_cost", "bound", "gap"
        labels = trip_labels(self.trips, self.case.first_trip if self.case else 1)
        prices = self.replayed.trip_prices if self.case and self.trips else [None] * len(self.trips)
        return {
            "format": JSON_FORMAT,
            **{name: getattr(self, name) for name in figures},
            "trips": [_trip_as_json(self.case, *trip) for trip in zip(self.trips, labels, prices, strict=True)],
            "problems": [problem.as_json() for problem in self.problems],
            "notes": [note.as_json() for note in self.notes],
            **({"lanes": self._lanes_as_json()} if self.case and self.case.lanes and self.by_lane else {}),
            **(_origin_as_json(self.case) if self.case and self.has_plan else {}),
        }

    def _lanes_as_json(self) -> list[dict[str, Any]]:
        return [
            {"lane": name or None, **{figure: getattr(lane, figure) for figure in ("status", "cost", "bound", "gap")}}
            for name, lane in self.by_lane.items()
        ]


def _origin_as_json(case: Case) -> dict[str, Any]:
    """What a later re-plan needs to know of the days and the numbers, where the case has it."""
    date = {"start_date": case.start_date.isoformat()} if case.start_date else {}
    return {**date, **({"first_trip": case.first_trip} if case.first_trip > 1 else {})}


def label_as_json(label: str) -> int | str:
    """A trip's number as a number, and any other label as text."""
    is_number = label.isascii() and label.isdigit() and not label.startswith("0") and len(label) < 10
    return int(label) if is_number else label


def _trip_as_json(case: Case | None, trip: Trip, label: str, price: TripPrice | None) -> dict[str, Any]:
    written: dict[str, Any] = {
        "trip": label_as_json(label),
        "day": trip.day,
        "truck": trip.truck,
        "route": list(trip.route),
        "load": [line._asdict() for line in trip.load],
    }
    if price is not None:
        figures = {"cost": price.total, "km": price.km, "chargeable_kg": price.chargeable_kg}
        written |= {name: float(figure) for name, figure in figures.items() if figure is not None}
    if case and case.lanes:
        written["lane"] = case.lane_of(trip) or None
    if case and case.by_floor:
        stacks = [stack._asdict() | {"packs": [layer._asdict() for layer in stack.packs]} for stack in trip.stacks]
        written["stacks"] = stacks or None
    return written


def is_false_bound(bound: float, cost: float) -> bool:
    """Whether a bound lies above a valid plan's cost by more than rounding can explain."""
    return bound > cost + BOUND_TOLERANCE * abs(cost) + _LEAST_MONEY


def gap_between(cost: float, bound: float) -> float:
    """The share of a cost that a cheaper plan could save at most."""
    return max(0.0, (cost - bound) / cost) if cost > 0 else 0.0


def judge(
    case: Case,
    trips: Plan,
    *,
    bound: float | None = None,
    method: str | None = None,
    seconds: float | None = None,
    notes: tuple[Problem, ...] = (),
) -> Result:
    """The only way from trips to a result. A sound plan is `optimal` or `feasible` with a bound, else `valid`."""
    return _result_of(case, trips, replay(case, trips), bound, method=method, seconds=seconds, notes=notes)


def _result_of(case: Case, trips: Plan, replayed: Replay, bound: float | None, **about: Any) -> Result:
    result = Result(
        status="invalid_plan" if replayed.problems else "valid",
        case=case,
        trips=trips,
        cost=replayed.cost,
        transport_cost=replayed.transport_cost,
        holding_cost=replayed.holding_cost,
        problems=replayed.problems,
        **about,
    )
    result.__dict__["replayed"] = replayed  # fills the cache, sparing large plans a second replay
    return result if bound is None or result.problems else result.with_bound(bound)


def join_lanes(
    case: Case, results: Mapping[str, Result], *, method: str | None = None, seconds: float | None = None
) -> Result:
    """The plant's result from one for each of `case.lane_cases`. It has a plan only if they all do.

    Trips without a label are numbered through the plant in order of day, in the lanes' own results too.
    """
    dated = sorted(
        ((trip, name) for name in case.lane_cases for trip in results[name].trips), key=lambda pair: pair[0].day
    )
    trips = numbered(tuple(trip for trip, _ in dated), case.first_trip)
    of_lane: dict[str, list[Trip]] = {name: [] for name in case.lane_cases}
    for trip, (_, name) in zip(trips, dated, strict=True):
        of_lane[name].append(trip)
    lanes = tuple((name, _renumbered(results[name], tuple(own))) for name, own in of_lane.items())
    notes = tuple(on_lane(note, name) for name, result in lanes for note in result.notes)
    if all(result.has_plan for _, result in lanes):
        bounds = [result.bound for _, result in lanes if result.bound is not None]
        bound = sum(bounds) if len(bounds) == len(lanes) else None
        known = {
            name: result.replayed
            for name, result in lanes
            if "replayed" in vars(result) and result.case == case.lane_cases[name]
        }
        about = {"method": method, "seconds": seconds, "notes": notes, "lanes": lanes}
        return _result_of(case, trips, replay(case, trips, known), bound, **about)
    status = next(status for status in _WORST_FIRST if any(result.status == status for _, result in lanes))
    problems = tuple(on_lane(problem, name) for name, result in lanes for problem in result.problems)
    return Result(status, case, method, seconds, problems=problems, notes=notes, lanes=lanes)


def _renumbered(result: Result, trips: Plan) -> Result:
    """A replay holds figures by a trip's place, and names trips only in its problems."""
    keeps_replay = trips == result.trips and not result.problems
    return result.amended(trips=trips) if keeps_replay else replace(result, trips=trips)
