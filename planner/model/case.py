"""A case: what the workbook says, immutable. Days count from 1, and a limit of None is no limit."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.arrays import Flags, Floats, Ints
from planner.model.geography import Distance, Legs, Place
from planner.model.plan import Plan, Trip
from planner.model.problems import Problem

Ending = Literal["cycle", "open"]
DateCalendar = Literal["gregorian", "jalali"]
Loading = Literal["volume", "floor"]
Orientation = Literal["lengthwise", "crosswise"]
NO_LANE = ""  # stands for the lane of the parts that have no supplier
DEFAULT_PLANT, DEFAULT_DETOUR_FACTOR = "Plant", 1.3
_LIGHTEST_PACK_KG = 1e-3
WAIVED = "Short: "  # marks each of a case's repairs that tells of waivers


@dataclass(frozen=True)
class Part:
    """A row of Parts, with its rows of Demand and In transit."""

    name: str
    weight_kg: float
    volume_m3: float | None  # None only with pack sizes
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
    min_cover_days: int | None = None  # None takes the case's
    min_final_stock: float = 0.0
    pack_length_mm: float | None = None
    pack_width_mm: float | None = None
    pack_height_mm: float | None = None
    max_stack: int | None = None
    stack_group: str = ""
    nesting_mm: float = 0.0
    orientation: Orientation | None = None
    max_on_top_kg: float | None = None

    @property
    def pack_mm(self) -> tuple[float, float, float]:
        """A pack's length, width and height, with 0 for one that is not given."""
        return self.pack_length_mm or 0.0, self.pack_width_mm or 0.0, self.pack_height_mm or 0.0

    @property
    def pack_weight_kg(self) -> float:
        return self.weight_kg * self.pack_size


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
    lane: str = NO_LANE
    on_call: bool = False  # it has whatever is collected. Then its stock is 0, with no production and no capacity


class Axles(NamedTuple):
    """Where the axles are, from the front wall, and what the load may add to each."""

    front_mm: float
    rear_mm: float
    max_front_kg: float
    max_rear_kg: float

    def on_front(self, weight_kg: float, centre_mm: float) -> float:
        """How much of a weight at this place rests on the front. The rear takes the rest."""
        return weight_kg * (self.rear_mm - centre_mm) / (self.rear_mm - self.front_mm)


@dataclass(frozen=True)
class Truck:
    """A truck type. Cost and CO2 are those of one trip."""

    name: str
    max_weight_kg: float
    max_volume_m3: float | None  # None only with sizes
    cost: float
    max_per_day: int | None = None
    co2_kg: float | None = None
    stop_cost: float = 0.0
    max_stops: int | None = None
    length_mm: float | None = None
    width_mm: float | None = None
    height_mm: float | None = None
    front_axle_mm: float | None = None
    rear_axle_mm: float | None = None
    max_front_kg: float | None = None
    max_rear_kg: float | None = None
    km_cost: float = 0.0
    round_trip: bool = False  # its route starts at the plant
    extra_days: int = 0  # on the road, beyond the lead time. Below 0 for an express truck
    kg_per_m3: float = 0.0  # this and the next two are for groupage only
    kg_per_ldm: float = 0.0
    step_kg: float | None = None

    @property
    def inside_mm(self) -> tuple[float, float, float]:
        """The body's length, width and height, with 0 for one that is not given."""
        return self.length_mm or 0.0, self.width_mm or 0.0, self.height_mm or 0.0

    @property
    def axles(self) -> Axles | None:
        """None where the truck has no axle limits."""
        figures = self.front_axle_mm, self.rear_axle_mm, self.max_front_kg, self.max_rear_kg
        return None if None in figures else Axles._make(figures)

    def days_on_road(self, lead_time: int) -> int:
        """Returns the days from its departure to its arrival, on a lane with this lead time."""
        return max(0, lead_time + self.extra_days)


@dataclass(frozen=True)
class Rate:
    """A row of Rates. A figure that is given replaces the truck's on its lane."""

    truck: str
    cost: float | None = None
    stop_cost: float | None = None
    max_per_day: int | None = None
    co2_kg: float | None = None
    km_cost: float | None = None
    extra_days: int | None = None


class Band(NamedTuple):
    """A row of Tariffs: the price of weights above `from_kg`, up to and including the next row's."""

    truck: str
    from_kg: float
    price: float = 0.0
    per_100kg: float = 0.0
    supplier: str = ""  # blank is every supplier with no rows of its own


@dataclass(frozen=True)
class Lane:
    """One cluster's way to the plant: a row of Lanes, with its rows of Rates and Calendar."""

    name: str
    lead_time: int | None = None  # None takes the case's
    rates: tuple[Rate, ...] = ()  # with none, the lane has every truck
    calendar: tuple[tuple[int, int | None], ...] = ()  # (day, max_trucks), which replace the case's for that day


class Waiver(NamedTuple):
    """A shortfall that a repair accepts: on this day the plant may hold so many units less than rule 4 asks.

    With a supplier, that source ships so many fewer in all than rule 5 asks, or if it is negative, so many more.
    """

    part: str
    day: int
    quantity: float
    supplier: str = ""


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
    loading: Loading = "volume"
    min_cover_days: int = 0
    lanes: tuple[Lane, ...] = ()  # each has a supplier
    no_pickup: tuple[tuple[str, int], ...] = ()  # (supplier, day) on which nothing can be collected, in order
    first_trip: int = field(default=1, compare=False)  # the numbers below it belonged to trips that are gone
    answers: tuple[tuple[str, str, str], ...] = field(default=(), compare=False)  # (key, question, answer), on reading
    waivers: tuple[Waiver, ...] = ()  # in order
    places: tuple[Place, ...] = ()
    distances: tuple[Distance, ...] = ()
    tariffs: tuple[Band, ...] = ()
    plant: str = DEFAULT_PLANT  # its name in `places` and `distances`
    detour_factor: float = DEFAULT_DETOUR_FACTOR  # road kilometres for each kilometre of the great circle
    max_pickups: int | None = None  # trips that may call at one supplier on one day

    @property
    def strict(self) -> Case:
        """The case with rules 4 and 5 in full."""
        return self.strict_for({waiver.part for waiver in self.waivers})

    def strict_for(self, parts: Collection[str]) -> Case:
        """The case without these parts' waivers, and without the repairs' words about them."""
        if not parts:
            return self
        waivers = tuple(waiver for waiver in self.waivers if waiver.part not in parts)
        # An export keeps only a repair's message, so one without a part may be about any.
        stale = {one for one in self.repairs if WAIVED in one.message and (one.part is None or one.part in parts)}
        return replace(self, waivers=waivers, repairs=tuple(one for one in self.repairs if one not in stale))

    @property
    def by_floor(self) -> bool:
        return self.loading == "floor"

    @cached_property
    def lane_cases(self) -> dict[str, Case]:
        """Each lane as a case of its own, and under `NO_LANE` any parts with no supplier. Empty without lanes."""
        from planner.model.lanes import split_into_lanes

        return split_into_lanes(self)

    @property
    def plain_cases(self) -> dict[str, Case]:
        """Returns what solvers are given: each lane's case, or else this case under `NO_LANE`."""
        return self.lane_cases or {NO_LANE: self}

    @cached_property
    def lane_of_supplier(self) -> dict[str, str]:
        return {source.supplier: source.lane for source in self.sources}

    @cached_property
    def lead_times(self) -> Ints:
        """Of each part."""
        of_lane = {lane.name: lane.lead_time for lane in self.lanes if lane.lead_time is not None}
        of_part = {source.part: of_lane[source.lane] for source in self.sources if source.lane in of_lane}
        return np.array([of_part.get(part.name, self.lead_time) for part in self.parts], dtype=np.int64)

    @property
    def span(self) -> int:
        """T + L, the last day of arrivals. With lanes, that of the longest."""
        return self.days + (int(self.lead_times.max()) if self.lanes else self.lead_time)

    def lane_of(self, trip: Trip) -> str:
        """That of its first known supplier."""
        return next(filter(None, map(self.lane_of_supplier.get, trip.route)), NO_LANE) if self.lanes else NO_LANE

    def lane_case_of(self, trip: Trip) -> Case:
        """Returns the case of a trip's lane, or this case where it has no lanes."""
        return self.lane_cases[lane] if (lane := self.lane_of(trip)) else self

    def truck_of(self, trip: Trip) -> Truck | None:
        """A trip's truck at its lane's rates. None where there is no such truck."""
        own = self.lane_case_of(trip)
        return own.trucks[own.truck_index[trip.truck]] if trip.truck in own.truck_index else None

    def due_day(self, trip: Trip) -> int:
        """Returns the day on which a trip arrives at the plant, before any `days_late`."""
        lead_time, truck = self.lane_case_of(trip).lead_time, self.truck_of(trip)
        return trip.day + (truck.days_on_road(lead_time) if truck else lead_time)

    def is_part_load(self, truck: str) -> bool:
        """Returns whether this truck is a groupage service: one that is named in Tariffs."""
        return truck in self._bands

    def needs_floor_plan(self, truck: str) -> bool:
        """Returns whether rules 9 to 12 and 14 apply to this truck's trips."""
        return self.by_floor and not self.is_part_load(truck)

    def bands(self, truck: str, supplier: str) -> tuple[Band, ...]:
        """Returns a groupage service's tariff for a supplier, lightest band first. Empty if it is not served."""
        by_supplier = self._bands.get(truck, {})
        return by_supplier.get(supplier) or by_supplier.get("", ())

    @cached_property
    def _bands(self) -> dict[str, dict[str, tuple[Band, ...]]]:
        bands: dict[str, dict[str, tuple[Band, ...]]] = {}
        for band in sorted(self.tariffs):
            by_supplier = bands.setdefault(band.truck, {})
            by_supplier[band.supplier] = (*by_supplier.get(band.supplier, ()), band)
        return bands

    @cached_property
    def place_named(self) -> dict[str, Place]:
        return {place.name: place for place in self.places}

    @cached_property
    def legs(self) -> Legs:
        """The distances between places by name. False where the case has none."""
        return Legs(self.places, self.distances, self.detour_factor)

    @cached_property
    def leg_km(self) -> Floats:
        """From row to column, over `suppliers` and then the plant. NaN is unknown. It grows with their square."""
        matrix = self.legs.matrix([*self.suppliers, self.plant])
        matrix.flags.writeable = False
        return matrix

    def only(self, lanes: Collection[str]) -> Case:
        """The plant with just these of its lanes."""
        from planner.model.lanes import only_lanes

        return only_lanes(self, lanes)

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
    """A case as read-only arrays. Column 0 is day 1, and no limit is infinity.

    With lanes, the trucks' figures and `max_trucks` are those before Rates and the lanes' own Calendar rows.
    """

    def __init__(self, case: Case) -> None:
        parts, sources, trucks = case.parts, case.sources, case.trucks
        span = case.span
        working = np.array([not case.is_day_off(day) for day in range(1, span + 1)])

        self.working = working

        self.weight = _column(parts, "weight_kg")
        self.volume = _column(parts, "volume_m3", blank=0.0)
        self.pack_size = _column(parts, "pack_size")
        self.plant_stock = _column(parts, "plant_stock")
        self.plant_capacity = _column(parts, "plant_capacity")
        self.safety_stock = _column(parts, "safety_stock")
        self.min_cover_days = _column(parts, "min_cover_days", blank=case.min_cover_days)
        self.min_final_stock = _column(parts, "min_final_stock")
        self.plant_holding_cost = _column(parts, "plant_holding_cost")
        self.demand = _by_day([(part.daily_demand, part.demand_by_day) for part in parts], working)
        self.in_transit = np.zeros((len(parts), span))
        for index, part in enumerate(parts):
            for day, quantity in part.in_transit:
                self.in_transit[index, day - 1] += quantity
        for trip in (trip for trip in case.booked if trip.days_late):
            for line in (line for line in trip.load if line.part in case.part_index):
                row = self.in_transit[case.part_index[line.part]]
                due = case.due_day(trip) - 1
                row[due : due + 1] -= line.quantity  # slices, since either day may lie past the end
                row[due + trip.days_late : due + trip.days_late + 1] += line.quantity

        self.part_of: Ints = np.array([case.part_index[source.part] for source in sources], dtype=np.int64)
        rank = {supplier: index for index, supplier in enumerate(case.suppliers)}
        self.supplier_of: Ints = np.array([rank[source.supplier] for source in sources], dtype=np.int64)
        self.can_collect = np.ones((len(rank), case.days), dtype=bool)  # suppliers by days
        for supplier, day in case.no_pickup:
            self.can_collect[rank[supplier], day - 1] = False
        self.on_call: Flags = np.array([source.on_call for source in sources], dtype=bool)
        self.part_on_call: Flags = self.sum_by_part(self.on_call)  # one or more of its sources is on call
        only_on_call = self.part_on_call & ~self.sum_by_part(~self.on_call)
        self.holding_cost = _column(parts, "holding_cost") * ~only_on_call
        self.source_holding_cost = self.holding_cost[self.part_of] * ~self.on_call
        self.stock = _column(sources, "stock")
        self.capacity = _column(sources, "capacity")
        self.production = _by_day(
            [(source.daily_production, source.production_by_day) for source in sources], working[: case.days]
        )

        self.max_weight = _column(trucks, "max_weight_kg")
        self.max_volume = _column(trucks, "max_volume_m3")
        self.truck_cost = _column(trucks, "cost")
        self.stop_cost = _column(trucks, "stop_cost")
        self.max_stops = _column(trucks, "max_stops")
        self.part_load: Flags = np.array([case.is_part_load(truck.name) for truck in trucks], dtype=bool)
        self.days_on_road: Ints = np.array([truck.days_on_road(case.lead_time) for truck in trucks], dtype=np.int64)
        self.max_per_day = _column(trucks, "max_per_day")
        self.max_trucks: Floats = np.where(working[: case.days], np.inf, 0.0)
        for day, limit in case.calendar:
            self.max_trucks[day - 1] = limit

        self.pack_load = np.column_stack([self.weight, self.volume]) * self.pack_size[:, None]  # parts by (kg, m³)
        # Solvers need a figure where the volume is blank: that of all the goods there are limits nothing.
        all_goods = 1.0 + self.volume[self.part_of] @ (self.stock + self.production.sum(axis=1))
        pack_kg, pack_m3 = self.pack_load[self.part_on_call].T  # these have no end, but a truck's weight limits them
        all_goods += self.max_weight.max(initial=0) * (pack_m3 / np.maximum(pack_kg, _LIGHTEST_PACK_KG)).max(initial=0)
        self.truck_room = np.column_stack([self.max_weight, _column(trucks, "max_volume_m3", blank=all_goods)])

        for array in vars(self).values():
            array.flags.writeable = False

    def sum_by_part(self, by_source: NDArray[Any]) -> NDArray[Any]:
        """Adds the rows of a part's sources together."""
        totals = np.zeros((len(self.weight), *by_source.shape[1:]), dtype=by_source.dtype)
        np.add.at(totals, self.part_of, by_source)
        return totals


def _column(rows: tuple[Any, ...], name: str, blank: float = np.inf) -> Floats:
    values = (getattr(row, name) for row in rows)
    return np.array([blank if value is None else value for value in values], dtype=float)


def _by_day(rates: list[tuple[float | None, tuple[float, ...] | None]], working: NDArray[np.bool_]) -> Floats:
    table = np.zeros((len(rates), len(working)))
    for index, (steady, by_day) in enumerate(rates):
        table[index] = (steady or 0.0) * working if by_day is None else by_day
    return table
