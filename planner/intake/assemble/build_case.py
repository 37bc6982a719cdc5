"""Joins the tables into a case, with the checks that look across rows and sheets."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from typing import Any

from planner.intake.apply.settings import Settings
from planner.intake.apply.typed import Names, Typed
from planner.intake.assemble.build_trips import read_trips
from planner.intake.assemble.freight_sheets import FreightSheets, drop_idle_freight, missing_distances
from planner.intake.assemble.lane_sheets import Calendars, LaneSheets, drop_idle_lanes
from planner.intake.assemble.loading import settle_loading
from planner.intake.assemble.on_call import drop_blank_supplier_columns, on_call_rows, spell_out_on_call
from planner.intake.assemble.outside_days import backlog_rows, later_rows
from planner.intake.assemble.packaging import Packaging
from planner.intake.assemble.size_columns import spell_out_sizes
from planner.intake.assemble.size_limits import check_horizon
from planner.intake.decide.diagnostics import Diagnostics
from planner.intake.notation.normalise import nearest, plain, quote
from planner.intake.table import Table
from planner.model.case import NO_LANE, Case, Part, Source, Truck, Waiver
from planner.model.limits import MAX_TRIPS
from planner.model.plan import Plan
from planner.model.problems import Problem
from planner.model.schema import CASE_SHEETS, NO_PICKUP, ON_CALL, PARTS, SETTINGS, TRUCKS, WAIVERS
from planner.model.text import listed

DEFAULT_DAYS = 6
ByDay = dict[Any, dict[int, float]]


class Assembly:
    def __init__(
        self, tables: Mapping[str, Table], settings: Settings, diagnostics: Diagnostics, all_found: bool
    ) -> None:
        self.settings, self.diagnostics, self.all_found = settings, diagnostics, all_found
        self.currencies: dict[str, str] = {}
        for sheet in PARTS, TRUCKS:
            spell_out_sizes(tables[sheet.name])
        drop_blank_supplier_columns(tables["Suppliers"], tables["Production"])
        spell_out_on_call(tables["Suppliers"])
        drop_idle_lanes(tables)
        drop_idle_freight(tables, settings)
        self.typed = {
            sheet.name: Typed(tables[sheet.name], tables.values(), settings, self.currencies)
            for sheet in (*CASE_SHEETS, WAIVERS)
            if sheet is not SETTINGS
        }

    def case(self) -> Case | None:
        """The case, or None after reporting every problem."""
        self._check_currencies()
        self._check_names()
        settings = self.settings
        freight, trucks = FreightSheets(self.typed, settings.plant), self.typed["Trucks"]
        services = {band.truck for band in freight.tariffs}
        trucks.needs_no_sizes = {index for index, name in enumerate(trucks.columns["truck"]) if name in services}
        Packaging(self.typed["Parts"], {name: typed.table for name, typed in self.typed.items()}, settings).settle()
        loading = settle_loading(self.typed["Parts"], trucks, settings)
        lanes = LaneSheets(self.typed, settings)
        days = self._days(lanes.longest_lead_time)
        span = days + lanes.longest_lead_time
        demand = self._by_day("Demand", span)
        production = self._by_day("Production", days)
        in_transit = self._by_day("In transit", span)
        calendars = self._calendars(days)
        no_pickup = self._no_pickup(days)
        booked = self._booked(days)
        waivers = self._waivers(span)
        self._check_rates("Parts", "daily_demand", "Demand", demand)
        on_call = on_call_rows(self.typed["Suppliers"], production)
        self._check_rates("Suppliers", "daily_production", "Production", production, excused=on_call)
        if self.diagnostics.problems:
            return None
        self._note_short_demand(span)
        case = Case(
            parts=tuple(self._parts(demand, in_transit, span)),
            sources=tuple(self._sources(production, days, on_call)),
            trucks=tuple(self._trucks()),
            days=days,
            lead_time=settings.lead_time,
            ending=settings.ending,
            start_date=settings.start_date,
            days_off=settings.days_off,
            currency=settings.currency,
            date_calendar=settings.date_calendar,
            calendar=tuple((day, limit) for day, limit in calendars.get(None, ()) if limit is not None),
            booked=booked,
            loading=loading,
            min_cover_days=settings.min_cover_days,
            lanes=lanes.lanes(calendars),
            no_pickup=no_pickup,
            first_trip=settings.first_trip,
            waivers=waivers,
            places=freight.places,
            distances=freight.distances,
            tariffs=freight.tariffs,
            plant=settings.plant,
            detour_factor=settings.detour_factor,
            max_pickups=settings.max_pickups,
        )
        self.diagnostics.problems += missing_distances(case)
        return None if self.diagnostics.problems else case

    def _trucks(self) -> Iterator[Truck]:
        for fields in self.typed["Trucks"].records():
            fields["round_trip"] = bool(fields["round_trip"])
            yield Truck(fields.pop("truck"), **fields)

    def _parts(self, demand: ByDay, in_transit: ByDay, span: int) -> Iterator[Part]:
        for fields in self.typed["Parts"].records():
            name = fields.pop("part")
            arrivals = tuple(sorted(in_transit.get(name, {}).items()))
            yield Part(name, **fields, demand_by_day=_series(demand.get(name), span), in_transit=arrivals)

    def _sources(self, production: ByDay, days: int, on_call: set[int]) -> Iterator[Source]:
        for index, fields in enumerate(self.typed["Suppliers"].records()):
            if index in on_call:
                fields |= {"daily_production": None, "stock": 0.0, "capacity": None, "on_call": True}
            by_day = production.get((fields["supplier"], fields["part"]))
            fields["lane"] = fields["lane"] or NO_LANE
            yield Source(**fields, production_by_day=_series(by_day, days))

    def _check_currencies(self) -> None:
        if len(self.currencies) > 1:
            found = listed(f"{currency} under {place}" for currency, place in self.currencies.items())
            self.diagnostics.problems.append(Problem(f"Costs are in {found}. Give all costs in one currency."))

    def _keys(self, sheet: str) -> list[Any]:
        """Each row's part, or its supplier and part. None where either has been reported."""
        columns = self.typed[sheet].columns
        if "supplier" not in columns:
            return columns["part"]
        return [None if None in key else key for key in zip(columns["supplier"], columns["part"], strict=True)]

    def _check_names(self) -> None:
        for kind, home in ("part", "Parts"), ("truck", "Trucks"), ("supplier", "Suppliers"):
            written = self.typed[home].columns[kind]
            if kind != "supplier":
                self.typed[home].check_repeats(kind, [name and plain(name) for name in written], written)
            names = Names(kind, home, written)
            for sheet, typed in self.typed.items():
                if kind in typed.columns and (sheet != home or kind == "supplier"):
                    names.respell(typed)
        sources = self._keys("Suppliers")
        self.typed["Suppliers"].check_repeats("part", sources, [key and f"{key[1]} from {key[0]}" for key in sources])
        for sheet in "Production", "Booked", "Waivers":
            self._check_sources(sheet, {key for key in sources if key})

    def _check_sources(self, sheet: str, sources: set[tuple[str, str]]) -> None:
        reported = {None, *sources}
        for index, key in enumerate(self._keys(sheet) if sources else ()):
            if key not in reported:
                reported.add(key)
                supplier, part = key
                few = len(reported) < len(sources) + 100
                likely = few and nearest(supplier, [name for name, made in sources if made == part], likeness=0)
                hint = f" Did you mean {quote(likely)}?" if likely else ""
                message = f"the Suppliers sheet has no row for {quote(part)} from {quote(supplier)}.{hint}"
                self.typed[sheet].table.flag("supplier", index, f"{message} Correct it, or add that row.")

    def _days(self, lead_time: int) -> int:
        settings, demand = self.settings, self.typed["Demand"]
        last = max(filter(None, demand.columns["day"]), default=None)
        days = settings.days or (DEFAULT_DAYS if last is None else last - lead_time)
        cell = None if settings.days or last is None else demand.table.cell("day", demand.columns["day"].index(last))
        if days < 1 and not settings.unfit:
            message = (
                f"Demand ends on day {last}, before any truck can arrive. Add later days, or set days on Settings."
            )
            demand.table.problem(message, cell)
        check_horizon(days, self.typed["Suppliers"].table.size, self.typed["Parts"].table.size, demand.table, cell)
        return days

    def _by_day(self, sheet: str, last_day: int) -> ByDay:
        columns = self.typed[sheet].columns
        totals: ByDay = {}
        for key, day, quantity in zip(self._keys(sheet), columns["day"], columns["quantity"], strict=True):
            by_day = totals.setdefault(key, {})
            if quantity and day is not None and (day := day if day > 0 else 1) <= last_day:
                by_day[day] = by_day.get(day, 0.0) + quantity
        self.diagnostics.notes += filter(None, [backlog_rows(self.typed[sheet])])
        self._note_later_rows(sheet, last_day)
        return totals

    def _note_later_rows(self, sheet: str, last_day: int) -> None:
        if "days" not in self.settings.unfit:
            self.diagnostics.notes += filter(None, [later_rows(self.typed[sheet], last_day)])

    def _calendars(self, days: int) -> Calendars:
        typed, settings = self.typed["Calendar"], self.settings
        keys = [day and (day, lane) for day, _, lane in typed.rows()]
        if "lane" in typed.table.columns:  # a lane that has been reported is not a blank one
            written = typed.table.values("lane")
            keys = [None if key and name and not key[1] else key for key, name in zip(keys, written, strict=True)]
        typed.check_repeats("day", keys, typed.table.values("day"))
        self._note_later_rows("Calendar", days)
        week = Case((), (), (), start_date=settings.start_date, days_off=settings.days_off)
        calendars: dict[str | None, dict[int, int | None]] = {}
        for index, (day, limit, lane) in enumerate(typed.rows()):
            if not day or day > days:
                continue
            if limit is None and week.is_day_off(day):
                limit = MAX_TRIPS  # as good as no limit, and a case has no other way to open a day off
                message = f"day {day} is a day off, but this row allows any number of trucks on it."
                typed.table.note(message, typed.table.cell("max_trucks", index))
            calendars.setdefault(lane, {})[day] = limit
        return {lane: tuple(sorted(limits.items())) for lane, limits in calendars.items()}

    def _no_pickup(self, days: int) -> tuple[tuple[str, int], ...]:
        self._note_later_rows(NO_PICKUP.name, days)
        rows = self.typed[NO_PICKUP.name].rows()
        return tuple(sorted({(supplier, day) for supplier, day in rows if supplier and day and day <= days}))

    def _waivers(self, span: int) -> tuple[Waiver, ...]:
        typed, waivers = self.typed[WAIVERS.name], []
        self._note_later_rows(WAIVERS.name, span)
        for index, (part, day, quantity, supplier) in enumerate(typed.rows()):
            if quantity and quantity < 0 and typed.is_blank("supplier", index):
                typed.table.flag(
                    "quantity", index, "quantity is below 0, with no supplier. Enter a figure of 0 or more."
                )
            elif part and quantity is not None and day and day <= span:
                waivers.append(Waiver(part, day, quantity, supplier or ""))
        return tuple(sorted(waivers))

    def _booked(self, days: int) -> Plan:
        typed = self.typed["Booked"]
        for index, day in enumerate(typed.columns["day"]):
            if day and day > days and "days" not in self.settings.unfit:
                message = f"this trip leaves on day {day}, and the plan ends on day {days}."
                typed.table.flag("day", index, f"{message} Move the trip, or raise days on Settings.")
        return read_trips(typed)

    def _check_rates(
        self, sheet: str, rate: str, by_day_sheet: str, by_day: ByDay, excused: Container[int] = ()
    ) -> None:
        typed = self.typed[sheet]
        if set(by_day) == {None} or not self.all_found:  # the other sheet has been reported, or may be the one lost
            return
        for index, key in enumerate(self._keys(sheet)):
            if key is not None and key not in by_day and index not in excused and typed.is_blank(rate, index):
                name = quote(key) if isinstance(key, str) else f"{quote(key[1])} from {quote(key[0])}"
                message = f"{name} has no {rate} and no rows in {by_day_sheet}. Enter one of them, or 0."
                message += f" For a supplier on call, write '{ON_CALL}'." * (not isinstance(key, str))
                typed.table.flag(rate if rate in typed.table.columns else "part", index, message)

    def _note_short_demand(self, span: int) -> None:
        demand = self.typed["Demand"]
        last = max(demand.columns["day"], default=span)
        if last < span:
            demand.table.warn(
                f"demand ends on day {last}, and the last trucks arrive on day {span}. These parts are planned with no "
                f"demand after day {last}. Add the missing days if production continues."
            )


def _series(by_day: dict[int, float] | None, length: int) -> tuple[float, ...] | None:
    return None if by_day is None else tuple([by_day.get(day, 0.0) for day in range(1, length + 1)])
