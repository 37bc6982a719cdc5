"""Columns' names in words, with their units."""

from __future__ import annotations

from planner.model.schema import COLUMNS, name_in_words

_RESULT_COLUMNS = {"loading_m": "Loading metres", "front_kg": "Front axle (kg)", "rear_kg": "Rear axle (kg)"}


def heading(name: str, currency: str = "") -> str:
    """Returns the label of a column of a case or of a result. A price has the currency."""
    if (column := COLUMNS.get(name)) is None:
        return _RESULT_COLUMNS.get(name) or name_in_words(name)
    return f"{column.label} ({currency})" if currency and column.measure == "money" else column.label
