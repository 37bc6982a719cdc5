"""Why no plan exists, as one table with a row for each part."""

from __future__ import annotations

from collections.abc import Sequence

from planner.model.problems import Problem
from planner.report.tables.causes import causes_table
from planner.ui.widgets.text_tables import text_table

MOST_ROWS = 8  # in full. The rest are in a table that can be searched


def cause_table(causes: Sequence[Problem]) -> None:
    """The first rows in full, and all of them on request."""
    text_table(causes_table(causes), "Causes and remedies", MOST_ROWS)
