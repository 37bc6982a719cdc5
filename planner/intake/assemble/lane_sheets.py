"""Lanes and Rates, and the lanes that Suppliers and Calendar name."""

from __future__ import annotations

from collections.abc import Mapping

from planner.intake.apply.settings import Settings
from planner.intake.apply.typed import Names, Typed
from planner.intake.notation.normalise import plain, quote
from planner.intake.table import EDITOR, Table
from planner.model.case import Lane, Rate
from planner.model.limits import MAX_DAYS, MAX_LANES
from planner.model.text import listed

# The (day, max_trucks) rows of each lane, and under None those that name no lane.
Calendars = dict[str | None, tuple[tuple[int, int | None], ...]]


def drop_idle_lanes(tables: Mapping[str, Table]) -> None:
    """With no rows in Lanes or Rates, a lane column is one of the user's own."""
    if tables["Lanes"].size or tables["Rates"].size:
        return
    for table in tables["Suppliers"], tables["Calendar"]:
        remedy = "list them on Lanes" if table.origin == EDITOR else "add a Lanes sheet"
        table.drop_column("lane", f"no lanes are listed: {remedy} to plan by lane")


class LaneSheets:
    """Checks the lanes as it is made."""

    def __init__(self, typed: Mapping[str, Typed], settings: Settings) -> None:
        self._lanes, self._rates, self._sources = typed["Lanes"], typed["Rates"], typed["Suppliers"]
        self._lead_times: dict[str, int | None] = {}  # of the lanes that have a supplier
        self.longest_lead_time = settings.lead_time
        if self._lanes.table.size or self._rates.table.size:
            self._check_names(typed["Calendar"])
            self._check_sources()
            self._find_used()
            times = [settings.lead_time if days is None else days for days in self._lead_times.values()]
            if not set(typed["Parts"].columns["part"]) <= set(self._sources.columns["part"]):
                times.append(settings.lead_time)
            self.longest_lead_time = min(MAX_DAYS, max(times, default=settings.lead_time))

    def lanes(self, calendars: Calendars) -> tuple[Lane, ...]:
        rates: dict[str, list[Rate]] = {}
        for fields in self._rates.records():
            rates.setdefault(fields.pop("lane"), []).append(Rate(**fields))
        return tuple(
            Lane(name, lead_time, tuple(rates.get(name, ())), calendars.get(name, ()))
            for name, lead_time in self._lead_times.items()
        )

    def _check_names(self, calendar: Typed) -> None:
        home = self._lanes if self._lanes.table.size else self._sources
        written = home.columns["lane"]
        if home is self._lanes:
            home.check_repeats("lane", [name and plain(name) for name in written], written)
        for index in range(self._sources.table.size):
            if self._sources.is_blank("lane", index):
                self._sources.table.flag("lane", index, "this row has no lane. Enter the lane of its supplier.")
        names = Names("lane", home.table.sheet.name, written)
        for typed in self._sources, self._rates, calendar:
            names.respell(typed)
        pairs = zip(self._rates.columns["lane"], self._rates.columns["truck"], strict=True)
        keys = [None if None in pair else pair for pair in pairs]
        self._rates.check_repeats("truck", keys, [key and f"{key[1]} on {key[0]}" for key in keys])

    def _check_sources(self) -> None:
        table, columns = self._sources.table, self._sources.columns
        for kind, remedy in (
            ("supplier", "Give it one lane, or list each of its sites under a name of its own."),
            ("part", "List the part once for each lane, under a name of its own and with its share of the demand."),
        ):
            firsts: dict[str, int] = {}
            reported = set()
            for index, (name, lane) in enumerate(zip(columns[kind], columns["lane"], strict=True)):
                first = firsts.setdefault(name, index) if name and lane else index
                if columns["lane"][first] != lane and name not in reported:
                    reported.add(name)
                    other = f"{quote(columns['lane'][first])} in {table.cell('lane', first)}"
                    message = f"the {kind} {quote(name)} is on two lanes: {quote(lane)} here, and {other}."
                    table.flag("lane", index, f"{message} {remedy}")

    def _find_used(self) -> None:
        table, used = self._lanes.table, dict.fromkeys(filter(None, self._sources.columns["lane"]))
        listed_lanes = dict(self._lanes.rows()) if table.size else used
        self._lead_times = {name: days for name, days in listed_lanes.items() if name in used}
        if not table.size:
            self._rates.table.note("there is no Lanes sheet, so each lane of Suppliers has the Settings' lead time.")
        if len(used) > MAX_LANES:
            self._sources.table.problem(f"it names more than the limit of {MAX_LANES} lanes. Plan them in groups.")
        for index, days in enumerate(self._lanes.columns["lead_time"]):
            if days and days > MAX_DAYS:
                message = f"lead_time is {days:,}, above the limit of {MAX_DAYS} days. Enter {MAX_DAYS} or less."
                table.flag("lead_time", index, message)
        if idle := [quote(name) for name in listed_lanes if name and name not in used]:
            table.note(f"left out {listed(idle)}, which no row of Suppliers names as its lane.")
