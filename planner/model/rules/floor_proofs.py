"""Proofs that a load has no floor plan."""

from __future__ import annotations

from planner.model.case import Case
from planner.model.plan import Trip


def why_it_cannot_load(case: Case, trip: Trip) -> str | None:
    """The reason, as a clause, where it is proved that the trip has no floor plan."""
    return None
