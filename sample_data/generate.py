"""Writes the sample workbooks. All their firms and figures are made up. Run: python -m sample_data.generate"""

from __future__ import annotations

import datetime as dt
import math
import random
import statistics
from collections.abc import Iterator
from dataclasses import replace

from openpyxl import Workbook

from planner.intake import case_tables
from planner.intake.case_to_tables import first_columns
from planner.model.case import DEFAULT_DETOUR_FACTOR, Band, Case, Lane, Part, Rate, Source
from planner.model.geography import Place, great_circle_km
from planner.model.schema import SHEETS
from planner.report.excel.case_sheets import case_workbook
from planner.report.excel.style import workbook_bytes, write_table
from planner.system.samples import SAMPLES
from sample_data import catalogue, persian

MONTH_DAYS, MONTH_LEAD_TIME, HOLIDAY = 28, 2, 17
PLANT_DAYS = 14


def week() -> Case:
    """Steady rates, production equal to demand, and both stores limited: the setting of the paper."""
    parts, sources = [], []
    for name, weight, volume, holding_cost, pack, makers in catalogue.WEEK_PARTS:
        demand = sum(makers.values())
        parts.append(Part(name, weight, volume, demand, 2 * demand, 4 * demand, holding_cost, pack_size=pack))
        sources += [Source(maker, name, rate, 2 * rate, 4 * rate) for maker, rate in makers.items()]
    return Case(tuple(parts), tuple(sources), catalogue.WEEK_TRUCKS, start_date=dt.date(2027, 1, 2), currency="EUR")


def month() -> Case:
    """Two car models built to a daily schedule, five days a week, with one holiday."""
    rng = random.Random(2027)
    frame = Case(
        parts=(),
        sources=(),
        trucks=catalogue.MONTH_TRUCKS,
        days=MONTH_DAYS,
        lead_time=MONTH_LEAD_TIME,
        ending="open",
        start_date=dt.date(2027, 3, 1),
        days_off=(5, 6),
        currency="EUR",
        calendar=((HOLIDAY, 0), (HOLIDAY + 1, 8)),
        loading="floor",
    )
    working = [not frame.is_day_off(day) and day != HOLIDAY for day in range(1, MONTH_DAYS + MONTH_LEAD_TIME + 1)]
    lines = []
    for model, usual, scale in ("Saloon", 130, 1.0), ("Crossover", 80, 1.15):
        cars = [round(usual * rng.uniform(0.8, 1.2)) * works for works in working]
        lines += [
            _line(
                supplier,
                (f"{model} {name.lower()}", weight * scale, volume * scale, per_car),
                usual,
                cars,
                MONTH_LEAD_TIME,
                rng,
            )
            for supplier in catalogue.MONTH_SUPPLIERS
            for name, weight, volume, per_car in catalogue.CAR_PARTS[supplier]
        ]
    return replace(frame, parts=tuple(part for part, _ in lines), sources=tuple(source for _, source in lines))


def plant() -> Case:
    """One car model, fed over five lanes for two weeks, by whole trucks, groupage and an express van."""
    rng, usual = random.Random(2028), 160
    lanes = tuple(_lane(*lane) for lane in catalogue.PLANT_LANES)
    frame = replace(month(), days=PLANT_DAYS, lead_time=1, start_date=dt.date(2027, 4, 5), calendar=(), lanes=lanes)
    span = PLANT_DAYS + max(lane[1] for lane in catalogue.PLANT_LANES)
    cars = [round(usual * rng.uniform(0.85, 1.15)) * (not frame.is_day_off(day)) for day in range(1, span + 1)]
    parts, sources = [], []
    for lane, lead_time, suppliers, _ in catalogue.PLANT_LANES:
        for supplier in suppliers:
            for figures in catalogue.CAR_PARTS[supplier]:
                part, source = _line(supplier, figures, usual, cars, lead_time, rng)
                parts.append(part)
                sources.append(replace(source, lane=lane))
    trucks = tuple(replace(truck, max_per_day=None, co2_kg=None) for truck in frame.trucks)
    return replace(
        frame,
        parts=tuple(parts),
        sources=tuple(sources),
        trucks=(*trucks, catalogue.GROUPAGE, catalogue.EXPRESS_VAN),
        plant=catalogue.PLANT_NAME,
        places=tuple(_places()),
        tariffs=tuple(_tariffs()),
    )


def _lane(name: str, lead_time: int, suppliers: tuple[str, ...], prices: dict[str, int]) -> Lane:
    """Splits each price into a fixed part and one by the kilometre. Only far lanes have groupage and the van."""
    direct = (great_circle_km(catalogue.SUPPLIERS_AT[supplier], catalogue.PLANT_AT) for supplier in suppliers)
    km, fixed = DEFAULT_DETOUR_FACTOR * statistics.mean(direct), catalogue.FIXED_SHARE
    rates = []
    for truck, price in prices.items():
        km_cost = round(min(2.0, (1 - fixed) * price / km), 2)
        rates.append(Rate(truck, round(price - km_cost * km, -1), stop_cost=30, km_cost=km_cost))
    services = [Rate(catalogue.GROUPAGE.name), Rate(catalogue.EXPRESS_VAN.name)] if lead_time else []
    return Lane(name, lead_time, (*rates, *services))


def _places() -> Iterator[Place]:
    yield Place(
        catalogue.PLANT_NAME, *catalogue.PLANT_AT, "Gate 3, 1 Sample Road", "goods-in@plant.example", "Always open"
    )
    for number, (name, point) in enumerate(catalogue.SUPPLIERS_AT.items()):
        tree = name.split()[0]
        hours = catalogue.HOURS[number % len(catalogue.HOURS)]
        yield Place(
            name, *point, f"{3 * number + 2} {tree} Street, Sample Town", f"dispatch@{tree.lower()}.example", hours
        )


def _tariffs() -> Iterator[Band]:
    factors = {"": 1.0}
    for lane, _, suppliers, _ in catalogue.PLANT_LANES:
        if lane in catalogue.GROUPAGE_FACTORS:
            factors |= dict.fromkeys(suppliers, catalogue.GROUPAGE_FACTORS[lane])
    for supplier, factor in factors.items():
        for from_kg, price in catalogue.GROUPAGE_BANDS.items():
            yield Band(catalogue.GROUPAGE.name, from_kg, per_100kg=factor * price, supplier=supplier)


def _line(
    supplier: str,
    figures: tuple[str, float, float, int],
    usual: int,
    cars: list[int],
    lead_time: int,
    rng: random.Random,
) -> tuple[Part, Source]:
    """A part in the pack that suits it, with stocks of a few days, and its supplier's line."""
    name, weight, volume, per_car = figures
    rate, holding_cost, pack = usual * per_car, round(0.0015 * weight + 0.15 * volume, 4), _pack_for(weight, volume)
    units = int(min(math.prod(pack.size_mm) / 1e9 / volume, pack.most_kg / weight, 2 * rate))
    units -= units % (10 if units > 40 else 2)
    length, width, height = pack.size_mm
    part = Part(
        name=name,
        weight_kg=round(weight, 2),
        volume_m3=None,
        daily_demand=None,
        plant_stock=_in_packs(rate * rng.uniform(2.0, 2.8), units),
        plant_capacity=_in_packs(rate * rng.uniform(7, 9), units) + units,
        holding_cost=holding_cost,
        plant_holding_cost=round(1.5 * holding_cost, 4),
        safety_stock=rate // 2,
        pack_size=units,
        description=pack.name,
        demand_by_day=tuple(float(count * per_car) for count in cars),
        in_transit=tuple((day, _in_packs(rate, units)) for day in range(2, lead_time + 1)),
        pack_length_mm=length,
        pack_width_mm=width,
        pack_height_mm=height,
        max_stack=pack.max_stack,
        nesting_mm=pack.nesting_mm,
        orientation=pack.orientation,
    )
    return part, Source(supplier, name, rate, _in_packs(3 * rate, units) + units, _in_packs(10 * rate, units) + units)


def _pack_for(weight_kg: float, volume_m3: float) -> catalogue.Pack:
    if volume_m3 >= 0.06:
        return catalogue.LONG_RACK if volume_m3 >= 0.14 else catalogue.RACK
    if weight_kg / volume_m3 >= 600:
        return catalogue.WIRE_CAGE
    return catalogue.INDUSTRIAL_PALLET if volume_m3 >= 0.015 else catalogue.EURO_PALLET


def persian_week() -> Case:
    case, name, tomans = week(), persian.NAMES, persian.TOMANS_A_EURO
    return replace(
        case,
        parts=tuple(replace(p, name=name[p.name], holding_cost=round(p.holding_cost * tomans)) for p in case.parts),
        sources=tuple(replace(s, supplier=name[s.supplier], part=name[s.part]) for s in case.sources),
        trucks=tuple(replace(t, name=name[t.name], cost=t.cost * tomans) for t in case.trucks),
        currency="تومان",
        date_calendar="jalali",
    )


def persian_workbook(case: Case) -> bytes:
    book = Workbook(write_only=True)
    for title, frame in case_tables(case).items():
        if len(frame):
            if title == "Settings":
                frame = frame.dropna().replace(persian.HEADINGS)
            shown = (
                frame[first_columns(SHEETS[title])]
                .replace("", None)
                .dropna(axis="columns", how="all")
                .rename(columns=persian.HEADINGS)
            )
            write_table(book, persian.HEADINGS[title], shown, right_to_left=True)
    return workbook_bytes(book)


def _in_packs(units: float, pack: int) -> float:
    return float(math.ceil(units / pack) * pack)


def main() -> None:
    workbooks = {
        "week": case_workbook(week()),
        "month": case_workbook(month()),
        "plant": case_workbook(plant()),
        "week-persian": persian_workbook(persian_week()),
    }
    for sample in SAMPLES:
        sample.path.write_bytes(workbooks[sample.key])


if __name__ == "__main__":
    main()
