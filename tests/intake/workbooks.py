"""One clean case, and the means to write it out in other forms."""

import copy
import csv
import datetime as dt
import io
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook

from planner.intake import Upload, read_uploads
from planner.model.case import Case, Part, Source, Truck
from planner.model.plan import LoadLine, Trip

START = dt.date(2026, 12, 22)  # a Tuesday, and 1405/10/01
_CLEAN = {
    "Parts": [
        ["part", "weight_kg", "volume_m3", "daily_demand", "plant_stock", "plant_capacity", "holding_cost"],
        ["Disc", 7.5, 0.004, 400, 1234.5, 3000, 0.25],
        ["Seat", 72.6, 0.12, None, 250, None, 0.5],
    ],
    "Suppliers": [
        ["supplier", "part", "daily_production", "stock", "capacity"],
        ["Toos", "Disc", 400, 500, 1500],
        ["Toos", "Seat", 10, 20, None],
        ["Alvand", "Seat", None, 200, 600],
    ],
    "Trucks": [
        ["truck", "max_weight_kg", "max_volume_m3", "cost"],
        ["Rigid", 9500, 42, 520],
        ["Trailer", 15921, 84.5, 1860],
    ],
    "Settings": [["setting", "value"], ["days", 3], ["ending", "open"], ["start_date", START]],
    "Demand": [["part", "day", "quantity"], ["Seat", 1, 100], ["Seat", 2, 120], ["Seat", 4, 90]],
    "Production": [["supplier", "part", "day", "quantity"], ["Alvand", "Seat", 1, 200], ["Alvand", "Seat", 3, 50]],
    "Calendar": [["day", "max_trucks"], [2, 0]],
    "In transit": [["part", "day", "quantity"], ["Disc", 2, 50]],
    "Booked": [
        ["trip", "day", "truck", "supplier", "part", "quantity"],
        ["A", 1, "Rigid", "Toos", "Disc", 480],
        ["A", 1, "Rigid", "Alvand", "Seat", 20],
    ],
}
CASE = Case(
    parts=(
        Part("Disc", 7.5, 0.004, 400, 1234.5, 3000, 0.25, in_transit=((2, 50),)),
        Part("Seat", 72.6, 0.12, None, 250, None, 0.5, demand_by_day=(100, 120, 0, 90)),
    ),
    sources=(
        Source("Toos", "Disc", 400, 500, 1500),
        Source("Toos", "Seat", 10, 20),
        Source("Alvand", "Seat", None, 200, 600, (200, 0, 50)),
    ),
    trucks=(Truck("Rigid", 9500, 42, 520), Truck("Trailer", 15921, 84.5, 1860)),
    days=3,
    ending="open",
    start_date=START,
    calendar=((2, 0),),
    booked=(Trip(1, "Rigid", (LoadLine("Toos", "Disc", 480), LoadLine("Alvand", "Seat", 20))),),
)


def clean(*changes, **sheets):
    """The clean sheets, with some replaced (or removed, by None) and changes such as ("Parts!B2", 8) made."""
    result = {title: rows for title, rows in copy.deepcopy(_CLEAN | sheets).items() if rows is not None}
    for place, value in changes:
        title, cell = place.split("!")
        rows, row, column = result[title], int(cell[1:]) - 1, ord(cell[0]) - ord("A")
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [None] * (column + 1 - len(rows[row]))
        rows[row][column] = value
    return result


def each_cell(sheets, change):
    return {title: [[change(value) for value in row] for row in rows] for title, rows in sheets.items()}


def xlsx(sheets, finish=None, name="case.xlsx"):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if finish:
        finish(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return Upload(name, buffer.getvalue())


def text_files(sheets, delimiter=",", encoding="utf-8"):
    uploads = []
    for title, rows in sheets.items():
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(rows)
        uploads.append(Upload(f"{title}.csv", text.getvalue().encode(encoding)))
    return uploads


def rewritten(upload, change):
    """The archive with `change(name, content)` applied to each of its parts."""
    buffer = io.BytesIO()
    with ZipFile(io.BytesIO(upload.data)) as old, ZipFile(buffer, "w", ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return Upload(upload.name, buffer.getvalue())


def read(sheets, finish=None, choices=None):
    return read_uploads([xlsx(sheets, finish)], choices)


def column_of(reading, sheet, heading):
    """The account of a column, with the questions that reassign it."""
    return next(
        use for own in reading.sheets if own.role == sheet for use in own.columns.values() if use.heading == heading
    )


def case_of(reading):
    assert reading.problems == (), reading.problems
    return reading.case


def only_problem(reading):
    assert reading.case is None
    assert len(reading.problems) == 1, reading.problems
    return reading.problems[0]


def noted(reading):
    return "\n".join(note.message for note in reading.notes)
