"""A case as one table for each sheet: for showing, editing and exporting."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from planner.intake.notation.normalise import cell_text
from planner.model.case import Case
from planner.model.dates import WEEKDAYS, date_text
from planner.model.plan import LoadLine, Plan
from planner.model.schema import CASE_SHEETS, SHEETS, WORKBOOK_FORMAT, Column

if TYPE_CHECKING:
    import pandas as pd

Row = tuple[Any, ...]
Rows = Mapping[str, Sequence[Row]]


def case_tables(case: Case) -> dict[str, pd.DataFrame]:
    """All nine sheets, with figures as numbers. Only the values of Settings are of mixed types."""
    import pandas as pd  # slow to import, and reading a case does without it

    return {
        name: pd.DataFrame(rows, columns=SHEETS[name].column_names, dtype=object).astype(
            {column.name: _dtype(column) for column in SHEETS[name].columns}
        )
        for name, rows in case_rows(case).items()
    }


def text_tables(case: Case) -> dict[str, pd.DataFrame]:
    """The same with every cell as text, so that an editor cannot reinterpret what is typed."""
    return text_frames(case_rows(case))


def text_frames(rows: Rows) -> dict[str, pd.DataFrame]:
    import pandas as pd

    return {
        sheet.name: pd.DataFrame(
            [[cell_text(value) for value in row] for row in rows.get(sheet.name, ())],
            columns=sheet.column_names,
            dtype="str",
        )
        for sheet in CASE_SHEETS
    }


def case_rows(case: Case) -> dict[str, list[Row]]:
    return {
        "Parts": _records(case.parts, "Parts"),
        "Suppliers": _records(case.sources, "Suppliers"),
        "Trucks": _records(case.trucks, "Trucks"),
        "Settings": _settings(case),
        "Demand": list(_by_day(((part.name,), part.demand_by_day) for part in case.parts)),
        "Production": list(_by_day(((line.supplier, line.part), line.production_by_day) for line in case.sources)),
        "Calendar": list(case.calendar),
        "In transit": [(part.name, *arrival) for part in case.parts for arrival in part.in_transit],
        "Booked": list(_trip_rows(case.booked)),
    }


def _dtype(column: Column) -> str:
    if column.kind == "day" or (column.whole and column.default is not None):
        return "int64"
    if column.is_figure:
        return "Int64" if column.whole else "float64"
    return "object" if column.kind == "setting" else "str"


def _records(records: Iterable[Any], sheet: str) -> list[Row]:
    fields = SHEETS[sheet].column_names
    if sheet != "Suppliers":
        fields[0] = "name"
    return [tuple(getattr(record, field) for field in fields) for record in records]


def _settings(case: Case) -> list[Row]:
    start: Any = case.start_date
    if start and case.date_calendar == "jalali":
        start = date_text(start, "jalali")
    return [
        ("days", case.days),
        ("lead_time", case.lead_time),
        ("ending", case.ending),
        ("start_date", start),
        ("days_off", ", ".join(WEEKDAYS[weekday] for weekday in case.days_off) or None),
        ("currency", case.currency or None),
        ("format", WORKBOOK_FORMAT),
    ]


def _by_day(series: Iterable[tuple[Row, tuple[float, ...] | None]]) -> Iterator[Row]:
    """Days of 0 are left out, but for the last: it keeps the line listed, and shows that the sheet is complete."""
    for key, quantities in series:
        for day, quantity in enumerate(quantities or (), 1):
            if quantity or day == len(quantities or ()):
                yield *key, day, quantity


def _trip_rows(trips: Plan) -> Iterator[Row]:
    taken: set[str] = set()
    for number, trip in enumerate(trips, 1):
        label = trip.label or str(number)
        while label.casefold() in taken:  # one label on two trips would merge them
            label = f"{label}-{number}"
        taken.add(label.casefold())
        lines: Sequence[LoadLine | Row] = trip.load or [(None, None, None)]
        for line in lines:
            yield label, trip.day, trip.truck, *line
