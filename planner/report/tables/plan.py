"""A plan as tables, for pages, charts and the export. Any plan will do, also one that breaks rules.

Where the case has dates, a `date` column follows `day`: a date, or its text in the Jalali calendar.
Where it has lanes, a `lane` column follows `trip`. Fills are shares from 0 to 1.
A figure that does not exist, such as a blank capacity, is NaN.
"""

from __future__ import annotations

import datetime as dt
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.analysis.disruptions.shortage import true_arrivals, true_plant_stock
from planner.analysis.stock_tightness import wanted_floor
from planner.analysis.trip_facts import FloorUse, case_of, floor_use, labels_of, lines_by_stop, trip_fills, truck_figure
from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.dates import date_text
from planner.model.plan import booked_flags
from planner.model.result import Result
from planner.model.rules.floor import blocks_of


def trips_table(result: Result) -> pd.DataFrame:
    """One row a trip, with its suppliers in the order of its stops. The index is the trip's place in `result.trips`.

    Loading by floor adds `floor_fill`, `loading_m`, and each axle's load and limit.
    """
    case, trips = case_of(result), result.trips
    fills = trip_fills(result)
    table = pd.DataFrame(
        {
            **_trip_columns(result),
            "stops": np.array([trip.stops for trip in trips], dtype=np.int64),
            "suppliers": _texts([", ".join(trip.route) for trip in trips]),
            "weight_kg": result.replayed.trip_weight,
            "max_weight_kg": truck_figure(case, trips, "max_weight_kg"),
            "weight_fill": fills.weight,
            "volume_m3": result.replayed.trip_volume,
            "max_volume_m3": truck_figure(case, trips, "max_volume_m3"),
            "volume_fill": fills.volume,
            **({"floor_fill": fills.floor, **_floor_columns(result)} if case.by_floor else {}),
            "fill": fills.fullest,
            "cost": result.replayed.trip_cost,
            "co2_kg": truck_figure(case, trips, "co2_kg"),
            "booked": np.array(booked_flags(case.booked, trips), dtype=bool),
        }
    )
    return with_dates(case, table)


def loads_table(result: Result) -> pd.DataFrame:
    """One row a line of a load, in the order of its trip's stops. The index is the trip's place in `result.trips`."""
    case, trips, data = case_of(result), result.trips, case_of(result).arrays
    lines = [line for trip in trips for line in lines_by_stop(trip)]
    trip_of = np.repeat(np.arange(len(trips)), np.array([len(trip.load) for trip in trips], dtype=np.int64))
    # A part that the case does not know points past the end, at a blank.
    part_of = np.array([case.part_index.get(line.part, len(case.parts)) for line in lines], dtype=np.int64)
    quantity = np.array([line.quantity for line in lines], dtype=float)
    table = pd.DataFrame(
        {
            **{name: column[trip_of] for name, column in _trip_columns(result).items()},
            "supplier": _texts([line.supplier for line in lines]),
            "part": _texts([line.part for line in lines]),
            "quantity": quantity,
            "packs": quantity / np.append(data.pack_size, np.nan)[part_of],
            "weight_kg": quantity * np.append(data.weight, np.nan)[part_of],
            "volume_m3": quantity * np.array([*(part.volume_m3 for part in case.parts), None], dtype=float)[part_of],
            "description": _texts([*(part.description for part in case.parts), ""])[part_of],
        },
        index=trip_of,
    )
    return with_dates(case, table)


def pickups_table(result: Result) -> pd.DataFrame:
    """What each supplier has ready, day by day and truck by truck."""
    loads = loads_table(result).rename_axis("place").sort_values(["supplier", "day", "place"], kind="stable")
    goods = loads.columns.drop(["supplier", "trip", "truck"])
    return loads[["supplier", *goods, "trip", "truck"]].reset_index(drop=True)


def supplier_stock_table(result: Result, part: str) -> pd.DataFrame:
    """IS for each source of a part, on days 1 to T + 1. The last morning has nothing shipped or made."""
    case, replayed = case_of(result), result.replayed
    rows = np.flatnonzero(case.arrays.part_of == case.part_index[part])
    days = case.days + 1

    def by_day(figures: Floats) -> Floats:
        return np.column_stack([figures[rows], np.full(len(rows), np.nan)]).ravel()

    table = pd.DataFrame(
        {
            "supplier": _texts([case.sources[row].supplier for row in rows]).repeat(days),
            "day": np.tile(np.arange(1, days + 1), len(rows)),
            "stock": replayed.supplier_stock[rows].ravel(),
            "shipped": by_day(replayed.shipped),
            "production": by_day(case.arrays.production),
            "capacity": finite(case.arrays.capacity[rows]).repeat(days),
        }
    )
    return with_dates(case, table)


def plant_stock_table(result: Result, part: str) -> pd.DataFrame:
    """IC for a part on days 1 to its own T + L, with the floor that the planner asked for."""
    case = case_of(result)
    row = case.part_index[part]
    table = pd.DataFrame(
        {
            "day": np.arange(1, case.span + 1),
            "stock": true_plant_stock(result)[row],
            "arrivals": true_arrivals(result)[row],
            "demand": case.arrays.demand[row],
            "floor": wanted_floor(case)[row],
            "capacity": finite(case.arrays.plant_capacity)[row],
        }
    )
    return with_dates(case, table.head(case.days + case.lead_times[row]).copy())


def shown_date(case: Case, day: int) -> dt.date | str | None:
    """A day's date in the calendar that the user wrote. Excel has no Jalali dates, so those are text."""
    try:
        date = case.date_of(day)
        return date if date is None or case.date_calendar == "gregorian" else date_text(date, case.date_calendar)
    except (OverflowError, ValueError):  # a user's own trip on a day that no calendar has
        return None


def with_dates(case: Case, table: pd.DataFrame) -> pd.DataFrame:
    """Adds `date` after `day`, where the case has dates."""
    if case.start_date is not None:
        days, places = np.unique(table["day"].to_numpy(), return_inverse=True)
        dates = np.array([shown_date(case, day) for day in days], dtype=object)
        table.insert(list(table.columns).index("day") + 1, "date", dates[places])
    return table


def finite(limits: Floats) -> Floats:
    """Limits with a blank where there is none."""
    return np.where(np.isinf(limits), np.nan, limits)


def _trip_columns(result: Result) -> dict[str, NDArray[Any]]:
    case, trips = case_of(result), result.trips
    return {
        "trip": _texts(labels_of(result)),
        **({"lane": _texts([case.lane_of(trip) for trip in trips])} if case.lanes else {}),
        "day": np.array([trip.day for trip in trips], dtype=np.int64),
        "truck": _texts([trip.truck for trip in trips]),
    }


def _floor_columns(result: Result) -> dict[str, Floats]:
    case, trips = case_of(result), result.trips
    uses = [floor_use(case.truck_of(trip), blocks_of(case, trip)) for trip in trips]
    metres, front, rear = np.array(uses, dtype=float).reshape(-1, len(FloorUse._fields)).T
    return {
        "loading_m": metres,
        "front_kg": front,
        "max_front_kg": truck_figure(case, trips, "max_front_kg"),
        "rear_kg": rear,
        "max_rear_kg": truck_figure(case, trips, "max_rear_kg"),
    }


def _texts(texts: list[str]) -> NDArray[Any]:
    return np.array(texts, dtype=object)
