"""The one description of the workbook. It drives reading, the template, the editor and the export."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from planner.model.limits import MAX_LANES, MAX_SOURCES, MAX_TRIPS, MAX_TRUCK_TYPES

WORKBOOK_FORMAT = 3
# What format 1 has: each of its sheets' last column. A case that needs no more is written in it.
FORMAT_1_COLUMNS = {
    "Parts": "description",
    "Suppliers": "capacity",
    "Trucks": "co2_kg",
    "Settings": "value",
    "Calendar": "max_trucks",
    **dict.fromkeys(("Demand", "Production", "In transit", "Booked"), "quantity"),
}

# A "limit" is a number that may be absent, and a "setting" is read according to its row.
Kind = Literal["name", "text", "choice", "number", "limit", "day", "setting"]
Measure = Literal["count", "weight", "volume", "length", "money", "distance", "angle"]
# How an update's rows join a case's: matched by the sheet's key, replacing a line's figures on some days, replacing
# the trip with their label, or replacing all rows.
Merge = Literal["by key", "by day", "by trip", "whole"]
_UNITS = {"kg": "kg", "m3": "m³", "mm": "mm"}


class RowLimit(NamedTuple):
    """The most rows that a sheet may have, or the most trips where it lists trips."""

    most: int
    what: str
    remedy: str


def name_in_words(name: str) -> str:
    """Returns 'Pack length (mm)' for pack_length_mm."""
    stem, _, last = name.rpartition("_")
    return (f"{stem} ({_UNITS[last]})" if last in _UNITS else name).replace("_", " ").capitalize()


@dataclass(frozen=True)
class Column:
    """A column. A required one must be there, and filled in unless it is a limit or `may_be_blank`."""

    name: str
    kind: Kind
    meaning: str
    required: bool = False
    may_be_blank: bool = False
    default: float | None = None
    measure: Measure = "count"
    whole: bool = False
    positive: bool = False
    signed: bool = False  # may be below 0
    for_floor: bool = False  # counts only when loading by floor
    for_freight: bool = False  # format 3 added it to an older sheet, so it counts only under its exact name
    shorthand: bool = False  # another way to give other columns: read, and never written
    stand_ins: tuple[str, ...] = ()  # with any of these in its sheet, a required column may be absent
    title: str = ""  # where `name_in_words` does not give a good label
    attribute: str = ""  # of the sheet's records, where that is not the column's name
    # A range of less than a thousandfold, so that only one reading of a figure such as 22.000 lies within it.
    plausible: tuple[float, float] | None = None

    @property
    def label(self) -> str:
        """The heading that pages show, with its unit but without a currency."""
        return self.title or name_in_words(self.name)

    @property
    def is_figure(self) -> bool:
        return self.kind in ("number", "limit")


@dataclass(frozen=True)
class Sheet:
    name: str
    meaning: str
    columns: tuple[Column, ...]
    required: bool = False
    for_freight: bool = False  # format 3 added it, so it counts only where it has its required columns
    key: tuple[str, ...] = ()  # the columns that identify a row or, on a sheet by day, a line
    merge: Merge = "by key"
    by_day: bool = False  # it holds quantities by day, and so may have one column a day
    records: str = ""  # the field of `Case` that has one record for each row, with an attribute for each column
    limit: RowLimit | None = None

    @property
    def written_columns(self) -> list[Column]:
        return [column for column in self.columns if not column.shorthand]

    @property
    def column_names(self) -> list[str]:
        """Of the written columns."""
        return [column.name for column in self.written_columns]

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


_LENGTHS, _LOADS = (30, 25_000), (200, 150_000)  # plausible, in mm and kg
_FEWER_TRIPS = RowLimit(MAX_TRIPS, "trips in a plan", "Plan fewer days at a time.")


def _size(name: str, meaning: str, title: str = "") -> Column:
    return Column(
        name, "number", meaning, measure="length", positive=True, for_floor=True, title=title, plausible=_LENGTHS
    )


_PART = Column("part", "name", "The part, as on the Parts sheet", required=True)
_SUPPLIER = Column("supplier", "name", "The supplier, as on the Suppliers sheet", required=True)
_DAY = Column("day", "day", "A day's number, counted from 1, or a date where start_date is set", required=True)
_DAY_OR_RANGE = (
    replace(_DAY, stand_ins=("first_day",)),
    Column("first_day", "day", "The first day of a period", shorthand=True),
    Column("last_day", "day", "The last day of a period", shorthand=True),
)
_TRUCK = Column("truck", "name", "The type, as on the Trucks sheet", required=True)

PACK_SIZES = ("pack_length_mm", "pack_width_mm", "pack_height_mm")
TRUCK_SIZES = ("length_mm", "width_mm", "height_mm")
AXLE_COLUMNS = ("front_axle_mm", "rear_axle_mm", "max_front_kg", "max_rear_kg")
ON_CALL, ON_CALL_COLUMNS = "on call", ("daily_production", "stock")  # the word that these may hold for a figure
FREIGHT_SETTINGS = ("plant", "detour_factor", "max_pickups")  # of format 3: they count only under their exact names

# fmt: off
PARTS = Sheet("Parts", "One row for each part that the plant uses", required=True, columns=(
    Column("part", "name", "The part's name or number", required=True, attribute="name"),
    Column("weight_kg", "number", "The weight of one unit, with its packaging", required=True, measure="weight"),
    Column("volume_m3", "number", "The space that one unit takes in a truck. May be blank with pack sizes",
           required=True, may_be_blank=True, measure="volume", stand_ins=("pack_length_mm", "pack_dimensions")),
    Column("daily_demand", "number", "Units that the plant uses a day. May be blank for a part listed in Demand",
           required=True, may_be_blank=True, title="Demand (units a day)"),
    Column("plant_stock", "number", "Units at the plant on the morning of day 1", required=True,
           title="Plant stock (units)"),
    Column("plant_capacity", "limit", "The maximum units that the plant can store", title="Plant capacity (units)"),
    Column("holding_cost", "number", "The cost of keeping one unit for a day at a supplier",
           default=0.0, measure="money", title="Supplier holding cost"),
    Column("plant_holding_cost", "number", "The cost of keeping one unit for a day at the plant",
           default=0.0, measure="money"),
    Column("safety_stock", "number", "Units that the plant keeps beyond each day's demand", default=0.0,
           title="Safety stock (units)"),
    Column("pack_size", "number", "Units in one pack. Only whole packs are shipped",
           default=1, whole=True, positive=True, title="Units in a pack"),
    Column("description", "text", "The part's description"),
    Column("min_cover_days", "number", "Working days of demand that the plant keeps in stock. If blank, as on Settings",
           whole=True, title="Minimum cover (days)"),
    Column("min_final_stock", "number", "Units that the plant must have left after the last day", default=0.0,
           title="Minimum closing stock (units)"),
    _size("pack_length_mm", "The length of one pack, as a forklift lifts it"),
    _size("pack_width_mm", "The width of one pack"),
    _size("pack_height_mm", "The height of one pack"),
    Column("max_stack", "limit", "The maximum number of packs in a stack with this one. Enter 1 if it is not stackable",
           whole=True, positive=True, for_floor=True, title="Max packs in a stack"),
    Column("stack_group", "text", "Only packs of one group, length and width share a stack", for_floor=True),
    Column("nesting_mm", "number", "How far a pack sinks into the one below it",
           default=0.0, measure="length", for_floor=True),
    Column("orientation", "choice", "lengthwise or crosswise, if a pack may stand only one way", for_floor=True),
    Column("max_on_top_kg", "limit", "The maximum weight on top of one pack",
           measure="weight", for_floor=True, for_freight=True, title="Max weight on top (kg)"),
    Column("pack_dimensions", "text", "A pack's sizes in one cell, as 1200x800x950", for_floor=True, shorthand=True),
    Column("stackable", "choice", "yes or no", for_floor=True, shorthand=True),
), key=("part",), records="parts")
SUPPLIERS = Sheet("Suppliers", "One row for each part that a supplier makes", required=True, columns=(
    Column("supplier", "name", "The supplier's name or number", required=True),
    _PART,
    Column("daily_production", "number", "Units made a day, or 'on call'. May be blank if listed in Production",
           required=True, may_be_blank=True, title="Production (units a day)"),
    Column("stock", "number", "Units at the supplier on the morning of day 1, or 'on call'", required=True,
           title="Stock (units)"),
    Column("capacity", "limit", "The maximum units of this part that the supplier can store", title="Capacity (units)"),
    Column("lane", "name", "The supplier's lane, as on the Lanes sheet", may_be_blank=True),
), key=("supplier", "part"), records="sources",
    limit=RowLimit(MAX_SOURCES, "sources (rows of a supplier and a part)", "Plan the suppliers in groups."))
TRUCKS = Sheet("Trucks", "One row for each type of truck that can be hired", required=True, columns=(
    Column("truck", "name", "The type's name", required=True, attribute="name"),
    Column("max_weight_kg", "number", "The maximum weight of the load",
           required=True, measure="weight", positive=True, title="Payload (kg)", plausible=_LOADS),
    Column("max_volume_m3", "number", "The usable load space. May be blank with sizes", required=True,
           may_be_blank=True, measure="volume", positive=True, stand_ins=("length_mm", "dimensions"),
           title="Usable volume (m³)", plausible=(0.5, 400)),
    Column("cost", "number", "The price of one trip. For groupage, the minimum charge", required=True, measure="money"),
    Column("max_per_day", "limit", "The maximum number of trips of this type on one day", whole=True,
           title="Max trips a day"),
    Column("co2_kg", "number", "The CO2 that one trip emits", measure="weight", title="CO₂ (kg)"),
    Column("stop_cost", "number", "The price of each stop after the first", default=0.0, measure="money"),
    Column("max_stops", "limit", "The maximum number of suppliers on one trip", whole=True, positive=True),
    _size("length_mm", "The inside length, from the front wall to the rear door", "Inside length (mm)"),
    _size("width_mm", "The inside width", "Inside width (mm)"),
    _size("height_mm", "The inside height", "Inside height (mm)"),
    Column("front_axle_mm", "number", "From the front wall to the kingpin, or below 0 to a rigid truck's front axle",
           measure="length", signed=True, for_floor=True, title="Front axle position (mm)"),
    Column("rear_axle_mm", "number", "From the front wall to the middle of the rear axles",
           measure="length", signed=True, for_floor=True, title="Rear axle position (mm)", plausible=_LENGTHS),
    Column("max_front_kg", "number", "What the load may add to the front axle or kingpin",
           measure="weight", for_floor=True, title="Max front axle load (kg)", plausible=_LOADS),
    Column("max_rear_kg", "number", "What the load may add to the rear axles", measure="weight", for_floor=True,
           title="Max rear axle load (kg)", plausible=_LOADS),
    Column("km_cost", "number", "The price of each kilometre. Needs Places or Distances",
           default=0.0, measure="money", for_freight=True, title="Cost per km"),
    Column("round_trip", "choice", "yes if the kilometres from the plant to the first stop count", for_freight=True),
    Column("extra_days", "number", "Days on the road beyond the lead time: 1 for slow groupage, -1 for express",
           default=0, whole=True, signed=True, for_freight=True, title="Extra days on the road"),
    Column("kg_per_m3", "number", "For groupage, the weight that is charged for each cubic metre",
           default=0.0, measure="weight", for_freight=True, title="Chargeable kg per m³"),
    Column("kg_per_ldm", "number", "For groupage, the weight that is charged for each loading metre",
           default=0.0, measure="weight", for_freight=True, title="Chargeable kg per loading metre"),
    Column("step_kg", "number", "For groupage, the chargeable weight is rounded up to a multiple of this",
           measure="weight", for_freight=True, title="Weight step (kg)"),
    Column("dimensions", "text", "The inside sizes in one cell, as 13620x2480x2700", for_floor=True, shorthand=True),
), key=("truck",), records="trucks",
    limit=RowLimit(MAX_TRUCK_TYPES, "truck types", "List each type once, not each vehicle."))
SETTINGS = Sheet("Settings", "The plan's length, its dates and other choices", (
    Column("setting", "name", "The setting's name", required=True),
    Column("value", "setting", "Its value", required=True, may_be_blank=True),
), key=("setting",))
DEMAND = Sheet("Demand", "Demand that varies by day. For a part listed here, a day with no row is 0", (
    _PART,
    _DAY,
    Column("quantity", "number", "Units that the plant uses on that day", required=True),
), key=("part",), merge="by day", by_day=True)
PRODUCTION = Sheet("Production", "Production that varies by day. For a part listed here, a day with no row is 0", (
    _SUPPLIER,
    _PART,
    _DAY,
    Column("quantity", "number", "Units made on that day. They can leave on the next", required=True),
), key=("supplier", "part"), merge="by day", by_day=True)
CALENDAR = Sheet("Calendar", "Days on which few trucks or none can leave", (
    *_DAY_OR_RANGE,
    Column("max_trucks", "limit", "The maximum number of trips on that day. With 0, no truck leaves",
           required=True, whole=True),
    Column("lane", "name", "The lane. If blank, the row applies to all lanes with no row for that day",
           may_be_blank=True),
), key=("day", "lane"))
IN_TRANSIT = Sheet("In transit", "Goods that are already on the road", (
    _PART,
    Column("day", "day", "The day of arrival at the plant, as a number or a date", required=True),
    Column("quantity", "number", "Units that arrive", required=True),
), key=("part",), merge="whole", by_day=True)
BOOKED = Sheet("Booked", "Trips that are already ordered, and that the plan must keep", (
    Column("trip", "name", "Any label. Rows with the same label are on one truck", required=True),
    Column("day", "day", "The day of departure, as a number or a date", required=True),
    _TRUCK,
    _SUPPLIER,
    _PART,
    Column("quantity", "number", "Units loaded, in whole packs", required=True),
    Column("days_late", "number", "Days by which the trip will arrive late", default=0, whole=True),
), key=("trip",), merge="by trip", limit=_FEWER_TRIPS)
NO_PICKUP = Sheet("No pick-up", "Days on which nothing can be collected from a supplier", (_SUPPLIER, *_DAY_OR_RANGE),
                  key=("supplier", "day"))
LANES = Sheet("Lanes", "One row for each cluster of suppliers, with its own lead time and prices", (
    Column("lane", "name", "The lane's name", required=True, attribute="name"),
    Column("lead_time", "number", "Days on the road. If blank, as on Settings", whole=True, title="Lead time (days)"),
), key=("lane",), records="lanes", limit=RowLimit(MAX_LANES, "lanes", "Plan the lanes in groups."))
RATES = Sheet("Rates", "Each lane's trucks and prices. A lane listed here has only these trucks", (
    Column("lane", "name", "The lane, as on the Lanes sheet", required=True),
    _TRUCK,
    Column("cost", "number", "The price of one trip. If blank, as on Trucks", measure="money"),
    Column("stop_cost", "number", "The price of each stop after the first. If blank, as on Trucks", measure="money"),
    Column("max_per_day", "number", "The most of this type that leave on one day. If blank, as on Trucks", whole=True),
    Column("co2_kg", "number", "The CO2 that one trip emits. If blank, as on Trucks", measure="weight"),
    Column("km_cost", "number", "The price of each kilometre. If blank, as on Trucks",
           measure="money", for_freight=True),
    Column("extra_days", "number", "Days on the road beyond the lead time. If blank, as on Trucks",
           whole=True, signed=True, for_freight=True),
), key=("lane", "truck"))
PLACES = Sheet("Places", "Where each supplier and the plant are", for_freight=True, columns=(
    Column("place", "name", "A supplier, as on the Suppliers sheet, or the plant", required=True, attribute="name"),
    Column("latitude", "number", "Degrees north, such as 48.78. South is below 0", measure="angle", signed=True),
    Column("longitude", "number", "Degrees east, such as 9.18. West is below 0", measure="angle", signed=True),
    Column("address", "text", "The address, for the documents"),
    Column("contact", "text", "The driver's contact, for the documents"),
    Column("hours", "text", "The opening hours, for the documents"),
), key=("place",), records="places")
DISTANCES = Sheet("Distances", "Road distances. Other legs are estimated from Places", for_freight=True, columns=(
    Column("from", "name", "A supplier, or the plant", required=True, attribute="origin"),
    Column("to", "name", "A supplier, or the plant", required=True, attribute="destination"),
    Column("km", "number", "The distance. It also counts for the way back, unless that has its own row",
           required=True, measure="distance", title="Distance (km)"),
), key=("from", "to"), records="distances")
TARIFFS = Sheet("Tariffs", "Groupage prices by weight band. A truck listed here is a groupage service",
                for_freight=True, columns=(
    _TRUCK,
    Column("from_kg", "number", "The band starts above this chargeable weight", required=True, measure="weight"),
    Column("price", "number", "The fixed price of a consignment in this band", default=0.0, measure="money"),
    Column("per_100kg", "number", "The price of each 100 kg in this band", default=0.0, measure="money",
           title="Price per 100 kg"),
    Column("supplier", "name", "The supplier. If blank, the row applies to all suppliers with no rows of their own",
           may_be_blank=True),
), key=("truck", "supplier", "from_kg"), records="tariffs")
WAIVERS = Sheet("Waivers", "The shortfalls that a repair has accepted", (
    _PART,
    _DAY,
    Column("quantity", "number", "Units that the plant may lack on that day", required=True, signed=True),
    Column("supplier", "name", "With a supplier, the units are those that it ships fewer over the cycle",
           may_be_blank=True),
), records="waivers")
STACKS = Sheet("Stacks", "The floor plans: one row for each part in each stack", (
    Column("trip", "name", "The trip, as on Loads or Booked", required=True),
    Column("truck", "name", "The type that the floor plan is for", may_be_blank=True),
    Column("stack", "number", "The stack's number on its truck", required=True, whole=True),
    Column("stop", "number", "Its supplier's place in the route, from 1", whole=True),
    _SUPPLIER,
    Column("level", "number", "The part's place in the stack, from 1 at the bottom", whole=True),
    _PART,
    Column("packs", "number", "Packs of this part, one on another", required=True, whole=True, positive=True),
    Column("x_mm", "number", "From the front wall to the stack", required=True, measure="length", signed=True),
    Column("y_mm", "number", "From the side wall to the stack", required=True, measure="length", signed=True),
    Column("turned", "choice", "yes where the packs' length lies across the truck"),
))
# fmt: on
LOADS = Sheet("Loads", "A plan: every trip and what it carries", BOOKED.columns[:-1], limit=_FEWER_TRIPS)

CASE_SHEETS: tuple[Sheet, ...] = (PARTS, SUPPLIERS, TRUCKS, SETTINGS, DEMAND, PRODUCTION, CALENDAR, IN_TRANSIT, BOOKED)
CASE_SHEETS += (NO_PICKUP, LANES, RATES, PLACES, DISTANCES, TARIFFS)
CASE_TABLES = (*CASE_SHEETS, WAIVERS, STACKS)  # with those that the planner fills in
SHEETS = {sheet.name: sheet for sheet in (*CASE_TABLES, LOADS)}
COLUMNS = {column.name: column for sheet in reversed(SHEETS.values()) for column in sheet.columns}  # each first use

# What the planner writes for people and never reads back.
GUIDE_SHEET, EXAMPLES_SHEET = "Guide", "Guide examples"
RESULT_SHEETS = (
    "Summary",
    "Shortages",
    "By lane",
    "Trips",
    "Trip prices",
    "Pick-ups",
    "Supplier stock",
    "Plant stock",
    "Days of cover",
)

# The title and heading of the sheet that lists a repair's changes. A user's own sheet of that title lacks the heading.
REPAIRS_SHEET, REPAIRS_HEADING = "Repairs", "What was changed so that a plan exists"

# Each setting's meaning, and what holds where it is left out.
SETTING_MEANINGS = {
    "days": ("How many days to plan", "Demand's last day less the lead time; without Demand, 6"),
    "lead_time": ("Days on the road. 0 is arrival on the same day", "1"),
    "ending": ("The closing stock rule. cycle: ship all that is produced. open: ship only what is needed", "cycle"),
    "start_date": ("The date of day 1, such as 2027-01-04 or 1405/10/14", "Days have numbers only"),
    "days_off": ("Weekdays with no work and no departures, such as Sat, Sun. Needs start_date", "None"),
    "currency": ("The name shown beside costs", "None"),
    "min_cover_days": ("Working days of demand that the plant keeps in stock, for each part with no figure", "0"),
    "loading": (
        "floor: packs are stacked and placed on the truck's floor. volume: only weight and volume count",
        "floor where every part and truck has its sizes",
    ),
    "plant": ("The plant's name on Places and Distances", "Plant"),
    "detour_factor": ("Road kilometres for each kilometre in a straight line, for legs not in Distances", "1.3"),
    "max_pickups": ("The maximum number of pick-ups at one supplier on one day", "No limit"),
    "first_trip": ("The number of the first new trip. Lower numbers were used by trips that have left", "1"),
    "format": ("The version of this layout. 2 has floors, stops, cover and lanes. 3 has distances and groupage", "1"),
}
