"""The names that planners give to sheets, columns and settings, in English and Persian.

Case, spacing and punctuation never count. Names after a bar are lesser choices: they apply only where nothing fits
better, so "Part name" is the description beside "Part No.", and the part where it stands alone.
"""

from __future__ import annotations

from planner.intake.notation.normalise import fold, folded
from planner.model.schema import SHEETS

EXACT, USUAL = 0, 1  # each bar adds one

SHEET_NAMES = {
    "Parts": "part, items, materials, articles, SKUs, components, products, قطعات, قطعه ها, قطعه, کالاها, کالا, اقلام",
    "Suppliers": "supplier, vendors, vendor, sources, supply, تامین کنندگان, تامین کننده ها, تامین کننده, سازندگان, "
    "قطعه سازان, فروشندگان",
    "Trucks": "truck, vehicles, vehicle, fleet, lorries, truck types, vehicle types, کامیون ها, کامیون, خودروها, "
    "ناوگان, وسایل نقلیه, وسائط نقلیه, وسایل حمل",
    "Settings": "setting, parameters, params, options, config, configuration, setup, تنظیمات, پارامترها",
    "Demand": "demands, daily demand, demand plan, requirements, consumption, material plan, "
    "تقاضا, تقاضاها, مصرف, نیاز, برنامه مصرف",
    "Production": "daily production, production plan, supplier production, تولید, تولیدات, برنامه تولید",
    "Calendar": "dock calendar, dock limits, dock slots, closed days, تقویم, تقویم کاری",
    "In transit": "transit, goods in transit, on the road, on the way, در راه, بین راه, کالای در راه, بار در راه, "
    "در حال حمل, در مسیر",
    "Booked": "bookings, booking, booked trips, booked trucks, رزرو, رزرو شده, رزروها, سفرهای رزرو شده",
    "Loads": "بارها, بارگیری",
}

_COLUMN_NAMES = {
    "part": "parts, part no, part number, part nr, part num, part id, part code, part ref, PN, SKU, SKU code, "
    "item no, item number, item code, item id, material no, material number, material code, "
    "article no, article number, product code, قطعه, کد قطعه, شماره قطعه, شماره فنی, کالا, کد کالا "
    "| item, material, article, component, product, reference, code, کد "
    "| part name, item name, material name, name, نام قطعه, نام کالا, نام",
    "supplier": "suppliers, vendor, supplier name, vendor name, تامین کننده, نام تامین کننده, سازنده, قطعه ساز, "
    "فروشنده | supplier code, supplier id, supplier no, supplier number, vendor code, vendor id, vendor no, "
    "vendor number, source, کد تامین کننده",
    "truck": "trucks, vehicle, truck type, vehicle type, truck name, vehicle name, lorry, کامیون, نوع کامیون, خودرو, "
    "نوع خودرو, وسیله نقلیه, نوع وسیله نقلیه, نام کامیون | type, name, نوع, نام",
    "weight_kg": "weight, unit weight, part weight, piece weight, gross weight, mass, wt, وزن, وزن واحد, وزن قطعه "
    "| net weight",
    "volume_m3": "volume, unit volume, part volume, piece volume, vol, cube, حجم, حجم واحد, حجم قطعه",
    "daily_demand": "demand, daily usage, usage, daily use, daily consumption, consumption, daily requirement, "
    "demand rate, تقاضا, تقاضای روزانه, مصرف, مصرف روزانه, نیاز روزانه, نرخ مصرف",
    "plant_stock": "stock at plant, plant inventory, factory stock, plant opening stock, opening plant stock, "
    "موجودی کارخانه, موجودی اولیه کارخانه, موجودی انبار کارخانه, موجودی خودروساز | stock, opening stock, "
    "initial stock, inventory, on hand, stock on hand, موجودی, موجودی اولیه",
    "plant_capacity": "capacity at plant, plant storage, plant storage capacity, max plant stock, plant max stock, "
    "factory capacity, ظرفیت کارخانه, ظرفیت انبار کارخانه, ظرفیت انبار خودروساز | capacity, max stock, "
    "maximum stock, max storage, storage capacity, warehouse capacity, ظرفیت, ظرفیت انبار",
    "holding_cost": "supplier holding cost, holding cost at supplier, holding, carrying cost, storage cost, "
    "inventory cost, هزینه نگهداری, هزینه نگهداری تامین کننده, هزینه انبارداری",
    "plant_holding_cost": "holding cost at plant, holding cost plant, plant holding, plant carrying cost, "
    "plant storage cost, هزینه نگهداری کارخانه, هزینه نگهداری در کارخانه",
    "safety_stock": "safety, buffer, buffer stock, min stock, minimum stock, موجودی اطمینان, ذخیره اطمینان, "
    "ذخیره احتیاطی, موجودی احتیاطی",
    "pack_size": "pack, pack qty, pack quantity, units per pack, pcs per pack, qty per pack, units per box, box qty, "
    "pcs per box, pieces per box, qty per box, parts per box, pieces per pack, box size, box quantity, "
    "package size, lot size, اندازه بسته, تعداد در بسته, تعداد در هر بسته",
    "description": "desc, part description, item description, material description, شرح, شرح قطعه, شرح کالا "
    "| توضیحات | part name, item name, material name, name, نام قطعه, نام کالا, نام",
    "daily_production": "production, daily output, output, production rate, daily supply, تولید, تولید روزانه, "
    "نرخ تولید",
    "stock": "supplier stock, opening stock, initial stock, inventory, opening inventory, on hand, stock on hand, "
    "current stock, stock at supplier, stock at vendor, vendor stock, "
    "موجودی, موجودی اولیه, موجودی انبار, موجودی تامین کننده",
    "capacity": "storage capacity, supplier capacity, warehouse capacity, store capacity, max stock, maximum stock, "
    "max storage, storage, ظرفیت, ظرفیت انبار, ظرفیت تامین کننده, حداکثر موجودی",
    "max_weight_kg": "max weight, maximum weight, payload, max payload, weight capacity, weight limit, load capacity, "
    "max load, ظرفیت وزنی, ظرفیت وزن, حداکثر وزن, ظرفیت بار | weight, وزن | capacity, ظرفیت",
    "max_volume_m3": "max volume, maximum volume, volume capacity, volume limit, usable volume, load volume, "
    "cargo volume, load space, cargo space, ظرفیت حجمی, ظرفیت حجم, حداکثر حجم | volume, cube, حجم | capacity, ظرفیت",
    "cost": "trip cost, truck cost, transport cost, freight, freight cost, price, trip price, rate, هزینه, هزینه سفر, "
    "هزینه حمل, کرایه, کرایه حمل, قیمت",
    "max_per_day": "maximum per day, max trips per day, max trucks per day, trucks per day, trips per day, "
    "available per day, trucks available, "
    "daily limit, max trips, max trucks, حداکثر در روز, حداکثر تعداد در روز, حداکثر روزانه, سقف روزانه",
    "co2_kg": "co2, co2e, emissions, co2 emissions, carbon, دی اکسید کربن, انتشار کربن, انتشار co2, آلایندگی",
    "setting": "settings, parameter, option, key, تنظیم, تنظیمات, پارامتر | name, نام, عنوان",
    "value": "values, مقدار, ارزش",
    "day": "day no, day number, روز, شماره روز | date, period, due date, arrival, arrival day, arrival date, "
    "day of arrival, ETA, departure, departure day, departure date, delivery date, تاریخ, روز ورود, تاریخ ورود, "
    "روز رسیدن, تاریخ رسیدن",
    "quantity": "qty, units, pieces, pcs, تعداد, مقدار | amount, demand, production, requirement, تقاضا, مصرف, تولید",
    "max_trucks": "maximum trucks, max vehicles, max trips, truck limit, dock slots, slots, حداکثر کامیون, "
    "حداکثر تعداد کامیون, حداکثر خودرو | trucks, limit, تعداد کامیون",
    "trip": "trip no, trip number, trip id, booking, booking no, shipment, shipment no, load no, سفر, شماره سفر, "
    "کد سفر | load, label",
}

_SETTING_NAMES = {
    "days": "horizon, planning horizon, planning days, number of days, روزها, تعداد روز, تعداد روزها, افق, "
    "افق برنامه ریزی",
    "lead_time": "transit time, travel time, lead, زمان حمل, زمان تحویل, زمان تدارک, مدت حمل, زمان انتظار",
    "ending": "end, end condition, پایان, نوع پایان, پایان دوره",
    "start_date": "start, first day, date of day 1, تاریخ شروع, تاریخ آغاز, شروع",
    "days_off": "weekend, weekends, weekend days, day off, non-working days, روزهای تعطیل, تعطیلات, تعطیلات هفتگی, "
    "آخر هفته",
    "currency": "واحد پول, واحد پولی, ارز",
    "format": "format version, قالب, نسخه قالب",
}


def _ranked(name: str, others: str) -> dict[str, int]:
    tiers = list(enumerate([name, *others.split("|")], EXACT))
    return {spelling: rank for rank, tier in reversed(tiers) for spelling in folded(tier)}


COLUMN_RANKS = {name: _ranked(name, others) for name, others in _COLUMN_NAMES.items()}
SHEET_RANKS = {name: _ranked(name, SHEET_NAMES[name]) for name in SHEETS}
SETTING_BY_NAME = {spelling: name for name, others in _SETTING_NAMES.items() for spelling in _ranked(name, others)}
ENDINGS = {
    **dict.fromkeys(folded("cycle, cyclic, cyclical, repeat, چرخه, چرخه ای, چرخشی, دوره ای, تناوبی"), "cycle"),
    **dict.fromkeys(folded("open, open-ended, باز, آزاد"), "open"),
}
TOTAL_WORDS = set(folded("total, totals, grand total, subtotal, sum, جمع, جمع کل, مجموع, مجموع کل"))
NOTHING_WORDS = set(folded("n/a, none, null, ندارد"))
NO_LIMIT_WORDS = set(folded("unlimited, no limit, no max, نامحدود, بدون محدودیت, بی نهایت"))
CAPACITY_WORDS = set(folded("capacity, ظرفیت"))
UNIT_WORDS = set(folded("unit, units, uom, واحد"))
WEEK_WORDS = set(folded("week, wk, cw, هفته"))
CLOSED_WORDS = set(folded("closed, holiday, تعطیل, بسته"))

_HEADINGS = {spelling for ranks in COLUMN_RANKS.values() for spelling in ranks} | set(SETTING_BY_NAME)


def is_known_heading(text: str) -> bool:
    return fold(text[:100].partition("(")[0]) in _HEADINGS
