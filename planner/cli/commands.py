"""One function a command. Each imports its heavy parts itself, so that the others start without them."""

from __future__ import annotations

import contextlib
import os
import pkgutil
import signal
import sys
import threading
import time
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NoReturn

import planner
from planner import runs
from planner.cli.arguments import UsageError
from planner.cli.output import Outcome, outcome_of, progress_teller, sweep_outcome, tell
from planner.cli.writing import check_destination, try_writing
from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.problems import Problem
from planner.model.replay import on_lane
from planner.model.result import Result, judge
from planner.model.text import amount
from planner.report.documents.fonts import font_notes
from planner.runs import supervisor
from planner.runs.cluster import CLUSTER_VARIABLE, connect
from planner.runs.pool.solver_pool import SolverPool
from planner.runs.queue import SolveQueue
from planner.system.paths import APP_FOLDER, write_atomically

POLL_SECONDS = 0.05
QUICK_BOUND_SECONDS = 3
QUICK_BOUND_SECONDS_A_LANE = 0.05


def serve(options: Namespace) -> NoReturn:
    """Hands this process over to the dashboard, so that whoever stops this process stops the server."""
    from planner.solver.local_search.compiled import start_compiling
    from planner.storage.store import DATA_DIR_VARIABLE

    environment = dict(os.environ)
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, [str(APP_FOLDER), environment.get("PYTHONPATH")]))
    if options.data_dir:
        folder = options.data_dir.expanduser().absolute()
        if folder.exists() and not folder.is_dir():
            raise UsageError(f"{folder} is a file. Give --data-dir a folder.")
        environment[DATA_DIR_VARIABLE] = str(folder)
    if cluster := _reachable(options.cluster):
        environment[CLUSTER_VARIABLE] = cluster
    start_compiling()
    port = [] if options.port is None else [str(options.port)]
    command = [sys.executable, "-P", "-m", "planner.ui.server", options.host, *port]
    if sys.platform == "win32":  # which cannot replace a process
        os.environ.update(environment)
        sys.path.insert(0, str(APP_FOLDER))
        pkgutil.resolve_name("planner.ui.server:main")(options.host, *port)  # by name: the dashboard is a layer above
        sys.exit(0)
    os.execve(sys.executable, command, environment)


def solve(options: Namespace) -> Outcome:
    if options.out:
        check_destination(options.out, [*options.files, *options.update])
    began = time.monotonic()
    with SolverPool() if options.cluster is None else connect(options.cluster) as pool:
        pool.warm_up(supervisor.SEARCH)  # loads the solver while the files are read
        from planner.cli.reading import read_inputs

        case, trips, next_trip = read_inputs(options, options.earlier or options.start)
        keep, start = (trips, None) if options.earlier else (None, trips)
        if options.earlier:
            case = replace(case, first_trip=next_trip)
        seconds = max(options.seconds - (time.monotonic() - began), min(options.seconds, 0.5))
        with _stop_on_ctrl_c() as stop, ThreadPoolExecutor(1) as background:
            font_check = background.submit(font_notes, case)
            tell(f"Planning for up to {amount(options.seconds)} s. Ctrl-C gives the best plan so far.")
            result = runs.solve(
                case,
                options.method,
                seconds,
                options.seed,
                keep=keep,
                start=start,
                on_progress=progress_teller(),
                stop=stop,
                pool=pool,
            )
            result = result.amended(notes=result.notes + font_check.result() + _start_notes(case, start))
            return _deliver(_with_reading_notes(result, case), options.out, keep)  # a second Ctrl-C must not lose it


def _start_notes(case: Case, start: Plan | None) -> tuple[Problem, ...]:
    """Returns a note if the plan to improve is not valid, since the answer may then cost more than it."""
    from planner.solver.replan.old_trips import as_loaded

    if start is None or not (problems := judge(case, as_loaded(case, start)).problems):
        return ()
    where = "its lanes with problems were" if case.lanes else "the case was"
    news = f"The plan given with --start is not valid, so {where} planned without it. {problems[0].message}"
    return (Problem(f"{news} To keep most of its trips, use --from."),)


def _deliver(result: Result, out: Path | None, keep: Plan | None) -> Outcome:
    changes = None
    if keep is not None and result.has_plan:
        from planner.analysis.changes.trip_changes import compare_trips

        changes = compare_trips(keep, result.trips, by_number=True)
    if out is None:
        return outcome_of(result, changes=changes)
    if not result.has_plan:
        tell(f"There is no plan, so {out} was not written.")
    elif failure := try_writing(out, lambda: planner.write_plan(result, out)):
        return outcome_of(replace(result, problems=(failure,)), changes=changes)._replace(exit_code=1)
    else:
        tell(f"Wrote {out}.")
    return outcome_of(result, changes=changes)


def check(options: Namespace) -> Outcome:
    from planner.cli.reading import read_inputs
    from planner.model.shipment_windows import too_many_trips
    from planner.solver.diagnosis.explain import quick_causes
    from planner.solver.floor.plans import with_floor_plans

    case, trips, _ = read_inputs(options, options.plan)
    if trips is not None:
        result = judge(case, with_floor_plans(case, trips))
        if not result.problems:
            bound = runs.quick_bound(case, QUICK_BOUND_SECONDS + QUICK_BOUND_SECONDS_A_LANE * len(case.lanes))
            result = result.with_bound(bound or 0.0).amended(status="valid")
    elif beyond_limit := tuple(
        on_lane(one, name) for name, own in case.plain_cases.items() for one in too_many_trips(own)
    ):
        result = Result("invalid_input", case, problems=beyond_limit)
    else:
        causes = quick_causes(case)
        result = Result("infeasible" if causes else "valid", case, problems=causes)
    return outcome_of(_with_reading_notes(result, case))


def sweep(options: Namespace) -> Outcome:
    from planner.analysis.known_plans import KnownPlans
    from planner.analysis.sweep import Sweep, start_sweep
    from planner.cli.reading import read_files

    case = read_files(options)
    values = options.costs if options.percent is None else options.percent
    prices = Sweep.of(case, options.truck, values, in_percent=options.percent is not None)
    queue = SolveQueue(cluster=_reachable(options.cluster))
    with _stop_on_ctrl_c() as stop:
        tell(f"Planning for up to {amount(options.seconds)} s at each price. Ctrl-C gives the best plans so far.")
        job, told = start_sweep(queue, KnownPlans(), prices, options.seconds), ""
        while job.state != "done":
            time.sleep(POLL_SECONDS)
            if stop.is_set():
                job.stop()
            if job.step != told:
                tell(told := job.step)
    return sweep_outcome(job.wait(), values, _reading_notes(case))


def template(options: Namespace) -> Outcome:
    from planner.report.excel.template import stock_workbook, template_workbook

    check_destination(options.out, [])
    if options.out.is_file() and options.out.stat().st_size:
        raise UsageError(
            f"{options.out} already exists, and was not replaced. Choose another name, or delete it first."
        )
    case = planner.read_case(*options.stock_of, answers=options.answers) if options.stock_of else None
    build = partial(stock_workbook, case) if case else template_workbook
    if failure := try_writing(options.out, lambda: write_atomically(options.out, build())):
        return Outcome(1, [failure.message], {})
    next_step = "give it to --update" if case else "plan it with `inbound-planner solve`"
    return Outcome(0, [f"Wrote {options.out}. Fill it in, and {next_step}."], {})


def _reachable(cluster: str | None) -> str | None:
    """The address, once its scheduler has answered."""
    if cluster is None:
        return None
    with connect(cluster):
        return cluster


def _with_reading_notes(result: Result, case: Case) -> Result:
    return result.amended(notes=tuple(dict.fromkeys(_reading_notes(case) + result.notes)))


def _reading_notes(case: Case) -> tuple[Problem, ...]:
    repairs = (replace(change, message=f"This is a repaired copy: {change.message}") for change in case.repairs)
    return (*repairs, *case.notes)


@contextlib.contextmanager
def _stop_on_ctrl_c() -> Iterator[threading.Event]:
    stop = threading.Event()
    earlier = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, earlier)
