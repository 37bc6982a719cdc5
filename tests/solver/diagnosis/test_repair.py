import random
from dataclasses import replace

import numpy as np

from planner.analysis.disruptions.shortage import shortages
from planner.model.case import Waiver
from planner.model.replay import replay
from planner.solver.diagnosis.explain import quick_causes
from planner.solver.diagnosis.extra_trips import truck_causes
from planner.solver.diagnosis.repair import repair
from planner.solver.diagnosis.stale_waivers import without_stale_waivers
from planner.solver.instance.residual_case import ResidualCase
from planner.solver.search import search
from tests.cases import one_part_case, part, shaken_case, source, tiny_case, trip, truck
from tests.floor_cases import floor_case
from tests.solver.diagnosis.remedies import follow
from tests.solver.oracle import has_plan


def messages(repaired):
    return [change.message for change in repaired.repairs]


def test_a_sound_case_is_left_alone():
    repaired = repair(tiny_case(), 30)
    assert (repaired, repaired.repairs) == (tiny_case(), ())


def short_after_repair(case):
    result = search(repair(case, 30))
    assert result.has_plan and not result.problems
    return [one[:5] for one in shortages(result)]


class PlanFound(Exception):
    pass


def finds_plan(case):
    """By the solver, since the oracle knows no waivers. It stops at the first valid plan."""

    def stop_at_first(progress):
        if progress.trips is not None and not replay(case, progress.trips).problems:
            raise PlanFound

    try:
        return search(case, cores=1, on_progress=stop_at_first).status in ("optimal", "feasible")
    except PlanFound:
        return True


def test_the_line_waits_as_little_as_it_can_and_the_demand_stays_true():
    case = one_part_case({"demand_by_day": (10.0, 35.0, 0.0, 5.0, 10.0), "plant_holding_cost": 50.0})
    repaired = repair(case, 30)
    assert (repaired.strict, repaired.strict.repairs) == (case, ())
    assert messages(repaired) == ["Short: up to 15 of Brake disc. The line stops from day 2 to day 3."]
    assert quick_causes(case)[0].day == 2
    assert "The line stops that day. The shortage reaches 15." in quick_causes(case)[0].message
    assert short_after_repair(case) == [("Brake disc", "line_stops", 2, 3, 15)]
    assert search(repaired).status == "optimal"  # the backlog earns the bound no credit


def test_safety_stock_is_used_before_the_line_waits_and_only_while_it_must_be():
    case = one_part_case({"safety_stock": 14.0}, {"production_by_day": (10.0, 20.0, 10.0, 10.0)}, ending="open")
    assert short_after_repair(case) == [("Brake disc", "safety_stock", 2, 3, 4)]


def test_other_parts_keep_their_cycle():
    case = tiny_case()
    disc, seat = case.parts
    case = replace(case, parts=(replace(disc, daily_demand=13.0), seat), sources=(source(stock=30.0), case.sources[1]))
    repaired = repair(case, 30)
    assert (repaired.ending, repaired.waivers) == ("cycle", (Waiver("Brake disc", 4, -5, "Alpha"),))
    assert short_after_repair(case) == [("Brake disc", "closing_stock", 4, 4, 5)]


def test_a_closed_day_is_opened_as_the_advice_says():
    case = one_part_case(calendar=((1, 0), (2, 0)))
    assert repair(case, 30) == follow(case, quick_causes(case)) == replace(case, calendar=((1, 0), (2, 1)))


def test_a_second_repair_starts_from_the_full_rules():
    repaired = repair(one_part_case({"daily_demand": 15.0}), 30)
    again = repair(replace(repaired, sources=(source(daily_production=15.0, stock=15.0),)), 30)
    assert (again.waivers, again.repairs) == ((), ())


def test_a_part_whose_goods_have_come_gets_its_rules_back_and_the_others_keep_their_waivers():
    disc, seat = tiny_case().parts
    repaired = repair(tiny_case(parts=(replace(disc, daily_demand=15.0), replace(seat, daily_demand=6.0))), 30)
    assert without_stale_waivers(repaired) is repaired
    helped = replace(repaired, parts=(replace(repaired.parts[0], in_transit=((3, 1.0),)), repaired.parts[1]))
    fresh = without_stale_waivers(helped)
    assert {one.part for one in fresh.waivers} == {one.part for one in fresh.repairs} == {"Seat"}


def test_a_pack_that_fits_no_truck_is_split():
    repaired = repair(one_part_case({"weight_kg": 400.0, "pack_size": 10}), 30)
    assert messages(repaired) == ["Brake disc travels in packs of 5: a pack of 10 fits no truck."]


def test_a_unit_that_fits_no_truck_is_left_out_and_the_rest_still_travels():
    case = tiny_case(parts=(part(), part("Press", weight_kg=9000.0)), sources=(source(), source("Beta", "Press")))
    assert "Press fits no truck" in messages(repair(case, 30))[-1]
    assert short_after_repair(case) == [("Press", "line_stops", 3, 5, 30)]


def test_only_the_booking_at_fault_is_released():
    sound, broken = (
        trip(day, "Lorry", ("Alpha", "Brake disc", units), label=f"T{day}") for day, units in [(1, 5), (2, 99)]
    )
    repaired = repair(one_part_case(booked=(sound, broken)), 30)
    assert repaired.booked == (sound,)
    assert messages(repaired) == ["Booked trip T2 (Lorry on day 2) is released, and its goods are planned again."]


def test_the_fewest_trips_are_added():
    case = one_part_case({"weight_kg": 500.0, "plant_stock": 10.0}, trucks=(truck(),), calendar=((1, 1),))
    assert messages(repair(case, 30)) == ["Send 1 more truck on day 1: the Calendar allowed 1."]


def test_limits_stay_when_only_a_better_packer_was_needed(monkeypatch):
    # Largest first, packs of 5, 4, 3, 3, 3 and 2 take three trucks of 10. They fit in two.
    monkeypatch.setattr("planner.solver.diagnosis.fewest_trips._MAX_VARIABLES", 0)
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
    for seed in range(300, 380):
        case = shaken_case(seed)
        repaired = repair(case, 30)
        assert finds_plan(repaired), seed
        assert bool(repaired.repairs) == (repaired != case) == (not has_plan(case)), seed
        old, new = case.arrays, repaired.arrays
        for figure in (
            "plant_stock",
            "stock",
            "in_transit",
            "max_weight",
            "max_volume",
            "production",
            "demand",
            "safety_stock",
        ):
            assert np.array_equal(getattr(old, figure), getattr(new, figure)), seed
        assert repaired.ending == case.ending and without_stale_waivers(repaired) is repaired, seed


def test_repairs_hold_with_days_without_pick_up_cover_and_late_trips():
    for seed in range(50):
        rng, case = random.Random(seed), shaken_case(seed)
        barred = {(rng.choice(case.suppliers), rng.randint(1, case.days)) for _ in range(3)}
        late = tuple(replace(one, days_late=rng.randint(0, 2)) for one in case.booked)
        case = replace(case, no_pickup=tuple(sorted(barred)), min_cover_days=rng.randint(0, 2), booked=late)
        repaired = repair(case, 30)
        assert finds_plan(repaired), seed


def shaken_floor_case(seed):
    rng, case = random.Random(seed), floor_case()
    parts = (
        replace(
            one,
            daily_demand=one.daily_demand * rng.choice([1, 1, 1.3]),
            plant_stock=one.plant_stock * rng.choice([0.5, 1]),
            max_stack=rng.choice([1, 1, 2]),
            pack_height_mm=rng.choice([950] * 6 + [2650, 2800]),
            weight_kg=rng.choice([300.0, 300.0, 1500.0]),
        )
        for one in case.parts
    )
    trucks = (replace(one, max_per_day=rng.choice([0, 1, 1]), max_stops=rng.choice([1, 2])) for one in case.trucks)
    day = rng.randint(1, case.days)
    booked = trip(day, "Rigid", ("Alpha", "Euro", rng.choice([4, 22])), ("Beta", "Cage", 3))
    return replace(
        case,
        parts=tuple(parts),
        trucks=tuple(trucks),
        ending=rng.choice(["cycle", "open"]),
        calendar=((rng.randint(1, case.days), rng.randint(0, 1)),),
        no_pickup=(("Beta", rng.randint(1, case.days)),) * rng.randint(0, 1),
        booked=(booked,) * rng.randint(0, 1),
    )


def test_repairs_hold_by_floor_and_with_stops():
    for seed in range(12):
        assert finds_plan(repair(shaken_floor_case(seed), 60)), seed
