from dataclasses import replace

import pytest

from planner.analysis.plan_diff import plan_changes
from planner.analysis.trouble.events import DemandMoves, NoPickUp, NoProduction, TripCancelled, TripLate
from planner.analysis.trouble.shortage import shortages
from planner.analysis.trouble.way_out import WayOut, parts_ending_lower
from planner.model.plan import numbered
from planner.model.result import judge
from planner.runs.queue import SolveQueue
from tests.cases import part, tiny_case, tiny_plan
from tests.floor_cases import plant_case, plant_plan

PLAN = numbered(tiny_plan())
LONG = 120


def way_out(trouble, case=None):
    found = WayOut(SolveQueue(), judge(case or tiny_case(), PLAN), trouble, LONG)
    found.wait()
    return found


def test_a_supplier_that_stops_for_two_days_makes_its_usual_amount_on_the_others():
    case, _ = NoProduction("Alpha", 2, 3).strike(tiny_case(), PLAN)
    assert case.arrays.production.tolist() == [[10, 0, 0, 10], [4, 4, 4, 4]]
    assert case.sources[1] == tiny_case().sources[1]


@pytest.mark.parametrize(("parts", "seats"), [((), [4, 4, 6, 6, 6]), (("Brake disc",), [4] * 5)])
def test_demand_moves_from_a_day_for_some_parts_or_all(parts, seats):
    case, _ = DemandMoves(50, 3, parts).strike(tiny_case(), PLAN)
    assert case.arrays.demand.tolist() == [[10, 10, 15, 15, 15], seats]


def test_a_cancelled_trip_takes_its_booking_and_a_truck_of_its_lane_with_it():
    plan = plant_plan()
    case, trips = TripCancelled(plan[1]).strike(plant_case(booked=plan[:2]), plan)
    assert (case.booked, trips, case.first_trip) == (plan[:1], plan[:1] + plan[2:], 5)
    assert [lane.calendar for lane in case.lanes] == [(), ((1, 0),)]


def test_a_late_trip_is_booked_once_and_arrives_later():
    case, _ = TripLate(PLAN[1], 2).strike(tiny_case(booked=PLAN[:2]), PLAN)
    assert [(one.label, one.days_late) for one in case.booked] == [("1", 0), ("2", 2)]
    assert judge(case, PLAN).replayed.arrivals[0].tolist() == [0, 10, 0, 10, 20]


def test_no_pick_up_adds_to_the_days_that_the_case_has():
    case, _ = NoPickUp("Alpha", 2, 3).strike(tiny_case(no_pickup=(("Alpha", 3), ("Beta", 1))), PLAN)
    assert case.no_pickup == (("Alpha", 2), ("Alpha", 3), ("Beta", 1))


def test_a_plan_that_holds_needs_no_search():
    found = way_out(DemandMoves(10, 1, ("Seat",)))
    assert found.holds and found.job is None and found.answer.trips == PLAN
    assert parts_ending_lower(found.base, found.answer) == ["Seat"]


def test_where_goods_are_lacking_the_way_out_is_short_by_what_the_advice_says():
    found = way_out(NoProduction("Alpha", 1, 2))
    assert not found.answer.problems
    assert [one[:5] for one in shortages(found.answer)] == [("Brake disc", "line_stops", 4, 5, 10)]
    assert found.causes[0].remedy == "Have 10 more ready at Alpha by day 3."


def test_a_cancelled_trip_that_is_needed_is_replaced_by_another_truck_on_its_day():
    case = tiny_case()
    case = replace(case, parts=(part(plant_stock=10.0), case.parts[1]))
    found = way_out(TripCancelled(PLAN[1]), case)
    assert shortages(found.kept)[0].kind == "line_stops"
    assert found.causes[0].remedy.startswith("Send 1 more truck on day 2.")
    assert not found.answer.problems and not shortages(found.answer)
    assert [one.kind for one in plan_changes(found.base, found.answer).trips] == ["cancelled", "new"]
