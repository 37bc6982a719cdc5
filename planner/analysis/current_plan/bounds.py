"""Bounds proved for one case, and the later cases for which they still hold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from planner.model.case import Case
from planner.model.result import Result


class Proof(NamedTuple):
    """No valid plan of this case costs less."""

    case: Case
    bound: float


def proofs_of(result: Result) -> tuple[Proof, ...]:
    """The result's own bound, and each of its lanes'."""
    results = result, *(lane for _, lane in result.lanes)
    return tuple(Proof(one.case, one.bound) for one in results if one.case is not None and one.bound is not None)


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
