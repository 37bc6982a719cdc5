from hypothesis import given
from hypothesis import strategies as st

from planner.model.plan import booked_flags, trip_labels
from tests.cases import trip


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
