"""One mechanism for every change: to the case or by hand, the plan replayed on it, and then a re-plan."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace

from planner.analysis.current_plan.bounds import Proof, best_bound, bound_holds, merged, proofs_of, same_figures
from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.plan import Plan, next_number, numbered
from planner.model.replay import trips_by_lane
from planner.model.result import Result, join_lanes, judge
from planner.model.trip_numbers import with_labels_of
from planner.solver.floor.plans import with_floor_plans


@dataclass(frozen=True, eq=False)
class CurrentPlan:
    """A plan as it was made, and its `result` on the latest figures. Each change gives a new one."""

    result: Result  # it has a plan, whose trips have labels. Its case lacks the `unplanned` lanes
    case: Case  # the latest figures, of the whole plant
    made_for: Case
    made_at: dt.datetime
    trips: Plan  # as made, so that figures which are changed back bring the same floor plans back
    proofs: tuple[Proof, ...]
    next_number: int  # of the next new trip
    unplanned: frozenset[str] = frozenset()  # the lanes for which no plan was found
    earlier: Result | None = None  # the plan before the last re-plan, or else before it was first changed by hand
    by_hand: bool = False

    @classmethod
    def of(cls, found: Result, made_at: dt.datetime | None = None) -> CurrentPlan:
        """From a solve or a saved plan, of which at least one lane has a plan."""
        planned = found.planned
        if planned is None or found.case is None:
            raise ValueError(f"A result with the status '{found.status}' has no plan. Its problems say why.")
        trips = numbered(planned.trips, found.case.first_trip)
        if not all(trip is given for trip, given in zip(trips, planned.trips, strict=True)):
            planned = planned.amended(trips=trips)
        return cls(
            result=planned,
            case=found.case,
            made_for=found.case,
            made_at=made_at or _now(),
            trips=trips,
            proofs=proofs_of(planned),
            next_number=next_number(trips + found.case.booked, found.case.first_trip),
            unplanned=frozenset(name for name, lane in found.lanes if not lane.has_plan),
        )

    @classmethod
    def of_trips(cls, case: Case, trips: Plan) -> CurrentPlan:
        """From a planner's own trips, which are given floor plans where they need them."""
        return cls.of(_replayed(case, numbered(trips, case.first_trip), ()))

    @property
    def out_of_date(self) -> bool:
        """Whether the figures have changed since it was made. It may hold all the same."""
        return not same_figures(self.made_for, self.case)

    def on(self, case: Case) -> CurrentPlan:
        """The same trips on other figures."""
        if case is self.case or _in_every_detail(case) == _in_every_detail(self.case):
            return self
        return replace(self, case=case)._replay(self.result)

    def with_trips(self, trips: Plan, case: Case | None = None) -> CurrentPlan:
        """Other trips: changed by hand, or carried into a later `case`. Those without a label get a new number."""
        trips = numbered(trips, self.next_number)
        changed = replace(self, trips=trips, next_number=next_number(trips, self.next_number))
        if case is None:
            changed = replace(changed, made_at=_now(), by_hand=True, earlier=self.earlier or self.result)
        else:
            changed = replace(changed, case=case, earlier=None)
        return changed._replay(self.result)

    def replanned(self, found: Result, *, as_numbered: bool = False) -> CurrentPlan:
        """The plan that follows this one. A lane for which the solve found none keeps the trips that it has.

        Trips take the numbers of those that they continue, unless they are `as_numbered` to follow this plan already.
        """
        new, old = CurrentPlan.of(found), self.result
        kept_lanes = new.unplanned - self.unplanned if old.by_lane else frozenset()
        kept = tuple(trip for name, lane in old.by_lane.items() if name in kept_lanes for trip in lane.trips)
        first = next_number(new.case.booked, self.next_number)
        labelled = new.trips if as_numbered else with_labels_of(old.trips, new.trips, new.case.booked)
        trips = numbered(labelled, first) + kept
        cases = new.case, *new.case.lane_cases.values()
        still_true = (proof for proof in self.proofs if any(bound_holds(proof.case, case) for case in cases))
        return replace(
            new,
            trips=trips,
            proofs=merged(still_true, new.proofs),
            next_number=next_number(trips, first),
            unplanned=new.unplanned - kept_lanes,
            earlier=old,
        )._replay(new.result)

    def numbering_from(self, number: int) -> CurrentPlan:
        """With the numbers below this one used up."""
        return self if number <= self.next_number else replace(self, next_number=number)._replay(self.result)

    def with_proofs(self, proofs: tuple[Proof, ...]) -> CurrentPlan:
        """With the bounds that were proved for its case by other means, such as a solve."""
        if all(any(proof is own for own in self.proofs) for proof in proofs):
            return self
        return replace(self, proofs=merged(self.proofs, proofs))._replay(self.result)

    def _replay(self, like: Result) -> CurrentPlan:
        planned = set(self.case.lane_cases) - self.unplanned
        case = self.case.only(planned) if self.unplanned and any(planned) else self.case
        if next_number(self.trips, case.first_trip) < self.next_number:  # so that an export knows the numbers gone
            case = replace(case, first_trip=self.next_number)
        unplanned = self.unplanned.difference(case.lane_cases).intersection(self.case.lane_cases)
        return replace(self, result=_replayed(case, self.trips, self.proofs, like), unplanned=unplanned)


def in_plant(result: Result, plant: Case, failed: Mapping[str, Result]) -> Result:
    """The plan of some lanes as the whole plant's result, which has no plan. `failed` says why the others have none."""
    if plant.lane_cases.keys() <= result.by_lane.keys():
        return result
    lanes = {
        name: result.by_lane.get(name) or (failed[name] if name in failed else Result("no_plan_found", own))
        for name, own in plant.lane_cases.items()
    }
    return join_lanes(plant, lanes, method=result.method, seconds=result.seconds)


def _now() -> dt.datetime:
    return dt.datetime.now().astimezone()


def _replayed(case: Case, trips: Plan, proofs: tuple[Proof, ...], like: Result | None = None) -> Result:
    """It takes its method from `like`, and its notes too while the figures and the trips are the same."""
    if not case.lanes:
        return _judged(case, trips, proofs, like)
    alike = dict(like.lanes) if like else {}
    lanes = {
        name: _judged(case.lane_cases[name], tuple(trips[place] for place in places), proofs, alike.get(name))
        for name, places in trips_by_lane(case, trips).items()
    }
    joined = join_lanes(case, lanes, method=like.method if like else None, seconds=like.seconds if like else None)
    if like is not None and _notes_hold(like, case, joined.trips):  # some are the whole solve's, and no lane's
        joined = joined.amended(notes=tuple(dict.fromkeys(joined.notes + like.notes)))
    bound = best_bound(proofs, case)
    if bound is None or joined.problems or (joined.bound is not None and joined.bound >= bound):
        return joined
    return joined.with_bound(bound)


def _judged(case: Case, trips: Plan, proofs: tuple[Proof, ...], like: Result | None) -> Result:
    bound = best_bound(proofs, case)
    if like is None:
        return judge(case, with_floor_plans(case, trips, replace_invalid=True), bound=bound)
    if (like.case, like.bound, _in_full(like.trips)) == (case, bound, _in_full(trips)):
        return like.amended(case=case)
    notes = like.notes if _notes_hold(like, case, trips) else ()
    trips = with_floor_plans(case, trips, replace_invalid=True)
    return judge(case, trips, bound=bound, method=like.method, seconds=like.seconds, notes=notes)


def _notes_hold(like: Result, case: Case, trips: Plan) -> bool:
    return like.trips == trips and same_figures(case_of(like), case)


def _in_every_detail(case: Case) -> tuple[object, ...]:
    """Returns the case with what `==` leaves out."""
    return case, case.name, case.repairs, [trip.route for trip in case.booked]


def _in_full(trips: Plan) -> list[object]:
    """With what `==` leaves out."""
    return [(trip, trip.label, trip.route, trip.stacks) for trip in trips]
