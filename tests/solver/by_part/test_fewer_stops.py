from dataclasses import replace

import pytest

from planner.model.replay import replay
from planner.solver.by_part.fewer_stops import fewer_stops
from tests.cases import part, random_case_with_plan, source, tiny_case, trip, truck


def stops(plan):
    return sum(one.stops for one in plan)


def regrouped(case, plan):
    """The plan with fewer stops, once it is seen to be as valid and as dear as before."""
    before, fewer = replay(case, plan), fewer_stops(case, plan, 60)
    after = replay(case, fewer)
    assert before.problems == after.problems == ()
    assert after.cost == pytest.approx(before.cost)
    assert [(one.day, one.truck) for one in fewer] == [(one.day, one.truck) for one in plan]
    return fewer


def full_trucks():
    """Four suppliers each fill a truck exactly, in weight and volume at once. The plan has every truck visit all."""
    sizes = [(100.0, 0.2), (50.0, 0.4)]
    lines = [(f"S{number}", f"P{number}{kind}", 20) for number in range(4) for kind in "ab"]
    case = tiny_case(
        parts=tuple(
            part(name, weight_kg=w, volume_m3=v) for (_, name, _), (w, v) in zip(lines, sizes * 4, strict=True)
        ),
        sources=tuple(source(supplier, name, stock=20.0, daily_production=20.0) for supplier, name, _ in lines),
        trucks=(truck(),),
        days=1,
    )
    return case, (trip(1, "Lorry", *((supplier, name, 5) for supplier, name, _ in lines)),) * 4


def test_full_trucks_exchange_loads_until_each_has_one_stop():
    case, plan = full_trucks()
    assert (stops(plan), stops(regrouped(case, plan))) == (16, 4)


def test_of_two_equal_trips_only_the_booked_one_stays_as_it_is():
    case, plan = full_trucks()
    fewer = regrouped(replace(case, booked=plan[:1]), plan)
    assert fewer[0] is plan[0]
    assert stops(fewer[1:]) < stops(plan[1:])


def test_with_no_time_the_plan_comes_back_as_it_was():
    case, plan = full_trucks()
    assert fewer_stops(case, plan, 0) == plan


@pytest.mark.slow
def test_any_plan_stays_valid_at_its_cost_with_no_more_stops_and_always_the_same():
    before = after = 0
    for seed in range(120):
        case, plan = random_case_with_plan(seed, tight=seed % 2 == 0)
        fewer = regrouped(case, plan)
        assert stops(fewer) <= stops(plan), seed
        assert seed % 4 or fewer_stops(case, plan, 60) == fewer, seed
        before, after = before + stops(plan), after + stops(fewer)
    assert after < before


@pytest.mark.parametrize(("max_stops", "after"), [(None, [1, 2]), (1, [3, 1])])
def test_a_limit_on_one_truck_can_forbid_the_regrouping(max_stops, after):
    """Gamma would fill the lorry, if the van could take both the others."""
    units = {"Gamma": 30, "Alpha": 5, "Beta": 5}
    makers = tuple(source(name, name, stock=count, daily_production=count) for name, count in units.items())
    trucks = truck(), truck("Van", max_weight_kg=1000.0, max_stops=max_stops)
    case = tiny_case(parts=tuple(part(name, daily_demand=0.0) for name in units), sources=makers, trucks=trucks, days=1)
    lorry = trip(1, "Lorry", ("Gamma", "Gamma", 20), ("Alpha", "Alpha", 5), ("Beta", "Beta", 5))
    assert [one.stops for one in regrouped(case, (lorry, trip(1, "Van", ("Gamma", "Gamma", 10))))] == after
