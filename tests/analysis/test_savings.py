from dataclasses import replace

import pytest

from planner.analysis.savings import Savings, SavingsSearch, trip_charges
from planner.model.result import judge
from planner.runs.queue import SolveQueue
from planner.solver.baselines.alone_rules import alone_case, one_supplier_a_trip
from tests.cases import random_case_with_plan, tiny_case, tiny_plan, trip, truck
from tests.freight_cases import freight_case


def test_the_truck_is_split_by_room_and_the_further_stop_evenly():
    case = tiny_case(trucks=(truck("Van", max_weight_kg=1200.0, max_volume_m3=10.0, cost=74.0, stop_cost=10.0),))
    charges = trip_charges(case, tiny_plan()[0])  # Alpha takes 5/6 of the weight, and Beta 2/5 of the volume
    assert [charge.truck_cost for charge in charges.values()] == pytest.approx([50, 24])
    assert [charge.stop_cost for charge in charges.values()] == [5, 5]
    assert trip_charges(case, trip(1, "Van", ("Beta", "Seat", 1)))["Beta"].cost == 74


def searched(present, search=None):
    search = search or SavingsSearch()
    search.start(SolveQueue(), present, 60).wait()
    return search.savings(present)


@pytest.mark.parametrize("seed", range(30))
def test_whatever_the_searches_find_sharing_costs_no_more_than_a_valid_plan_without_it(seed, lucky_solver):
    case, plan = random_case_with_plan(seed, booked=False)
    present, search = judge(alone_case(case) if seed % 2 else case, plan), SavingsSearch()
    assert search.savings(present) is None
    first, second = searched(present, search), searched(present, search)
    assert second.shared.cost <= first.shared.cost <= present.cost and second.alone.cost <= first.alone.cost
    assert all(one.stops <= 1 for one in second.alone.trips)
    assert second.saving >= -1e-9 or judge(present.case, second.alone.trips).problems
    assert second.saving <= 1e-9 or any(one.stops > 1 for one in second.shared.trips)


def test_a_bound_without_sharing_is_no_bound_with_it():
    search, present = SavingsSearch(), judge(tiny_case(), tiny_plan())
    search._alone.add(judge(tiny_case(), one_supplier_a_trip(tiny_plan()), bound=400))
    savings = search.savings(present)
    assert (savings.alone.bound, savings.shared.bound) == (400, 0)


@pytest.mark.parametrize("seed", range(40))
def test_the_bills_add_up_to_the_transport_cost(seed):
    case, plan = random_case_with_plan(seed)
    case = replace(case, trucks=tuple(replace(kind, stop_cost=seed % 3) for kind in case.trucks))
    savings = Savings(judge(case, plan), judge(alone_case(case), one_supplier_a_trip(plan)))
    assert not savings.alone.problems
    assert sum(bill.shared for bill in savings.bills()) == pytest.approx(savings.shared.transport_cost)
    assert sum(bill.alone for bill in savings.bills()) == pytest.approx(savings.alone.transport_cost)
    assert sum(savings.stop_costs().values()) == pytest.approx(savings.shared.replayed.stop_cost)


@pytest.mark.slow
def test_shipping_alone_is_planned_through_the_queue_and_is_optimised():
    shared = judge(tiny_case(calendar=((1, 1), (2, 1), (3, 1), (4, 1))), tiny_plan())
    savings = searched(shared)
    assert all(one.stops == 1 for one in savings.alone.trips)
    assert len(savings.alone.trips) < 2 * len(tiny_plan())
    assert 0 < savings.proved_saving <= savings.saving and savings.shared.cost <= shared.cost


@pytest.mark.slow
def test_a_supplier_alone_may_use_groupage():
    goods = ("Alpha", "Disc", 20), ("Beta", "Pad", 20)
    savings = searched(judge(freight_case(), (trip(1, "Lorry", *goods), trip(3, "Lorry", *goods))))
    assert {one.truck for one in savings.alone.trips} == {"Groupage"} and savings.saving >= 0
    assert sum(bill.alone for bill in savings.bills()) == pytest.approx(savings.alone.transport_cost)
