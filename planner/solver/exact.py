"""The `exact` method's second half: the integer model in python-mip, from the heuristic's plan and bound to a proof."""

from __future__ import annotations

from planner.solver.clock import Clock
from planner.solver.incumbent import Incumbent, ProgressReporter
from planner.solver.instance.instance import Instance
from planner.solver.models.highs import Builder, Model
from planner.solver.models.integer_model import LARGEST_MODEL, Finding, solve_integer_model


def prove(
    instance: Instance, known: Incumbent, goal: float, reporter: ProgressReporter, clock: Clock, seed: int
) -> Incumbent | None:
    """Works until the gap is within the goal or time is up. Returns None if the model would be too large."""
    from planner.solver.models.python_mip import MipBuilder  # python-mip is slow to import

    def builder_for(model: Model) -> Builder:
        model.set(random_seed=seed % 2**31, objective_target=known.bound / (1 - goal))
        return MipBuilder(model)

    def hear(finding: Finding) -> None:
        nonlocal known
        known = known.merge(Incumbent(finding.solution))
        reporter.show(known.solution, finding.bound)

    solved = False
    for finding in solve_integer_model(
        instance, known.solution, clock, gap=goal, largest=LARGEST_MODEL, builder_for=builder_for, on_finding=hear
    ):
        hear(finding)
        solved, known = True, known.merge(Incumbent(bound=finding.bound))
        if known.gap <= goal:
            break
    return known if solved else None
