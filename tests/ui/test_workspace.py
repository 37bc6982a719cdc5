from dataclasses import replace
from types import SimpleNamespace

import pytest

from planner.model.result import Result, judge
from planner.ui.state.inputs import Inputs
from planner.ui.state.sessions import MOST_WORKSPACES, Visitors
from planner.ui.state.workspace import METHODS, Workspace
from tests.cases import tiny_case, tiny_plan, trip, truck


class HeldQueue:
    """Its jobs run until the test ends them."""

    def submit(self, case, method, seconds, seed=0, start=None):
        job = SimpleNamespace(case=case, method=method, start=start, state="running", result=None, stopped=False)
        job.stop = lambda: setattr(job, "stopped", True)
        return job


def finish(workspace, trips=None, status=None):
    job = workspace.job
    trips = tiny_plan() if trips is None else trips
    job.result = Result(status, job.case) if status else judge(job.case, trips, bound=200, method=job.method)
    job.state = "done"
    workspace.collect()


def dearer_vans(case):
    return replace(case, trucks=(case.trucks[0], replace(case.trucks[1], cost=70.0)))


@pytest.fixture
def workspace():
    solved = Workspace(HeldQueue())
    solved.open_case(tiny_case())
    solved.solve()
    finish(solved)
    return solved


def test_a_plan_is_out_of_date_only_while_the_data_differs(workspace):
    workspace.change(Inputs.of_case(dearer_vans(tiny_case())))
    assert workspace.out_of_date
    workspace.change(Inputs.of_case(tiny_case()))
    assert not workspace.out_of_date


def test_a_solve_that_ends_after_an_edit_is_out_of_date(workspace):
    workspace.solve()
    workspace.change(Inputs.of_case(dearer_vans(tiny_case())))
    finish(workspace)
    assert workspace.out_of_date


def test_a_solve_starts_from_the_plan_on_show_and_a_failure_keeps_that_plan(workspace):
    workspace.solve()
    assert workspace.job.start == tiny_plan()
    finish(workspace, status="no_plan_found")
    assert (workspace.result.trips, workspace.failure.status) == (tiny_plan(), "no_plan_found")


def test_another_case_stops_the_solves_of_this_one_and_one_step_brings_it_back(workspace):
    workspace.solve()
    job, sweep = workspace.job, workspace.queue.submit(tiny_case(), "heuristic", 1)
    workspace.extras["sweep"] = sweep
    workspace.open_case(tiny_case(days=3, name="Other"))
    assert job.stopped and sweep.stopped and workspace.result is None
    workspace.reopen_closed()
    assert (workspace.name, workspace.result.trips, workspace.closed.inputs.name) == ("Tiny", tiny_plan(), "Other")


def test_an_unreadable_upload_loses_nothing(workspace):
    workspace.open(Inputs("Broken", None))
    workspace.open(Inputs("Broken too", None))
    workspace.reopen_closed()
    assert workspace.result.trips == tiny_plan()


def test_an_own_plan_stands_beside_the_solved_one_and_is_priced_again_after_an_edit(workspace):
    own = (*tiny_plan(), trip(1, "Van"))
    workspace.open(Inputs("Mine", tiny_case(), loads=own))
    assert workspace.result is workspace.own_plan
    assert workspace.own_plan.cost == pytest.approx(workspace.solved_plan.cost + 60)
    workspace.change(Inputs.of_case(dearer_vans(tiny_case())))
    assert (workspace.own_plan.transport_cost, workspace.out_of_date) == (5 * 70, False)


def test_methods_run_one_after_another_from_scratch_and_the_cheapest_plan_is_kept(workspace):
    workspace.compare()
    for method in METHODS:
        assert (workspace.job.method, workspace.job.start) == (method, None)
        finish(workspace, tiny_plan() if method == "paper" else (*tiny_plan(), trip(1, "Van")))
    assert (workspace.job, tuple(workspace.compared), workspace.result.method) == (None, METHODS, "paper")


def test_stop_ends_a_comparison(workspace):
    workspace.compare()
    workspace.stop()
    finish(workspace)
    assert (workspace.job, list(workspace.compared)) == (None, ["heuristic"])


def test_booking_keeps_the_plan_current_and_its_bound(workspace):
    for booked in tiny_plan()[:1], ():
        workspace.set_bookings(booked)
        assert (workspace.case.booked, workspace.out_of_date, workspace.result.bound) == (booked, False, 200)


def test_releasing_a_booking_that_the_solve_kept_drops_the_bound(workspace):
    workspace.set_bookings(tiny_plan()[:1])
    workspace.solve()
    finish(workspace)
    workspace.set_bookings(())
    assert workspace.result.bound is None


def test_booking_from_an_out_of_date_plan_keeps_the_edits_and_is_checked(workspace):
    booked = (replace(tiny_plan()[0], label="1"),)
    workspace.change(Inputs.of_case(dearer_vans(tiny_case())))
    workspace.set_bookings(booked)
    assert workspace.case == dearer_vans(tiny_case(booked=booked))
    workspace.change(Inputs.of_case(tiny_case(trucks=(truck(),))))
    workspace.set_bookings(booked)
    assert [problem.sheet for problem in workspace.inputs.problems] == ["Booked"]


def test_a_token_finds_only_a_workspace_that_the_server_made_and_empty_ones_go_first():
    visitors = Visitors(HeldQueue())
    busy = visitors.find("chosen by the browser")
    assert busy.token != "chosen by the browser"
    busy.workspace.open_case(tiny_case())
    idle = [visitors.find(None) for _ in range(MOST_WORKSPACES)]
    for visitor in busy, *idle:
        visitors.keep(visitor)
    assert visitors.find(busy.token) is busy
    assert visitors.find(idle[0].token) is not idle[0]
