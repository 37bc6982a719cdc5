"""Column generation for large packs, such as coils and engines: a bound from its duals, and a plan by diving."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.by_part.pattern_master import Master
from planner.solver.by_part.pattern_pricing import greatest_value, valuable_loads
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.instance.truck_rules import Load
from planner.solver.models.formulation import Formulation
from planner.solver.tolerances import INTEGRALITY, LP_NOISE, SAME_COST

_ROOT_PRICINGS = 400  # knapsacks, one for each type and day in a round
_DIVE_ROUNDS = 12  # of pricing, in one step of a dive
_GAIN = 1e-4  # the share of its price by which a new pattern must pay
_CANDIDATES = 3  # patterns tried in one step of a dive, while each would take one more truck
_CAREFUL_TRUCKS, _TRUCKS_A_FIXING = 80, 5  # with more trucks to settle, a step fixes one more for so many of those
_GROUP, _PARTS_A_GROUP = 60, 3  # of the first patterns: the parts in a group, and one group for so many parts
_RETRIES = 12  # such further tries in one dive


class ColumnGeneration:
    """Keeps its patterns from call to call."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self.instance, self.clock = instance, clock
        self.master = Master(instance, clock)
        self._shares = instance.size / instance.room[:, None]  # types by parts by (weight, volume)
        self._fixed = np.zeros(0)  # trucks by pattern, in the last LP
        self._add_full_patterns()

    def solve(self, fleet: Floats | None = None) -> bool:
        """The LP over all patterns, on this fleet or on any. False when time ran out."""
        if fleet is None:
            self.master.relaxation.free_fleet()
        else:
            self.master.relaxation.limit_fleet(fleet)
        rounds = max(_DIVE_ROUNDS, _ROOT_PRICINGS // self.instance.type_limit.size)
        return self._solve_with(np.zeros(0), rounds) < np.inf

    def add_cuts(self, relaxation: Formulation) -> None:
        """After `solve`: by the duals' measure, a day's packs are worth no more than its trucks' best loads.

        That is so for any duals, so the cuts are valid even where the pricing missed a pattern.
        """
        instance, (values, _) = self.instance, self.master.duals()
        for day in np.flatnonzero(values.any(axis=0)):
            value = values[:, day] / values[:, day].max()
            value[value < INTEGRALITY] = 0
            most = np.minimum(self.master.fitting, instance.most_in_a_day[:, day])
            room = np.array([greatest_value(share, value, own) for share, own in zip(self._shares, most, strict=True)])
            relaxation.model.add_rows(relaxation.overload(value, room + LP_NOISE, np.array([day])), -np.inf, 0)
            if self.clock.expired:
                return

    def dive(self, fleet: Floats, rng: np.random.Generator, noise: float) -> Solution | None:
        """After `solve(fleet)`: fixes the patterns' whole trucks and one more and solves again, until all are whole."""
        master, fleet, retries = self.master, fleet.copy(), _RETRIES
        while True:
            values = master.model.values()
            trucks = values[master.columns]
            fixed = np.floor(trucks + INTEGRALITY)
            if values[master.overflow].max() > INTEGRALITY:
                if (
                    not self._grow(fleet, values[master.overflow])
                    or self._solve_with(self._fixed, _DIVE_ROUNDS) == np.inf
                ):
                    return None
                continue
            fractional = np.flatnonzero(trucks - fixed > INTEGRALITY)
            if not len(fractional):
                return None if values[master.uncarried].max() > INTEGRALITY else master.solution(values)
            closeness = (trucks - fixed)[fractional] * rng.lognormal(0, noise, len(fractional))
            ranked = fractional[np.argsort(-closeness, kind="stable")]
            if (at_once := int((trucks - fixed).sum() - _CAREFUL_TRUCKS) // _TRUCKS_A_FIXING) > 0:
                choices = [self._with_disjoint(fixed, ranked[: at_once + 1])]
            else:
                choices = [fixed + (np.arange(len(fixed)) == one) for one in ranked[: min(_CANDIDATES, 1 + retries)]]
            costs = self._try_in_turn(choices)
            if min(costs) == np.inf:
                return None
            retries -= len(costs) - 1

    def _add_full_patterns(self) -> None:
        """Where a day has many parts, the fullest loads of random groups of them spare the LP most of its rounds."""
        instance, rng = self.instance, np.random.default_rng(0)
        for kind, day in np.argwhere(instance.type_limit > 0):
            most = np.minimum(self.master.fitting[kind], instance.most_in_a_day[:, day])
            parts, share = np.flatnonzero(most), self._shares[kind]
            for _ in range(len(parts) // _PARTS_A_GROUP if len(parts) > 2 * _GROUP else 0):
                if self.clock.expired:
                    return
                group = rng.choice(parts, _GROUP, replace=False)
                loads = valuable_loads(share[group], share[group].max(axis=1), most[group], 0)
                self.master.add(Load(day, kind, group[packs > 0], packs[packs > 0]) for packs in loads)

    def _with_disjoint(self, fixed: Floats, candidates: Ints) -> Floats:
        """One more truck of each of these patterns that shares no day's part with one before it."""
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
            costs.append(self._solve_with(fixed, _DIVE_ROUNDS))
            if costs[-1] < np.inf and master.model.values_of(master.overflow).max() <= INTEGRALITY:
                return costs
        if costs[-1] > min(costs) and self._solve_with(choices[int(np.argmin(costs))], _DIVE_ROUNDS) == np.inf:
            return [np.inf]
        return costs

    def _grow(self, fleet: Floats, overflow: Floats) -> bool:
        """One more truck where the fleet overflows most, in place. False if the limits allow none."""
        instance = self.instance
        allowed = (fleet < instance.type_limit) & (fleet.sum(axis=0) < instance.dock_limit)
        wanted = allowed * overflow.any(axis=0) * (overflow.sum(axis=0) + overflow)
        if not wanted.any():
            return False
        fleet[np.unravel_index(wanted.argmax(), wanted.shape)] += 1
        self.master.relaxation.limit_fleet(fleet)
        return True

    def _solve_with(self, fixed: Floats, rounds: int) -> float:
        """The LP with at least so many trucks of the first patterns. Infinite with no solution, or no time."""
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
            pays = worth[kind, day] * (1 + _GAIN) + SAME_COST
            if values[:, day] @ most > pays and not self.clock.expired:
                loads = valuable_loads(self._shares[kind], values[:, day], most, pays)
                found += [Load.of(day, kind, packs) for packs in loads]
        return found
