"""The bound where the items are sources: the relaxation with its cuts, and then a best-first branch and cut.

It branches by pseudocosts (Bénichou and others) on trucks, visits, stacks, bands and legs. It also branches on how many
trucks and visits there have been by some day, which moves the bound much more than one day's count does.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.clock import Clock
from planner.solver.models.cuts import separator, strengthen
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Model, grouped, previous
from planner.solver.models.measures import Measures
from planner.solver.models.tree import Tree
from planner.solver.tolerances import INTEGRALITY, SAME_COST


@dataclass(frozen=True)
class BoundParams:
    """First guesses of how far rounding a count lifts the bound, as shares of its price, and how work is counted."""

    all_trucks: float = 0.2  # by some day
    trucks_of_type: float = 0.067  # by some day
    trucks: float = 0.1  # of a type on a day
    visits: float = 0.3
    others: float = 0.002  # of a truck's price: stacks, bands and legs
    weight_of_guess: float = 0.3  # against one observation
    fractional: float = 100 * INTEGRALITY
    tallied_cells: int = 2000  # suppliers × days, up to which their visits get running totals too
    usual_lines: int = 4500  # rows and columns, beyond which a pivot takes longer than `Model.effort` counts
    longest_lp: float = 1500  # effort, after which an LP is paused even in a shorter turn
    idle_rounds: int = 4  # for which a slack cut stays in the tree. A larger LP keeps it for fewer


PARAMS = BoundParams()


class Pseudocosts:
    """Branches on the count with the largest product of the gains that rounding it down and up has brought so far."""

    def __init__(self, guesses: Floats, most_gain: float) -> None:
        self._tries = np.full((2, len(guesses)), PARAMS.weight_of_guess)
        self._gains, self._most_gain = self._tries * guesses, most_gain

    def choose(self, formulation: Formulation, counts: Floats) -> int | None:
        """Returns the place of that count, or None if all are whole."""
        rest = counts - np.floor(counts)
        down, up = self._gains / self._tries * np.array([rest, 1 - rest]) + SAME_COST
        merit = np.where(np.minimum(rest, 1 - rest) > PARAMS.fractional, down * up, 0)
        return int(merit.argmax()) if merit.any() else None

    def learn(self, place: int, value: float, gains: list[float]) -> None:
        """Notes the gains for each unit by which the count moved."""
        moved = np.maximum([value % 1, 1 - value % 1], 0.1)
        self._gains[:, place] += np.minimum(gains, self._most_gain) / moved
        self._tries[:, place] += 1


class LowerBound:
    """Can be paused and taken up again. `guide` holds the running totals of the cheapest node."""

    def __init__(self, measures: Measures, clock: Clock) -> None:
        instance = measures.instance
        for kind in range(len(measures.bodies)):
            measures.fit_floor_scale(kind, measures.stacks_of(kind, instance.most_in_a_day.sum(axis=1)), clock)
        self.model = model = Model(clock)
        self.relaxation = Formulation(instance, model, measures=measures.apart())
        self._rule = self._pseudocosts()
        self._first_cut, self._separator = model.rows, separator(self.relaxation)
        self._paid_until = np.inf
        self.tree = self._new_tree()
        self.bound = -np.inf  # no plan costs less. It is infinite when there is none
        self.finished = False
        self.guide: Floats | None = None

    def cut(self, rounds: int, effort: float) -> None:
        """Strengthens the root, and starts the search afresh from there."""
        self.relaxation.free_fleet()
        self._limit_lps(effort)
        if self.guide is None:
            self._update_guide()
        self.bound = max(self.bound, strengthen(self.relaxation, rounds, effort / self._slowness))
        self.tree, self._paid_until, self.finished = self._new_tree(), np.inf, self.bound == np.inf
        self._update_guide()

    def branch(self, effort: float, cutoff: float) -> None:
        """Spends about this `Model.effort` on the cheapest nodes, less what the last calls have overspent."""
        model = self.model
        self._paid_until = min(self._paid_until, model.effort) + effort / self._slowness
        if model.effort < self._paid_until:
            self._limit_lps(effort)
            whole = self.tree.raise_bound(self.relaxation, self._paid_until - model.effort, cutoff)
            self.bound, self.finished = max(self.bound, self.tree.bound), bool(whole) or self.tree.finished
            self._update_guide()

    def bound_by_highs(self, nodes: int) -> float:
        """Returns HiGHS's bound on the same relaxation. Its general cuts are slow, but help where visits are many."""
        self.relaxation.free_fleet()
        model = Model(self.model.clock)
        model.allow_for(self.relaxation.instance.size)
        model.highs.passModel(self.model.highs.getLp())
        model.set_integer(self.relaxation.counts)
        return model.branch(nodes=nodes, gap=0).bound

    @property
    def _slowness(self) -> float:
        return max(1.0, (self.model.rows + int(self.model.highs.getNumCol())) / PARAMS.usual_lines)

    def _limit_lps(self, effort: float) -> None:
        """Makes a long LP take several turns, since the other worker waits for the end of each."""
        self.model.most_effort = max(effort, PARAMS.longest_lp) / self._slowness

    def _new_tree(self) -> Tree:
        return Tree(np.zeros(len(self.relaxation.counts)), self.relaxation.most_counts, self._rule, self._add_cuts)

    def _add_cuts(self) -> bool:
        values = self.model.values()
        self.model.drop_slack_rows(self._first_cut, int(PARAMS.idle_rounds / self._slowness**2))
        return self._separator(values)

    def _update_guide(self) -> None:
        if not (self.tree.finished or self.model.paused):
            self.tree.enter_cheapest(self.relaxation)
            if self.model.solve() not in (None, np.inf):
                self.guide = self.relaxation.read(self.model.values())[0]

    def _pseudocosts(self) -> Pseudocosts:
        """Adds the running totals of trucks and visits to the counts, and returns the rule with its first guesses."""
        relaxation, instance = self.relaxation, self.relaxation.instance
        whole_trucks = ~instance.rules.part_load | instance.rules.part_load.all()
        truck_price = float(np.median(instance.price[whole_trucks])) + 1
        stop_price = float(np.median(instance.stop_price[whole_trucks])) + 0.01 * truck_price
        tallies = [(self._tally(relaxation.fleet[whole_trucks].T), PARAMS.all_trucks * truck_price)]
        for own in relaxation.fleet if instance.types > 1 else ():
            tallies.append((self._tally(own[:, None]), PARAMS.trucks_of_type * truck_price))
        if relaxation.visits.shape[1] * instance.days <= PARAMS.tallied_cells:
            visits = grouped(relaxation.visits.T, relaxation.vehicles.day, instance.days)
            tallies += [(self._tally(own), PARAMS.visits * stop_price) for own in visits]
        relaxation.add_counts(np.concatenate([columns for columns, _ in tallies]))
        guesses = np.full(len(relaxation.counts), PARAMS.others * truck_price)
        by_day = (relaxation.fleet, PARAMS.trucks * truck_price), (relaxation.visits, PARAMS.visits * stop_price)
        for columns, guess in *tallies, *by_day:
            guesses[np.isin(relaxation.counts, columns)] = guess
        return Pseudocosts(guesses, truck_price)

    def _tally(self, by_day: Ints) -> Ints:
        """Returns columns for the running total of these, which come as a line for each day."""
        tally = self.model.add_columns(np.zeros(len(by_day)), 0, np.inf)
        self.model.add_rows([(tally, 1.0), (previous(tally), -1.0), (by_day, -1.0)], 0, 0)
        return tally
