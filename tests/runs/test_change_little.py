import threading
from dataclasses import replace

import pytest

from planner import runs
from planner.model.plan import numbered
from planner.model.result import judge
from planner.runs.side_by_side import change_little
from planner.solver.search import search
from tests.runs.plants import plant_of, with_part
from tests.runs.solvers import lane_plan
from tests.solver.replan.test_restore import FULL, OLD, discs, fortnight

LONG = 120


def by_label(result):
    return {trip.label: (trip.day, sum(line.quantity for line in trip.load)) for trip in result.trips}


def test_a_plan_within_one_percent_stays_and_the_bound_is_the_cases():
    old, case = discs((1, 30), (2, 30), (7, 30), (10, 30)), fortnight()
    result, cheapest = runs.solve(case, seconds=LONG, keep=old), search(case, "exact", LONG)
    assert result.trips == old and 0 < result.bound <= cheapest.cost + 1e-9 < result.cost


@pytest.mark.parametrize(("extra", "effort"), [(5, "AFTER_SMALL_CHANGE"), (25, "AFTER_LARGE_CHANGE")])
def test_the_search_gets_more_time_if_restoring_has_raised_the_cost(extra, effort, monkeypatch):
    efforts, choose = [], change_little.ChangeLittle._effort
    monkeypatch.setattr(change_little.ChangeLittle, "_effort", lambda self: efforts.append(choose(self)) or efforts[-1])
    runs.solve(fortnight({6: extra}), seconds=LONG, keep=OLD)
    assert efforts[-1] == getattr(change_little, effort)


def test_numbers_stay_and_are_never_given_twice():
    fewer = runs.solve(fortnight(dict.fromkeys((11, 12, 13), -10)), seconds=LONG, keep=FULL)
    assert by_label(fewer) == {"1": (1, 30), "2": (4, 30), "3": (7, 30)} and fewer.case.first_trip == 5
    more = runs.solve(fortnight(first_trip=fewer.case.first_trip), seconds=LONG, keep=fewer.trips)
    assert by_label(more) == by_label(fewer) | {"5": (10, 30)}


def test_an_impossible_case_is_explained_as_without_a_plan_to_keep():
    result = runs.solve(fortnight({2: 100}), seconds=LONG, keep=FULL)
    assert (result.status, result.problems[0].part) == ("infeasible", "Brake disc")


def test_where_restoring_fails_the_answer_is_a_fresh_plan_under_the_old_numbers(monkeypatch):
    monkeypatch.setattr(change_little, "RESTORE", "tests.runs.solvers:raises")
    result = runs.solve(fortnight(), seconds=LONG, keep=FULL[:3])
    assert by_label(result) == {"1": (1, 30), "2": (4, 30), "3": (7, 30), "4": (10, 30)}


def test_stop_leaves_a_plan_that_holds():
    stop = threading.Event()
    stop.set()
    result = runs.solve(fortnight(), seconds=LONG, keep=FULL, stop=stop)
    assert result.trips == FULL and "stopped on request" in result.notes[0].message


def test_in_a_plant_only_the_affected_lane_changes_and_a_new_lane_is_planned():
    first = runs.solve(plant_of("AB", ending="open"), seconds=LONG)
    case = with_part(plant_of("ABC", ending="open"), "Seat B", plant_stock=4.0)
    assert {problem.lane for problem in judge(case, first.trips).problems} == {"B", "C"}
    fresh = runs.solve(case, seconds=LONG)
    for earlier in None, first:
        result = runs.solve(case, seconds=LONG, keep=first.trips, earlier=earlier)
        assert result.cost <= 1.01 * fresh.cost and 0 < result.bound <= fresh.cost + 1e-9
        assert by_label(result.by_lane["A"]) == by_label(first.by_lane["A"])
        assert min(int(trip.label) for trip in result.by_lane["C"].trips) > len(first.trips)


def test_a_plan_without_labels_is_numbered_in_its_own_order():
    bare = tuple(replace(trip, label=None) for trip in FULL)
    assert by_label(runs.solve(fortnight(), seconds=LONG, keep=bare)) == by_label(judge(fortnight(), numbered(bare)))


def test_a_change_by_hand_stays_in_a_lane_whose_figures_have_not_changed():
    first = runs.solve(plant_of("AB", ending="open"), seconds=LONG)
    by_hand = numbered((*lane_plan(first.case.lane_cases["A"]), *first.by_lane["B"].trips), 100)
    case = with_part(first.case, "Seat B", holding_cost=0.21)
    result = runs.solve(case, seconds=LONG, keep=by_hand, earlier=first)
    assert result.by_lane["A"].trips == by_hand[:4] and result.cost > 1.01 * first.cost
    assert "Keeping the earlier trips costs" in result.notes[0].message
