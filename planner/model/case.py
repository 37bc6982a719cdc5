"""A case: what the workbook says, immutable. Days count from 1, and a limit of None is no limit."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from planner.model.arrays import Floats, Ints
from planner.model.plan import Plan
from planner.model.problems import Problem

Ending = Literal["cycle", "open"]
DateCalendar = Literal["gregorian", "jalali"]


@dataclass(frozen=True)
class Part:
    """A row of Parts, with its rows of Demand and In transit."""

    name: str
    weight_kg: float
    volume_m3: float
    daily_demand: float | None
    plant_stock: float
    plant_capacity: float | None = None
    holding_cost: float = 0.0
    plant_holding_cost: float = 0.0
    safety_stock: float = 0.0
    pack_size: int = 1
    description: str = ""
    # One figure for each of days 1 to T + L. Where given, it replaces daily_demand.
    demand_by_day: tuple[float, ...] | None = None
    # (day of arrival, quantity), in order of day, each day once.
    in_transit: tuple[tuple[int, float], ...] = ()


@dataclass(frozen=True)
class Source:
    """One supplier's line of one part: a row of Suppliers, with its rows of Production."""

    supplier: str
    part: str
    daily_production: float | None
    stock: float
    capacity: float | None = None
    # One figure for each of days 1 to T. Where given, it replaces daily_production.
    production_by_day: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Truck:
    """A truck type. Cost and CO2 are those of one trip."""

    name: str
    max_weight_kg: float
    max_volume_m3: float
    cost: float
    max_per_day: int | None = None
    co2_kg: float | None = None


@dataclass(frozen=True)
class Case:
    """Everything that a plan must respect. Make a changed copy with `dataclasses.replace`."""

    parts: tuple[Part, ...]
    sources: tuple[Source, ...]
    trucks: tuple[Truck, ...]
    days: int = 6
    lead_time: int = 1
    ending: Ending = "cycle"
    start_date: dt.date | None = None
    days_off: tuple[int, ...] = ()  # weekdays in order, Monday being 0
    currency: str = ""
    date_calendar: DateCalendar = "gregorian"
    calendar: tuple[tuple[int, int], ...] = ()  # (day, max_trucks), in order of day
    booked: Plan = ()
    name: str = field(default="", compare=False)
    notes: tuple[Problem, ...] = field(default=(), compare=False)
    repairs: tuple[Problem, ...] = field(default=(), compare=False)  # how it differs from a case that had no plan

    @cached_property
    def part_index(self) -> dict[str, int]:
        return {part.name: index for index, part in enumerate(self.parts)}

    @cached_property
    def source_index(self) -> dict[tuple[str, str], int]:
        return {(source.supplier, source.part): index for index, source in enumerate(self.sources)}

    @cached_property
    def truck_index(self) -> dict[str, int]:
        return {truck.name: index for index, truck in enumerate(self.trucks)}

    @cached_property
    def suppliers(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(source.supplier for source in self.sources))

    @cached_property
    def arrays(self) -> CaseArrays:
        return CaseArrays(self)

    def date_of(self, day: int) -> dt.date | None:
        return None if self.start_date is None else self.start_date + dt.timedelta(days=int(day) - 1)

    def is_day_off(self, day: int) -> bool:
        date = self.date_of(day)
        return date is not None and date.weekday() in self.days_off

    def __getstate__(self) -> dict[str, Any]:
        # What is cached is cheaper to derive again than to send to another process.
        return {name: self.__dict__[name] for name in self.__dataclass_fields__}


class CaseArrays:
    """A case as read-only arrays. Column 0 is day 1, and no limit is infinity."""

    def __init__(self, case: Case) -> None:
        parts, sources, trucks = case.parts, case.sources, case.trucks
        span = case.days + case.lead_time
        working = np.array([not case.is_day_off(day) for day in range(1, span + 1)])

        self.weight = _column(parts, "weight_kg")
        self.volume = _column(parts, "volume_m3")
        self.pack_size = _column(parts, "pack_size")
        self.plant_stock = _column(parts, "plant_stock")
        self.plant_capacity = _column(parts, "plant_capacity")
        self.safety_stock = _column(parts, "safety_stock")
        self.holding_cost = _column(parts, "holding_cost")
        self.plant_holding_cost = _column(parts, "plant_holding_cost")
        self.demand = _by_day([(part.daily_demand, part.demand_by_day) for part in parts], working)
        self.in_transit = np.zeros((len(parts), span))
        for index, part in enumerate(parts):
            for day, quantity in part.in_transit:
                self.in_transit[index, day - 1] += quantity

        self.part_of: Ints = np.array([case.part_index[source.part] for source in sources], dtype=np.int64)
        self.stock = _column(sources, "stock")
        self.capacity = _column(sources, "capacity")
        self.production = _by_day(
            [(source.daily_production, source.production_by_day) for source in sources], working[: case.days]
        )

        self.max_weight = _column(trucks, "max_weight_kg")
        self.max_volume = _column(trucks, "max_volume_m3")
        self.truck_cost = _column(trucks, "cost")
        self.max_per_day = _column(trucks, "max_per_day")
        self.max_trucks: Floats = np.where(working[: case.days], np.inf, 0.0)
        for day, limit in case.calendar:
            self.max_trucks[day - 1] = limit

        self.pack_load = np.column_stack([self.weight, self.volume]) * self.pack_size[:, None]  # parts by (kg, m³)
        self.truck_room = np.column_stack([self.max_weight, self.max_volume])

        for array in vars(self).values():
            array.flags.writeable = False

    @property
    def pack_holding(self) -> Floats:
        """What it adds each day that a pack has left, and so is held at the plant and not at its supplier."""
        return (self.plant_holding_cost - self.holding_cost) * self.pack_size

    def sum_by_part(self, by_source: NDArray[Any]) -> NDArray[Any]:
        """Adds the rows of a part's sources together."""
        totals = np.zeros((len(self.weight), *by_source.shape[1:]), dtype=by_source.dtype)
        np.add.at(totals, self.part_of, by_source)
        return totals


def _column(rows: tuple[Any, ...], name: str) -> Floats:
    values = (getattr(row, name) for row in rows)
    return np.array([np.inf if value is None else value for value in values], dtype=float)


def _by_day(rates: list[tuple[float | None, tuple[float, ...] | None]], working: NDArray[np.bool_]) -> Floats:
    table = np.zeros((len(rates), len(working)))
    for index, (steady, by_day) in enumerate(rates):
        table[index] = (steady or 0.0) * working if by_day is None else by_day
    return table
