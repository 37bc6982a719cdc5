"""The ways to a cheaper plan. Each takes the best one so far, and does an amount of work fixed by counts."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from planner.model.arrays import Flags, Floats
from planner.solver.core.clock import Clock
from planner.solver.visits.instance.measures import Measures
from planner.solver.visits.instance.solution import Leftover, Load, Solution
from planner.solver.visits.models.annealing import Annealer
from planner.solver.visits.models.vehicles import VehicleModel, checked_loads
from planner.solver.visits.sweep.beam import sweep
from planner.solver.visits.sweep.course import course_of, whole_schedule
from planner.solver.visits.sweep.depot import Depot, Style
from planner.solver.visits.sweep.hold import Care

_HASTY = Style(width=1, fleets=1, room_worth=1.0, wait=1.5, obedience=0.0, care=Care(1, 0, 1.0))
_ROUGH = _HASTY._replace(steps=1, care=Care(1, 0, 0.92))
_URGENT = _HASTY._replace(room_worth=5.0, by_deadline=True, care=Care(2, 2, 1.03))
_MANY_TRUCKS = 150
_FOR_FEW = Style(width=2, fleets=3, room_worth=0.9, wait=1.5, obedience=0.2, care=Care(6, 3, 1.03))
_FOR_SEVERAL_TYPES = _FOR_FEW._replace(width=1, fleets=2, steps=3, obedience=0.4, care=Care(2, 2, 1.03))
_FOR_MANY = _FOR_FEW._replace(width=1, fleets=1, room_worth=1.0, obedience=0.5, care=Care(3, 2, 1.03, True))
_TRUCKS_ANNEALED, _MOVES_A_TRUCK, _WIDENINGS = 30, 50, 4
_FEW_TRUCKS_A_DAY = 3
_LARGEST_RELOAD = 200  # sources × trucks
_WORK_A_SWEEP, _WORK_A_MODEL, _WORK_A_PIVOT = 4.0, 25.0, 0.15  # roughly milliseconds
Operator = Callable[["Operators", Solution], Solution | None]


class Operators:
    """`guide` is the relaxation's latest advice, as running totals."""

    def __init__(self, measures: Measures, rng: np.random.Generator, clock: Clock) -> None:
        self.measures, self.pickups, self.rng, self.clock = measures, measures.pickups, rng, clock
        self.depot = Depot(measures, clock)
        self.nothing = Solution(self.pickups, ())
        self.everything = Leftover(self.nothing, self.pickups.bounds, self.pickups.type_limit, self.pickups.dock_limit)
        self.guide: Floats | None = None
        self._other_work = 0.0
        self._margin = 0.4  # typical packs of room that annealing leaves free, so that whole packs fit
        least, most = (table[: self.pickups.sources] for table in self.pickups.bounds)
        # Goods that are cheaper to hold at the supplier are best taken from the last day backwards.
        self._backwards = bool((self.pickups.holding[:, 0] @ (most - least).sum(axis=1)) > 0)

    @property
    def work(self) -> float:
        return self._other_work + self.depot.work

    def first_plan(self) -> Solution | None:
        """Needs no relaxation. Under tight truck limits it sends every truck it may, with what is due first."""
        ways = self._backwards, not self._backwards
        limited = np.isfinite(self.pickups.dock_limit).any() or np.isfinite(self.pickups.type_limit).any()
        tries = [(_ROUGH if self.depot.truckloads > _MANY_TRUCKS else _HASTY, ways[0])]
        for style, backwards in tries + [(_URGENT if limited else _HASTY, way) for way in ways]:
            if found := self._sweep(self.everything, None, style, backwards):
                return found
        return None

    def guided_plan(self) -> Solution | None:
        """Follows the guide, in the style that suits most cases."""
        style = _FOR_FEW if len(self.pickups.trucks) == 1 else _FOR_SEVERAL_TYPES
        style = style if self.depot.truckloads <= _FEW_TRUCKS_A_DAY * self.pickups.days else _FOR_MANY
        return self._sweep(self.everything, self.guide, style, self._backwards)

    def sweep_all(self, best: Solution) -> Solution | None:
        """A new plan from nothing."""
        return self._sweep_somehow(self.everything, best)

    def sweep_days(self, best: Solution) -> Solution | None:
        """Plans a run of days again."""
        days = self._run_of_days(best, trucks=int(self.rng.integers(3, 14)))
        return self._sweep_somehow(self._without(best, [load for load in best.loads if days[load.day]], days), best)

    def sweep_emptiest(self, best: Solution) -> Solution | None:
        """Plans again the emptiest trucks of a run of days, and a few others."""
        days = self._run_of_days(best, trucks=len(best.loads) * self.rng.uniform(0.2, 1.5))
        chosen = self._emptiest(best, days, int(self.rng.integers(4, 25)))
        return self._sweep_somehow(self._without(best, chosen, days), best)

    def reload(self, best: Solution) -> Solution | None:
        """Loads a few trucks again by the integer model, which may also change their types."""
        trucks = int(self.rng.integers(3, min(10, max(4, _LARGEST_RELOAD // self.pickups.sources))))
        days = self._run_of_days(best, trucks=trucks * self.rng.choice([1, 1, 2, 3]))
        chosen = self._emptiest(best, days, trucks)
        leftover, vehicles = self._without(best, chosen, days), Solution(self.pickups, tuple(chosen)).fleet
        for day in self.rng.choice(np.flatnonzero(days), 2 if len(vehicles) > 1 else 0):
            vehicles[self.rng.integers(len(vehicles)), day] += 1
        self._other_work += _WORK_A_MODEL
        model = VehicleModel(self.measures, leftover, vehicles, self.clock, overflow=False)
        model.model.set(
            objective_bound=best.cost - 1e-3 * self.pickups.price.mean(), mip_abs_gap=2e-3 * self.pickups.price.mean()
        )
        outcome = model.model.branch(nodes=20, gap=0, proves=False)
        self._other_work += _WORK_A_PIVOT * max(0, model.model.highs.getInfo().simplex_iteration_count)
        if outcome.values is None or outcome.cost >= best.cost:
            return None
        if loads := model.loads(outcome):
            return Solution(self.pickups, leftover.kept.loads + loads)
        style = _FOR_FEW._replace(fleets=2, obedience=0.5)
        return self._sweep(leftover, model.rows.totals_in(outcome.values), style, self._backwards)

    def anneal(self, best: Solution) -> Solution | None:
        """By volume: chooses the stops and types of a run of days' trucks again."""
        days = self._run_of_days(best, trucks=_TRUCKS_ANNEALED)
        chosen = self._emptiest(best, days, 2 * _TRUCKS_ANNEALED)
        leftover = self._without(best, chosen, days)
        annealer = Annealer(leftover, chosen, self.rng, self.clock)
        moves, heat, packs = _MOVES_A_TRUCK * len(chosen), self.rng.choice([0.15, 0.35]), None
        for _ in range(_WIDENINGS):
            if annealer.anneal(moves, heat, self._margin) >= best.cost:
                break
            packs = annealer.whole_loads(self._margin)
            self._margin *= 1.7 if packs is None else 0.8
            if packs is not None:
                break
            moves, heat = moves // 2, 0.1
        self._other_work += annealer.effort
        if packs is None:
            return None
        loads = checked_loads(self.measures, annealer.day, np.array([call.kind for call in annealer.calls]), packs)
        return None if loads is None else Solution(self.pickups, leftover.kept.loads + loads)

    def _run_of_days(self, best: Solution, trucks: float) -> Flags:
        """At least two days, with about so many trucks."""
        by_day = best.fleet.sum(axis=0)
        middle = self.rng.integers(len(by_day)) + self.rng.uniform(-0.5, 0.5)
        nearest = np.argsort(np.abs(np.arange(len(by_day)) - middle))
        days = np.zeros(len(by_day), dtype=bool)
        days[nearest[: max(2, np.searchsorted(np.cumsum(by_day[nearest]), trucks) + 1)]] = True
        return days

    def _emptiest(self, best: Solution, days: Flags, count: int) -> list[Load]:
        """By chance, favouring the trips that cost most for what they carry."""
        pickups, loads = self.pickups, [load for load in best.loads if days[load.day]]
        worth = [self.depot.room_price[list(load.packs)] @ list(load.packs.values()) for load in loads]
        waste = np.array([pickups.trucks[load.kind].price(load.stops) for load in loads]) / pickups.money - worth
        luck = (np.maximum(waste, 0) + 0.01 * pickups.price.mean()) * self.rng.lognormal(0, 1, len(loads))
        return [loads[index] for index in np.argsort(-luck, kind="stable")[:count]]

    def _without(self, best: Solution, loads: list[Load], days: Flags) -> Leftover:
        gone = {id(load) for load in loads}
        return Leftover.of(Solution(self.pickups, tuple(load for load in best.loads if id(load) not in gone)), days)

    def _sweep_somehow(self, leftover: Leftover, best: Solution) -> Solution | None:
        rng, freed = self.rng, len(best.loads) - len(leftover.kept.loads)
        few_trucks = freed <= _FEW_TRUCKS_A_DAY * (leftover.dock_limit > 0).sum()
        few_trucks &= rng.random() * len(self.pickups.trucks) < 1  # a beam takes longer with every type
        guides = [None, best.totals if best.loads else None, self.guide, self.guide]
        guide = guides[rng.integers(len(guides))]
        style = Style(
            width=int(rng.integers(1, 4)) if few_trucks else 1,
            fleets=int(rng.integers(2, 4)) if few_trucks else 1,
            room_worth=rng.uniform(0.55, 1.3) if few_trucks else rng.uniform(0.9, 1.2),
            wait=rng.uniform(1, 2.5),
            obedience=0.0 if guide is None else rng.choice([0.03, 0.1, 0.3, 1.0]),
            care=Care(int(rng.choice([3, 6, 10])), 3, 1.03, by_footprint=rng.random() < (0.2 if few_trucks else 0.7)),
            whims=rng.lognormal(0, rng.choice([0.03, 0.15, 0.4]), (self.pickups.sources, 1)),
        )
        if best.loads and len(self.pickups.trucks) > 1 and rng.random() < 0.5:
            # With a choice of types, a close following of the guide counts for more than the last stack on each truck.
            guide, care = self.guide, style.care._replace(tries=1, exchanges=1, most_floor=1.0)
            style = style._replace(
                fleets=2, steps=3, obedience=rng.uniform(0.3, 0.8), room_worth=rng.uniform(0.85, 1.1), care=care
            )
        if not best.loads and rng.random() < 0.5:
            style = style._replace(room_worth=rng.uniform(2, 8), by_deadline=rng.random() < 0.5, obedience=2.0)
        near = None if guide is None else guide - leftover.kept.totals
        return self._sweep(leftover, near, style, self._backwards != (rng.random() < 0.1))

    def _sweep(self, leftover: Leftover, near: Floats | None, style: Style, backwards: bool) -> Solution | None:
        self._other_work += _WORK_A_SWEEP
        if (
            not leftover.dock_limit.any()
            or (guide := whole_schedule(self.pickups, leftover.bounds, self.clock, near)) is None
        ):
            return None
        course = course_of(leftover, guide)
        loads = sweep(self.depot, course.mirrored() if backwards else course, style)
        return None if loads is None else Solution(self.pickups, leftover.kept.loads + loads)
