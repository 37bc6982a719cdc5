from dataclasses import replace

import pytest

from planner.analysis.disruptions.events import DemandMoves, NoPickUp, NoProduction, TripCancelled, TripLate
from planner.analysis.disruptions.recovery import disrupted, parts_ending_lower, start_recovery
from planner.analysis.disruptions.shortage import shortages
from planner.model.case import Source
from planner.model.plan import numbered
from planner.model.result import judge
from planner.report.tables.verdict import disruption_verdict
from planner.runs.queue import SolveQueue
from planner.solver.baselines.alone_rules import one_supplier_a_trip
from tests.cases import part, tiny_case, tiny_plan, truck
from tests.floor_cases import plant_case, plant_plan

PLAN = numbered(tiny_plan())
LONG = 120


def recovery(disruption, case=None, plan=PLAN):
    base = judge(case or tiny_case(), plan)
    kept = disrupted(base, disruption)
    return base, kept, start_recovery(SolveQueue(), base, disruption, kept, LONG).wait()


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


def test_a_supplier_on_call_that_produces_nothing_has_nothing_to_collect():
    case = tiny_case(sources=(Source("Alpha", "Brake disc", None, 0.0, on_call=True), tiny_case().sources[1]))
    assert NoProduction("Alpha", 2, 2).strike(case, PLAN)[0].no_pickup == (("Alpha", 2),)


def test_a_plan_that_stays_valid_may_close_with_less_stock():
    base = judge(tiny_case(), PLAN)
    kept = disrupted(base, DemandMoves(10, 1, ("Seat",)))
    assert (disruption_verdict(kept, None).kind, parts_ending_lower(base, kept)) == ("holds", ["Seat"])


def test_the_verdict_names_the_broken_rule():
    case = tiny_case(sources=(replace(tiny_case().sources[0], capacity=10.0), tiny_case().sources[1]), ending="open")
    verdict = disruption_verdict(disrupted(judge(case, PLAN), TripCancelled(PLAN[3])), None)
    assert verdict.kind == "must_change" and "Alpha holds 20 of Brake disc on day 5" in verdict.detail


@pytest.mark.slow
def test_where_goods_are_lacking_the_recovery_is_short_by_what_the_advice_says():
    _, _, found = recovery(NoProduction("Alpha", 1, 2))
    assert not found.answer.problems
    assert [one[:5] for one in shortages(found.answer)] == [("Brake disc", "line_stops", 4, 5, 10)]
    assert found.causes[0].remedy == "Have 10 more ready at Alpha by day 3."


@pytest.mark.slow
@pytest.mark.parametrize(
    ("figures", "shortage", "headline"),
    [
        ({"plant_stock": 10.0}, "line_stops", "The line stops on day 3."),
        ({"safety_stock": 10.0}, "safety_stock", "The line keeps running, but the plan must change."),
    ],
)
def test_a_cancelled_trip_is_not_replaced_on_its_day(figures, shortage, headline):
    case = tiny_case(parts=(part(**figures), tiny_case().parts[1]))
    _, kept, found = recovery(TripCancelled(PLAN[1]), case)
    assert found.causes[0].remedy.startswith("Send 1 more truck on day 2.")
    assert [one.day for one in found.answer.trips if one.label not in ("1", "3", "4")] == [3]
    assert not found.answer.problems and [one[1:5] for one in shortages(found.answer)] == [(shortage, 3, 3, 10)]
    assert disruption_verdict(kept, found.answer).headline == headline


@pytest.mark.slow
@pytest.mark.parametrize("disruption", [TripCancelled(PLAN[1]), TripLate(PLAN[1], 1), NoPickUp("Alpha", 2, 2)])
def test_an_express_truck_keeps_the_line_running(disruption):
    express = truck("Express", cost=500.0, extra_days=-1)
    case = tiny_case(parts=(part(plant_stock=10.0), tiny_case().parts[1]), trucks=(*tiny_case().trucks, express))
    _, kept, found = recovery(disruption, case)
    assert not shortages(found.answer) and [one.day for one in found.answer.trips if one.truck == "Express"] == [3]
    assert disruption_verdict(kept, found.answer).headline == "Change the plan, or the line stops on day 3."


@pytest.mark.slow
def test_the_other_trucks_of_the_day_take_what_the_line_needs_most():
    case = tiny_case(parts=(part(plant_stock=10.0), replace(tiny_case().parts[1], safety_stock=4.0)))
    case = replace(case, trucks=(replace(case.trucks[1], max_weight_kg=1000.0),))
    plan = numbered(one_supplier_a_trip(PLAN))
    _, kept, found = recovery(TripCancelled(plan[2]), case, plan)
    assert [one[:2] for one in shortages(found.answer)] == [("Seat", "safety_stock")]
    assert disruption_verdict(kept, found.answer).headline == "Change the plan, or the line stops on day 3."
