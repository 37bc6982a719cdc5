"""One plan for each price of a truck, solved side by side on the cores."""

from __future__ import annotations

import difflib
import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, wait
from typing import Any

from planner.analysis.changes.fleet_changes import with_price
from planner.analysis.price_curve import PriceCurve, SweepRun, price_curve
from planner.model.case import Case
from planner.model.problems import InputError, Problem
from planner.model.result import Result
from planner.runs.queue import Job, SolveQueue

POLL_SECONDS = 0.05


def sweep(
    case: Case,
    truck: str,
    costs: Sequence[float],
    seconds: float,
    *,
    stop: threading.Event | None = None,
    on_run: Callable[[int, int], None] | None = None,
    queue: SolveQueue | None = None,
) -> list[SweepRun]:
    """A run for each of `costs`, in their order. `on_run` is told how many prices are done, and of how many."""
    running = Sweep(queue or SolveQueue(), case, truck, costs, seconds)
    told = 0
    try:
        while told < running.total:
            running.wait(POLL_SECONDS)
            if stop and stop.is_set():
                running.stop()
            done = running.done
            if on_run and done > told:
                on_run(done, running.total)
            told = done
    finally:
        running.stop()
    by_price = {run.truck_cost: run for run in running.curve().runs}
    return [by_price[cost] for cost in costs]


class Sweep:
    """A sweep as it runs. It has no more solves in the queue than can run at once, so others get their turns.

    In a plant, each price holds on every lane that has the truck.
    """

    def __init__(
        self,
        queue: SolveQueue,
        case: Case,
        truck: str,
        costs: Sequence[float],
        seconds: float,
        base: Result | None = None,
    ) -> None:
        """Every solve starts from `base`, a plan for the case. Raises InputError for an unknown truck or price."""
        self.truck = _checked_truck(case, truck, costs)
        self.total = len(set(costs))
        self._queue, self._case, self._seconds = queue, case, seconds
        self._base = base if base is not None and base.has_plan and not base.problems else None
        self._jobs: list[Job] = []
        self._stopped = threading.Event()
        self._curve: PriceCurve | None = None
        executor = _BackgroundExecutor(queue.slots)
        self._solves = {price: executor.submit(self._solve, price) for price in sorted(set(map(float, costs)))}

    @property
    def done(self) -> int:
        return sum(solve.done() for solve in self._solves.values())

    @property
    def place(self) -> int:
        """Its place in the queue while none of its solves runs, and otherwise 0."""
        return min((job.place for job in self._jobs if job.state != "done"), default=0)

    @property
    def stopped(self) -> bool:
        return self._stopped.is_set()

    def stop(self) -> None:
        """Prices that have no plan of their own by now take the best one found at another price."""
        self._stopped.set()
        for job in self._jobs:
            job.stop()

    def wait(self, seconds: float) -> None:
        wait(self._solves.values(), seconds)

    def curve(self) -> PriceCurve:
        """Waits for the end."""
        if self._curve is None:
            runs = [SweepRun(price, solve.result()) for price, solve in self._solves.items()]
            self._curve = price_curve(self.truck, runs, self._base)
        return self._curve

    def _solve(self, price: float) -> Result:
        case, start = with_price(self._case, self.truck, price), self._base.trips if self._base else None
        if self.stopped:
            return Result("no_plan_found", case, "heuristic", 0.0, problems=(_NOT_REACHED,))
        job = self._queue.submit(case, "heuristic", self._seconds, start=start, cores=1)
        self._jobs.append(job)
        if self.stopped:  # between the check above and the list
            job.stop()
        result = job.wait()
        if result.status == "infeasible":  # and so it is at every price
            self.stop()
        return result


_NOT_REACHED = Problem("The sweep was stopped before it came to this price. Sweep again, and let it run for longer.")


class _BackgroundExecutor(Executor):
    """Unlike a ThreadPoolExecutor, it does not keep a server that was told to end waiting for the rest of a sweep."""

    def __init__(self, workers: int) -> None:
        self._turn = threading.Semaphore(workers)

    def submit(self, work: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()

        def run() -> None:
            with self._turn:
                try:
                    future.set_result(work(*args, **options))
                except Exception as error:
                    future.set_exception(error)

        threading.Thread(target=run, daemon=True).start()
        return future


def _checked_truck(case: Case, truck: str, costs: Sequence[float]) -> str:
    """The truck's name as the case spells it."""
    names = {name.strip().casefold(): name for name in case.truck_index}
    name = truck if truck in case.truck_index else names.get(truck.strip().casefold())
    problems = [
        Problem(f"A trip cannot cost {cost:g}. Give prices that are numbers, 0 or more.", truck=truck)
        for cost in costs
        if not 0 <= cost < math.inf
    ]
    if not costs:
        problems.append(Problem("The sweep has no prices. Give one or more, such as 100,120,140.", truck=truck))
    if name is None:
        nearest = difflib.get_close_matches(truck.casefold(), names, n=1)
        hint = f" Did you mean {names[nearest[0]]}?" if nearest else ""
        message = f"There is no truck {truck} on the Trucks sheet.{hint} Choose one of: {', '.join(case.truck_index)}."
        problems.append(Problem(message, sheet="Trucks", truck=truck))
    if problems or name is None:
        raise InputError(problems)
    return name
