"""A changed case beside today's: the effect of the change on the plan, and what planning again wins back."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from planner.analysis.equal_effort import search_further, search_noise
from planner.analysis.known_plans import KnownPlans, lanes_of, replayed_in
from planner.analysis.plan_diff import same_cost, within_gaps
from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.lane_changes import with_lane_cases
from planner.model.result import Result
from planner.runs.pool.solver_pool import size_of
from planner.runs.queue import Job, SolveQueue

QUICK_SECONDS, QUICK_SECONDS_A_SOURCE_DAY = 3.0, 5e-4


@dataclass(frozen=True)
class WhatIf:
    """The best known plans for today's case and for the changed one, each also replayed in the other case."""

    present: Result  # the planner's plan
    present_changed: Result
    base: Result  # the present plan, unless a better one is known for today's case
    kept: Result  # the base plan in the changed case. Its problems are the rules that it breaks there
    answer: Result
    answer_today: Result | None  # None where the answer has no plan

    def on_lane(self, lane: str | None) -> WhatIf:
        """Returns one lane's share, or with None all of it."""
        if lane is None:
            return self
        return WhatIf(**{name: plan and plan.by_lane.get(lane, plan) for name, plan in vars(self).items()})

    @property
    def effect(self) -> float:
        """Returns what the change adds to the cost, with the best known plan on both sides."""
        return _difference(self.answer, self.base)

    @property
    def price_effect(self) -> float | None:
        """Returns what the change adds if the trips stay as they are. None if they then break a rule."""
        return None if self.kept.problems else _difference(self.kept, self.base)

    @property
    def won_back(self) -> float | None:
        """Returns what planning again saves against the same trips in the changed case."""
        return None if self.kept.problems else _difference(self.kept, self.answer)

    @property
    def unused_trucks(self) -> list[str]:
        """Returns the added or changed truck types that neither plan uses."""
        before, after = case_of(self.base), case_of(self.kept)
        changed = {band.truck for band in set(before.tariffs) ^ set(after.tariffs)}
        for name, own in after.plain_cases.items():
            changed |= {truck.name for truck in own.trucks if truck not in before.plain_cases[name].trucks}
        used = {trip.truck for plan in (self.base, self.answer) for trip in plan.trips}
        return [name for name in after.truck_index if name in changed - used]

    @property
    def too_small_to_rely_on(self) -> bool:
        """Returns whether luck in the search could account for the effect.

        It cannot if the change moves the cost of both plans in the same direction: the effect lies between the two.
        """
        on_base, today = self.price_effect, self.answer_today
        on_answer = None if today is None or today.problems else _difference(self.answer, today)
        if on_base is not None and on_answer is not None and on_base * on_answer >= 0:
            return False
        base, answer = lanes_of(self.base), lanes_of(self.answer)
        lanes = changed_lanes(case_of(self.base), case_of(self.answer))
        noise = sum(search_noise(base[name]) + search_noise(answer[name]) for name in lanes)  # two unrelated plans
        return within_gaps(self.base, self.answer) and abs(self.effect) < noise


def start_what_if(
    queue: SolveQueue, known: KnownPlans, present: Result, changed: Case, seconds: float, seed: int = 0
) -> Job[WhatIf]:
    """Searches today's case and the changed one side by side, for the same time. `known` has the present plan.

    Lanes that the change leaves alone are not searched, unless their plan breaks a rule.
    """
    today = case_of(present)
    lanes = changed_lanes(today, changed) | {name for name, lane in lanes_of(present).items() if lane.problems}
    method = "exact" if present.method == "exact" else "heuristic"

    def work(job: Job[WhatIf]) -> WhatIf:
        search = partial(search_further, job, known, seconds=seconds, lanes=lanes, method=method, seed=seed)
        job.side_by_side([partial(search, changed), partial(search, today)])
        return what_if(known, present, changed)

    return queue.run(work, seconds * (1 if queue.slots > 1 else 2))


def what_if(known: KnownPlans, present: Result, changed: Case) -> WhatIf:
    """Returns the comparison from the plans that are known. New plans are numbered as if they were adopted."""
    today = case_of(present)
    base, answer = known.following(present, today), known.following(present, changed)
    base = base if base.has_plan else present
    present_changed = replayed_in(changed, present)
    kept = present_changed if base.trips == present.trips else replayed_in(changed, base)
    return WhatIf(present, present_changed, base, kept, answer, replayed_in(today, answer) if answer.has_plan else None)


def quick_seconds(present_changed: Result, time_limit: float) -> float:
    """Returns the time for a first answer. It is short while the present plan is valid in the changed case."""
    if present_changed.problems:
        return time_limit
    return min(time_limit, max(QUICK_SECONDS, QUICK_SECONDS_A_SOURCE_DAY * size_of(case_of(present_changed))))


def changed_lanes(before: Case, after: Case) -> set[str]:
    """Returns the names of the `plain_cases` that differ."""
    return {name for name, own in after.plain_cases.items() if own != before.plain_cases.get(name)}


def within_plant(plant: Case, changed: Case) -> Case:
    """Returns the plant with a changed copy of some of its lanes in their place."""
    lanes = {lane.name: lane for lane in changed.lanes}
    all_lanes = tuple(lanes.get(lane.name, lane) for lane in plant.lanes)
    trucks = {truck.name: truck for truck in (*plant.trucks, *changed.trucks)}
    others = set(plant.suppliers) - set(changed.suppliers)
    tariffs = *changed.tariffs, *(band for band in plant.tariffs if band.supplier in others)
    plant = replace(plant, trucks=tuple(trucks.values()), tariffs=tariffs, lanes=all_lanes)
    return replace(
        with_lane_cases(plant, changed.lane_cases), repairs=tuple(dict.fromkeys(plant.repairs + changed.repairs))
    )


def _difference(first: Result, second: Result) -> float:
    one, other = first.replayed.cost, second.replayed.cost
    return 0.0 if same_cost(one, other) else one - other
