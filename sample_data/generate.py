"""Writes the sample workbooks. All their firms and figures are made up. Run: python -m sample_data.generate"""

from __future__ import annotations

import datetime as dt
import math
import random
from dataclasses import replace

from openpyxl import Workbook

from planner.intake import case_tables
from planner.model.case import Case, Part, Source
from planner.report.excel.case_sheets import case_workbook
from planner.report.excel.style import workbook_bytes, write_table
from planner.system.samples import SAMPLES
from sample_data import catalogue, persian

MONTH_DAYS, MONTH_LEAD_TIME, HOLIDAY = 28, 2, 17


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
    )
    working = [not frame.is_day_off(day) and day != HOLIDAY for day in range(1, MONTH_DAYS + MONTH_LEAD_TIME + 1)]
    parts, sources = [], []
    for model, usual, scale in ("saloon", 130, 1.0), ("crossover", 80, 1.15):
        cars = [round(usual * rng.uniform(0.8, 1.2)) * works for works in working]
        for supplier, lines in catalogue.MONTH_PARTS.items():
            for name, weight, volume, per_car, pack in lines:
                rate, holding_cost = usual * per_car, round(0.0015 * weight + 0.15 * volume, 4)
                part = Part(
                    name=f"{name}, {model}",
                    weight_kg=round(weight * scale, 2),
                    volume_m3=round(volume * scale, 4),
                    daily_demand=None,
                    plant_stock=_in_packs(rate * rng.uniform(2.0, 2.8), pack),
                    plant_capacity=_in_packs(rate * rng.uniform(6, 8), pack),
                    holding_cost=holding_cost,
                    plant_holding_cost=round(1.5 * holding_cost, 4),
                    safety_stock=rate // 2,
                    pack_size=pack,
                    demand_by_day=tuple(float(count * per_car) for count in cars),
                    in_transit=((2, _in_packs(rate, pack)),),
                )
                parts.append(part)
                sources.append(
                    Source(supplier, part.name, rate, _in_packs(2.5 * rate, pack), _in_packs(8 * rate, pack))
                )
    return replace(frame, parts=tuple(parts), sources=tuple(sources))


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
            shown = frame.replace("", None).dropna(axis="columns", how="all").rename(columns=persian.HEADINGS)
            write_table(book, persian.HEADINGS[title], shown, right_to_left=True)
    return workbook_bytes(book)


def _in_packs(units: float, pack: int) -> float:
    return float(math.ceil(units / pack) * pack)


def main() -> None:
    workbooks = {
        "week": case_workbook(week()),
        "month": case_workbook(month()),
        "week-persian": persian_workbook(persian_week()),
    }
    for sample in SAMPLES:
        sample.path.write_bytes(workbooks[sample.key])


if __name__ == "__main__":
    main()
