from dataclasses import replace

import pytest

from planner.solver.diagnosis.explain import explain, quick_causes
from planner.solver.diagnosis.extra_trips import truck_causes
from planner.solver.diagnosis.repair import repair
from planner.solver.instance.residual_case import ResidualCase
from tests.cases import one_part_case, part, random_case, shaken_case, source, tiny_case, trip, truck
from tests.floor_cases import floor_case, pallet, plant_case, trailer
from tests.solver.diagnosis.remedies import follow
from tests.solver.oracle import has_plan

DISCS = ("Alpha", "Brake disc")
THREE_HEAVY_PACKS = one_part_case(
    {"weight_kg": 6000.0, "daily_demand": 3.0, "plant_stock": 3.0},
    {"daily_production": 3.0, "stock": 3.0},
    trucks=(truck(max_weight_kg=10_000.0, max_per_day=2),),
    days=1,
)

# A case, the day of its one cause, and what the message must say.
ONE_CAUSE = {
    "pack too heavy": (
        one_part_case({"weight_kg": 400.0, "pack_size": 10}),
        None,
        ["Brake disc fits no truck", "a pack of 10 is 4,000 kg", "Lorry, raise its max_weight_kg from 3,000 to 4,000"],
    ),
    "only truck switched off": (
        one_part_case(trucks=(truck(max_per_day=0),)),
        None,
        ["raise its max_per_day from 0 to 1"],
    ),
    "supplier opens above capacity": (
        one_part_case(None, {"stock": 25.0, "capacity": 20.0}),
        1,
        ["Alpha has too much Brake disc", "at least 25, and the capacity is 20", "opening", "Raise its capacity to 25"],
    ),
    "plant opens above capacity": (
        one_part_case({"plant_capacity": 15.0}),
        1,
        ["at least 20, and the capacity is 15. This is the opening stock.", "Raise its plant_capacity to 20"],
    ),
    "goods in transit overflow before any trip arrives": (
        one_part_case({"plant_capacity": 55.0, "in_transit": ((2, 50.0),)}, lead_time=3),
        2,
        ["stock is at least 60", "goods in transit", "Raise its plant_capacity to 60"],
    ),
    "short before the first arrival": (
        one_part_case(lead_time=3),
        3,
        [
            "needs 30 by then, and at most 20",
            "before day 4",
            "10 more delivered to the plant by other transport by day 3.",
        ],
    ),
    "demand outruns production": (
        one_part_case({"daily_demand": 15.0}),
        3,
        [
            "needs 45 by then, and at most 40",
            "Alpha cannot have enough ready",
            "The line stops that day. The shortage reaches 15",
            "Have 15 more ready at Alpha: 5 by day 2, 5 by day 3 and 5 by day 4.",
        ],
    ),
    "no supplier": (one_part_case(sources=()), 3, ["No supplier is listed", "Have 30 more delivered"]),
    "safety stock alone": (
        one_part_case({"safety_stock": 14.0}, ending="open"),
        2,
        ["with its safety stock", "The line keeps running", "Have 4 more ready at Alpha by day 1."],
    ),
    "no truck on the day": (
        one_part_case(calendar=((1, 0), (2, 0))),
        3,
        ["No truck may leave from day 1 to day 2", "Send 1 more truck on day 2.", "on day 2 from 0 to 1"],
    ),
    "a day's output overflows": (
        one_part_case({"plant_stock": 30.0}, {"stock": 0.0, "capacity": 6.0}, ending="open"),
        2,
        ["Alpha has too much Brake disc on day 2", "It produces 10 the day before", "capacity to 10"],
    ),
    "both stores full": (
        one_part_case({"daily_demand": 2.0, "plant_capacity": 30.0}, {"capacity": 20.0}, ending="open"),
        4,
        ["stock is at least 34", "Alpha cannot store it any longer", "plant_capacity to 42"],
    ),
    "supplier cannot bridge closed days": (
        one_part_case({"plant_stock": 40.0}, {"capacity": 20.0}, calendar=((2, 0), (3, 0))),
        4,
        ["stock is at least 30", "No truck may leave from day 2 to day 3", "Raise its capacity to 30"],
    ),
    "plant cannot bridge closed days": (
        one_part_case({"plant_capacity": 25.0}, {"stock": 50.0}, calendar=((2, 0), (3, 0))),
        2,
        ["stock is at least 30", "No truck may leave from day 2 to day 3", "Raise its plant_capacity to 30"],
    ),
    "cycle alone: the last day is closed": (
        one_part_case(calendar=((4, 0),)),
        4,
        ["For Alpha that is 40 of Brake disc, but at most 30", "Set ending to 'open'"],
    ),
    "cycle alone: the plant is full": (
        one_part_case({"daily_demand": 2.0, "plant_capacity": 30.0}),
        5,
        ["exceeds plant_capacity by 22", "Set ending to 'open'"],
    ),
    "cycle alone: too few trucks": (
        one_part_case({"weight_kg": 350.0}, trucks=(truck(max_per_day=1),)),
        4,
        ["14,000 kg of Brake disc must leave", "carry 12,000 kg", "Set ending to 'open'"],
    ),
    "too few trucks": (
        one_part_case({"weight_kg": 500.0}, trucks=(truck(max_per_day=1),)),
        4,
        ["Too few trucks from day 1 to day 4", "20,000 kg of Brake disc", "carry 12,000 kg", "max_per_day"],
    ),
    "too few dock slots": (
        one_part_case({"volume_m3": 2.0, "plant_stock": 10.0}, calendar=((1, 1),)),
        1,
        ["Too few trucks on day 1", "20 m³ of Brake disc", "carry 12 m³", "max_trucks"],
    ),
    "booked trip overloaded": (
        one_part_case(booked=(trip(4, "Lorry", (*DISCS, 31), label="T7"),)),
        4,
        ["Booked trip T7", "3,100 kg", "remove it from the Booked sheet"],
    ),
    "booked trip splits a pack": (
        one_part_case({"pack_size": 5}, booked=(trip(1, "Lorry", (*DISCS, 7)),)),
        1,
        ["7 of Brake disc from Alpha"],
    ),
    "booked trip on a closed day": (
        one_part_case(calendar=((2, 0),), booked=(trip(2, "Lorry", (*DISCS, 5)),)),
        2,
        ["the Calendar allows 0 trips that day"],
    ),
    "booked trips take more than there is": (
        one_part_case(booked=(trip(2, "Lorry", (*DISCS, 15)), trip(1, "Lorry", (*DISCS, 10)))),
        2,
        ["Booked trip 1", "collects 15 of Brake disc from Alpha, which has at most 10"],
    ),
    "booked trip overflows the plant": (
        one_part_case({"plant_capacity": 25.0}, {"stock": 30.0}, booked=(trip(1, "Lorry", (*DISCS, 30)),)),
        2,
        ["The booked trips cause this", "plant_capacity to 40"],
    ),
}


@pytest.mark.parametrize(("case", "day", "phrases"), ONE_CAUSE.values(), ids=ONE_CAUSE)
def test_a_cause_is_named_with_its_day_amount_and_remedy(case, day, phrases):
    for (problem,) in quick_causes(case), explain(case, 30):
        assert [phrase for phrase in phrases if phrase not in problem.message] == [], problem.message
        assert problem.day == day
    assert not has_plan(case)
    assert has_plan(follow(case, explain(case, 30)))


def by_floor(part_changes, trucks=None, **changes):
    part_changes = {"daily_demand": 20.0, "plant_stock": 20.0} | part_changes
    sources = (source("Alpha", "Euro", daily_production=20.0, stock=20.0),)
    return floor_case(parts=(pallet(**part_changes),), sources=sources, trucks=trucks or (trailer(),), **changes)


EUROS, CAGES = ("Alpha", "Euro"), ("Beta", "Cage")
ONE_A_DAY = (trailer(max_per_day=1, max_stops=1),)
NO_PICKUP = (("Alpha", 2), ("Alpha", 3))

# As above, under the rules that the oracle does not know.
FURTHER_CAUSES = {
    "pack too high": (by_floor({"pack_height_mm": 2900}), ["is 2,900 mm high", "its height_mm from 2,700 to 2,900"]),
    "pack too wide": (
        by_floor({"pack_length_mm": 2600, "orientation": "crosswise"}),
        ["must stand crosswise", "its width_mm from 2,480 to 2,600"],
    ),
    "pack too heavy for the axles": (
        by_floor({"weight_kg": 9000.0}, (trailer(axles=(1600, 9300, 3000, 4000)),)),
        ["the axles of Trailer take 7,000 together", "its max_rear_kg from 4,000"],
    ),
    "booked trip beyond the floor": (
        by_floor({"max_stack": 1}, booked=(trip(2, "Trailer", (*EUROS, 35)),)),
        ["cannot be loaded: its packs make at least 35 stacks"],
    ),
    "booked trip with too many stops": (
        floor_case(trucks=(trailer(max_stops=1),), booked=(trip(1, "Trailer", (*EUROS, 2), (*CAGES, 2)),)),
        ["stops at 2 suppliers"],
    ),
    "booked trip on a day without pick-up": (
        floor_case(no_pickup=NO_PICKUP[:1], booked=(trip(2, "Trailer", (*EUROS, 2)),)),
        ["stops at Alpha on day 2"],
    ),
    "no pick-up": (
        one_part_case(no_pickup=NO_PICKUP),
        ["No pick-up is possible at Alpha from day 2 to day 3", "Have 10 more ready at Alpha by day 1."],
    ),
    "cover": (
        one_part_case(min_cover_days=2, ending="open"),
        ["with 2 days of cover (min_cover_days)", "keeps running"],
    ),
    "final stock": (
        one_part_case({"min_final_stock": 25.0}),
        ["closing stock of 25 (min_final_stock)", "15 more ready"],
    ),
    "too few floors": (
        by_floor({"max_stack": 1, "pack_width_mm": 1700}, ONE_A_DAY, days=1),
        ["do not fit on the floors of the available trucks", "Send 1 more truck on day 1."],
    ),
    "too few stops": (
        floor_case(trucks=ONE_A_DAY, days=1),
        ["within max_stops", "Raise the max_per_day of Trailer from 1 to 2."],
    ),
    "suppliers that are open on different days": (
        one_part_case(
            {"plant_stock": 0.0, "plant_capacity": 10.0, "demand_by_day": (0.0, 10.0, 10.0)},
            sources=(
                source(daily_production=0.0),
                source("Beta", daily_production=0.0),
                source("Gamma", daily_production=0.0, stock=0.0),
            ),
            no_pickup=(("Alpha", 2), ("Beta", 2)),
            days=2,
            ending="open",
        ),
        ["not every supplier can deliver on every day", "Raise its plant_capacity to 20"],
    ),
}
SOLVER_ONLY = "too few floors", "too few stops", "suppliers that are open on different days"


@pytest.mark.parametrize("name", FURTHER_CAUSES)
def test_causes_under_floors_stops_and_cover_are_named_and_fixed(name):
    case, phrases = FURTHER_CAUSES[name]
    (problem,) = explain(case, 30)
    assert [phrase for phrase in phrases if phrase not in problem.message] == [], problem.message
    assert quick_causes(case) == (() if name in SOLVER_ONLY else (problem,))
    for mended in follow(case, [problem]), repair(case, 30):
        assert quick_causes(mended) == () and truck_causes(ResidualCase(mended), 30) == []


def test_a_plants_causes_name_their_lanes():
    (problem,) = quick_causes(plant_case(no_pickup=(("Gamma", 1), ("Gamma", 2))))
    assert (problem.lane, problem.part) == ("South", "Rack")
    assert quick_causes(plant_case()) == ()


def test_every_affected_part_is_reported():
    names = [f"Part {number}" for number in range(500)]
    case = tiny_case(
        parts=tuple(part(name, daily_demand=15.0 if number % 2 else 10.0) for number, name in enumerate(names)),
        sources=tuple(source("Alpha", name) for name in names),
    )
    assert [(cause.part, cause.supplier) for cause in quick_causes(case)] == [(name, "Alpha") for name in names[1::2]]


@pytest.mark.parametrize(
    ("trucks", "when"), [(5, "on those days"), (11, "in all")], ids=["by weight", "in whole packs"]
)
def test_every_part_for_which_trucks_are_too_few_is_reported(trucks, when):
    names = [f"Part {number}" for number in range(12)]
    one_pack = {"pack_size": 10, "daily_demand": 10.0, "plant_stock": 10.0}
    case = tiny_case(
        parts=(
            *(part(name, weight_kg=160.0 + number, **one_pack) for number, name in enumerate(names)),
            part("Stays", daily_demand=0.0),
        ),
        sources=tuple(source("Alpha", name) for name in names),
        trucks=(truck(max_per_day=trucks),),
        days=1,
    )
    cause, *affected = explain(case, 30)
    assert cause.message.endswith(f"Raise the max_per_day of Lorry from {trucks} to 12.")
    assert [line.part for line in affected] == names[::-1]
    assert affected[0].message == f"Part 11 is affected: at least 10 must travel {when}."
    assert list(quick_causes(case)[1:]) == (affected if trucks == 5 else [])


def test_the_trips_that_are_lacking_are_counted_in_a_named_type():
    trucks = truck("Van", max_weight_kg=1000.0, max_per_day=1), truck(max_per_day=1)
    (problem,) = quick_causes(one_part_case({"weight_kg": 500.0}, trucks=trucks))
    assert "at least 2 more trips of Lorry, or more of a smaller type" in problem.message


def test_one_supplier_can_overflow_though_the_windows_of_the_part_do_not_cross():
    # Beta's ten must go first, which leaves no room for the ten that Alpha then has to be rid of.
    case = one_part_case(
        {"plant_stock": 0.0, "plant_capacity": 10.0, "safety_stock": 10.0, "daily_demand": 0.0},
        sources=(
            source("Alpha", stock=0.0, capacity=10.0),
            source("Beta", daily_production=0.0, stock=10.0),
        ),
        days=2,
        ending="open",
    )
    (problem,) = quick_causes(case)
    assert (problem.supplier, problem.day) == ("Alpha", 3)
    assert "Raise its plant_capacity to 20" in problem.message


def test_a_remedy_that_needs_another_says_so():
    shortage, overflow = quick_causes(
        one_part_case({"plant_capacity": 25.0, "in_transit": ((4, 30.0),)}, lead_time=3, ending="open")
    )
    assert shortage.message.endswith(shortage.remedy) and shortage.remedy.startswith("Have 10 more delivered")
    assert overflow.message.startswith("After that fix")
    assert overflow.message.endswith("Raise its plant_capacity to 30.")


def test_packs_that_fit_by_weight_but_not_whole_need_the_solver():
    assert quick_causes(THREE_HEAVY_PACKS) == ()
    (problem,) = explain(THREE_HEAVY_PACKS, 30)
    assert "whole packs of Brake disc" in problem.message
    assert problem.message.endswith("Raise the max_per_day of Lorry from 2 to 3.")
    assert (problem.truck, problem.day) == ("Lorry", 1)


def test_extra_trips_are_spread_over_the_days_also_without_the_solver():
    case = one_part_case(
        {"weight_kg": 900.0, "plant_stock": 10.0}, {"stock": 200.0}, trucks=(truck(max_per_day=1),), days=12
    )
    assert explain(case, 0)[0].message.endswith("Raise the max_per_day of Lorry from 1 to 4.")


def test_with_no_time_there_is_still_an_explanation():
    assert explain(THREE_HEAVY_PACKS, 0)


def test_a_pack_too_large_is_no_fault_when_it_need_not_travel():
    assert quick_causes(one_part_case({"weight_kg": 9000.0, "plant_stock": 50.0}, ending="open")) == ()


def test_trucks_filled_exactly_are_not_too_few():
    rates = {"daily_production": 30.0, "stock": 30.0}
    case = one_part_case({"daily_demand": 30.0, "plant_stock": 30.0}, rates, trucks=(truck(max_volume_m3=3.0),))
    assert quick_causes(replace(case, calendar=tuple((day, 1) for day in range(1, 5)))) == ()


def test_more_trips_than_a_plan_may_have():
    case = one_part_case({"daily_demand": 1e7, "plant_stock": 1e7}, {"daily_production": 1e7, "stock": 1e7})
    for (problem,) in quick_causes(case), explain(case, 30):
        assert "100,000 trips" in problem.message


@pytest.mark.parametrize("tight", [False, True])
def test_a_case_with_a_plan_has_no_causes(tight):
    for seed in range(300):
        assert quick_causes(random_case(seed, tight=tight)) == (), seed


def test_causes_are_true_and_their_remedies_make_the_case_solvable():
    impossible = 0
    for seed in range(150):
        case = shaken_case(seed)
        if has_plan(case):
            assert quick_causes(case) == (), seed
        else:
            impossible += 1
            assert has_plan(follow(case, explain(case, 30))), seed
    assert impossible > 50


def test_with_unlimited_trucks_no_solver_is_needed():
    for seed in range(150, 250):
        case = shaken_case(seed)
        trucks = tuple(replace(kind, max_per_day=None) for kind in case.trucks)
        case = replace(case, trucks=trucks, calendar=tuple(row for row in case.calendar if row[1] == 0))
        assert has_plan(case) == (not quick_causes(case)), seed


def test_open_is_the_remedy_whenever_the_cycle_alone_is_at_fault():
    at_fault = 0
    for seed in range(100):
        case = replace(random_case(seed, tight=True), ending="cycle")
        if quick_causes(case) or not has_plan(case):
            at_fault += 1
            assert all("Set ending to 'open'" in problem.message for problem in explain(case, 30)), seed
    assert at_fault > 20
