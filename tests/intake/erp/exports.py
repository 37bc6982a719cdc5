"""A made-up fortnight at a plant, and the means to write it as an ERP would."""

import copy
import datetime as dt

from planner.intake import read_uploads
from tests.intake.workbooks import case_of, read, xlsx

MONDAY = dt.date(2027, 3, 1)  # of week 9
DATES = [MONDAY + dt.timedelta(day) for day in (0, 1, 2, 3, 4, 7, 8, 9, 10, 11)]
DAILY = {"7001": 120, "7002": 300, "8150": 40}
PACK = {"7001": 12, "7002": 60, "8150": 8}
_SHEETS = {
    "Parts": [
        ["part", "weight_kg", "volume_m3", "plant_stock", "pack_size"],
        ["7001", 6.5, 0.02, 360, 12],
        ["7002", 0.75, 0.003, 900, 60],
        ["8150", 14, 0.09, 160, 8],
    ],
    "Suppliers": [
        ["supplier", "part", "daily_production", "stock"],
        ["Elm", "7001", 240, 600],
        ["Elm", "7002", 600, 1200],
        ["Oak", "8150", 80, 240],
    ],
    "Trucks": [["truck", "max_weight_kg", "max_volume_m3", "cost"], ["Van", 3500, 18, 210], ["Mega", 24000, 96, 740]],
    "Settings": [
        ["setting", "value"],
        ["days", 11],
        ["ending", "open"],
        ["start_date", MONDAY],
        ["days_off", "Sat, Sun"],
    ],
    "Demand": [["part", "day", "quantity"], *([part, date, DAILY[part]] for part in DAILY for date in DATES)],
}


def sheets(**changed):
    return {title: rows for title, rows in copy.deepcopy(_SHEETS | changed).items() if rows is not None}


FORTNIGHT = case_of(read(sheets()))


def long(headings, *rows_of):
    """A list with, for each part and date, a row from each function of the part, the date and the day's demand."""
    return [headings, *(row(part, date, DAILY[part]) for part in DAILY for date in DATES for row in rows_of)]


def wide(headings, days_each=None):
    """One column for each heading, which holds the demand of so many working days."""
    days_each = days_each or [1] * len(headings)
    return [["part", *headings], *([part, *(daily * days for days in days_each)] for part, daily in DAILY.items())]


def with_column(title, heading, *values):
    """The values repeat down the rows."""
    header, *rows = sheets()[title]
    return [[*header, heading], *([*row, values[index % len(values)]] for index, row in enumerate(rows))]


def scaled(title, factors, **headings):
    """The named columns under new headings, times a factor or each part's."""
    header, *rows = sheets()[title]
    for name, heading in headings.items():
        place, part = header.index(name), header.index("part") if "part" in header else 0
        for row in rows:
            row[place] *= factors[row[part]] if isinstance(factors, dict) else factors
        header[place] = heading
    return [header, *rows]


def unasked(changed, finish=None):
    """The case of sheets that leave nothing in doubt."""
    reading = read(sheets(**changed), finish)
    assert not [question for question in reading.questions if question.required]
    return case_of(reading)


def answered(changed, naming, *picked, finish=None):
    """The reading once the only question has been given these answers, or its likely ones."""
    uploads = [xlsx(sheets(**changed), finish)] if isinstance(changed, dict) else changed
    first = read_uploads(uploads)
    (question,) = (question for question in first.questions if question.required)
    assert first.case is None and naming in question.prompt and any(naming in p.message for p in first.problems)
    picks = [next((option for option in question.options if words in option), words) for words in picked]
    return read_uploads(uploads, {question.key: question.answer(*picks or question.likely)})


def doubtful_export():
    """It raises four questions: what a sheet holds, which rows count, leading zeros, and what a pallet holds (120)."""
    rows = [
        [part.zfill(7), figure, *[daily * share] * 10]
        for part, daily in DAILY.items()
        for figure, share in (("Requirements", 1), ("Receipts", 2))
    ]
    forecast = [["Material", "Key figure", *DATES], *rows]
    suppliers = scaled("Suppliers", 1 / 120, stock="Stock (pallets)")
    return sheets(Demand=None, Suppliers=suppliers, **{"Forecast 9": forecast})
