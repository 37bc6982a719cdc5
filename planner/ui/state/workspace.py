"""One browser's unsaved work: its inputs, its plans, the lane in view, and its running solve."""

from __future__ import annotations

import datetime as dt
import secrets
import threading
from dataclasses import replace

from planner.analysis.current_plan.bounds import Proof, proofs_of
from planner.analysis.current_plan.plan import CurrentPlan, in_plant
from planner.analysis.known_plans import is_better, replayed_in
from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.result import Result, join_lanes
from planner.runs.queue import Job, SolveQueue
from planner.solver.diagnosis.stale_waivers import without_stale_waivers
from planner.ui.state.history import History
from planner.ui.state.inputs import Inputs
from planner.ui.state.page_states import PageStates
from planner.ui.state.solves import Found, Search, Solves
from planner.ui.state.version import Version


class Workspace:
    """It outlives pages and reloads. A browser's tabs share it from their own threads, hence the lock.

    `Version` makes each change, `History` keeps it and `Solves` runs the solvers. This keeps them in step.
    """

    def __init__(self, queue: SolveQueue) -> None:
        self.lock = threading.RLock()
        self.history = History()
        self.solves = Solves(queue)
        self.pages = PageStates()
        self._lane: str | None = None
        self._token = secrets.token_hex(4)

    # The case and the plan, of the whole plant

    @property
    def _version(self) -> Version | None:
        return self.history.now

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
        return self._version.failed_lanes if self._version else {}

    def key(self, name: str) -> str:
        """A widget's key that lasts as long as the case is open, so that a choice does not carry over to another."""
        return f"{name}_{self._token}"

    # The lane and the plan in view

    @property
    def lane(self) -> str | None:
        """None for the whole plant, and for a case without lanes."""
        case = self.case or (self.plan.case if self.plan else None)
        return self._lane if case and self._lane in case.lane_cases else None

    def choose_lane(self, lane: str | None) -> None:
        self._lane = lane

    def show_own(self, own: bool) -> None:
        with self.lock:
            if self._version and self._version.own and self._version.solved:
                self.history.now = replace(self._version, showing_own=own)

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

    def open(self, inputs: Inputs) -> None:
        """Takes uploaded inputs. The plans stay if they are their case, or a correction under the same name."""
        with self.lock:
            self.begin((self._version or Version(inputs)).with_upload(inputs))

    def open_case(self, case: Case) -> None:
        """Closes what is open, and opens this case."""
        self.begin(Version(Inputs.of_case(case)))

    def open_result(self, result: Result, made_at: dt.datetime | None = None) -> None:
        """Closes what is open, and opens this plan with its case."""
        self.begin(Version.of_result(result, made_at))

    def close(self) -> None:
        self.begin(None)

    def reopen_closed(self) -> None:
        with self.lock:
            if (closed := self.history.take_closed()) is not None:
                self.begin(closed)

    def begin(self, version: Version | None) -> None:
        """Closes what is open, and opens this version."""
        with self.lock:
            self.solves.abandon()
            self.pages.clear()
            self.history.begin(version)
            self.solves.compared, self._lane, self._token = {}, None, secrets.token_hex(4)

    # Changes. The plan is replayed after each, and each can be undone

    def change(self, inputs: Inputs, what: str = "the edit", trips: Plan | None = None) -> None:
        """Takes changed inputs of the whole plant. With `trips`, those are the plan from here on, as after rolling."""
        if inputs.case and (case := without_stale_waivers(inputs.case)) is not inputs.case:
            inputs = inputs.with_case(case)
        with self.lock:
            version = self._version or Version(inputs)
            if trips is not None:
                self.solves.abandon()
            self._step(what, version.with_inputs(inputs) if trips is None else version.rolled(inputs, trips))

    def change_case(self, case: Case, what: str, trips: Plan | None = None) -> None:
        """`change`, for a case that needs no reading."""
        with self.lock:
            if trips is not None and self.plan is not None:  # a later case knows the numbers that are gone
                case = replace(case, first_trip=max(case.first_trip, self.plan.next_number))
            inputs = self.inputs.with_case(case) if self.inputs else Inputs.of_case(case)
            self.change(inputs, what, trips)

    def change_trips(self, trips: Plan, what: str) -> None:
        """A change by hand: these replace the trips in view."""
        with self.lock:
            if self._version is not None:
                self.solves.abandon()
                self._step(what, self._version.with_trips(trips, self.lane))

    def set_bookings(self, booked: Plan) -> None:
        """These replace the bookings in view. The plan stays as current as it was."""
        with self.lock:
            if self._version is not None and self.case is not None:
                self.solves.abandon()
                self._step("the booking", self._version.with_bookings(booked, self.lane))

    def adopt(self, result: Result, what: str, plant: Case | None = None) -> None:
        """Takes a changed case and its plan, as a re-plan. `plant` is that case with the lanes that have no plan."""
        with self.lock:
            if self._version is not None and (case := plant or result.case) is not None:
                self.solves.abandon()
                self._step(what, self._version.adopting(result, case))

    def undo(self) -> None:
        with self.lock:
            if self.history.last_change:
                self.solves.abandon()
                self.solves.compared = {}
                self.history.undo()

    def _step(self, what: str, version: Version) -> None:
        if version.inputs.case != self.case:
            self.solves.compared = {}
        self.solves.offer, self.solves.options = None, {}
        self.history.step(what, version)

    # Solving

    @property
    def job(self) -> Job[Found] | None:
        """Returns the search for a plan, until its result has been collected."""
        return search.job if (search := self.solves.search) else None

    def solve(self, few_changes: bool = True) -> None:
        """Plans the case, with few changes to the plan on show or else at the lowest cost."""
        with self.lock:
            if self._version is not None and (case := self.case) is not None:
                self.history.now = replace(self._version, failure=None)
                self.solves.start(case, self.plan, few_changes)

    def compare(self) -> None:
        """Runs every method, and keeps the cheapest plan."""
        with self.lock:
            if self._version is not None and (case := self.case) is not None:
                self.history.now = replace(self._version, failure=None)
                self.solves.compare(case, self.plan)

    def hold_plan(self) -> None:
        """Keeps the running search from replacing the plan on show. It then offers a better plan when it ends."""
        with self.lock:
            if self.solves.search is not None and self.plan is not None:
                self.solves.search.held = True

    def collect(self) -> None:
        """Takes the search's best plan so far, or its result once it has ended."""
        with self.lock:
            if (search := self.solves.search) is None:
                return
            if search.job.state == "done":
                self.solves.search = None
                self._finish(search, search.job.wait())
            elif not search.held and (plan := search.new_plan()) and self._would_improve(plan):
                self._show(search, plan)

    def accept_offer(self) -> None:
        with self.lock:
            if (found := self.solves.offer) is not None:
                self._step("the new plan", self._with_answer(found.result, self.plan))
                self.solves.options = found.options

    def choose_option(self, name: str) -> None:
        """Shows another of the last re-plan's plans. Its changes are listed against the same earlier plan."""
        with self.lock:
            options, plan = self.solves.options, self.plan
            if name in options and plan is not None and plan.earlier is not None:
                earlier = CurrentPlan.of(plan.earlier).with_proofs(plan.proofs).numbering_from(plan.next_number)
                self._step("the choice of plan", self._with_answer(options[name], earlier))
                self.solves.options = options

    def take_plan(self, better: Result) -> None:
        """Takes another plan for the same data, in place of the plan in view."""
        with self.lock:
            if (plan := self.plan) is not None:
                if self.lane is not None:
                    lanes = plan.result.by_lane | {self.lane: better}
                    better = join_lanes(case_of(plan.result), lanes, method=better.method, seconds=better.seconds)
                self.solves.abandon()
                self._step("the new plan", self._with_answer(in_plant(better, plan.case, self.failed_lanes), plan))

    def _finish(self, search: Search, found: Found) -> None:
        result = found.result
        if search.case == self.case:
            self.solves.compared = found.compared
        # The methods that are compared start from nothing, so they may all miss a plan as good as the solved one.
        outdone = found.compared and self.solved_plan and is_better(self.solved_plan, result)
        if not outdone and (result.planned is None or not search.held):
            self._show(search, result)
            self.solves.options = found.options
        elif not outdone and self._would_improve(result):
            self.solves.offer = found
        else:
            self.add_proofs(proofs_of(result))

    def _would_improve(self, found: Result) -> bool:
        if self.result is None or self.result.problems:
            return True
        if self.case is None or (plan := found.planned) is None:
            return False
        if len(plan.by_lane) > len(self.result.by_lane):  # a lane had no plan
            return True
        return is_better(replayed_in(case_of(self.result), plan), self.result)  # the data may have changed meanwhile

    def _show(self, search: Search, found: Result) -> None:
        """All the plans of one search are one step for Undo."""
        version = self._with_answer(found, search.after)
        if found.planned and search.after and not search.shown:
            self._step("planning again", version)
        else:
            self.history.now = version
        search.shown = True

    def _with_answer(self, found: Result, after: CurrentPlan | None) -> Version:
        assert self._version is not None
        return self._version.with_answer(found, after.on(self.case) if after and self.case else after)

    def add_proofs(self, proofs: tuple[Proof, ...]) -> None:
        """Gives the plan on show whichever of these bounds hold for it."""
        with self.lock:
            if self._version is not None and self.plan is not None:
                self.history.now = self._version.with_plan(self.plan.with_proofs(proofs))
