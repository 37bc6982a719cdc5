"""Records what each filled column of a table is used for, or why it is not used."""

from __future__ import annotations

from itertools import islice

from planner.intake.decide.accounts import ASKED, WAIVED, ColumnUse
from planner.intake.decide.grid import Cells, column_letters
from planner.intake.detect.columns import ColumnRoles, unit_question
from planner.intake.detect.header import match_heading
from planner.intake.detect.rows.records import Records
from planner.intake.notation.normalise import cell_text, fold, quote
from planner.intake.notation.numbers import is_figure
from planner.intake.notation.vocabulary import MEASURE_WORDS, terms
from planner.intake.table import Table

_CELLS_EXAMINED, _SAMPLES = 30, 3


def described(heading: str, places: list[int], rows: list[Cells]) -> ColumnUse:
    """Returns the account of a column, or of a run of them, with some of its cells."""
    cells = list(islice((row[place] for row in rows for place in places if place in row), _CELLS_EXAMINED))
    letters = " to ".join(map(column_letters, sorted({min(places), max(places)})))
    samples = tuple(cell_text(cell)[:40] for cell in dict.fromkeys(cells))[:_SAMPLES]
    is_measured = "leadtime" in fold(heading) or any(
        n.is_in(heading) for n in (terms.quantities, *MEASURE_WORDS.values())
    )
    has_figures = 2 * sum(map(is_figure, cells)) > len(cells) and (is_measured or not terms.references.is_in(heading))
    return ColumnUse(" ".join(heading.split())[:80], letters, samples, has_figures)


def account_for_columns(table: Table, records: Records, roles: ColumnRoles | None = None) -> None:
    """With `roles`, the user can reassign the columns."""
    names, days = {place: name for name, place in records.places.items()}, records.day_places
    table.use.rows = len(set(records.numbers))
    for place in sorted((records.filled | names.keys()) - set(days)):
        use = table.use.columns[place] = described(records.heading(place), [place], records.rows)
        use.role, use.purpose = names.get(place, ""), records.consulted.get(place, "")
        use.reason = WAIVED if roles and place in roles.answers else _reason(records, place)
        if (
            roles
            and not days
            and any(place in found for name, found in roles.header.candidates.items() if name not in roles.places)
        ):
            use.reason = ASKED
        elif roles and not (days or use.role) and place in roles.header.candidates.get("day", ()):
            use.reason = f"{quote(records.heading(roles.places['day']))} is read as day"
        if roles and not (use.role and place in roles.header.added):
            use.role_question = roles.role_question(place)
        if roles and use.role and table.sheet.column(use.role).is_figure:
            use.unit_question = unit_question(table, table.sheet.column(use.role), use.heading)
        table.use.is_own_layout &= fold(use.heading) == fold(use.role) and not use.purpose
    if days:
        span = " to ".join(dict.fromkeys(records.heading(place) for place in (days[0], days[-1])))
        table.use.columns[days[0]] = described(span, days, records.rows)
        table.use.is_own_layout = False


def _reason(records: Records, place: int) -> str:
    heading = records.heading(place)
    if place in records.reasons:
        return records.reasons[place]
    for column in records.table.sheet.columns:
        if match_heading(heading, column.name):
            if column.name in records.places:
                return f"{quote(records.heading(records.places[column.name]))} is read as {column.name}"
            return f"the cells are not values of {column.name}"
    return "unknown heading" if heading else "no heading"
