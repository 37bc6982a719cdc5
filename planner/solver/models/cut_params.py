"""The tuning constants of the cut loop and of its families."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class CutParams:
    """How long the loop runs, and how much a round adds. Effort is as `Model.effort` counts it."""

    rounds: int = 40
    quick_rounds: int = 2  # the first, which leave out the cuts on carriers, since these make the LP slow
    least_effort: float = 1000
    effort_a_total: float = 0.1  # for each running total, where that is more
    effort_a_carrier: float = 1.0  # that looking for its cuts counts as
    stalled: float = 5e-5  # rise of the bound over three rounds, as a share of it
    least_violation: float = 1e-4  # of a carrier, for run cuts and load cuts

    run_cuts_of_fleet: int = 80  # in a round, where the items are parts
    run_cuts_a_carrier: int = 25  # and where they are sources
    longest_run: int = 8  # days, apart from runs that touch either end of the plan
    most_cells: int = 4_000_000  # rows × runs × measures looked at in one step
    rounded_types: int = 3  # the types in most use, each of which serves as a truckload to round by
    telling: float = 0.7  # of the load by the tightest measure, below which another measure is not worth run cuts

    look_ahead: int = 8  # days, in a setup cut
    least_setup_violation: float = 0.02  # packs
    least_link_violation: float = 1e-3  # of a visit
    measured_parts: int = 24  # the bulkiest, each of which gives measures for load cuts
    fitting_rounds: tuple[int, ...] = (2, 5)  # in which new floor scales are looked for
    fitted_slots: int = 6  # in such a round

    blends: int = 11  # of weight and space, evenly spaced, in a mixing cut
    bonuses: tuple[float, ...] = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8)  # its values of c
    least_mixing_violation: float = 0.005  # of a truck


PARAMS = CutParams()
