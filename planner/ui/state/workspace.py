"""One browser's unsaved work: its inputs, its plans, the lane in view, and its running solve."""

from __future__ import annotations

import datetime as dt
import secrets
import threading
from collections import deque
from dataclasses import replace
from typing import NamedTuple

from planner.analysis.current_plan.bounds import Proof
from planner.analysis.current_plan.plan import CurrentPlan, in_plant
from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.result import Result
from planner.runs.queue import Job, SolveQueue
from planner.solver import METHODS
from planner.solver.infeasibility.stale_waivers import without_stale_waivers
from planner.ui.state.inputs import Inputs
from planner.ui.state.page_states import PageStates
from planner.ui.state.solving import Solving
from planner.ui.state.version import Version

MOST_UNDONE = 20


class Step(NamedTuple):
    """A change that can be undone, in words that follow 'Undo', such as 'the update'."""

    what: str
    before: Version


class Workspace:
    """It outlives pages and reloads. A browser's tabs share it from their own threads, hence the lock."""

    def __init__(self, queue: SolveQueue) -> None:
        self.queue = queue
        self.lock = threading.RLock()
        self.method = METHODS[0]
        self.seconds = 30
        self.pages = PageStates()
        self.closed: Version | None = None  # the case that was open before this one
        self._solving: Solving | None = None
        self._clear()

    def _clear(self) -> None:
        self.compared: dict[str, Result] = {}  # by method
        self._version: Version | None = None
        self._steps: deque[Step] = deque(maxlen=MOST_UNDONE)
        self._lane: str | None = None
        self._token = secrets.token_hex(4)

    # The case and the plan, of the whole plant

    @property
    def is_empty(self) -> bool:
        return self._version is None

    @property
    def inputs(self) -> Inputs | None:
        return self._version.inputs if self._version else None

    @property
    def name(self) -> str:
        return self.inputs.name if self.inputs else ""

    @property
    def case(self) -> Case | None:
        """The inputs as they stand, or None while they have problems."""
        return self.inputs.case if self.inputs else None

    @property
    def plan(self) -> CurrentPlan | None:
        """The plan on show, with when it was made and the plan before it."""
        return self._version.plan if self._version else None

    @property
    def result(self) -> Result | None:
        """The plan on show, replayed on the latest figures. Its case lacks any lane that has no plan."""
        return self.plan.result if self.plan else None

    @property
    def solved_plan(self) -> Result | None:
        return self._version.solved.result if self._version and self._version.solved else None

    @property
    def own_plan(self) -> Result | None:
        return self._version.own.result if self._version and self._version.own else None

    @property
    def showing_own(self) -> bool:
        return self._version is not None and self._version.showing_own

    def show_own(self, own: bool) -> None:
        with self.lock:
            if self._version and self._version.own and self._version.solved:
                self._version = replace(self._version, showing_own=own)

    @property
    def out_of_date(self) -> bool:
        """Whether the figures have changed since the plan was made. `result.problems` says whether it still holds."""
        return self.plan is not None and (self.case is None or self.plan.out_of_date)

    @property
    def failure(self) -> Result | None:
        """The last solve, if it was of these figures and left the case, or one of its lanes, without a plan."""
        failure = self._version.failure if self._version else None
        return failure if failure and failure.case in (None, self.case) else None

    @property
    def failed_lanes(self) -> dict[str, Result]:
        """The lanes that the last solve left without a plan, and that have not changed since."""
        failure, lanes = self._version.failure if self._version else None, self.case.lane_cases if self.case else {}
        found = failure.lanes if failure else ()
        return {name: lane for name, lane in found if not lane.has_plan and lane.case == lanes.get(name)}

    def key(self, name: str) -> str:
        """A widget's key that lasts as long as the case is open, so that a choice does not carry over to another."""
        return f"{name}_{self._token}"

    # The lane in view

    @property
    def lane(self) -> str | None:
        """None for the whole plant, and for a case without lanes."""
        case = self.case or (self.plan.case if self.plan else None)
        return self._lane if case and self._lane in case.lane_cases else None

    def choose_lane(self, lane: str | None) -> None:
        self._lane = lane

    def in_view(self, result: Result | None) -> Result | None:
        """A plant's result, or that of the chosen lane, whose case is a plain one. None if it has no such lane."""
        return result if result is None or self.lane is None else result.by_lane.get(self.lane)

    @property
    def earlier_in_view(self) -> Result | None:
        """The plan before the last re-plan, against which changes are listed."""
        return self.in_view(self.plan.earlier if self.plan else None)

    @property
    def to_save(self) -> Result | None:
        """The plan in view. That of the whole plant keeps the data of the lanes that have no plan."""
        if self.plan is None or self.lane is not None:
            return self.in_view(self.result)
        return in_plant(self.plan.result, self.plan.case, self.failed_lanes)

    # Opening and closing

    def close(self) -> None:
        with self.lock:
            self._abandon_solve()
            self.pages.clear()
            if self._version is not None and (self.case or self.plan or not self.closed):
                self.closed = self._version
            self._clear()

    def reopen_closed(self) -> None:
        with self.lock:
            if (closed := self.closed) is not None:
                self.closed = None
                self._begin(closed)

    def open(self, inputs: Inputs) -> None:
        """Takes uploaded inputs. The plans stay if they are their case, or a correction under the same name."""
        with self.lock:
            version = self._version
            if version is None or not version.goes_on_in(inputs):
                version = Version(inputs)
            elif inputs.loads is not None:
                version = Version(inputs, version.solved)
            self._begin(version.with_inputs(inputs))

    def open_case(self, case: Case) -> None:
        """Starts afresh with this case."""
        self._begin(Version(Inputs.of_case(case)))

    def open_result(self, result: Result, made_at: dt.datetime | None = None) -> None:
        """Starts afresh with this plan and its case."""
        if result.case is None:
            raise ValueError(f"A result with the status {result.status} has no case to open.")
        plan = CurrentPlan.of(result, made_at) if result.planned else None
        empty = Version(
            Inputs.of_case(result.case),
            showing_own=plan is not None and result.method is None,
            failure=None if result.has_plan else result,
        )
        self._begin(empty.with_plan(plan) if plan else empty)

    def _begin(self, version: Version) -> None:
        with self.lock:
            self.close()
            self._version = version

    # Changes. The plan is replayed after each, and each can be undone

    def change(self, inputs: Inputs, what: str = "the edit", trips: Plan | None = None) -> None:
        """Takes changed inputs of the whole plant. With `trips`, those are the plan from here on, as after rolling."""
        if inputs.case and (case := without_stale_waivers(inputs.case)) is not inputs.case:
            inputs = inputs.with_case(case)
        with self.lock:
            version = self._version or Version(inputs)
            if trips is not None and version.plan and inputs.case:
                self._abandon_solve()
                plan = version.plan.with_trips(trips, inputs.case)
                version = Version(inputs, showing_own=version.showing_own).with_plan(plan)
            self._step(what, version.with_inputs(inputs) if trips is None else replace(version, inputs=inputs))

    def change_case(self, case: Case, what: str, trips: Plan | None = None) -> None:
        """`change`, for a case that needs no reading."""
        with self.lock:
            inputs = self.inputs.with_case(case) if self.inputs else Inputs.of_case(case)
            self.change(inputs, what, trips)

    def change_trips(self, trips: Plan, what: str, booked: Plan | None = None) -> None:
        """A change by hand: these replace the trips in view, and `booked` the bookings in view."""
        with self.lock:
            if (version := self._version) is not None:
                self._abandon_solve()
                version = version if booked is None else version.with_bookings(booked, self.lane)
                self._step(what, version.with_trips(trips, self.lane))

    def set_bookings(self, booked: Plan) -> None:
        """These replace the bookings in view. The plan stays as current as it was."""
        with self.lock:
            if self._version is not None and self.case is not None:
                self._step("the booking", self._version.with_bookings(booked, self.lane))

    def adopt(self, result: Result, what: str, plant: Case | None = None) -> None:
        """Takes a changed case and its plan, as a re-plan. `plant` is that case with the lanes that have no plan."""
        with self.lock:
            if self._version is not None and (case := plant or result.case) is not None:
                self._abandon_solve()
                found = in_plant(result, case, self.failed_lanes)
                changed = self._version.with_inputs(self._version.inputs.with_case(case))
                self._step(what, changed.with_answer(found, changed.plan))

    @property
    def last_change(self) -> str | None:
        """What `undo` would take back."""
        return self._steps[-1].what if self._steps else None

    def undo(self) -> None:
        with self.lock:
            if self._steps:
                self._abandon_solve()
                self._version, self.compared = self._steps.pop().before, {}

    def _step(self, what: str, version: Version) -> None:
        if version.inputs.case != self.case:
            self.compared = {}
        if self._version is not None:
            self._steps.append(Step(what, self._version))
        self._version = version

    # Solving

    @property
    def job(self) -> Job | None:
        return self._solving.job if self._solving else None

    @property
    def comparing(self) -> bool:
        return self._solving is not None and self._solving.comparing

    def solve(self, from_scratch: bool = False) -> None:
        """Plans the case. It changes as little of the plan on show as it can, unless told to start from scratch."""
        with self.lock:
            self._abandon_solve()
            if (case := self.case) is not None:
                self._start(Solving.one_method(self.queue, case, self.plan, self.method, self.seconds, from_scratch))

    def compare(self) -> None:
        """Runs every method, and keeps the cheapest plan."""
        with self.lock:
            self._abandon_solve()
            if (case := self.case) is not None:
                self.compared = {}
                self._start(Solving.all_methods(self.queue, case, self.plan, self.seconds))

    def stop(self) -> None:
        """Ends the solve early. Its best plan so far is still collected."""
        with self.lock:
            if self._solving is not None:
                self._solving.stop()

    def collect(self) -> None:
        """Takes the answer of a solve that has ended."""
        with self.lock:
            solving = self._solving
            if solving is None or solving.job.state != "done" or (found := solving.job.result) is None:
                return
            self._solving = None
            if not solving.comparing:
                self._take(found, solving.after)
            elif solving.job.case == self.case:
                self._take_compared(solving, found)

    def add_proofs(self, proofs: tuple[Proof, ...]) -> None:
        """Gives the plan on show whichever of these bounds hold for it."""
        with self.lock:
            if self._version is not None and self.plan is not None:
                self._version = self._version.with_plan(self.plan.with_proofs(proofs))

    def _start(self, solving: Solving) -> None:
        self._solving = solving
        self._version = self._version and replace(self._version, failure=None)

    def _take_compared(self, solving: Solving, found: Result) -> None:
        """The cheapest plan goes on show."""
        self.compared[solving.job.method] = found
        best = self.solved_plan
        to_beat = best.cost if best is not None and not best.problems else None
        if to_beat is None or (found.cost is not None and found.cost <= to_beat):
            self._take(found, solving.after)
        if found.status != "infeasible" and (following := solving.next_method(self.queue, self.seconds)):
            self._start(following)

    def _take(self, found: Result, after: CurrentPlan | None) -> None:
        if self._version is not None:
            taken = self._version.with_answer(found, after.on(self.case) if after and self.case else after)
            if found.planned and after:
                self._step("planning again", taken)
            else:
                self._version = taken

    def _abandon_solve(self) -> None:
        self.stop()
        self._solving = None
