from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.model.replay import replay
from planner.model.result import judge
from planner.model.text import amount
from tests.cases import one_part_case, random_case_with_plan, tiny_case, tiny_plan, trip, truck


def discs(*by_day):
    return tuple(trip(day, "Lorry", ("Alpha", "Brake disc", units)) for day, units in enumerate(by_day, 1) if units)


def test_stocks_and_costs_worked_out_on_paper():
    case = one_part_case({"holding_cost": 1.0, "plant_holding_cost": 2.0, "in_transit": ((2, 5.0),)})
    seen = replay(case, discs(10, 0, 20, 10))
    assert seen.problems == ()
    assert seen.supplier_stock.tolist() == [[10, 10, 20, 10, 10]]
    assert seen.plant_stock.tolist() == [[20, 25, 15, 25, 25]]
    assert (seen.transport_cost, seen.supplier_holding_cost, seen.plant_holding_cost) == (300, 30, 140)
    assert seen.cost == 470


def test_with_no_lead_time_goods_arrive_the_day_they_leave():
    seen = replay(one_part_case({"plant_stock": 0.0}, lead_time=0), discs(10, 10, 10, 10))
    assert seen.problems == ()
    assert seen.plant_stock.tolist() == [[10, 10, 10, 10]]


STEADY = discs(10, 10, 10, 10)
BROKEN = {
    "carries 1,000 kg, but the limit of Lorry is 999": (one_part_case(trucks=(truck(max_weight_kg=999),)), STEADY, 1),
    "carries 1 m³, but the limit of Lorry is 0.9": (one_part_case(trucks=(truck(max_volume_m3=0.9),)), STEADY, 1),
    "Load a multiple of 4": (one_part_case({"pack_size": 4}), STEADY, 1),
    "ships 11 of Brake disc on day 2, but has only 10": (one_part_case(), discs(10, 11, 9, 10), 2),
    "holds 20 of Brake disc on day 3, but its storage capacity is 15": (
        one_part_case({}, {"capacity": 15}),
        discs(10, 0, 20, 10),
        3,
    ),
    "runs short on day 3: the plant has 0 and needs 10": (one_part_case(), discs(0, 0, 30, 10), 3),
    "the plant has 20 and needs 21": (one_part_case({"safety_stock": 11}), STEADY, 2),
    "holds 20 of Brake disc on day 1, but its storage capacity is 19": (
        one_part_case({"plant_capacity": 19}),
        STEADY,
        1,
    ),
    "ships 30 of Brake disc in total": (one_part_case(), discs(10, 10, 10), None),
    "its max_per_day is 0": (one_part_case(trucks=(truck(max_per_day=0),)), STEADY, 1),
    "the day is closed": (one_part_case(calendar=((3, 0),)), STEADY, 3),
    "is missing or changed": (one_part_case(booked=discs(9)), STEADY, 1),
    "outside the plan": (one_part_case(), (*STEADY, trip(5, "Lorry")), 5),
    "not on the Trucks sheet": (one_part_case(), (*STEADY, trip(2, "Barge")), 2),
    "has no such row": (one_part_case(), (*STEADY, trip(2, "Lorry", ("Beta", "Brake disc", 1))), 2),
}


@pytest.mark.parametrize("words", BROKEN)
def test_each_rule_names_its_breach(words):
    case, trips, day = BROKEN[words]
    result = judge(case, trips, bound=0)
    assert (result.status, result.bound) == ("invalid_plan", None)
    assert words in result.problems[0].message
    assert result.problems[0].day == day


def test_a_booked_trip_counts_however_its_lines_are_split_but_only_once():
    split = trip(1, "Lorry", ("Alpha", "Brake disc", 4), ("Alpha", "Brake disc", 6), label="A")
    assert replay(one_part_case(booked=(split,)), STEADY).problems == ()
    assert len(replay(one_part_case(booked=(split, split)), STEADY).problems) == 1


def test_the_status_follows_the_gap():
    cost = replay(tiny_case(), tiny_plan()).cost
    statuses = [judge(tiny_case(), tiny_plan(), bound=bound).status for bound in (None, cost * 0.9998, cost * 0.99995)]
    assert statuses == ["valid", "feasible", "optimal"]
    assert judge(tiny_case(), tiny_plan(), bound=cost + 1e-9).gap == 0


@given(st.integers(0, 10**6), st.randoms(use_true_random=False))
def test_the_order_of_trips_and_lines_changes_nothing(seed, rng):
    case, plan = random_case_with_plan(seed)
    shuffled = [replace(one, load=tuple(rng.sample(one.load, len(one.load)))) for one in rng.sample(plan, len(plan))]
    seen = replay(case, tuple(shuffled))
    assert seen.problems == ()
    assert seen.cost == pytest.approx(replay(case, plan).cost)


@pytest.mark.parametrize(("value", "text"), [(0, "0"), (1e6, "1,000,000"), (1234.5, "1,234.5"), (0.005, "0.005")])
def test_amounts_read_plainly(value, text):
    assert amount(value) == text
