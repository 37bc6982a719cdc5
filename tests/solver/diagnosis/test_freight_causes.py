import math
import random
from dataclasses import replace

import pytest

from planner.model.case import Band, Source
from planner.solver.diagnosis.explain import explain, quick_causes
from planner.solver.diagnosis.extra_trips import truck_causes
from planner.solver.diagnosis.repair import repair
from planner.solver.diagnosis.stale_waivers import without_stale_waivers
from planner.solver.instance.residual_case import ResidualCase
from tests.cases import one_part_case, trip, truck
from tests.solver.diagnosis.remedies import follow
from tests.solver.exhaustive import optimum, tiny_freight_case
from tests.solver.planted_loads import planted_loads_case

VAN = truck("Van", max_weight_kg=500.0, extra_days=-1)
SLOW = truck("Slow", extra_days=2)
GROUPAGE = truck("Groupage", max_volume_m3=None, kg_per_m3=250.0)
ON_CALL = (Source("Alpha", "Brake disc", None, 0.0, on_call=True),)
EMPTY = {"plant_stock": 0.0}, {"stock": 20.0}
DISCS = "Alpha", "Brake disc"


def is_fixed(case):
    return quick_causes(case) == () and truck_causes(ResidualCase(case), 30) == []


CAUSES = {
    "the express truck is not fast enough": (
        one_part_case(*EMPTY, lead_time=2, trucks=(truck(), VAN), ending="open"),
        ["runs short on day 1", "No planned trip can arrive before day 2"],
    ),
    "too few express trucks": (
        one_part_case(*EMPTY, trucks=(truck(), replace(VAN, max_per_day=1)), ending="open"),
        ["Too few trucks on day 1: 1,000 kg of Brake disc must arrive", "max_per_day of Van from 1 to 2"],
    ),
    "only a slow truck": (
        one_part_case({"in_transit": ((4, 20.0),)}, trucks=(SLOW,), ending="open"),
        ["runs short on day 3", "No planned trip can arrive before day 4"],
    ),
    "a slow truck cannot close the cycle": (
        one_part_case({"plant_stock": 40.0}, trucks=(SLOW,)),
        ["that is 40 of Brake disc, but at most 20", "Set ending to 'open'"],
    ),
    "a closed day is opened for the usual truck": (
        one_part_case(trucks=(truck(), VAN), calendar=((1, 0), (2, 0), (3, 0)), ending="open"),
        ["runs short on day 3", "Send 1 more truck on day 2"],
    ),
    "no tariff for the supplier": (
        one_part_case(trucks=(GROUPAGE,), tariffs=(Band("Groupage", 0.0, 9.0, supplier="Beta"),), ending="open"),
        ["Tariffs has no price for Alpha"],
    ),
    "a pack above the chargeable weight": (
        one_part_case({"volume_m3": 13.0}, trucks=(GROUPAGE,), tariffs=(Band("Groupage", 0.0, 9.0),)),
        ["chargeable weight of 3,250 kg", "max_weight_kg from 3,000 to 3,250"],
    ),
    "too few pick-ups": (
        one_part_case({"weight_kg": 500.0}, max_pickups=1),
        ["Too few pick-ups", "Raise max_pickups in Settings from 1 to 2"],
    ),
    "booked trips beyond max_pickups": (
        one_part_case(max_pickups=1, booked=(trip(1, "Lorry", (*DISCS, 2)),) * 2),
        ["Booked trip 2", "max_pickups at Alpha allows 1 trip"],
    ),
    "a booked trip arrives after the end": (
        one_part_case(trucks=(truck(), SLOW), booked=(trip(4, "Slow", (*DISCS, 2)),)),
        ["Booked trip 1", "after the end of the plan"],
    ),
    "a booked express truck overfills the plant": (
        one_part_case({"plant_capacity": 22.0}, trucks=(truck(), VAN), booked=(trip(1, "Van", (*DISCS, 5)),)),
        ["too much Brake disc on day 1", "The booked trips cause this"],
    ),
    "the cycle of a part on call overfills the plant": (
        one_part_case({"plant_stock": 50.0, "plant_capacity": 50.0}, sources=ON_CALL, calendar=((3, 0), (4, 0))),
        ["That is 40 of Brake disc, which exceeds plant_capacity by 20", "Set ending to 'open'"],
    ),
}


@pytest.mark.parametrize(("case", "phrases"), CAUSES.values(), ids=CAUSES)
def test_a_cause_is_named_and_its_remedy_and_the_repair_fix_it(case, phrases):
    (problem,) = explain(case, 30)
    assert [phrase for phrase in phrases if phrase not in problem.message] == [], problem.message
    assert is_fixed(follow(case, [problem])) and is_fixed(repair(case, 30))


def test_a_repair_accepts_only_the_shortage_that_an_express_truck_cannot_prevent():
    case = one_part_case({"plant_stock": 0.0}, sources=ON_CALL, lead_time=3, ending="open")
    repaired = repair(case, 30)
    assert [waiver.day for waiver in repaired.waivers] == [1, 2, 3]
    with_van = truck(), replace(VAN, extra_days=-2)
    assert [waiver.day for waiver in repair(replace(case, trucks=with_van), 30).waivers] == [1]
    assert without_stale_waivers(replace(repaired, trucks=with_van)).waivers == ()


def test_a_booking_may_take_any_amount_from_a_supplier_on_call():
    assert is_fixed(one_part_case(sources=ON_CALL, booked=(trip(1, "Lorry", (*DISCS, 30)),) * 2))


@pytest.mark.slow
def test_causes_and_fleets_agree_with_trying_everything():
    impossible = found = 0
    for seed in range(80):
        case = tiny_freight_case(seed)
        if optimum(case) < math.inf:
            assert quick_causes(case) == (), seed
        else:
            impossible, found = impossible + 1, found + bool(quick_causes(case))
            assert not is_fixed(case), seed
    assert found > impossible / 2 > 5


def shaken_freight_case(seed):
    rng, (case, _) = random.Random(seed), planted_loads_case(2 * seed + 1)
    day, supplier = rng.randint(1, case.days), rng.choice(case.suppliers)
    changes = [
        {"trucks": tuple(replace(one, extra_days=one.extra_days + rng.randint(0, 1)) for one in case.trucks)},
        {"trucks": tuple(replace(one, max_per_day=rng.randint(0, 1)) for one in case.trucks)},
        {"parts": tuple(replace(one, safety_stock=rng.choice([0.0, 3.0])) for one in case.parts)},
        {"calendar": ((day, rng.randint(0, 1)),)},
        {"no_pickup": ((supplier, day),)},
        {"max_pickups": 1, "ending": "cycle"},
    ]
    # Axle limits that are fitted to one load let almost no other load be placed.
    changed = replace(case, **rng.choice(changes))
    return replace(changed, trucks=tuple(replace(one, max_front_kg=None) for one in changed.trucks))


@pytest.mark.slow
def test_the_remedies_of_shaken_freight_cases_leave_no_cause():
    explained = 0
    for seed in range(60):
        if quick_causes(case := shaken_freight_case(seed)):
            explained += 1
            assert quick_causes(follow(case, [one for one in explain(case, 30) if one.remedy])) == (), seed
    assert explained > 15
