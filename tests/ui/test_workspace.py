from dataclasses import replace

import pytest

from planner.analysis.disruptions.events import TripCancelled
from planner.analysis.plan_diff import plan_changes
from planner.analysis.replan import rest_of_plan, roll_forward
from planner.model.case import Lane
from planner.model.problems import Problem
from planner.model.result import Result, join_lanes, judge
from planner.solver import METHODS
from planner.storage.autosaves import Autosaves
from planner.ui.state.inputs import Inputs
from planner.ui.state.sessions import MOST_WORKSPACES, Visitors
from planner.ui.state.workspace import Workspace
from tests.cases import tiny_case, tiny_plan, trip
from tests.floor_cases import floor_case, floor_plan
from tests.ui.held_solves import HeldQueue

WASTEFUL = (*tiny_plan(), trip(1, "Van"))


def finish(workspace, trips=None, status=None, bound=200):
    asked = workspace.job.asked
    trips = tiny_plan() if trips is None else trips
    found = Result(status, asked.case) if status else judge(asked.case, trips, bound=bound, method=asked.method)
    workspace.job.answer(found)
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


def test_a_solve_keeps_to_the_plan_on_show_unless_told_and_a_failure_keeps_that_plan(workspace):
    workspace.solve(few_changes=False)
    assert (workspace.job.asked.start, workspace.job.asked.keep) == (tiny_plan(), None)
    workspace.solve()
    assert (workspace.job.asked.keep, workspace.job.asked.earlier) == (tiny_plan(), workspace.result)
    finish(workspace, status="no_plan_found")
    assert (workspace.result.trips, workspace.failure.status) == (tiny_plan(), "no_plan_found")


def test_another_case_stops_the_solves_of_this_one_and_one_step_brings_it_back(workspace):
    workspace.solve()
    job, sweep = workspace.job, workspace.solves.queue.submit(tiny_case(), "heuristic", 1)
    workspace.pages.put(sweep)
    workspace.open_case(tiny_case(days=3, name="Other"))
    assert job.stopped and sweep.stopped and workspace.result is None
    workspace.reopen_closed()
    assert (workspace.name, workspace.result.trips, workspace.history.closed.inputs.name) == (
        "Tiny",
        tiny_plan(),
        "Other",
    )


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
    assert (workspace.own_plan.transport_cost, workspace.out_of_date) == (5 * 70, True)


def test_methods_run_one_after_another_from_scratch_and_the_cheapest_plan_is_kept(workspace):
    workspace.compare()
    for method in METHODS:
        assert (workspace.job.asked.method, workspace.job.asked.start) == (method, None)
        finish(workspace, tiny_plan() if method == "paper" else (*tiny_plan(), trip(1, "Van")))
    assert (workspace.job, tuple(workspace.solves.compared), workspace.result.method) == (None, METHODS, "paper")


def test_stop_ends_a_comparison(workspace):
    workspace.compare()
    workspace.job.stop()
    finish(workspace)
    assert (workspace.job, list(workspace.solves.compared)) == (None, ["heuristic"])


def test_booking_keeps_the_plan_current_and_its_bound(workspace):
    for booked in tiny_plan()[:1], ():
        workspace.set_bookings(booked)
        assert (workspace.case.booked, workspace.out_of_date, workspace.result.bound) == (booked, False, 200)


def test_releasing_a_booking_that_the_solve_kept_brings_back_the_bound_without_it(workspace):
    workspace.set_bookings(tiny_plan()[:1])
    workspace.solve()
    finish(workspace, bound=230)
    assert workspace.result.bound == 230
    workspace.set_bookings(())
    assert workspace.result.bound == 200


def test_planning_again_and_undo_keep_the_best_bound_of_an_unchanged_case(workspace):
    for bound, best in (150, 200), (220, 220):
        workspace.solve()
        finish(workspace, bound=bound)
        assert workspace.result.bound == best
    workspace.undo()
    assert workspace.result.bound == 220


def test_a_booking_that_is_no_longer_late_drops_the_bound():
    workspace = Workspace(HeldQueue())
    late = replace(tiny_plan()[3], days_late=2)
    case = tiny_case(booked=(late,))
    workspace.open_result(judge(case, tiny_plan(), bound=judge(case, tiny_plan()).cost, method="exact"))
    assert workspace.result.status == "optimal"
    workspace.change_case(tiny_case(booked=tiny_plan()[3:]), "the edit")
    assert (workspace.result.status, workspace.result.bound) == ("valid", None)


def searching(first=WASTEFUL):
    workspace = Workspace(HeldQueue())
    workspace.open_case(tiny_case())
    workspace.solve()
    workspace.job.report(first)
    workspace.collect()
    return workspace


def test_each_better_valid_plan_is_shown_while_the_search_goes_on():
    assert searching(tiny_plan()[1:]).result is None
    workspace = searching()
    assert (len(workspace.result.trips), workspace.result.bound) == (5, 100)
    for trips in tiny_plan(), WASTEFUL:
        workspace.job.report(trips)
        workspace.collect()
        assert workspace.result.trips == tiny_plan()
    finish(workspace)
    assert (labels(workspace), workspace.job, workspace.history.last_change) == (["1", "2", "3", "4"], None, None)


def test_all_the_plans_of_one_search_are_one_step_for_undo():
    workspace = searching((*WASTEFUL, trip(2, "Van")))
    workspace.solve(few_changes=False)
    workspace.job.report(WASTEFUL)
    workspace.collect()
    finish(workspace)
    workspace.undo()
    assert (len(workspace.result.trips), workspace.history.last_change) == (6, None)


def test_a_plan_in_use_stays_and_the_better_one_is_offered_under_its_numbers():
    workspace = searching()
    workspace.hold_plan()
    in_use = workspace.result
    workspace.job.report(tiny_plan())
    workspace.collect()
    finish(workspace)
    assert workspace.result is in_use and workspace.solves.offer is not None
    workspace.accept_offer()
    assert (labels(workspace), workspace.plan.earlier, workspace.solves.offer) == (["1", "3", "4", "5"], in_use, None)


def test_a_plan_in_use_takes_only_the_bound_of_a_search_that_found_nothing_better():
    workspace = searching(tiny_plan())
    workspace.hold_plan()
    finish(workspace)
    assert (workspace.solves.offer, workspace.result.bound, workspace.history.last_change) == (None, 200, None)


def test_booking_ends_the_search():
    workspace = searching()
    job = workspace.job
    workspace.set_bookings(workspace.result.trips[:1])
    assert job.stopped and workspace.job is None and len(workspace.result.trips) == 5


def test_the_planner_chooses_between_the_fewest_changes_and_the_lowest_cost(workspace):
    before = workspace.result
    workspace.change_case(dearer := replace(tiny_case(), trucks=tiny_case().trucks[:1]), "the edit")
    by_lorry = tuple(replace(one, truck="Lorry") for one in tiny_plan())
    workspace.solve()
    workspace.job.asked.on_alternatives(judge(dearer, (*by_lorry, trip(4, "Lorry"))), judge(dearer, by_lorry))
    finish(workspace, by_lorry)
    assert list(workspace.solves.options) == ["Fewest changes", "Lowest cost"]
    workspace.choose_option("Fewest changes")
    assert (len(workspace.result.trips), workspace.plan.earlier.trips) == (5, before.trips)
    assert workspace.result.bound == 200 and workspace.solves.options


def test_booking_from_an_out_of_date_plan_keeps_the_edits(workspace):
    booked = (replace(tiny_plan()[0], label="1"),)
    workspace.change(Inputs.of_case(dearer_vans(tiny_case())))
    workspace.set_bookings(booked)
    assert workspace.case == dearer_vans(tiny_case(booked=booked))


def test_a_token_finds_only_a_workspace_that_the_server_made_and_empty_ones_go_first(tmp_path):
    visitors = Visitors(HeldQueue(), Autosaves(tmp_path), is_shared=True)
    busy = visitors.find("chosen by the browser")
    assert busy.token != "chosen by the browser"
    busy.workspace.open_case(tiny_case())
    idle = [visitors.find(None) for _ in range(MOST_WORKSPACES)]
    for visitor in busy, *idle:
        visitors.keep(visitor)
    assert visitors.find(busy.token) is busy
    assert visitors.find(idle[0].token) is not idle[0]


def hungrier(case, by=5.0):
    return replace(case, parts=(replace(case.parts[0], daily_demand=10.0 + by), case.parts[1]))


def labels(workspace):
    return [one.label for one in workspace.result.trips]


def test_a_change_replays_the_plan_and_undo_brings_its_bound_back(workspace):
    workspace.change_case(hungrier(tiny_case()), "the update")
    assert (workspace.result.case, workspace.result.bound) == (hungrier(tiny_case()), None)
    assert [(problem.part, problem.day) for problem in workspace.result.problems] == [("Brake disc", 3)]
    assert workspace.history.last_change == "the update"
    workspace.undo()
    assert (workspace.case, workspace.result.bound, workspace.history.last_change) == (tiny_case(), 200, None)


def test_a_plan_mended_by_hand_has_its_bound_again_and_a_cancelled_number_stays_gone(workspace):
    solved = workspace.result
    workspace.change_trips(solved.trips[:3], "cancelling trip 4")
    assert (workspace.result.status, workspace.result.case.first_trip) == ("invalid_plan", 5)
    workspace.change_trips((*solved.trips[:3], tiny_plan()[3]), "the new trip")
    assert (labels(workspace), workspace.result.bound) == (["1", "2", "3", "5"], 200)
    assert workspace.plan.earlier is solved and not workspace.out_of_date


def test_planning_again_keeps_the_numbers_of_the_trips_that_stay(workspace):
    before = workspace.result
    workspace.solve(few_changes=False)
    finish(workspace, (trip(1, "Van"), replace(tiny_plan()[0], truck="Lorry"), *tiny_plan()[1:]))
    assert (labels(workspace), workspace.plan.earlier) == (["5", "1", "2", "3", "4"], before)
    workspace.undo()
    assert (labels(workspace), workspace.result.trips, workspace.plan.earlier) == (
        ["1", "2", "3", "4"],
        before.trips,
        None,
    )


def test_a_number_is_not_given_again_after_undo_or_going_back_to_the_earlier_version(workspace):
    def add_a_trip():
        workspace.change_trips((*workspace.result.trips, trip(4, "Van")), "the new trip")
        return labels(workspace)[-1]

    assert add_a_trip() == "5"
    workspace.undo()
    assert (workspace.result.case.first_trip, workspace.result.bound, add_a_trip()) == (6, 200, "6")
    workspace.open(Inputs.of_case(dearer_vans(tiny_case())))
    assert add_a_trip() == "7"
    workspace.reopen_closed()
    assert add_a_trip() == "8"


def test_the_stand_in_for_a_cancelled_trip_keeps_its_own_number_when_adopted(workspace):
    planned = workspace.result.trips
    case, left = TripCancelled(planned[1]).strike(tiny_case(), planned)
    workspace.adopt(judge(replace(case, calendar=()), (*left, replace(planned[1], label="5"))), "the trouble")
    assert sorted(labels(workspace)) == ["1", "3", "4", "5"]
    assert [one.kind for one in plan_changes(workspace.plan.earlier, workspace.result).trips] == ["cancelled", "new"]


def test_undoing_an_edit_keeps_the_first_plan_that_was_made_since():
    workspace = Workspace(HeldQueue())
    workspace.open_case(tiny_case())
    workspace.change_case(dearer_vans(tiny_case()), "the edit")
    workspace.solve()
    finish(workspace)
    workspace.undo()
    assert (workspace.result.case, workspace.result.trips) == (tiny_case(), tiny_plan())


def test_a_solves_notes_are_shown_until_its_trips_are_changed_by_hand():
    note = Problem("The solve was stopped on request.")
    single = Workspace(HeldQueue())
    single.open_result(judge(tiny_case(), tiny_plan(), method="heuristic"))
    for workspace in single, solved_plant():
        workspace.solve()
        workspace.job.answer(workspace.result.amended(notes=(note,)))
        workspace.collect()
        assert workspace.result.notes == (note,)
        workspace.change_trips(workspace.result.trips[1:], "cancelling trip 1")
        assert workspace.result.notes == ()


def test_rolling_forward_keeps_the_plan_and_its_numbers(workspace):
    solved = workspace.result
    workspace.change_case(roll_forward(solved, 3), "rolling forward", rest_of_plan(solved, 3))
    assert (labels(workspace), workspace.result.problems, workspace.plan.next_number) == (["3", "4"], (), 5)


def test_a_lane_rolled_forward_alone_knows_the_numbers_of_the_other_lanes():
    workspace = solved_plant()
    north = workspace.result.by_lane["North"]
    workspace.change_case(roll_forward(north, 3), "rolling forward", rest_of_plan(north, 3))
    assert (labels(workspace), workspace.case.first_trip) == (["5", "7"], 9)


def plant(**changes):
    case = tiny_case(**changes)
    sources = tuple(replace(one, lane=lane) for one, lane in zip(case.sources, ["North", "South"], strict=True))
    return replace(case, sources=sources, lanes=(Lane("North"), Lane("South")))


def finish_lanes(workspace, impossible=()):
    job, lanes = workspace.job.asked, {}
    for (name, own), line in zip(job.case.lane_cases.items(), tiny_plan()[0].load, strict=True):
        trips = tuple(trip(day, "Van", line) for day in range(1, 5))
        lanes[name] = Result("infeasible", own) if name in impossible else judge(own, trips, bound=100)
    workspace.job.answer(join_lanes(job.case, lanes, method=job.method))
    workspace.collect()


def solved_plant(impossible=()):
    workspace = Workspace(HeldQueue())
    workspace.open_case(plant())
    workspace.solve()
    finish_lanes(workspace, impossible)
    return workspace


def test_an_edit_costs_only_its_own_lane_its_bound():
    workspace = solved_plant()
    workspace.change_case(hungrier(plant(), 0.5), "the edit")
    assert {name: lane.bound for name, lane in workspace.result.by_lane.items()} == {"North": None, "South": 100}


def test_changes_by_hand_and_bookings_touch_only_the_lane_in_view():
    workspace = solved_plant()
    workspace.set_bookings(workspace.result.trips[:2])
    workspace.choose_lane("South")
    workspace.set_bookings(())
    workspace.change_trips(workspace.in_view(workspace.result).trips[1:], "cancelling trip 2")
    assert labels(workspace) == ["1", "3", "4", "5", "6", "7", "8"]
    assert [one.label for one in workspace.case.booked] == ["1"]


def test_the_other_lanes_are_shown_beside_an_impossible_one():
    workspace = solved_plant(impossible={"North"})
    assert (list(workspace.result.by_lane), list(workspace.failed_lanes)) == (["South"], ["North"])
    assert (workspace.to_save.case, workspace.to_save.planned.trips) == (plant(), workspace.result.trips)
    workspace.change_case(hungrier(plant()), "the edit")
    assert (workspace.result.bound, workspace.failed_lanes, workspace.failure) == (100, {}, None)
    workspace.choose_lane("North")
    assert workspace.in_view(workspace.result) is None


def test_a_lane_that_becomes_impossible_keeps_its_trips_on_show():
    workspace = solved_plant()
    workspace.change_case(hungrier(plant()), "the edit")
    workspace.solve()
    finish_lanes(workspace, impossible={"North"})
    assert labels(workspace) == [str(number) for number in range(1, 9)]
    assert {problem.lane for problem in workspace.result.problems} == set(workspace.failed_lanes) == {"North"}


def test_own_loads_get_floor_plans_or_are_told_what_does_not_fit():
    workspace = Workspace(HeldQueue())
    too_many = trip(2, "Rigid", ("Alpha", "Euro", 39), label="X")
    loads = (*(replace(one, stacks=()) for one in floor_plan()), too_many)
    single = floor_case(parts=(replace(floor_case().parts[0], weight_kg=10.0), floor_case().parts[1]))
    workspace.open(Inputs("Mine", single, loads=loads))
    assert all(one.stacks for one in workspace.result.trips)
    workspace.change_case(replace(single, parts=(replace(single.parts[0], max_stack=1), single.parts[1])), "the edit")
    assert "X" in {problem.trip for problem in workspace.result.problems}
    assert not workspace.result.trips[-1].stacks


def test_adopting_a_plan_of_the_other_lanes_keeps_an_impossible_lanes_data_and_cause():
    workspace = solved_plant(impossible={"North"})
    before = workspace.result
    workspace.adopt(before, "the trial", plant())
    assert (workspace.case, list(workspace.failed_lanes), workspace.plan.earlier) == (plant(), ["North"], before)


def test_a_file_of_other_goods_under_the_same_name_inherits_no_plan(workspace):
    workspace.open(Inputs.of_case(hungrier(tiny_case())))
    assert workspace.result.trips == tiny_plan()
    workspace.open(Inputs.of_case(floor_case(name="Tiny")))
    assert workspace.result is None


def test_a_better_plan_for_one_lane_leaves_the_other_as_it_is():
    workspace = solved_plant()
    north = workspace.result.by_lane["North"]
    workspace.choose_lane("South")
    south = workspace.in_view(workspace.result)
    workspace.take_plan(judge(south.case, tuple(replace(one, truck="Lorry") for one in south.trips)))
    assert workspace.result.by_lane["North"].trips == north.trips and workspace.result.transport_cost == 640
    assert (labels(workspace), workspace.result.bound) == ([str(number) for number in range(1, 9)], 200)
