"""Each part's days of cover and status, as one table."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import pandas as pd

from planner.analysis.disruptions.shortage import true_plant_stock
from planner.analysis.stock_tightness import StockStatus, days_of_cover, stock_status, storage_use
from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.report.tables.plan import shown_date

STATUS_NAMES = {
    StockStatus.OK: "",
    StockStatus.OVER_CAPACITY: "Over capacity",
    StockStatus.BELOW_MINIMUM: "Below minimum",
    StockStatus.LINE_STOPS: "Line stops",
}


def cover_table(result: Result, today: int = 1) -> pd.DataFrame:
    """Returns a row for each part from `today` on: worst status first, then lowest cover, then earliest day.

    The index is the part's index in the case. Columns that are blank for every part are left out.
    """
    case = case_of(result)
    cover, status = days_of_cover(result)[:, today - 1 :], stock_status(result)[:, today - 1 :].max(axis=1)
    known = np.nan_to_num(cover, nan=np.inf)
    lowest_day, (at_plant, at_supplier) = known.argmin(axis=1) + today, storage_use(result)
    dates = {day: shown_date(case, day) or day for day in range(1, case.span + 1)}
    suppliers, lanes = defaultdict(list), {source.part: source.lane for source in case.sources}
    for source in case.sources:
        suppliers[source.part].append(source.supplier)
    table = pd.DataFrame(
        {
            "Part": list(case.part_index),
            "Status": [STATUS_NAMES[one] for one in status],
            "Lowest cover": np.fmin.reduce(cover, axis=1),
            "Lowest on": pd.Series([dates[day] for day in lowest_day], dtype=object).where(~np.isnan(cover[:, 0])),
            "Cover by day": [row[~np.isnan(row)].tolist() for row in cover],
            f"Cover on day {today}": cover[:, 0],
            f"Stock on day {today}": true_plant_stock(result)[:, today - 1],
            "Supplier": [", ".join(suppliers[name]) for name in case.part_index],
            "Description": [part.description for part in case.parts],
            "Lane": [lanes.get(name, "") for name in case.part_index],
            "Plant storage": at_plant,
            "Supplier storage": at_supplier,
        }
    )
    blank = [name for name in table if (table[name].isna() | table[name].eq("")).all()]
    return table.drop(columns=blank).iloc[np.lexsort((lowest_day, known.min(axis=1), -status))]
