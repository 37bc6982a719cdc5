import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.analysis.trip_facts import floor_use, trip_fills, trip_shares
from planner.model.plan import booked_flags, trip_labels
from planner.model.result import judge
from planner.model.rules.floor import blocks_of
from planner.solver.floor.plans import with_floor_plans
from tests.cases import trip
from tests.floor_cases import floor_case, pallet


def labelled(*labels):
    return tuple(trip(1, "Van", ("Beta", "Seat", 4), label=label) for label in labels)


def test_numbers_step_around_the_users_labels():
    assert trip_labels(labelled(None, "2", None, "Night run")) == ["1", "2", "3", "Night run"]
    assert trip_labels(labelled(None, None, "1")) == ["2", "3", "1"]


@given(st.lists(st.sampled_from([None, "1", "2", "a", "A", " a", "a (2)"])))
def test_no_two_labels_are_alike(labels):
    assert len({label.strip().casefold() for label in trip_labels(labelled(*labels))}) == len(labels)


def test_one_booking_marks_one_of_two_equal_trips():
    assert booked_flags(labelled("B"), labelled(None, "B")) == [False, True]
    assert booked_flags(labelled("B"), labelled(None, None)) == [True, False]


def test_a_truck_is_as_full_as_the_fullest_of_its_weight_volume_and_floor():
    case = floor_case()
    light = with_floor_plans(case, (trip(1, "Trailer", ("Alpha", "Euro", 2)),))
    fills = trip_fills(judge(case, light))
    assert fills.fullest[0] == fills.floor[0] == pytest.approx(1200 * 800 / (13620 * 2480))
    assert np.isnan(fills.volume[0])


def test_a_euro_pallet_takes_four_tenths_of_a_loading_metre():
    case = floor_case()
    (full,) = with_floor_plans(case, (trip(1, "Trailer", ("Alpha", "Euro", 68)),))
    use = floor_use(case.trucks[0], blocks_of(case, full))
    assert use.loading_metres == pytest.approx(34 * 0.4)
    assert use.front_kg + use.rear_kg == pytest.approx(68 * 300)


def test_a_supplier_of_light_goods_pays_for_its_floor():
    case = floor_case(parts=(pallet(weight_kg=1.0), pallet("Cage", weight_kg=2400.0, max_stack=1)))
    (shared,) = with_floor_plans(case, (trip(1, "Trailer", ("Alpha", "Euro", 20), ("Beta", "Cage", 1)),))
    floor, weight = 10 * 1200 * 800 / (13620 * 2480), 0.1
    assert trip_shares(case, shared)["Alpha"] == pytest.approx(floor / (floor + weight))
