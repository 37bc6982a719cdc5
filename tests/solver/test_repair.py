import numpy as np

from planner.solver.core.residual_case import ResidualCase
from planner.solver.infeasibility.extra_trips import truck_causes
from planner.solver.repair import repair
from tests.cases import one_part_case, part, shaken_case, source, tiny_case, trip, truck
from tests.solver.oracle import has_plan


def messages(repaired):
    return [change.message for change in repaired.repairs]


def test_a_sound_case_is_left_alone():
    repaired = repair(tiny_case(), 30)
    assert (repaired, repaired.repairs) == (tiny_case(), ())


def test_the_least_demand_is_put_off_and_made_up_as_soon_as_it_can_be():
    repaired = repair(one_part_case({"demand_by_day": (10.0, 35.0, 0.0, 5.0, 10.0)}), 30)
    assert repaired.parts[0].demand_by_day == (10, 20, 10, 10, 10)
    assert messages(repaired) == ["Demand for Brake disc is put off from day 2, by up to 15: it is made up by day 4."]


def test_demand_that_is_never_made_up_is_stated():
    (message,) = messages(repair(one_part_case({"daily_demand": 15.0}), 30))
    assert message.endswith("the plan ends with 15 not yet made up.")


def test_safety_stock_is_used_before_the_line_waits():
    repaired = repair(one_part_case({"safety_stock": 14.0}), 30)
    assert messages(repaired) == ["The safety stock of Brake disc is lowered from 14 to 10."]


def test_a_pack_that_fits_no_truck_is_split():
    repaired = repair(one_part_case({"weight_kg": 400.0, "pack_size": 10}), 30)
    assert messages(repaired) == ["Brake disc travels in packs of 5: a pack of 10 fits no truck."]


def test_a_unit_that_fits_no_truck_is_left_out_and_the_rest_still_travels():
    case = tiny_case(parts=(part(), part("Press", weight_kg=9000.0)), sources=(source(), source("Beta", "Press")))
    repaired = repair(case, 30)
    assert [change.part for change in repaired.repairs] == ["Press"]
    assert repaired.arrays.demand.sum(axis=1).tolist() == [50, 0]
    assert has_plan(repaired)


def test_only_the_booking_at_fault_is_released():
    sound, broken = (
        trip(day, "Lorry", ("Alpha", "Brake disc", units), label=f"T{day}") for day, units in [(1, 5), (2, 99)]
    )
    repaired = repair(one_part_case(booked=(sound, broken)), 30)
    assert repaired.booked == (sound,)
    assert messages(repaired) == ["Booked trip T2 (Lorry on day 2) is released, and its goods are planned again."]


def test_the_fewest_trips_are_added():
    case = one_part_case({"weight_kg": 500.0, "plant_stock": 10.0}, trucks=(truck(),), calendar=((1, 1),))
    assert messages(repair(case, 30)) == ["2 trips may leave on day 1, where the Calendar allowed 1."]


def test_limits_stay_when_only_a_better_packer_was_needed(monkeypatch):
    # Largest first, packs of 5, 4, 3, 3, 3 and 2 take three trucks of 10. They fit in two.
    monkeypatch.setattr("planner.solver.infeasibility.extra_trips_mip._MAX_VARIABLES", 0)
    sizes = {f"P{number}": size for number, size in enumerate([5, 4, 3, 3, 3, 2])}
    case = tiny_case(
        parts=tuple(
            part(name, weight_kg=300.0 * size, daily_demand=1.0, plant_stock=1.0) for name, size in sizes.items()
        ),
        sources=tuple(source("Alpha", name, daily_production=1.0, stock=1.0) for name in sizes),
        trucks=(truck(max_per_day=2),),
        days=1,
    )
    assert [cause.proved for cause in truck_causes(ResidualCase(case), 30)] == [False]
    repaired = repair(case, 30)
    assert (repaired, repaired.repairs) == (case, ())


def test_a_repaired_case_has_a_plan_and_invents_neither_goods_nor_larger_trucks():
    for seed in range(300, 420):
        case = shaken_case(seed)
        repaired = repair(case, 30)
        assert has_plan(repaired), seed
        assert bool(repaired.repairs) == (repaired != case) == (not has_plan(case)), seed
        old, new = case.arrays, repaired.arrays
        for figure in "plant_stock", "stock", "in_transit", "max_weight", "max_volume":
            assert np.array_equal(getattr(old, figure), getattr(new, figure)), seed
        assert (new.production <= old.production).all(), seed
        assert (np.cumsum(new.demand - old.demand, axis=1) < 1e-6).all(), seed
