from dataclasses import replace

import pytest

from planner.analysis.savings import Savings, plan_alone, searched_further, trip_charges
from planner.model.result import Result, judge
from planner.runs.queue import SolveQueue
from planner.solver.alone_rules import alone_case, one_supplier_a_trip
from tests.cases import random_case_with_plan, tiny_case, tiny_plan, trip, truck


def test_the_truck_is_split_by_room_and_the_further_stop_evenly():
    case = tiny_case(trucks=(truck("Van", max_weight_kg=1200.0, max_volume_m3=10.0, cost=74.0, stop_cost=10.0),))
    charges = trip_charges(case, tiny_plan()[0])  # Alpha takes 5/6 of the weight, and Beta 2/5 of the volume
    assert [charge.truck_cost for charge in charges.values()] == pytest.approx([50, 24])
    assert [charge.stop_cost for charge in charges.values()] == [5, 5]
    assert trip_charges(case, trip(1, "Van", ("Beta", "Seat", 1)))["Beta"].cost == 74


def test_a_further_search_loses_neither_the_earlier_plan_nor_its_bound():
    case, plan = alone_case(tiny_case()), one_supplier_a_trip(tiny_plan())
    earlier, dearer = judge(case, plan, bound=300), judge(case, (*plan, trip(1, "Van")), bound=400)
    assert searched_further(Result("no_plan_found", case), earlier) is earlier
    for found, before in (dearer, earlier), (earlier, dearer):
        best = searched_further(found, before)
        assert (best.cost, best.bound) == (earlier.cost, 400)


@pytest.mark.parametrize("seed", range(40))
def test_the_bills_add_up_to_the_transport_cost(seed):
    case, plan = random_case_with_plan(seed)
    case = replace(case, trucks=tuple(replace(kind, stop_cost=seed % 3) for kind in case.trucks))
    savings = Savings(judge(case, plan), judge(alone_case(case), one_supplier_a_trip(plan)))
    assert not savings.alone.problems
    assert sum(bill.shared for bill in savings.bills()) == pytest.approx(savings.shared.transport_cost)
    assert sum(bill.alone for bill in savings.bills()) == pytest.approx(savings.alone.transport_cost)
    assert sum(savings.stop_costs().values()) == pytest.approx(savings.shared.replayed.stop_cost)


def test_the_rival_is_planned_through_the_queue_and_is_optimised():
    shared = judge(tiny_case(calendar=((1, 1), (2, 1), (3, 1), (4, 1))), tiny_plan())
    savings = Savings(shared, plan_alone(SolveQueue(), shared, 60).wait())
    assert all(one.stops == 1 for one in savings.alone.trips)
    assert len(savings.alone.trips) < 2 * len(tiny_plan())
    assert 0 < savings.proved_saving <= savings.saving == pytest.approx(savings.alone.cost - shared.cost)
