"""The plan on a Loads sheet. Whether it keeps the rules is for the replay to say."""

from __future__ import annotations

from planner.intake.apply.settings import Settings
from planner.intake.apply.typed import Names, Typed
from planner.intake.assemble.build_trips import read_trips
from planner.intake.detect.locale import date_order
from planner.intake.notation.dates import WrittenDate, parse_day
from planner.intake.notation.normalise import quote
from planner.intake.table import Table
from planner.model.case import Case
from planner.model.plan import Plan


def read_loads(table: Table, case: Case) -> Plan:
    start = parse_day(case.start_date)
    order = date_order([table], None if isinstance(start, int) else start, table, case.days)
    typed = Typed(table, [table], Settings(table, start_date=case.start_date, order=order), {})
    for kind, sheet, names in (
        ("truck", "Trucks", case.truck_index),
        ("supplier", "Suppliers", case.suppliers),
        ("part", "Parts", case.part_index),
    ):
        Names(kind, sheet, names).respell(typed, must_be_known=False)
    _note_changed_dates(typed, case)
    return read_trips(typed)


def _note_changed_dates(typed: Typed, case: Case) -> None:
    """An export shows each day's date beside it, and a planner may well change that one to move a trip."""
    table = typed.table
    if case.start_date is None or "date" not in table.columns:
        return
    dates = {value: parse_day(value) for value in table.columns["date"].distinct}
    for index, (value, day) in enumerate(zip(table.values("date"), typed.columns["day"], strict=True)):
        date = dates[value]
        if day and isinstance(date, WrittenDate) and (date.date(None) - case.start_date).days + 1 != day:
            message = (
                f"the date {quote(value)} is not day {day}. Only the day column is read: change that to move a trip."
            )
            table.note(message, table.cell("date", index))
            return
