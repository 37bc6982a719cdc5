import threading
from dataclasses import replace

import pytest

from planner import runs
from planner.model.case import NO_LANE, Lane, Rate
from planner.model.result import LaneCount, join_lanes, judge
from planner.runs.queue import SolveQueue
from planner.solver.baselines.alone_rules import alone_case, one_supplier_a_trip
from planner.solver.search import search
from tests.cases import part
from tests.processes import solvers_of
from tests.runs.plants import plant_of, with_part
from tests.runs.solvers import BOUND

LONG = 120


@pytest.fixture(autouse=True)
def no_solver_is_left():
    yield
    assert not solvers_of()


@pytest.fixture(scope="module")
def plant():
    lanes = Lane("A"), Lane("B", 0, (Rate("Lorry", cost=150.0),)), Lane("C", calendar=((2, 0),))
    case = plant_of(lanes=lanes)
    return replace(case, parts=(*case.parts, part("Bolt", plant_stock=90.0, plant_holding_cost=0.1)))


@pytest.fixture(scope="module")
def solved(plant):
    return runs.solve(plant, seconds=LONG)


def test_a_plant_costs_what_its_lanes_cost_each_alone(plant, solved):
    alone = {name: search(own, "exact", LONG).cost for name, own in plant.lane_cases.items()}
    assert {name: lane.cost for name, lane in solved.by_lane.items()} == pytest.approx(alone, rel=1e-3)
    assert solved.cost == pytest.approx(sum(alone.values()), rel=1e-3) and alone[NO_LANE] > 0
    assert 0.9 * solved.cost < solved.bound <= sum(alone.values()) + 1e-6
    assert [trip.label for trip in solved.trips] == [str(number + 1) for number in range(len(solved.trips))]
    assert solved.case is plant and not judge(plant, solved.trips).problems
    assert 0 < runs.quick_bound(plant, LONG) <= solved.cost


@pytest.mark.parametrize("method", ["exact", "paper"])
def test_the_other_methods_take_a_plant(plant, solved, method):
    result = runs.solve(plant, method, LONG)
    assert result.method == method and not result.problems
    assert result.bound <= solved.cost + 1e-6 and solved.bound <= result.cost + 1e-6


def test_shipping_alone_takes_a_plant(plant, solved):
    start = one_supplier_a_trip(solved.trips)
    result = runs.solve(alone_case(plant), "alone", LONG, start=start)
    assert {trip.stops for trip in result.trips} == {1} and result.cost <= judge(plant, start).cost


def test_many_lanes_share_two_processes_and_progress_counts_them(use_solver, news):
    use_solver("plans_a_lane")
    job = SolveQueue().submit(plant_of([f"L{number}" for number in range(60)]), "heuristic", LONG)
    result = job.wait()
    assert (len(result.trips), result.bound, job.progress.lanes) == (240, 60 * BOUND, LaneCount(60, 60, 60))
    assert len({lane.notes[0].message for lane in result.by_lane.values()}) == 2
    assert news[job][0].cost is None and news[job][-1].cost == pytest.approx(result.cost)
    assert sorted(job.progress.trips, key=lambda trip: trip.day) == list(result.trips)


def test_an_impossible_lane_is_named_and_repaired_while_the_others_keep_their_plans(plant, solved):
    short = with_part(plant, "Seat C", daily_demand=6.0)
    result = runs.solve(short, seconds=LONG, earlier=solved)
    assert (result.status, result.has_plan) == ("infeasible", False)
    assert {(problem.lane, problem.message[:7]) for problem in result.problems} == {("C", "Lane C:")}
    assert result.planned.cost == pytest.approx(solved.cost - solved.by_lane["C"].cost)

    repaired = runs.repair(short, LONG, lanes=["C"])
    assert repaired.repairs and {repair.lane for repair in repaired.repairs} == {"C"}
    assert repaired.lane_cases["A"].parts == plant.lane_cases["A"].parts
    assert runs.solve(repaired, seconds=LONG, earlier=result).has_plan


def test_only_the_lanes_that_changed_are_planned_again(plant, solved, use_solver):
    use_solver("plans_a_lane")
    result = runs.solve(with_part(plant, "Seat A", plant_stock=9.0), seconds=LONG, earlier=solved)
    assert [note.lane for note in result.notes] == ["A"]
    for name in "BC":
        now, before = result.by_lane[name], solved.by_lane[name]
        assert (now.trips, now.bound) == (before.trips, before.bound)
        assert [trip.label for trip in now.trips] == [trip.label for trip in before.trips]
    assert len({trip.label for trip in result.trips}) == len(result.trips)


def test_a_lane_that_was_only_replayed_on_new_figures_counts_as_changed(plant, solved, use_solver):
    case = with_part(plant, "Seat A", holding_cost=0.3)
    replayed = judge(case.lane_cases["A"], solved.by_lane["A"].trips)
    earlier = join_lanes(case, solved.by_lane | {"A": replayed}, method="heuristic")
    assert earlier.cost == judge(case, earlier.trips).cost
    use_solver("plans_a_lane")
    assert [note.lane for note in runs.solve(case, seconds=LONG, earlier=earlier).notes] == ["A"]


def test_with_no_change_every_lane_is_searched_on_and_none_gets_worse(use_solver):
    case = plant_of()
    earlier = runs.solve(case, seconds=LONG)
    use_solver("plans_a_lane")
    result = runs.solve(case, seconds=LONG, earlier=earlier)
    assert [note.lane for note in result.notes] == ["A", "B", "C"]
    assert (result.cost, result.bound) == (earlier.cost, pytest.approx(earlier.bound))


@pytest.mark.parametrize("names", ["AB", "ABC"])
def test_stop_gives_the_lanes_that_have_plans(use_solver, names):
    use_solver("plans_a_lane_and_waits")
    stop = threading.Event()
    result = runs.solve(
        plant_of(names), seconds=LONG, stop=stop, on_progress=lambda news: news.lanes.planned == 2 and stop.set()
    )
    assert len(result.planned.trips) == 8 and result.has_plan == (names == "AB")
    (said,) = result.notes + result.problems
    assert "stopped on request" in said.message


def test_a_lane_that_breaks_its_solver_does_not_take_the_others_along(use_solver):
    use_solver("crashes_on_lane_b")
    result = runs.solve(plant_of("ABCD"), seconds=LONG)
    (problem,) = result.problems
    assert (result.status, problem.lane) == ("no_plan_found", "B") and "solver failed" in problem.message
    assert list(result.planned.by_lane) == ["A", "C", "D"]
