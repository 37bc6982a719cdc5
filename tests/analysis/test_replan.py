import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from planner.analysis.replan import book, book_through, rest_of_plan, roll_forward
from planner.model.case import Lane, Waiver
from planner.model.plan import booked_flags
from planner.model.replay import replay
from planner.model.result import judge
from tests.cases import one_part_case, random_case_with_plan, tiny_case, tiny_plan, trip


def notes(case):
    return " ".join(note.message for note in case.notes)


def test_booking_keeps_the_label_that_the_plan_shows():
    result = judge(tiny_case(), tiny_plan())
    case = book(result, [result.trips[2]])
    assert [(one.label, one.day) for one in case.booked] == [("3", 3)]
    assert judge(case, result.trips).status == "valid"


def test_booking_again_adds_only_what_is_not_booked():
    first = book_through(judge(tiny_case(), tiny_plan()), 2)
    second = book_through(judge(first, tiny_plan()), 3)
    assert [(one.label, one.day) for one in second.booked] == [("1", 1), ("2", 2), ("3", 3)]


def test_equal_trips_are_booked_one_by_one():
    twins = tuple(trip(1, "Lorry", ("Alpha", "Brake disc", 5)) for _ in range(2))
    result = judge(one_part_case(), twins)
    assert [one.label for one in book(result, [twins[1]]).booked] == ["2"]
    assert len(book_through(result, 1).booked) == 2
    assert len(book_through(judge(one_part_case(), (twins[0],) * 2), 1).booked) == 2


def test_a_trip_that_the_plan_or_the_case_does_not_know_is_refused():
    stray = trip(1, "Barge", ("Alpha", "Brake disc", 10))
    with pytest.raises(ValueError, match="no such trip"):
        book(judge(tiny_case(), tiny_plan()), [stray])
    with pytest.raises(ValueError, match="Correct it on the Loads sheet"):
        book_through(judge(tiny_case(), (stray,)), 1)


def test_rolling_takes_that_mornings_stocks_and_the_trucks_on_the_road():
    case = tiny_case(start_date=dt.date(2027, 1, 4), calendar=((1, 2), (4, 1)), booked=tiny_plan()[1:3])
    rolled = roll_forward(judge(case, tiny_plan()), 3)
    assert (rolled.days, rolled.start_date, rolled.ending) == (2, dt.date(2027, 1, 6), "cycle")
    assert [(part.plant_stock, part.in_transit) for part in rolled.parts] == [(10, ((1, 10),)), (4, ((1, 4),))]
    assert [source.stock for source in rolled.sources] == [10, 4]
    assert rolled.calendar == ((2, 1),)
    assert [one.day for one in rolled.booked] == [1]
    assert "removed from the Booked sheet: 1" in notes(rolled)


def test_a_part_of_a_cycle_is_no_cycle_and_a_note_says_so():
    plan = tuple(trip(day, "Lorry", ("Alpha", "Brake disc", 20)) for day in (2, 4))
    result = judge(one_part_case({"plant_stock": 30.0}), plan)
    assert roll_forward(result, 3).ending == "cycle"
    assert roll_forward(result, 2).ending == "open"
    assert "closing stock rule is set to 'open'" in notes(roll_forward(result, 2))
    assert roll_forward(result, 2, keep_length=True).ending == "cycle"


def test_the_morning_after_the_last_day_opens_a_new_period():
    rolled = roll_forward(judge(tiny_case(), tiny_plan()), 5)
    assert rolled.days == 4
    assert not replay(rolled, tiny_plan()).problems


def test_days_beyond_the_demand_sheet_are_empty_and_a_note_says_so():
    case = one_part_case({"demand_by_day": (1.0, 2.0, 3.0, 4.0, 5.0)}, ending="open")
    rolled = roll_forward(judge(case, ()), 3, keep_length=True)
    assert rolled.parts[0].demand_by_day == (3, 4, 5, 0, 0)
    assert "Demand has no rows from day 4 on" in notes(rolled)


@pytest.mark.parametrize("day", [0, 6])
def test_a_day_outside_the_plan_is_refused(day):
    with pytest.raises(ValueError, match="from 1 to 5"):
        roll_forward(judge(tiny_case(), tiny_plan()), day)


def test_a_stock_below_zero_is_refused():
    with pytest.raises(ValueError, match="the plant has -10 of Brake disc"):
        roll_forward(judge(tiny_case(), ()), 4)


@pytest.mark.parametrize("seed", range(150))
def test_the_rest_of_a_plan_is_valid_after_any_roll_and_leaves_the_same_stocks(seed):
    case, plan = random_case_with_plan(seed, tight=seed % 2 == 0)
    result = judge(case, plan)
    for day in range(1, case.days + 1):
        rest = replay(roll_forward(result, day), rest_of_plan(result, day))
        assert not rest.problems
        assert np.allclose(rest.plant_stock, result.replayed.plant_stock[:, day - 1 :])
        assert np.allclose(rest.supplier_stock, result.replayed.supplier_stock[:, day - 1 :])


@pytest.mark.parametrize("seed", range(40))
def test_a_plan_stays_valid_whatever_of_it_is_booked(seed):
    case, plan = random_case_with_plan(seed)
    booked = book_through(judge(case, plan), 2)
    assert not replay(booked, plan).problems
    assert all(flag for flag, one in zip(booked_flags(booked.booked, plan), plan, strict=True) if one.day <= 2)
    assert len({one.label for one in booked.booked}) == len(booked.booked)
    assert replace(booked, booked=case.booked) == case


def test_trips_keep_their_numbers_and_none_is_used_again():
    result = judge(tiny_case(), tiny_plan())
    assert [one.label for one in rest_of_plan(result, 3)] == ["3", "4"]
    assert roll_forward(result, 3).first_trip == 5


def test_a_late_trip_stays_late_and_a_backlog_is_due_at_once():
    plan = tuple(trip(day, "Lorry", ("Alpha", "Brake disc", 10), label=str(day)) for day in range(1, 5))
    late = replace(plan[0], days_late=3), replace(plan[1], days_late=2)
    waivers = Waiver("Brake disc", 3, 10.0), Waiver("Brake disc", 4, 10.0)
    case = one_part_case(booked=late, waivers=waivers, no_pickup=(("Alpha", 1),))
    assert roll_forward(judge(case, plan), 2).arrays.in_transit.tolist() == [[0, -10, 0, 20]]
    rolled = roll_forward(judge(case, plan), 4)
    assert (rolled.parts[0].plant_stock, rolled.parts[0].demand_by_day, rolled.no_pickup) == (0, (20, 10), ())
    assert not replay(rolled, rest_of_plan(judge(case, plan), 4)).problems


def test_a_plant_is_booked_by_lane_and_rolled_with_each_lanes_lead_time():
    case = tiny_case(lanes=(Lane("Near"), Lane("Far", lead_time=2, calendar=((1, 1), (4, 1)))))
    case = replace(case, sources=(replace(case.sources[0], lane="Near"), replace(case.sources[1], lane="Far")))
    result = judge(case, tuple(replace(one, load=(line,)) for one in tiny_plan() for line in one.load))
    assert [one.label for one in book_through(result.by_lane["Far"], 2).booked] == ["2", "4"]
    rolled = roll_forward(result, 3)
    assert [part.in_transit for part in rolled.parts] == [((1, 10),), ((1, 4), (2, 4))]
    assert rolled.lanes[1].calendar == ((2, 1),)
    assert not replay(rolled, rest_of_plan(result, 3)).problems
