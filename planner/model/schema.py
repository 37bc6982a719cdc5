"""The one description of the workbook. It drives reading, the template, the editor and the export."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

WORKBOOK_FORMAT = 1

# A "limit" is a number that may be absent, and a "setting" is read according to its row.
Kind = Literal["name", "text", "number", "limit", "day", "setting"]
Measure = Literal["count", "weight", "volume", "money"]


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

    @property
    def is_figure(self) -> bool:
        return self.kind in ("number", "limit")


@dataclass(frozen=True)
class Sheet:
    name: str
    meaning: str
    columns: tuple[Column, ...]
    required: bool = False

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]

    def column(self, name: str) -> Column:
        return self.columns[self.column_names.index(name)]


_PART = Column("part", "name", "The part, as on the Parts sheet", required=True)
_SUPPLIER = Column("supplier", "name", "The supplier, as on the Suppliers sheet", required=True)
_DAY = Column("day", "day", "A day's number, counted from 1, or a date where start_date is set", required=True)

# fmt: off
PARTS = Sheet("Parts", "One row for each part that the plant uses", required=True, columns=(
    Column("part", "name", "The part's name or number", required=True),
    Column("weight_kg", "number", "The weight of one unit, with its packaging", required=True, measure="weight"),
    Column("volume_m3", "number", "The room that one unit takes in a truck", required=True, measure="volume"),
    Column("daily_demand", "number", "Units that the plant uses a day. May be blank for a part listed in Demand",
           required=True, may_be_blank=True),
    Column("plant_stock", "number", "Units at the plant on the morning of day 1", required=True),
    Column("plant_capacity", "limit", "The most units that the plant can store"),
    Column("holding_cost", "number", "The cost of keeping one unit for a day at a supplier",
           default=0.0, measure="money"),
    Column("plant_holding_cost", "number", "The cost of keeping one unit for a day at the plant",
           default=0.0, measure="money"),
    Column("safety_stock", "number", "Units that the plant keeps beyond each day's demand", default=0.0),
    Column("pack_size", "number", "Units in one pack. Only whole packs are shipped",
           default=1, whole=True, positive=True),
    Column("description", "text", "Any words that help people recognise the part"),
))
SUPPLIERS = Sheet("Suppliers", "One row for each part that a supplier makes", required=True, columns=(
    Column("supplier", "name", "The supplier's name or number", required=True),
    _PART,
    Column("daily_production", "number", "Units made a day. May be blank for a line listed in Production",
           required=True, may_be_blank=True),
    Column("stock", "number", "Units at the supplier on the morning of day 1", required=True),
    Column("capacity", "limit", "The most units of this part that the supplier can store"),
))
TRUCKS = Sheet("Trucks", "One row for each type of truck that can be hired", required=True, columns=(
    Column("truck", "name", "The type's name", required=True),
    Column("max_weight_kg", "number", "The heaviest load that it may carry",
           required=True, measure="weight", positive=True),
    Column("max_volume_m3", "number", "The room that can really be used",
           required=True, measure="volume", positive=True),
    Column("cost", "number", "The price of one trip", required=True, measure="money"),
    Column("max_per_day", "limit", "The most trucks of this type that can leave on one day", whole=True),
    Column("co2_kg", "number", "The CO2 that one trip emits", measure="weight"),
))
SETTINGS = Sheet("Settings", "The plan's length, its dates and other choices", (
    Column("setting", "name", "The setting's name", required=True),
    Column("value", "setting", "Its value", required=True, may_be_blank=True),
))
DEMAND = Sheet("Demand", "Demand that varies by day. For a part listed here, a day with no row is 0", (
    _PART,
    _DAY,
    Column("quantity", "number", "Units that the plant uses on that day", required=True),
))
PRODUCTION = Sheet("Production", "Production that varies by day. For a line listed here, a day with no row is 0", (
    _SUPPLIER,
    _PART,
    _DAY,
    Column("quantity", "number", "Units made on that day. They can leave on the next", required=True),
))
CALENDAR = Sheet("Calendar", "Days on which few trucks or none can leave", (
    _DAY,
    Column("max_trucks", "limit", "The most trucks that can leave on that day. 0 closes it", required=True, whole=True),
))
IN_TRANSIT = Sheet("In transit", "Goods that are already on the road", (
    _PART,
    Column("day", "day", "The day of arrival at the plant, as a number or a date", required=True),
    Column("quantity", "number", "Units that arrive", required=True),
))
BOOKED = Sheet("Booked", "Trips that are already ordered, and that the plan must keep", (
    Column("trip", "name", "Any label. Rows with the same label ride on one truck", required=True),
    Column("day", "day", "The day of departure, as a number or a date", required=True),
    Column("truck", "name", "The type, as on the Trucks sheet", required=True),
    _SUPPLIER,
    _PART,
    Column("quantity", "number", "Units loaded, in whole packs", required=True),
))
# fmt: on
LOADS = Sheet("Loads", "A plan: every trip and what it carries", BOOKED.columns)

CASE_SHEETS = (PARTS, SUPPLIERS, TRUCKS, SETTINGS, DEMAND, PRODUCTION, CALENDAR, IN_TRANSIT, BOOKED)
SHEETS = {sheet.name: sheet for sheet in (*CASE_SHEETS, LOADS)}

# What the planner writes for people and never reads back.
GUIDE_SHEET = "Guide"
RESULT_SHEETS = ("Summary", "Trips", "Pick-ups", "Supplier stock", "Plant stock")

# The title and heading of the sheet that lists a repair's changes. A user's own sheet of that title lacks the heading.
REPAIRS_SHEET, REPAIRS_HEADING = "Repairs", "What was changed so that a plan exists"

# Each setting's meaning, and what holds where it is left out.
SETTING_MEANINGS = {
    "days": ("How many days to plan", "Demand's last day less the lead time; without Demand, 6"),
    "lead_time": ("Days on the road. 0 is arrival on the same day", "1"),
    "ending": ("cycle: each supplier ships all that it makes. open: only what the stocks call for", "cycle"),
    "start_date": ("The date of day 1, such as 2027-01-04 or 1405/10/14", "Days have numbers only"),
    "days_off": ("Weekdays with no work and no departures, such as Sat, Sun. Needs start_date", "None"),
    "currency": ("The name shown beside costs", "None"),
    "format": ("The version of this layout", str(WORKBOOK_FORMAT)),
}
