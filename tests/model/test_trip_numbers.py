from dataclasses import replace

from planner.model.trip_numbers import with_labels_of
from tests.cases import trip

DISCS, SEATS = ("Alpha", "Brake disc", 10), ("Beta", "Seat", 4)


def labels(old, new, booked=()):
    return [one.label for one in with_labels_of(old, new, booked)]


def test_an_altered_or_moved_trip_keeps_its_number_and_an_unrelated_one_has_none():
    old = trip(1, "Van", DISCS, label="1"), trip(5, "Van", SEATS, label="2"), trip(9, "Van", DISCS, label="3")
    new = trip(1, "Lorry", DISCS, SEATS), trip(4, "Van", SEATS), trip(9, "Van", SEATS)
    assert labels(old, new) == ["1", "2", None]


def test_an_unchanged_trip_has_the_first_claim_on_its_number():
    old = (trip(1, "Van", DISCS, label="1"),)
    assert labels(old, (trip(1, "Van", DISCS, SEATS, label="1"), trip(1, "Van", DISCS))) == [None, "1"]


def test_equal_trips_do_not_swap_numbers():
    old = trip(1, "Van", DISCS, label="1"), trip(1, "Van", DISCS, label="2")
    assert labels(old, old[::-1]) == ["2", "1"]
    assert labels(old, (replace(old[0], label=None), old[0])) == ["2", "1"]


def test_a_booking_gives_its_label_and_no_other_trip_has_it():
    old = trip(1, "Van", DISCS, label="1"), trip(2, "Van", SEATS, label="2")
    assert labels(old, old, booked=(trip(1, "Van", DISCS, label="2"),)) == ["2", None]
