"""Bounds proved for one case, and the later cases for which they still hold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from planner.model.case import Case
from planner.model.result import Result
from planner.runs.bound_and_repair import quick_bounds


class Proof(NamedTuple):
    """No valid plan of this case costs less."""

    case: Case
    bound: float


def proofs_of(result: Result) -> tuple[Proof, ...]:
    """The result's own bound, and each of its lanes'."""
    results = result, *(lane for _, lane in result.lanes)
    return tuple(Proof(one.case, one.bound) for one in results if one.case is not None and one.bound is not None)


def quick_proofs(case: Case, seconds: float) -> tuple[Proof, ...]:
    """Bounds that take no search, for a plan that came from no solve. It waits for them."""
    bounds = quick_bounds(case, seconds)
    of_lanes = tuple(Proof(case.lane_cases.get(name, case), bound) for name, bound in bounds.items())
    # No cost is negative, so the lanes that gave a bound in time give one for the plant.
    return (*of_lanes, Proof(case, sum(bounds.values()))) if case.lanes and bounds else of_lanes


def best_bound(proofs: Iterable[Proof], case: Case) -> float | None:
    """More bookings leave a bound true. With one released, or any figure changed, a cheaper plan may exist."""
    holding = (proof for proof in proofs if same_figures(proof.case, case) and not _releases(proof.case, case))
    return max((proof.bound for proof in holding), default=None)


def same_figures(first: Case, second: Case) -> bool:
    """Whether two cases differ in their bookings at most."""
    return first is second or (first.parts == second.parts and replace(first, booked=second.booked) == second)


def _releases(before: Case, after: Case) -> bool:
    booked = [Counter(trip.identity() for trip in case.booked) for case in (before, after)]
    return bool(booked[0] - booked[1])
