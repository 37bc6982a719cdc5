"""Runs the local search on a plan, or on a run of its days.

The input is any solution: a valid one to improve, or an empty one to complete. A run frees some trips, draws a starting
temperature, and cools down in stages (`annealing`). It returns the cheapest valid plan that it passed. Its length is
counted in work and not in seconds, so the seed decides the result, unless the time limit shortens the schedule.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution, better_of
from planner.solver.instance.truck_rules import Load
from planner.solver.local_search import moves
from planner.solver.local_search.compiled import INTERPRETED, Kernels
from planner.solver.local_search.encoding import Encoding
from planner.solver.local_search.tables import Lane, Stage, State, as_objects, table

Quality = Literal["rough", "fair", "good"]


def _move_weights() -> dict[int, float]:
    return {
        moves.RELOCATE: 25,
        moves.EXCHANGE: 62,
        moves.PASS_ON: 8,
        moves.CLOSE_STOP: 6,
        moves.CLOSE_TRIP: 1,
        moves.SHIP_MORE: 3,
        moves.CHANGE_SOURCE: 2,
    }


def _selection_weights() -> dict[int, tuple[float, ...]]:
    """By floor in a move and in a counter-move, and then the same by volume."""
    return {
        moves.ONE_PACK: (5, 5, 4, 2),
        moves.SOME_PACKS: (4, 3, 6, 5),
        moves.LINE: (14, 12, 20, 16),
        moves.TOP_STACK: (14, 12, 0, 0),
        moves.STACKS: (14, 14, 0, 0),
        moves.FILL_STACK: (2, 2, 0, 0),
        moves.AS_MANY: (0, 18, 0, 4),
        moves.FAMILY: (13, 13, 0, 0),
        moves.WHAT_FITS: (2, 2, 20, 15),
        moves.THE_EXCESS: (2, 4, 6, 30),
        moves.STOP: (32, 16, 25, 15),
        moves.ROUTE_PART: (6, 3, 18, 8),
        moves.LOAD: (8, 2, 7, 3),
    }


class Start(NamedTuple):
    """How a run begins. The temperature and the penalty are in prices of a trip."""

    temperature: float
    penalty: float  # for an overload of a whole truck
    discount: float  # on a truck's empty share


@dataclass(frozen=True)
class AnnealingParams:
    """No one start suits every case, so each run draws one. A random search over made-up lanes set the figures."""

    long_starts: tuple[Start, ...] = (
        Start(0.012, 0.7, 0.65),
        Start(0.03, 0.4, 0.3),
        Start(0.006, 0.7, 0.65),
        Start(0.003, 2.0, 0.2),
    )
    polishing_starts: tuple[Start, ...] = Start(0.002, 10, 0), Start(0.003, 1.0, 0.3), Start(0.004, 6, 0)
    short_starts: tuple[Start, ...] = Start(0.012, 0.7, 0.65), Start(0.025, 0.6, 0.65), Start(0.04, 0.35, 0.2)
    last_temperature: float = 0.00015
    last_penalty: float = 300
    penalty_growth: float = 1.15  # a stage, for a trip that stays overloaded
    extra_pickup: float = 0.1  # counts as this overload
    discount_until: float = 0.65  # of the run
    stages: int = 100
    fewest_stages: int = 5
    shortest_stage: float = 0.1  # milliseconds
    layout_attempts: int = 12
    spare_trips: int = 4  # a day, and twice as many with groupage
    long_run_chance: float = 0.5
    polishing_chance: float = 0.75  # for a plan that is close to the bound
    least_work_a_trip: float = 3  # milliseconds, in a long run
    work_a_trip: float = 18  # in a short run
    trips: tuple[int, int] = (8, 24)  # that a short run frees
    milliseconds_a_call: float = 60  # between two checks of the time limit
    interpreted_slowdown: float = 200
    move_weights: Mapping[int, float] = field(default_factory=_move_weights)
    selection_weights: Mapping[int, tuple[float, ...]] = field(default_factory=_selection_weights)


ANNEALING = AnnealingParams()
_DEAR = 3
_WORK_A_MILLISECOND = 550_000  # in the kernels' own count


class Annealer:
    """Holds an instance's tables. Several threads may run it at once."""

    def __init__(self, instance: Instance, clock: Clock, params: AnnealingParams = ANNEALING) -> None:
        self.instance, self.clock, self.params = instance, clock, params
        kinds = _by_code(params.move_weights)
        kinds[moves.CHANGE_SOURCE] *= (np.bincount(instance.part_row) > 1).any()
        ways = _by_code(params.selection_weights).T[slice(0, 2) if instance.case.by_floor else slice(2, 4)]
        ways[:, moves.ROUTE_PART] *= instance.rules.km_price.any()
        self.encoding = Encoding(instance, _in_proportion(kinds), np.array([_in_proportion(row) for row in ways]))
        self.moves = 0

    def improve(
        self, kernels: Kernels, best: Solution, work: float, rng: np.random.Generator, quality: Quality = "fair"
    ) -> Iterator[Solution]:
        """Yields ever cheaper solutions for about `work` milliseconds.

        That is one long run, or short ones on a few days each. A good solution is mostly polished: a run that starts
        cool and with high penalties keeps its trucks, and moves packs between them.
        """
        params = self.params
        work /= params.interpreted_slowdown if kernels is INTERPRETED else 1
        runs, trips = 1, max(params.trips[0], work / params.least_work_a_trip)
        if quality == "rough":
            starts = params.long_starts[:1]
        elif quality == "good" and rng.random() < params.polishing_chance:
            starts = params.polishing_starts
        elif rng.random() < params.long_run_chance:
            starts = params.long_starts
        else:
            trips = min(rng.uniform(*params.trips), len(best.loads) + 1)
            runs, starts = max(1, round(work / trips / params.work_a_trip)), params.short_starts
        spare = params.spare_trips * (1 + int(self.instance.rules.part_load.any()))
        for _ in range(runs):
            days = best.days_around(rng.uniform(-1, self.instance.days), trips)
            free = [one for one in best.loads if one.day in days and self.encoding.can_ride[one.items, one.kind].all()]
            free = [free[index] for index in np.sort(rng.permutation(len(free))[: int(2 * trips)])]
            stages = self.schedule(work / runs, starts[rng.integers(len(starts))], best)
            if found := self.run(kernels, self.new_run(best, free, days, spare, rng), best, free, stages):
                yield (best := better_of(best, found))
            if self.clock.expired:
                return

    def construct(self, kernels: Kernels, work: float, rng: np.random.Generator) -> Solution | None:
        """Returns a solution made from nothing, if a run finds one."""
        instance, params = self.instance, self.params
        work /= params.interpreted_slowdown if kernels is INTERPRETED else 1
        spare = params.spare_trips + int(4 * self._truckloads() / instance.days) + len(instance.pickup_limit)
        nothing = Solution(instance, ())
        state = self.new_run(nothing, [], range(instance.days), spare, rng)
        return self.run(kernels, state, nothing, [], self.schedule(work, params.long_starts[1], nothing))

    def new_run(
        self, start: Solution, free: Sequence[Load], days: range, spare_trips: int, rng: np.random.Generator
    ) -> State:
        """Returns the tables of a run in which these loads may change, within these days."""
        state = self.encoding.state(start, free, days, spare_trips)
        counters = state.counters[0]
        counters.seed = counters.random = int(rng.integers(2**62))
        counters.last_attempt = self.params.layout_attempts - 1
        return state

    def run(
        self, kernels: Kernels, state: State, start: Solution, free: Sequence[Load], stages: np.ndarray
    ) -> Solution | None:
        """Returns the cheapest valid solution of the run, or None if none beats its start."""
        lane = self.encoding.lane
        if kernels is INTERPRETED:
            lane, state = as_objects(lane), as_objects(state)
        to_beat = state.counters[0].best_cost
        self._cool(kernels, lane, state, stages)
        self.moves += state.counters[0].moves
        if state.counters[0].best_cost == to_beat:
            return None
        loads = self.encoding.best_loads(state, free, partial(kernels.draw, lane, state))
        return start.without(free).plus(filter(None, loads))

    def schedule(self, work: float, start: Start, best: Solution) -> np.ndarray:
        """Returns the stages of a run of about `work` milliseconds."""
        params, scale = self.params, self._trip_price(best)
        count = int(np.clip(work / params.shortest_stage, params.fewest_stages, params.stages))
        count = max(count, int(work / params.milliseconds_a_call))  # a stage cannot be interrupted
        done, penalty = np.linspace(0, 1, count), np.geomspace(start.penalty, params.last_penalty, count)
        stages = table(
            Stage,
            count,
            temperature=scale * np.geomspace(start.temperature, params.last_temperature, count),
            penalty=penalty,
            pickup_penalty=params.extra_pickup * scale * penalty,
            discount=start.discount * np.maximum(0, 1 - done / params.discount_until),
            penalty_growth=params.penalty_growth,
            work=work * _WORK_A_MILLISECOND / count,
        )
        return np.asarray(stages)

    def _truckloads(self) -> float:
        """Returns about how many trips the goods need, each pack on the type of which it takes least."""
        instance, lane = self.instance, self.encoding.lane
        sources, types, stacking = (np.asarray(rows) for rows in (lane.sources, lane.types, lane.stacking))
        types = types[:, None]
        chargeable = np.maximum(sources["m3"] * types["kg_per_m3"], sources["loading_metres"] * types["kg_per_ldm"])
        by_floor = stacking["floor_share"] * stacking["share_alone"] * (types["length"] > 0)
        by_size = sources["weight"] / types["weight"], sources["volume"] / types["volume"]
        shares = np.max([*by_size, by_floor, chargeable / types["max_kg"]], axis=0)
        least = shares.min(axis=0, where=self.encoding.can_ride[self.encoding.items].T, initial=1.0)
        packs = np.maximum(instance.least[: instance.items, -1], instance.least[instance.part_row, -1])
        return float(packs[self.encoding.items] @ least)

    def _trip_price(self, best: Solution) -> float:
        """Returns what a large trip costs. Types that are very dear for their size say nothing about that."""
        instance, prices = self.instance, np.asarray(self.encoding.lane.types)["scale"]
        rates = prices / instance.room.mean(axis=1)
        usual = prices[rates <= _DEAR * rates[~instance.rules.part_load].min(initial=rates.max())].max()
        paid = [instance.price[load.kind] + load.surcharge for load in best.loads]
        return float(np.clip(np.median(paid or [0]), usual, _DEAR * usual))

    def _cool(self, kernels: Kernels, lane: Lane, state: State, stages: np.ndarray) -> None:
        """Shortens the stages that are left wherever they would pass the time limit."""
        clock, slowdown = self.clock, self.params.interpreted_slowdown if kernels is INTERPRETED else 1
        began, done = clock.elapsed, 0
        while len(stages) and not clock.expired:
            milliseconds = slowdown * stages["work"][0] / _WORK_A_MILLISECOND
            count = max(1, int(self.params.milliseconds_a_call / max(milliseconds, 0.01)))
            kernels.anneal(lane, state, stages[:count])
            done, stages = done + stages["work"][:count].sum(), stages[count:]
            needed = stages["work"].sum() * (clock.elapsed - began) / max(1, done)
            if needed > (left := max(0.0, clock.left - 0.05)):
                stages["work"] = stages["work"] * (left / needed)


def _by_code(weights: Mapping[int, float | tuple[float, ...]]) -> Floats:
    return np.array([weights[code] for code in range(len(weights))], dtype=float)


def _in_proportion(weights: Floats) -> Ints:
    """Returns a list to draw from, with each code about as often as its weight says."""
    return np.searchsorted(np.cumsum(weights) / weights.sum(), (np.arange(128) + 0.5) / 128)
