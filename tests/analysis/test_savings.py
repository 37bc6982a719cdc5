from dataclasses import replace

import pytest

from planner.analysis.savings import Savings, plan_alone, trip_shares
from planner.model.result import judge
from planner.runs.queue import SolveQueue
from planner.solver.ship_alone.rules import alone_case, one_supplier_a_trip
from tests.cases import random_case_with_plan, tiny_case, tiny_plan, trip


def test_a_trip_is_split_by_each_suppliers_larger_share_of_the_truck():
    by_weight, by_volume = 1000 / 1200, 4 / 5
    shares = trip_shares(tiny_case(), tiny_plan()[0])
    assert shares == pytest.approx(
        {"Alpha": by_weight / (by_weight + by_volume), "Beta": by_volume / (by_weight + by_volume)}
    )


def test_a_trip_with_nothing_to_measure_is_split_evenly():
    weightless = tiny_case(parts=tuple(replace(part, weight_kg=0.0, volume_m3=0.0) for part in tiny_case().parts))
    assert (
        trip_shares(weightless, tiny_plan()[0])
        == trip_shares(tiny_case(), trip(1, "Van"))
        == {"Alpha": 0.5, "Beta": 0.5}
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_bills_add_up_to_the_transport_cost(seed):
    case, plan = random_case_with_plan(seed)
    savings = Savings(judge(case, plan), judge(alone_case(case), one_supplier_a_trip(plan)))
    assert not savings.alone.problems
    assert sum(bill.shared for bill in savings.bills()) == pytest.approx(savings.shared.transport_cost)
    assert sum(bill.alone for bill in savings.bills()) == pytest.approx(savings.alone.transport_cost)


def test_the_rival_is_planned_through_the_queue_and_is_optimised():
    shared = judge(tiny_case(calendar=((1, 1), (2, 1), (3, 1), (4, 1))), tiny_plan())
    savings = Savings(shared, plan_alone(SolveQueue(), shared, 60).wait())
    assert all(one.stops == 1 for one in savings.alone.trips)
    assert len(savings.alone.trips) < 2 * len(tiny_plan())
    assert 0 < savings.proved_saving <= savings.saving == pytest.approx(savings.alone.cost - shared.cost)
