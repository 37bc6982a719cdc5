import pandas as pd
import pytest

from planner.intake import case_tables, read_tables, text_tables
from planner.model.schema import CASE_TABLES
from tests.intake.workbooks import CASE, case_of, clean, only_problem, read


@pytest.mark.parametrize("tables_of", [case_tables, text_tables])
def test_the_tables_of_a_case_read_back_as_it(tables_of):
    tables = tables_of(CASE)
    assert {name: list(frame) for name, frame in tables.items()} == {s.name: s.column_names for s in CASE_TABLES}
    reading = read_tables(tables, "Week")
    assert (reading.case, reading.case.name, reading.notes) == (CASE, "Week", ())


def with_weights(*typed):
    tables = text_tables(CASE)
    tables["Parts"]["weight_kg"] = typed
    return read_tables(tables)


def test_a_decimal_comma_is_a_decimal_and_leaves_its_neighbours_alone():
    assert case_of(with_weights("23,4", "1.234")).arrays.weight.tolist() == [23.4, 1.234]


def test_a_comma_before_three_digits_is_never_guessed():
    assert only_problem(with_weights("7.5", "1,234")).cell == "B3"


def test_blank_rows_are_skipped_and_half_filled_ones_are_not():
    tables = text_tables(CASE)
    tables["Trucks"] = pd.concat([tables["Trucks"], pd.DataFrame({"truck": [None, " "]})])
    assert case_of(read_tables(tables)) == CASE
    tables["Trucks"] = pd.concat([tables["Trucks"], pd.DataFrame({"truck": ["Total"]})])
    assert {problem.cell for problem in read_tables(tables).problems} == {"B6", "C6", "D6"}


def test_a_faulty_upload_can_be_mended_in_its_tables_without_losing_its_units():
    tables = read(clean(("Trucks!B1", "Payload (t)"), ("Trucks!B2", 9.5), ("Trucks!B3", "heavy"))).tables
    tables["Trucks"].loc[1, "max_weight_kg"] = "15921"
    assert case_of(read_tables(tables)) == CASE
