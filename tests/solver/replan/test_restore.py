import random
from dataclasses import replace

import pytest

from planner.model.plan import booked_flags, numbered
from planner.model.result import judge
from planner.solver.replan.economise import economise
from planner.solver.replan.restore import restore
from planner.solver.search import search
from tests.cases import one_part_case, random_case_with_plan, trip
from tests.floor_cases import floor_case, floor_plan
from tests.runs.plants import with_part

LONG = 120


def discs(*loads):
    """A numbered Lorry, which takes 30, for each (day, quantity)."""
    return numbered(tuple(trip(day, "Lorry", ("Alpha", "Brake disc", quantity)) for day, quantity in loads))


def fortnight(extra=None, source=None, **changes):
    """Ten discs a day for twelve days, with `extra` ones on some. `OLD` brings them just in time."""
    demand = tuple(10.0 + (extra or {}).get(day, 0) for day in range(1, 14))
    part = {"demand_by_day": demand, "plant_stock": 10.0, "plant_holding_cost": 0.01}
    return one_part_case(part, {"stock": 60.0, **(source or {})}, **{"days": 12, "ending": "open", **changes})


OLD = discs(*((day, 20) for day in range(1, 13, 2)))
FULL = discs((1, 30), (4, 30), (7, 30), (10, 30))


def loads(trips):
    return {(one.day, sum(line.quantity for line in one.load)) for one in trips}


def differences(trips, old=OLD):
    return sorted(loads(old) - loads(trips)), sorted(loads(trips) - loads(old))


@pytest.mark.parametrize(
    ("case", "gone", "new"),
    [
        (fortnight(), [], []),
        (fortnight({6: 5}), [(5, 20)], [(5, 25)]),
        (fortnight({6: 25}), [], [(5, 25)]),
        (fortnight({7: 5, 8: -5}, ending="cycle"), [(5, 20), (11, 20)], [(5, 25), (11, 15)]),
        (fortnight({12: -10, 13: -10}, {"stock": 20.0, "production_by_day": (10.0,) * 8 + (0.0,) * 4}), [(11, 20)], []),
        (fortnight(calendar=((5, 0),)), [(5, 20)], [(4, 20)]),
        (fortnight(no_pickup=(("Alpha", 5),)), [(5, 20)], [(4, 20)]),
        (fortnight({6: 15}, calendar=tuple((day, day % 2) for day in range(1, 13))), [(3, 20), (5, 20)], None),
    ],
    ids=["holds", "top up", "new trip", "sooner", "not made", "closed", "no pick-up", "no more trucks"],
)
def test_only_the_trips_that_must_change_do(case, gone, new):
    restored = restore(case, OLD, LONG)
    assert not judge(case, restored).problems
    assert differences(restored)[0] == gone and new in (None, differences(restored)[1])


def test_a_trip_that_the_case_no_longer_allows_is_replaced_and_a_new_booking_is_added():
    booking = trip(9, "Lorry", ("Alpha", "Brake disc", 5), label="Rush")
    old = (replace(OLD[0], truck="Gone"), *OLD[1:], trip(40, "Lorry", ("Nobody", "Nothing", 1), label="7"))
    case = fortnight(booked=(booking,))
    restored = restore(case, old, LONG)
    assert not judge(case, restored).problems and set(restored) == {*OLD, booking}


@pytest.mark.parametrize(("extra_days", "topped_up"), [(1, (4, 25)), (-1, (6, 25))])
def test_packs_go_onto_the_trip_that_arrives_in_time_whatever_its_days_on_the_road(extra_days, topped_up):
    lorry = replace(fortnight().trucks[0], name="Other", extra_days=extra_days)
    case = fortnight({6: 5}, trucks=(*fortnight().trucks, lorry))
    old = (*OLD[:2], replace(OLD[2], truck="Other", day=5 - extra_days), *OLD[3:])
    assert differences(restore(case, old, LONG), old)[1] == [topped_up]


def test_an_impossible_case_is_not_restored():
    assert restore(fortnight({2: 100}), OLD, LONG) is None


def test_by_floor_a_topped_up_trip_gets_a_new_floor_plan_and_the_others_keep_theirs():
    case = floor_case(ending="open")
    old = floor_plan(case)
    euro = replace(case.parts[0], demand_by_day=(20.0, 20.0, 20.0, 20.0, 42.0))
    changed = replace(
        case, parts=(euro, case.parts[1]), sources=(replace(case.sources[0], stock=42.0), case.sources[1])
    )
    first, second = restore(changed, old, LONG)
    assert not judge(changed, (first, second)).problems
    assert first.stacks == old[0].stacks and {line.part: line.quantity for line in second.load}["Euro"] == 42


@pytest.mark.parametrize(
    ("case", "old", "gone", "new"),
    [
        (fortnight(dict.fromkeys((11, 12, 13), -10)), FULL, [(10, 30)], []),
        (fortnight(), discs((1, 30), (4, 30), (7, 10), (8, 20), (10, 30)), [(7, 10), (8, 20)], [(7, 30)]),
        (with_part(fortnight({7: -10}), "Brake disc", plant_holding_cost=0.5), FULL, [(4, 30)], [(4, 20)]),
    ],
    ids=["a truck is not needed", "two become one", "goods are not needed"],
)
def test_a_plan_that_costs_too_much_loses_its_most_wasteful_trip(case, old, gone, new):
    cheap = search(case, seconds=LONG)
    assert differences(economise(case, old, old, cheap.trips, 1.01 * cheap.cost, LONG), old) == (gone, new)


@pytest.mark.parametrize("seed", range(20))
def test_any_old_plan_is_restored_and_then_brought_within_the_cost(seed):
    case, plan = random_case_with_plan(seed, tight=seed % 2 == 0)
    rng = random.Random(seed)
    spoilt = [replace(one, day=one.day + rng.choice((-1, 1))) if rng.random() < 0.3 else one for one in plan]
    old = numbered(tuple(one for one in spoilt if rng.random() < 0.9))
    restored = restore(case, old, LONG)
    assert restored is not None and not judge(case, restored).problems
    if not judge(case, old).problems:
        assert all(booked_flags(restored, old))
    cheap = search(case, seconds=LONG, start=restored)
    result = judge(case, economise(case, old, restored, cheap.trips, 1.01 * cheap.cost, LONG))
    assert not result.problems and result.cost <= 1.01 * cheap.cost
