"""Writes workbooks from one instance of the ROADEF/EURO 2022 challenge, whose data Renault published.

A package is a unit. Its earliest arrival becomes the supplier's production, and its latest the plant's demand. A lane
is a set of suppliers that the timetable's trucks connect, with those trucks' types and days. Docks, the timetable of
products, limits on the bottom pack and the floor load, and the surcharge for an extra truck are left out, so this is
an easier problem than the challenge's.
"""

from __future__ import annotations

import argparse
import csv
import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from benchmarks.cases import with_stop_price
from planner.model.case import Case, Lane, Part, Rate, Source, Truck
from planner.report.excel.case_sheets import case_workbook

Row = dict[str, str]
_ORIENTATIONS = {"none": None, "lengthwise": "lengthwise", "widthwise": "crosswise"}
_PACK_SIZES = "pack_length_mm", "pack_width_mm", "pack_height_mm", "max_stack", "orientation"


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("instance", type=Path, help="the folder with input_items.csv and input_trucks.csv")
    parser.add_argument("out", type=Path, help="the workbook to write, such as network-po.xlsx")
    shape = parser.add_mutually_exclusive_group()
    shape.add_argument("--each-lane", action="store_true", help="write a workbook for each lane: OUT-1.xlsx and on")
    shape.add_argument("--one-cluster", action="store_true", help="let any truck collect from any supplier")
    parser.add_argument("--stop-price", type=float, default=0, metavar="PERCENT", help="of a trip, for a further stop")
    parser.add_argument("--no-sizes", action="store_true", help="by weight and volume, with no limit on stops")
    options = parser.parse_args(arguments)
    try:
        case = read_instance(options.instance, options.one_cluster)
    except KeyError as error:
        parser.error(f"{options.instance} lacks the column or the value {error} of the challenge's files")
    except (OSError, ValueError) as error:
        parser.error(f"{options.instance} cannot be read as an instance of the challenge: {error}")
    case = replace(case, trucks=with_stop_price(case.trucks, options.stop_price))
    case = without_sizes(case) if options.no_sizes else case
    out, lanes = options.out, enumerate(case.lane_cases.values(), 1)
    cases = {out.with_stem(f"{out.stem}-{n}"): own for n, own in lanes} if options.each_lane else {out: case}
    out.parent.mkdir(parents=True, exist_ok=True)
    for path, one in cases.items():
        path.write_bytes(case_workbook(one))
        print(f"{path}: suppliers {len(one.suppliers)}, parts {len(one.parts)}, days {one.days}")


def read_instance(folder: Path, one_cluster: bool = False) -> Case:
    """The plant, loaded by floor. Day 1 is the day before the first truck arrives, and the lead time is 1."""
    items, timetable = _rows(folder / "input_items.csv"), _rows(folder / "input_trucks.csv")
    start = min(_date(row["Arrival time"]) for row in timetable) - dt.timedelta(days=1)
    days = max(_day(item["Latest arrival time"], start) for item in items) - 1
    stops: dict[str, set[str]] = defaultdict(set)
    for row in timetable:
        stops[row["Id truck"]].add(row["Supplier code"])
    types = _truck_types(timetable, max_stops=max(map(len, stops.values())))
    parts, sources = _goods(items, start, days)
    suppliers = {source.supplier for source in sources}

    lanes, lane_of = [], {}
    for number, group in enumerate([suppliers] if one_cluster else _connected(suppliers, stops.values()), 1):
        name = f"Lane {number:02}"
        rows = [(row, truck) for row, truck in zip(timetable, types, strict=True) if stops[row["Id truck"]] & group]
        departures = {_day(row["Arrival time"], start) - 1 for row, _ in rows}
        rates = tuple(Rate(truck.name) for truck in dict.fromkeys(truck for _, truck in rows))
        lanes.append(Lane(name, 1, rates, tuple((day, 0) for day in range(1, days + 1) if day not in departures)))
        lane_of |= dict.fromkeys(group, name)
    case = Case(
        parts,
        tuple(replace(source, lane=lane_of[source.supplier]) for source in sources),
        tuple(dict.fromkeys(types)),
        days=days,
        ending="open",
        start_date=start,
        currency="EUR",
        loading="floor",
        lanes=tuple(lanes),
    )
    return case.lane_cases[lanes[0].name] if one_cluster else case


def without_sizes(case: Case) -> Case:
    """The paper's model: weight and volume alone."""
    parts = (replace(part, **dict.fromkeys(_PACK_SIZES), stack_group="", nesting_mm=0) for part in case.parts)
    trucks = (Truck(t.name, t.max_weight_kg, t.max_volume_m3, t.cost, stop_cost=t.stop_cost) for t in case.trucks)
    return replace(case, parts=tuple(parts), trucks=tuple(trucks), loading="volume")


def _goods(items: list[Row], start: dt.date, days: int) -> tuple[tuple[Part, ...], tuple[Source, ...]]:
    """A part is one supplier's product in one package of one size and weight."""
    kinds: dict[tuple[str, Part], list[Row]] = defaultdict(list)
    for item in sorted(items, key=lambda item: item["Product code"]):
        kinds[item["Supplier code"], _part(item)].append(item)
    parts, sources, namesakes = [], [], Counter[str]()
    for (supplier, part), rows in kinds.items():
        namesakes[part.name] += 1
        name = part.name if namesakes[part.name] == 1 else f"{part.name}/{namesakes[part.name]}"
        made, needed = [0.0] * (days + 1), [0.0] * (days + 2)  # by day, where day 0 is the opening stock
        for row in rows:
            # What is made on a day leaves on the next, and arrives on the one after.
            made[max(0, _day(row["Earliest arrival time"], start) - 2)] += int(row["Number of items"])
            needed[_day(row["Latest arrival time"], start)] += int(row["Number of items"])
        parts.append(replace(part, name=name, demand_by_day=tuple(needed[1:])))
        by_day = tuple(made[1:]) if any(made[1:]) else None
        sources.append(Source(supplier, name, 0, made[0], production_by_day=by_day))
    return tuple(parts), tuple(sources)


def _part(item: Row) -> Part:
    length, width, height, nesting = (int(item[name]) for name in ("Length", "Width", "Height", "Nesting height"))
    return Part(
        item["Product code"],
        weight_kg=float(_number(item["Weight"])),
        volume_m3=length * width * (height - nesting) // 10**5 / 10**4,  # rounded down, so that it never binds
        daily_demand=0,
        plant_stock=0,
        plant_holding_cost=float(_number(item["Inventory cost"])),
        description=item["Package code"],
        pack_length_mm=length,
        pack_width_mm=width,
        pack_height_mm=height,
        max_stack=int(item["Max stackability"]),
        stack_group=item["Stackability code"],
        nesting_mm=nesting,
        orientation=_ORIENTATIONS[item["Forced orientation"]],
    )


def _truck_types(timetable: list[Row], max_stops: int) -> list[Truck]:
    """Each row's type, numbered in the order in which they first appear."""
    nameless = [_truck(row, max_stops) for row in timetable]
    named = {}
    for number, truck in enumerate(dict.fromkeys(nameless), 1):
        length, _, height = truck.inside_mm
        name = f"{number}: {length / 1000:g} x {height / 1000:g} m, {truck.max_weight_kg / 1000:g} t"
        named[truck] = replace(truck, name=name)
    return [named[truck] for truck in nameless]


def _truck(row: Row, max_stops: int) -> Truck:
    """The axle limits are what the challenge's formulas leave for the load, at the kingpin and the trailer's axles."""

    def of(column: str) -> Fraction:
        return _number(row[column])

    empty_on_kingpin = of("EM") * of("EJcr") / of("EJhr")
    kingpin_limit = (of("EMmm") * of("CJfm") - of("CM") * of("CJfc")) / of("CJfh")
    return Truck(
        "",
        max_weight_kg=float(of("Max weight")),
        max_volume_m3=math.ceil(of("Length") * of("Width") * of("Height") / 10**7) / 100,
        cost=float(of("Cost")),
        max_stops=max_stops,
        length_mm=float(of("Length")),
        width_mm=float(of("Width")),
        height_mm=float(of("Height")),
        front_axle_mm=float(of("EJeh")),
        rear_axle_mm=float(of("EJeh") + of("EJhr")),
        max_front_kg=math.ceil(kingpin_limit - empty_on_kingpin),
        max_rear_kg=math.ceil(of("EMmr") - of("EM") + empty_on_kingpin),
    )


def _connected(suppliers: set[str], trucks: Iterable[set[str]]) -> list[set[str]]:
    """The suppliers in groups that share no truck, the largest first."""
    groups = [{supplier} for supplier in suppliers]
    for stops in set(map(frozenset, trucks)):
        joined = set(stops).union(*(group for group in groups if group & stops))
        groups = [joined, *(group for group in groups if not group & stops)]
    with_goods = [group & suppliers for group in groups if group & suppliers]
    return sorted(with_goods, key=lambda group: (-len(group), min(group)))


def _rows(path: Path) -> list[Row]:
    lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    if not (rows := list(csv.DictReader(lines, delimiter=";", restval=""))):
        raise ValueError(f"{path.name} has no rows")
    return rows


def _number(text: str) -> Fraction:
    return Fraction(text.replace(",", "."))


def _date(stamp: str) -> dt.date:
    return dt.date.fromisoformat(stamp[:8])


def _day(stamp: str, start: dt.date) -> int:
    return (_date(stamp) - start).days + 1


if __name__ == "__main__":
    main()
