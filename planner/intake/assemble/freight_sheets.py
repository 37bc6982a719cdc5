"""Places, Distances and Tariffs, and the columns of Trucks and Rates that go with them."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations

from planner.intake.apply.settings import Settings
from planner.intake.apply.typed import Typed
from planner.intake.decide.diagnostics import Refusal
from planner.intake.notation.normalise import plain, quote
from planner.intake.table import Table
from planner.model.case import DEFAULT_DETOUR_FACTOR, DEFAULT_PLANT, NO_LANE, Band, Case
from planner.model.geography import Distance, Place
from planner.model.limits import MAX_DAYS, MAX_ROUTED_SUPPLIERS
from planner.model.problems import Problem
from planner.model.replay import on_lane
from planner.model.text import amount, counted, listed

_LARGEST_DEGREES = {"latitude": 90, "longitude": 180}


def drop_idle_freight(tables: Mapping[str, Table], settings: Settings) -> None:
    """Leaves out the columns and settings that count only with Places or Distances, if the case has neither."""
    sheets = tables["Places"], tables["Distances"]
    if any(table.size for table in sheets):
        return
    remedy = "because the case has no places or distances. Fill in Places or Distances to use it."
    # Beside an empty sheet of either kind, a km_cost stays, and its missing distances are reported.
    idle = ["round_trip"] if any(table.columns for table in sheets) else ["km_cost", "round_trip"]
    for table in tables["Trucks"], tables["Rates"]:
        for name in idle:
            table.drop_column(name, "the case has no places or distances: fill in Places or Distances to use it")
    for name, default in ("plant", DEFAULT_PLANT), ("detour_factor", DEFAULT_DETOUR_FACTOR):
        if getattr(settings, name) != default:
            settings.table.note(f"the setting {name} was ignored, {remedy}")
            setattr(settings, name, default)


class FreightSheets:
    """Reads and checks the three sheets as it is made."""

    def __init__(self, typed: Mapping[str, Typed], plant: str) -> None:
        names = [plant, *filter(None, typed["Suppliers"].columns["supplier"])]
        self._plant, self._spellings = plant, {plain(name): name for name in names}
        self.places = self._places(typed["Places"])
        self.distances = self._distances(typed["Distances"])
        self.tariffs = _tariffs(typed["Tariffs"])
        for sheet in "Trucks", "Rates":
            _check_extra_days(typed[sheet])

    def _respell(self, typed: Typed, *columns: str) -> None:
        """Spells names as Suppliers and the setting `plant` do. Rows of other places are kept, with a warning."""
        unknown: dict[str, str | None] = {}
        for column in columns:
            written = typed.columns[column]
            spelt = {name: self._spellings.get(plain(name)) for name in set(written) if name}
            for index, name in enumerate(written):
                if name and spelt[name] is None and name not in unknown:
                    unknown[name] = typed.table.cell(column, index)
            typed.columns[column] = [spelt.get(name) or name for name in written]
        if unknown:
            typed.table.warn(
                f"the rows for {listed(map(quote, unknown))} are not used, because a place must be a supplier or the "
                f"plant, {quote(self._plant)}. Correct the name, or enter the plant's name as plant on Settings.",
                next(iter(unknown.values())),
            )

    def _places(self, typed: Typed) -> tuple[Place, ...]:
        self._respell(typed, "place")
        names = typed.columns["place"]
        typed.check_repeats("place", [name and plain(name) for name in names], names)
        for name, other in ("latitude", "longitude"), ("longitude", "latitude"):
            most = _LARGEST_DEGREES[name]
            for index, degrees in enumerate(typed.columns[name]):
                if degrees is not None and abs(degrees) > most:
                    message = f"{name} is {amount(degrees)}. Enter degrees from -{most} to {most}, such as 48.78."
                    typed.table.flag(name, index, message)
                elif degrees is not None and typed.is_blank(other, index):
                    typed.table.flag(name, index, f"this place has a {name} but no {other}. Enter both, or neither.")
        return tuple(Place(*row) for row in typed.rows())

    def _distances(self, typed: Typed) -> tuple[Distance, ...]:
        self._respell(typed, "from", "to")
        legs = [(start, end) if start and end else None for start, end, _ in typed.rows()]
        typed.check_repeats("to", legs, [leg and f"{leg[0]} to {leg[1]}" for leg in legs])
        return tuple(Distance(start, end, km) for start, end, km in typed.rows() if start != end)


def _tariffs(typed: Typed) -> tuple[Band, ...]:
    bands = tuple(Band(supplier=fields.pop("supplier") or "", **fields) for fields in typed.records())
    keys = [
        (band.truck, band.supplier, band.from_kg)
        if band.truck and band.from_kg is not None and bool(band.supplier) == (written is not None)
        else None  # one of its cells has been reported
        for band, written in zip(bands, typed.table.values("supplier"), strict=True)
    ]
    typed.check_repeats("from_kg", keys, [key and f"{key[0]} from {amount(key[2])} kg" for key in keys])
    if free := [index for index, band in enumerate(bands) if band.price == band.per_100kg == 0]:
        typed.table.warn(
            f"{counted(len(free), 'band')} without a price or per_100kg. A consignment up to that band pays only the "
            "minimum charge. Enter the price, or delete the row.",
            typed.table.cell("from_kg", free[0]),
        )
    return bands


def _check_extra_days(typed: Typed) -> None:
    for index, days in enumerate(typed.columns["extra_days"]):
        if days and abs(days) > MAX_DAYS:
            message = f"extra_days is {days:,}, beyond the limit of {MAX_DAYS} days. Enter a figure such as 1 or -1."
            typed.table.flag("extra_days", index, message)


def missing_distances(case: Case) -> list[Problem]:
    """Returns a problem for each lane on which a truck with a km_cost could drive a leg that has no distance."""
    problems = []
    for lane, own in case.plain_cases.items():
        paid = [
            truck
            for truck in own.trucks
            if truck.km_cost and truck.max_per_day != 0 and not own.is_part_load(truck.name)
        ]
        if not paid:
            continue
        if len(own.suppliers) > MAX_ROUTED_SUPPLIERS:
            where = "The case" if lane == NO_LANE else f"The lane {quote(lane)}"
            raise Refusal(
                f"{where} has {len(own.suppliers):,} suppliers, above the limit of {MAX_ROUTED_SUPPLIERS} suppliers "
                "on a lane with a km_cost. Divide the suppliers into lanes, or remove km_cost.",
                "Suppliers",
            )
        legs = [(supplier, own.plant) for supplier in own.suppliers]
        legs += combinations(own.suppliers, 2) if any(truck.max_stops != 1 for truck in paid) else ()
        if missing := [leg for leg in legs if own.legs.km(*leg) is None]:
            problems.append(on_lane(_missing_legs(own, missing, paid[0].name), lane))
    return problems


def _missing_legs(case: Case, legs: list[tuple[str, str]], truck: str) -> Problem:
    located = {place.name for place in case.places if place.coordinates}
    unlocated = [name for name in dict.fromkeys(end for leg in legs for end in leg) if name not in located]
    message = (
        f"Distances are missing for {counted(len(legs), 'leg')}: {listed((f'{a} to {b}' for a, b in legs), 4)}. "
        f"{truck} is paid by the kilometre. Add the legs to Distances, or give {listed(unlocated)} a latitude and "
        "a longitude on Places."
    )
    if case.plant in unlocated and not any(case.plant in row[:2] for row in case.distances):
        message += " If the plant has another name there, enter that name as plant on Settings."
    supplier = next((name for name in unlocated if name != case.plant), None)
    return Problem(message, "Distances" if case.distances or not located else "Places", supplier=supplier, truck=truck)
