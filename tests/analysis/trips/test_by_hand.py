from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.analysis.trips.by_hand import cancel_trip, move_goods, move_trip, reorder_stops
from planner.model.plan import LoadLine, Trip
from planner.model.result import judge
from tests.floor_cases import floor_case, floor_plan
from tests.freight_cases import freight_case, freight_plan

CASE, PLAN = floor_case(), floor_plan()


def trip_faults(trips):
    return [problem.message for problem in judge(CASE, trips).problems if problem.trip]


@settings(max_examples=15, deadline=None)
@given(st.integers(1, 40), st.integers(1, 4))
def test_packs_moved_to_a_new_trip_are_all_there_and_placed(packs, day):
    moved = move_goods(CASE, PLAN, 1, LoadLine("Alpha", "Euro", packs), Trip(day, "Trailer", (), "9"))
    assert [trip.label for trip in moved] == ["1", "2", "9"]
    assert judge(CASE, moved).replayed.shipped.sum(axis=1).tolist() == [80, 36]
    assert moved[0] is PLAN[0] and not trip_faults(moved)


def test_a_load_that_no_longer_fits_is_reported_by_the_replay():
    moved = move_goods(CASE, PLAN, 1, LoadLine("Alpha", "Euro", 20), 0)
    (fault,) = trip_faults(moved)
    assert fault.startswith("Trip 1 on day 1 cannot be loaded")


def test_a_trip_that_is_emptied_goes():
    once = move_goods(CASE, PLAN, 1, LoadLine("Alpha", "Euro", 40), 0)
    assert once[1].route == ("Beta",)
    assert [trip.label for trip in move_goods(CASE, once, 1, LoadLine("Beta", "Cage", 18), 0)] == ["1"]


def test_taking_packs_off_keeps_a_floor_plan_that_the_placer_would_not_find_again(monkeypatch):
    monkeypatch.setattr("planner.solver.floor.plans.place", lambda *_: None)
    lighter = move_goods(CASE, PLAN, 0, LoadLine("Beta", "Cage", 4), 1)[0]
    assert lighter.stacks and not trip_faults((lighter,))


def test_a_moved_trip_keeps_its_number_and_floor_plan_and_a_cancelled_one_leaves_the_others():
    moved = move_trip(CASE, PLAN, 0, 2, "Trailer")[0]
    assert (moved.day, moved.label, moved.stacks) == (2, "1", PLAN[0].stacks)
    assert "carries 17,400 kg" in trip_faults(move_trip(CASE, PLAN, 0, 1, "Rigid"))[0]
    assert [trip.label for trip in cancel_trip(CASE, PLAN, 0)] == ["2"]


def test_booked_trips_and_goods_that_are_not_there_are_refused():
    booked = replace(CASE, booked=PLAN[:1])
    with pytest.raises(ValueError, match="Trip 1 is booked. Release it first"):
        move_goods(booked, PLAN, 1, LoadLine("Beta", "Cage", 1), 0)
    with pytest.raises(ValueError, match="Trip 1 is booked"):
        cancel_trip(booked, PLAN, 0)
    with pytest.raises(ValueError, match="Trip 2 carries 18 of Cage from Beta"):
        move_goods(CASE, PLAN, 1, LoadLine("Beta", "Cage", 19), 0)


def test_a_trip_that_gains_a_stop_takes_the_shortest_route_and_one_chosen_by_hand_stays():
    case, plan = freight_case(), freight_plan()
    merged = move_goods(case, plan, 3, LoadLine("Alpha", "Disc", 10), 2)
    assert (merged[2].route, judge(case, merged).replayed.trip_cost[2]) == (("Alpha", "Beta"), 340)
    reordered = reorder_stops(case, plan, 0, ("Beta", "Alpha"))
    lighter = move_goods(case, reordered, 0, LoadLine("Beta", "Pad", 5), 2)
    assert (lighter[0].route, judge(case, lighter).replayed.trip_cost[0]) == (("Beta", "Alpha"), 350)


def test_a_new_order_of_stops_gets_a_floor_plan_to_suit():
    route = PLAN[0].route[::-1]
    reordered = reorder_stops(CASE, PLAN, 0, route)
    assert len(route) > 1 and reordered[0].route == route and not trip_faults(reordered)


def test_packs_go_to_groupage_but_a_milk_run_does_not():
    case, plan = freight_case(), freight_plan()
    moved = move_goods(case, plan, 0, LoadLine("Beta", "Pad", 20), Trip(1, "Groupage", (), "5"))
    result = judge(case, moved)
    assert (result.problems, result.replayed.trip_cost[[0, 4]].tolist()) == ((), [310, 100])
    with pytest.raises(ValueError, match="consignment has one supplier"):
        move_trip(case, plan, 0, 1, "Groupage")
