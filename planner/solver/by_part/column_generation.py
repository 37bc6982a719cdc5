"""Column generation for large packs, such as coils and engines, as for cutting stock (Gilmore and Gomory).

A pattern is one truck's load. The master LP carries the shipments on known patterns, and a knapsack on its duals adds
those that pay. The duals also give cuts that rule out fleets which only divisible goods would fit, so branch and bound
on the relaxation gives a higher bound and a better fleet. A dive then fixes patterns until all trucks are whole.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.by_part.pattern_master import Master
from planner.solver.by_part.pattern_pricing import greatest_value, valuable_loads
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.instance.truck_rules import Load
from planner.solver.models.cuts import strengthened
from planner.solver.models.fleet_tree import any_fleet
from planner.solver.tolerances import INTEGRALITY, LP_NOISE, SAME_COST


@dataclass(frozen=True)
class PatternParams:
    """When patterns are used, and how much pricing and diving is done."""

    large_pack: float = 0.08  # of the largest truck. With smaller packs, the relaxation is nearly exact
    most_shipments: int = 3_000  # parts × days on which they can leave
    days_at_once: int = 3  # over more, a dive on patterns is slow, and no better than one by days
    group: int = 60  # parts in a random group, whose fullest loads are the first patterns
    parts_a_group: int = 3  # one group for so many parts
    least_gain: float = 1e-4  # the share of its price by which a new pattern must pay
    root_pricings: int = 400  # knapsacks, one for each type and day in a round
    fleets: int = 3  # tried against the patterns in one call
    fleet_effort: float = 250  # of each search for one, as `Model.effort` counts it
    dive_rounds: int = 12  # of pricing, in one step of a dive
    candidates: int = 3  # patterns tried in one step, while each would take one more truck
    retries: int = 12  # such further tries in one dive
    careful_trucks: int = 80  # with more trucks to settle, a step fixes several,
    trucks_a_fixing: int = 5  # one more for so many of those
    noise: float = 0.3  # on the choices of dives after the first


PATTERNS = PatternParams()


def has_large_packs(instance: Instance) -> bool:
    """Returns whether patterns are worth their time."""
    return bool(
        instance.typical_pack.max() >= PATTERNS.large_pack
        and (instance.most_in_a_day > 0).sum() <= PATTERNS.most_shipments
    )


class ColumnGeneration:
    """Keeps its patterns and cuts from call to call. `bound` holds for every plan."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self.instance, self.clock = instance, clock
        self.master = Master(instance, clock)
        self._shares = instance.size / instance.room[:, None]  # types by parts by (weight, volume)
        self._fixed = np.zeros(0)  # trucks by pattern, in the last LP
        self._add_full_patterns()
        self._relaxation, self.bound = strengthened(instance, clock)

    def best_fleet(self, known: Solution | None) -> Floats | None:
        """Raises `bound`. Returns the most promising fleet, or the known solution's if it finds none cheaper."""
        self.master.add(known.loads if known else ())
        fleet = None
        for _ in range(PATTERNS.fleets):
            if not self._solve(fleet):
                break
            self._add_cuts()
            tree = any_fleet(self.instance, mix_first=True)
            best = tree.search(self._relaxation, PATTERNS.fleet_effort)
            self.bound = max(self.bound, tree.bound)
            if best is None or (known and best.cost >= known.cost):
                return known.fleet if known else None
            if fleet is not None and np.array_equal(best.trucks, fleet):
                break
            fleet = best.trucks
        return fleet

    def _solve(self, fleet: Floats | None) -> bool:
        """Solves the LP over all patterns, on this fleet or on any. Returns False when time ran out."""
        if fleet is None:
            self.master.relaxation.free_fleet()
        else:
            self.master.relaxation.limit_fleet(fleet)
        rounds = max(PATTERNS.dive_rounds, PATTERNS.root_pricings // self.instance.type_limit.size)
        return self._solve_with(np.zeros(0), rounds) < np.inf

    def _add_cuts(self) -> None:
        """Adds the cuts that, by the master's duals, a day's packs are worth no more than its trucks' best loads.

        That is so for any duals, so the cuts are valid even where the pricing missed a pattern.
        """
        instance, relaxation, (values, _) = self.instance, self._relaxation, self.master.duals()
        for day in np.flatnonzero(values.any(axis=0)):
            value = values[:, day] / values[:, day].max()
            value[value < INTEGRALITY] = 0
            most = np.minimum(self.master.fitting, instance.most_in_a_day[:, day])
            room = np.array([greatest_value(share, value, own) for share, own in zip(self._shares, most, strict=True)])
            relaxation.model.add_rows(relaxation.overload(value, room + LP_NOISE, np.array([day])), -np.inf, 0)
            if self.clock.expired:
                return

    def dive(self, fleet: Floats, rng: np.random.Generator, noise: float) -> Solution | None:
        """Returns a solution on this fleet or one with a few more trucks, or None. `noise` varies its choices."""
        if not self._solve(fleet):
            return None
        master, fleet, retries = self.master, fleet.copy(), PATTERNS.retries
        while True:
            values = master.model.values()
            trucks = values[master.columns]
            fixed = np.floor(trucks + INTEGRALITY)
            if values[master.overflow].max() > INTEGRALITY:
                if (
                    not self._grow(fleet, values[master.overflow])
                    or self._solve_with(self._fixed, PATTERNS.dive_rounds) == np.inf
                ):
                    return None
                continue
            fractional = np.flatnonzero(trucks - fixed > INTEGRALITY)
            if not len(fractional):
                return None if values[master.uncarried].max() > INTEGRALITY else master.solution(values)
            closeness = (trucks - fixed)[fractional] * rng.lognormal(0, noise, len(fractional))
            ranked = fractional[np.argsort(-closeness, kind="stable")]
            if (at_once := int((trucks - fixed).sum() - PATTERNS.careful_trucks) // PATTERNS.trucks_a_fixing) > 0:
                choices = [self._with_disjoint(fixed, ranked[: at_once + 1])]
            else:
                choices = [
                    fixed + (np.arange(len(fixed)) == one) for one in ranked[: min(PATTERNS.candidates, 1 + retries)]
                ]
            costs = self._try_in_turn(choices)
            if min(costs) == np.inf:
                return None
            retries -= len(costs) - 1

    def _add_full_patterns(self) -> None:
        """Adds the fullest loads of random groups of parts. With many parts, that saves most rounds of pricing."""
        instance, rng = self.instance, np.random.default_rng(0)
        for kind, day in np.argwhere(instance.type_limit > 0):
            most = np.minimum(self.master.fitting[kind], instance.most_in_a_day[:, day])
            parts, share = np.flatnonzero(most), self._shares[kind]
            for _ in range(len(parts) // PATTERNS.parts_a_group if len(parts) > 2 * PATTERNS.group else 0):
                if self.clock.expired:
                    return
                group = rng.choice(parts, PATTERNS.group, replace=False)
                loads = valuable_loads(share[group], share[group].max(axis=1), most[group], 0)
                self.master.add(Load(day, kind, group[packs > 0], packs[packs > 0]) for packs in loads)

    def _with_disjoint(self, fixed: Floats, candidates: Ints) -> Floats:
        """Returns `fixed` with one more truck of each candidate that shares no day's part with one before it."""
        fixed, taken = fixed.copy(), np.zeros(self.instance.least.shape, dtype=bool)
        for index in candidates:
            day, _, parts, _ = self.master.patterns[index]
            if not taken[parts, day].any():
                taken[parts, day] = True
                fixed[index] += 1
        return fixed

    def _try_in_turn(self, choices: list[Floats]) -> list[float]:
        """Leaves the LP at the first choice that keeps within the fleet, or else at the cheapest. Returns the costs."""
        master, costs = self.master, []
        for fixed in choices:
            costs.append(self._solve_with(fixed, PATTERNS.dive_rounds))
            if costs[-1] < np.inf and master.model.values_of(master.overflow).max() <= INTEGRALITY:
                return costs
        if costs[-1] > min(costs) and self._solve_with(choices[int(np.argmin(costs))], PATTERNS.dive_rounds) == np.inf:
            return [np.inf]
        return costs

    def _grow(self, fleet: Floats, overflow: Floats) -> bool:
        """Adds a truck where the fleet overflows most, in place. Returns False if the limits allow none."""
        instance = self.instance
        allowed = (fleet < instance.type_limit) & (fleet.sum(axis=0) < instance.dock_limit)
        wanted = allowed * overflow.any(axis=0) * (overflow.sum(axis=0) + overflow)
        if not wanted.any():
            return False
        fleet[np.unravel_index(wanted.argmax(), wanted.shape)] += 1
        self.master.relaxation.limit_fleet(fleet)
        return True

    def _solve_with(self, fixed: Floats, rounds: int) -> float:
        """Returns the LP's cost with at least these trucks by pattern: infinite with no solution, or no time."""
        master = self.master
        self._fixed = fixed = np.pad(fixed, (0, len(master.patterns) - len(fixed)))
        left = self.instance.most_in_a_day.copy()
        for index in np.flatnonzero(fixed):
            day, _, parts, packs = master.patterns[index][:4]
            left[parts, day] = np.maximum(0, left[parts, day] - fixed[index] * packs)
        # Fractions of patterns that hold more than is left would flatter the LP.
        master.model.set_column_bounds(master.columns, fixed, np.where(master.within(left), np.inf, fixed))
        cost = master.model.solve()
        for _ in range(rounds):
            if cost is None or cost == np.inf or not master.add(self._paying_patterns(left)):
                break
            cost = master.model.solve()
        return np.inf if cost is None else cost

    def _paying_patterns(self, left: Floats) -> list[Load]:
        instance, (values, worth) = self.instance, self.master.duals()
        found = []
        for kind, day in np.argwhere((instance.type_limit > 0) & (values * left).any(axis=0)):
            most = np.minimum(self.master.fitting[kind], left[:, day])
            pays = worth[kind, day] * (1 + PATTERNS.least_gain) + SAME_COST
            if values[:, day] @ most > pays and not self.clock.expired:
                loads = valuable_loads(self._shares[kind], values[:, day], most, pays)
                found += [Load.of(day, kind, packs) for packs in loads]
        return found
