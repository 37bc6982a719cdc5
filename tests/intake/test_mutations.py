"""Whatever is done to a file or a cell, the outcome is a sound case or a clear problem."""

import datetime as dt
from pathlib import Path

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from planner.intake import Upload, read_tables, read_uploads, text_tables
from planner.model.schema import CASE_TABLES
from tests.intake.workbooks import clean, each_cell, rewritten, text_files, xlsx

quick = settings(max_examples=80, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
WORDS = sorted({str(value) for rows in clean().values() for row in rows for value in row})
WORDS += [
    "Total",
    "days_off",
    "lead_time",
    "Sat",
    "03/04/2027",
    "1405/12/30",
    "5 Jan",
    "-",
    "#N/A",
    "=A1",
    "kg",
    "1,234",
]
CELLS = st.one_of(
    st.none(),
    st.sampled_from(WORDS),
    st.integers(-2, 12),
    st.integers(-(10**20), 10**20),
    st.floats(),
    st.booleans(),
    st.dates(dt.date(1900, 3, 1)),
    st.times(),
    st.text("0123456789.,-/ e()€٫۵²kgt", max_size=10),
    st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), max_size=8),
)
PLACES = st.builds("{}!{}{}".format, st.sampled_from(sorted(clean())), st.sampled_from("ABCDEFG"), st.integers(1, 5))
FILES = [
    xlsx(clean()),
    *(Upload(path.name, path.read_bytes()) for path in sorted(Path(__file__).parent.glob("files/m*"))),
]
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 8), st.binary(max_size=4)), min_size=1, max_size=3)


def assert_sound(reading):
    assert (reading.case is None) == bool(reading.problems)
    assert all(remark.message.endswith((".", "?")) for remark in (*reading.problems, *reading.notes))
    assert len(reading.tables) == len(CASE_TABLES)
    if reading.case:
        arrays = vars(reading.case.arrays)
        assert all((array >= 0).all() for array in arrays.values())
        assert all(
            np.isfinite(arrays[name]).all() for name in ("weight", "demand", "production", "stock", "truck_cost")
        )
        assert read_tables(text_tables(reading.case)).case == reading.case


def edited(data, edits):
    for share, removed, inserted in edits:
        at = int(share * len(data))
        data = data[:at] + inserted + data[at + removed :]
    return data


@quick
@given(st.lists(st.tuples(PLACES, CELLS), min_size=1, max_size=4), st.booleans(), st.booleans())
def test_changed_cells(changes, as_text, wide):
    layout = {"Demand": [["part", 1, 2, 3, 4], ["Seat", 100, 120, 0, 90]]} if wide else {}
    sheets = clean(*changes, Loads=clean()["Booked"], **layout)
    sheets["Loads"] = sheets["Booked"] if wide else sheets["Loads"]
    uploads = text_files(sheets) if as_text else [xlsx(each_cell(sheets, lambda x: x if x == x else "NaN"))]
    reading = read_uploads(uploads)
    assert_sound(reading)
    if reading.questions:
        assert_sound(read_uploads(uploads, {question.key: question.options[0] for question in reading.questions}))


@quick
@given(st.data())
def test_rows_and_columns_dropped_or_shuffled(data):
    sheets = clean()
    title = data.draw(st.sampled_from(sorted(sheets)))
    columns = data.draw(st.lists(st.integers(0, len(sheets[title][0]) - 1), max_size=8))
    rows = data.draw(st.lists(st.sampled_from(sheets[title]), max_size=5))
    sheets[title] = [[row[column] for column in columns] for row in rows]
    assert_sound(read_uploads(text_files(sheets)))


@quick
@given(st.sampled_from([*FILES, *text_files(clean())]), EDITS)
def test_damaged_bytes(upload, edits):
    others = [other for other in text_files(clean()) if other.name != upload.name and upload.name.endswith(".csv")]
    assert_sound(read_uploads([Upload(upload.name, edited(upload.data, edits)), *others]))


@quick
@given(st.sampled_from([upload for upload in FILES if upload.data[:2] == b"PK"]), st.integers(0, 6), EDITS)
def test_damaged_xml(upload, pick, edits):
    assert_sound(
        read_uploads(
            [rewritten(upload, lambda name, xml: edited(xml, edits) if sum(name.encode()) % 7 == pick else xml)]
        )
    )
