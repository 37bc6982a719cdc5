from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.model.case import Band, Case, Lane, Rate
from planner.model.geography import Distance, Place
from planner.model.replay import replay
from planner.model.rules.part_loads import pack_measures, tariff_charge
from planner.model.rules.prices import trip_price
from planner.model.shipment_windows import stock_windows
from tests.cases import part, source, trip, truck
from tests.freight_cases import BANDS, GROUPAGE, freight_case

DISCS, PADS = ("Alpha", "Disc", 10), ("Beta", "Pad", 10)


def messages(case, *trips):
    return " ".join(problem.message for problem in replay(case, trips).problems)


def test_a_leg_is_its_row_or_the_opposite_row_or_the_great_circle():
    places = Place("Alpha", 0.0, 0.0), Place("Plant", 0.0, 1.0)
    distances = Distance("Alpha", "Beta", 7.0), Distance("Beta", "Alpha", 9.0), Distance("Plant", "Beta", 50.0)
    estimate = 111.19493 * 1.3
    legs = freight_case(places=places, distances=distances).leg_km
    assert legs == pytest.approx(np.array([[0, 7, estimate], [9, 0, 50], [estimate, 50, 0]]))


def test_a_route_is_priced_as_given():
    case, milk_run = freight_case(), trip(1, "Lorry", DISCS, PADS)
    assert trip_price(case, milk_run)[:4] == (100, 20, 2 * 110, 110)
    assert trip_price(case, replace(milk_run, route=("Beta", "Alpha"))).km == 115
    case = replace(case, trucks=(replace(case.trucks[0], round_trip=True),))
    assert trip_price(case, milk_run).total == 120 + 2 * (105 + 110)


def test_a_paid_leg_without_a_distance_is_a_problem():
    case = freight_case(distances=(Distance("Alpha", "Plant", 5.0),), places=())
    assert "distance from Beta to Plant is missing" in messages(case, trip(1, "Lorry", PADS))


@pytest.mark.parametrize(
    ("kg", "price"), [(1, 40), (150, 60), (200, 60), (201, 90), (350, 100), (500, 100), (501, 120), (1000, 200)]
)
def test_a_consignment_pays_the_cheapest_of_its_band_and_heavier_ones(kg, price):
    assert tariff_charge(GROUPAGE, BANDS, kg).price == price


@given(st.lists(st.tuples(*[st.integers(0, 900)] * 3), min_size=1, unique_by=lambda row: row[0]), st.integers(0, 999))
def test_a_heavier_consignment_is_never_cheaper(rows, kg):
    bands = sorted(Band("Groupage", *row) for row in rows)
    assert tariff_charge(GROUPAGE, bands, kg).price <= tariff_charge(GROUPAGE, bands, kg + 60).price


def test_a_pack_that_cannot_be_stacked_counts_all_its_loading_metres():
    pallet = part(volume_m3=None, pack_length_mm=1200, pack_width_mm=800, pack_height_mm=1000)
    assert pack_measures(pallet)[1:] == pytest.approx((0.96, 0.2))
    assert pack_measures(replace(pallet, max_stack=1)).loading_metres == pytest.approx(0.4)


def test_a_supplier_with_its_own_tariff_has_only_that():
    own = Band("Groupage", 0, price=77, supplier="Alpha")
    case = freight_case(tariffs=(*BANDS, own))
    assert (case.bands("Groupage", "Alpha"), case.bands("Groupage", "Beta")) == ((own,), BANDS)
    assert "no tariff for Beta" in messages(freight_case(tariffs=(own,)), trip(1, "Groupage", PADS))


def test_groupage_takes_one_supplier_and_a_limited_chargeable_weight():
    case = freight_case()
    assert "has one supplier" in messages(case, trip(1, "Groupage", DISCS, PADS))
    assert "chargeable weight of 2,500 kg" in messages(case, trip(1, "Groupage", ("Alpha", "Disc", 100)))


def test_goods_arrive_by_their_trucks_days_on_the_road():
    case = freight_case()
    seen = replay(case, (trip(1, "Van", DISCS), trip(1, "Lorry", ("Alpha", "Disc", 20)), trip(1, "Groupage", DISCS)))
    assert seen.arrivals[0].tolist() == [10, 20, 10, 0, 0]
    assert "arrives 1 day after the end of the plan" in messages(case, trip(4, "Groupage", DISCS))
    assert replace(case, lead_time=0).due_day(trip(2, "Van", DISCS)) == 2


def test_a_late_booking_is_late_on_top_of_its_extra_days():
    late = replace(trip(1, "Groupage", DISCS), days_late=1)
    assert replay(freight_case(booked=(late,)), (late,)).arrivals[0].tolist() == [0, 0, 0, 10, 0]


def test_pick_ups_are_limited_by_supplier_and_day():
    trips = trip(1, "Lorry", DISCS, PADS), trip(1, "Van", DISCS)
    assert "Alpha has 2 pick-ups" in messages(freight_case(max_pickups=1), *trips)
    assert "pick-ups" not in messages(freight_case(max_pickups=2), *trips)


def test_a_source_on_call_has_no_stock_rules_but_ships_its_parts_demand():
    disc = part("Disc", daily_demand=10.0, plant_stock=100.0, plant_capacity=None, holding_cost=3.0, pack_size=3)
    on_call = source("Alpha", "Disc", daily_production=None, stock=0.0, capacity=None, on_call=True)
    case = Case((disc,), (on_call,), (truck(max_weight_kg=1e4, max_volume_m3=1e4),), days=4)
    enough = replay(case, (trip(1, "Lorry", ("Alpha", "Disc", 39)),))
    assert (enough.problems, enough.supplier_holding_cost, enough.supplier_stock.any()) == ((), 0, False)
    assert "at least its demand of 39" in messages(case, trip(1, "Lorry", ("Alpha", "Disc", 36)))
    windows = stock_windows(case)
    assert (windows.part_least.tolist(), windows.source_most.min()) == ([[0, 0, 0, 13]], np.inf)


def test_a_lane_has_its_own_rates_and_distances():
    case = freight_case()
    case = replace(
        case,
        sources=tuple(replace(line, lane=line.supplier) for line in case.sources),
        lanes=(Lane("Alpha", 3, (Rate("Lorry", km_cost=1.0, extra_days=-1),)), Lane("Beta")),
    )
    trips = trip(1, "Lorry", PADS), trip(1, "Lorry", DISCS)
    assert replay(case, trips).trip_cost.tolist() == [100 + 2 * 100, 100 + 105]
    assert [case.due_day(one) for one in trips] == [2, 3]
    assert case.lane_cases["Alpha"].distances == (Distance("Alpha", "Plant", 105.0),)
