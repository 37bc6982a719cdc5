from dataclasses import replace

import pytest

from planner.analysis.stock_tightness import StockStatus, stock_status
from planner.analysis.trips.delays import delay_risks
from planner.model.result import judge
from tests.cases import one_part_case, random_case_with_plan, tiny_case, trip
from tests.freight_cases import freight_case


def ranked(case, trips, today=1):
    risks = delay_risks(judge(case, trips), today)
    return [(risk.delivery.place, risk.stop_day, risk.spare_days, risk.parts) for risk in risks]


def test_the_delivery_whose_delay_stops_the_line_soonest_comes_first():
    discs, seats = trip(1, "Van", ("Alpha", "Brake disc", 10)), trip(2, "Van", ("Beta", "Seat", 8))
    assert ranked(tiny_case(), (discs, seats)) == [(1, 3, 0, ("Seat",)), (0, 3, 1, ("Brake disc",))]
    assert ranked(tiny_case(), (discs, seats), today=3) == [(1, 3, 0, ("Seat",))]


def test_goods_in_transit_are_ranked_and_a_truck_that_stock_covers_is_not():
    case = one_part_case({"in_transit": ((2, 30.0),)})
    assert ranked(case, (trip(1, "Lorry", ("Alpha", "Brake disc", 10)),)) == [(None, 4, 2, ("Brake disc",))]


def test_a_slow_truck_has_fewer_spare_days():
    spare = [ranked(freight_case(), (trip(1, name, ("Alpha", "Disc", 20)),))[0][2] for name in ("Van", "Groupage")]
    assert spare == [3, 1]


@pytest.mark.parametrize("seed", range(20))
def test_the_line_stops_just_when_it_is_said_to(seed):
    case, plan = random_case_with_plan(seed, tight=True, booked=False)
    said = {risk.delivery.place: risk.stop_day for risk in delay_risks(judge(case, plan))}
    for place in range(min(4, len(plan))):
        without = judge(replace(case, ending="open"), plan[:place] + plan[place + 1 :])
        stops = (stock_status(without) == StockStatus.LINE_STOPS).any(axis=0)
        assert said.get(place) == (int(stops.argmax()) + 1 if stops.any() else None)
