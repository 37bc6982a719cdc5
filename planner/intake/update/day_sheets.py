"""Demand and Production in one form: a table of lines by days. A line is a part, or a supplier's part."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case


@dataclass(frozen=True)
class DaySheet:
    """Apart from `name`, its fields are the names of attributes of a case, of its lines and of its arrays."""

    name: str
    lines: str
    index: str
    rate: str
    by_day: str
    array: str

    def figures(self, case: Case) -> Floats:
        """Returns the units of each line on each day."""
        return np.array(getattr(case.arrays, self.array))

    def rows(self, case: Case) -> Mapping[Any, int]:
        """Returns each line's row, by its part or by its supplier and part."""
        return dict(getattr(case, self.index))

    def names(self, case: Case) -> list[str]:
        """Returns each line's name for messages."""
        return [key if isinstance(key, str) else f"{key[1]} from {key[0]}" for key in self.rows(case)]

    def rates_after_the_end(self, case: Case) -> dict[int, float | None]:
        """Returns, for each line that is given by day, the daily rate for later days. None where there is none.

        A line keeps its steady rate if most working days have it, since the other days are then corrections.
        """
        rates = {}
        for row, line in enumerate(getattr(case, self.lines)):
            if (series := getattr(line, self.by_day)) is not None:
                rate, working_days = getattr(line, self.rate), case.arrays.working[: len(series)].sum()
                rates[row] = rate if rate and 2 * series.count(rate) > working_days else None
        return rates

    def with_figures(self, case: Case, figures: Floats) -> Case:
        """Returns the case with these figures. A steady line stays steady unless its figures differ."""
        lines = list(getattr(case, self.lines))
        changed = np.flatnonzero((figures != self.figures(case)).any(axis=1)).tolist()
        for row in changed:
            lines[row] = replace(lines[row], **{self.by_day: tuple(figures[row].tolist())})
        fields: dict[str, Any] = {self.lines: tuple(lines)}
        return replace(case, **fields) if changed else case


DEMAND_DAYS = DaySheet("Demand", "parts", "part_index", "daily_demand", "demand_by_day", "demand")
PRODUCTION_DAYS = DaySheet(
    "Production", "sources", "source_index", "daily_production", "production_by_day", "production"
)
DAY_SHEETS = (DEMAND_DAYS, PRODUCTION_DAYS)
