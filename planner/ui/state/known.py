"""The plans that What if and Savings have found. They share them, so that their answers agree."""

from __future__ import annotations

from planner.analysis.known_plans import KnownPlans


class Known:
    """Kept among a workspace's page states."""

    def __init__(self) -> None:
        self.plans = KnownPlans()
        self.searches = 0
