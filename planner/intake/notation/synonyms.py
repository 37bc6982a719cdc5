"""The names that planners give to sheets, columns and settings, in English and Persian, joined with translations.

Case, spacing and punctuation never count. Names after a bar are lesser choices: they apply only where nothing fits
better, so "Part name" is the description beside "Part No.", and the part where it stands alone.
"""

from __future__ import annotations

from planner.intake.notation import translations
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
    "Demand": "demands, daily demand, demand plan, requirements, consumption, material plan, call-offs, call-off, "
    "تقاضا, تقاضاها, مصرف, نیاز, برنامه مصرف",
    "Production": "daily production, production plan, supplier production, تولید, تولیدات, برنامه تولید",
    "Calendar": "dock calendar, dock limits, dock slots, closed days, تقویم, تقویم کاری",
    "In transit": "transit, goods in transit, on the road, on the way, در راه, بین راه, کالای در راه, بار در راه, "
    "در حال حمل, در مسیر",
    "Booked": "bookings, booking, booked trips, booked trucks, رزرو, رزرو شده, رزروها, سفرهای رزرو شده",
    "No pick-up": "no pick-ups, no collection, no collections, supplier closures, عدم بارگیری, تعطیلی تامین کنندگان",
    "Lanes": "lane, clusters, مسیرها, خوشه ها, خطوط حمل",
    "Rates": "rate card, lane rates, freight rates, tariff, tariffs, نرخ ها, نرخ نامه, تعرفه ها, کرایه ها",
    "Waivers": "",
    "Stacks": "floor plans, چیدمان",
    "Loads": "بارها, بارگیری",
}

_LEAD_TIME = "transit time, travel time, lead, زمان حمل, زمان تحویل, زمان تدارک, مدت حمل, زمان انتظار"
_MIN_COVER = (
    "min cover, minimum cover, minimum cover days, min days of cover, minimum days of cover, min days of supply, "
    "حداقل روزهای پوشش, حداقل پوشش"
)
_DIMENSIONS = "dimensions, dims, LxWxH, L x W x H, LWH, LxBxH, dimensions LxWxH"
_PACKS = ("pack", "package", "packaging", "pallet", "container", "rack", "box", "handling unit", "HU")
_PERSIAN_PACKS = ("بسته", "بسته بندی", "پالت", "جعبه")


def _of_a_pack(sizes: str, persian: str) -> str:
    forms = ("{pack} {size}", "{size} of {pack}", "{size} per {pack}", "{size} {pack}")
    english = (form.format(pack=pack, size=size) for form in forms for pack in _PACKS for size in sizes.split(","))
    return ", ".join([*english, *(f"{persian} {pack}" for pack in _PERSIAN_PACKS)])


def _of_a_body(sizes: str, persian: str) -> str:
    kinds = ("inside", "inner", "internal", "interior", "body", "cargo", "load", "loading", "usable", "floor")
    inside = [f"{kind} {size}" for kind in kinds for size in sizes.split(",")]
    others = [f"{kind} {size}" for kind in ("", "truck", "trailer") for size in sizes.split(",")]
    return f"{', '.join(inside)}, {persian} داخلی, {persian} اتاق, {persian} بارگیر | {', '.join(others)}, {persian}"


_COLUMN_NAMES = {
    "part": "parts, part no, part number, part nr, part num, part id, part code, part ref, PN, SKU, SKU code, "
    "item no, item number, item code, item id, material no, material number, material code, MATNR, "
    "article no, article number, product code, قطعه, کد قطعه, شماره قطعه, شماره فنی, کالا, کد کالا "
    "| item, material, article, component, product, reference, code, کد "
    "| part name, item name, material name, name, نام قطعه, نام کالا, نام | row labels",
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
    "initial stock, inventory, on hand, stock on hand, unrestricted, unrestricted stock, unrestricted use, موجودی, "
    "موجودی اولیه",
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
    "package size, اندازه بسته, تعداد در بسته, تعداد در هر بسته "
    "| qty/box, pcs/box, units/box, qty/pack, pcs/pack, units/pack, "
    "lot size, SNP, SPQ, standard pack, std pack, standard pack qty, standard pack quantity, std pack qty, "
    "pack multiple, "
    "packing qty, packaging qty, pcs per carton, qty per carton, units per carton, qty per container, "
    "pcs per container "
    "| rounding value, rounding qty",
    "description": "desc, part description, item description, material description, شرح, شرح قطعه, شرح کالا "
    "| توضیحات | part name, item name, material name, name, نام قطعه, نام کالا, نام",
    "daily_production": "production, daily output, output, production rate, daily supply, تولید, تولید روزانه, "
    "نرخ تولید",
    "stock": "supplier stock, opening stock, initial stock, inventory, opening inventory, on hand, stock on hand, "
    "current stock, stock at supplier, stock at vendor, vendor stock, "
    "موجودی, موجودی اولیه, موجودی انبار, موجودی تامین کننده | unrestricted, unrestricted stock",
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
    "روز رسیدن, تاریخ رسیدن | requirement date, requirements date, reqmt date, reqmts date, req date, required date, "
    "need date, demand date, deliv date, schedule date, production date | week, calendar week, CW, week no, "
    "week number, "
    "week commencing, week starting, week of, week ending, month",
    "quantity": "qty, units, pieces, pcs, تعداد, مقدار | amount, demand, production, requirement, تقاضا, مصرف, تولید "
    "| weekly quantity, weekly qty, weekly demand, qty per week, quantity per week, "
    "requirement quantity, requirement qty, requirements quantity, reqmt qty, req qty, required quantity, "
    "required qty, "
    "demand quantity, demand qty, scheduled quantity, scheduled qty, order quantity, order qty, planned quantity, "
    "planned qty, production quantity, production qty, forecast quantity, forecast qty, forecast, gross requirements",
    "max_trucks": "maximum trucks, max vehicles, max trips, truck limit, dock slots, slots, حداکثر کامیون, "
    "حداکثر تعداد کامیون, حداکثر خودرو | trucks, limit, تعداد کامیون",
    "trip": "trip no, trip number, trip id, booking, booking no, shipment, shipment no, load no, سفر, شماره سفر, "
    "کد سفر | load, label",
    "min_cover_days": _MIN_COVER,
    "min_final_stock": "minimum final stock, min closing stock, minimum closing stock, min ending stock, "
    "minimum ending stock, min end stock, حداقل موجودی پایانی, حداقل موجودی پایان دوره",
    "pack_length_mm": f"{_of_a_pack('length, len, l', 'طول')} | length, len, طول",
    "pack_width_mm": f"{_of_a_pack('width, breadth, w', 'عرض')} | width, breadth, عرض",
    "pack_height_mm": f"{_of_a_pack('height, h', 'ارتفاع')} | height, ارتفاع",
    "pack_dimensions": f"{_of_a_pack(_DIMENSIONS, 'ابعاد')}, pallet size, packaging size, container size, rack size, "
    f"اندازه پالت | {_DIMENSIONS}, ابعاد",
    "max_stack": "maximum stack, max stacking, max stackability, stack limit, stacking limit, stacking factor, "
    "stack factor, packs per stack, max packs per stack, max tiers, max layers, stackability, حداکثر چیدمان, "
    "حداکثر طبقات, حداکثر تعداد روی هم, تعداد طبقات",
    "stackable": "is stackable, can stack, can be stacked, stacking, stacking allowed, non-stackable, not stackable, "
    "unstackable, do not stack, قابل چیدن, قابل چیدمان, قابلیت چیدمان, قابل روی هم چیدن, غیر قابل چیدن",
    "stack_group": "stacking group, stackability code, stacking code, stack code, stack class, stacking class, "
    "گروه چیدمان, کد چیدمان",
    "nesting_mm": "nesting, nesting height, nesting depth, nest height, تو رفتگی, ارتفاع تو رفتگی",
    "orientation": "forced orientation, pack orientation, loading direction, جهت, جهت بارگیری, جهت قرارگیری",
    "lane": "lane name, lane id, lane code, lane no, مسیر, نام مسیر, خط حمل | cluster, خوشه",
    "stop_cost": "cost per stop, stop charge, stop fee, stop price, stop-off charge, extra stop, extra stop cost, "
    "extra stop charge, cost per extra stop, additional stop, additional stop cost, per stop, هزینه توقف, "
    "هزینه هر توقف, هزینه توقف اضافه",
    "max_stops": "maximum stops, stop limit, max pick-ups, max stops per trip, max number of stops, حداکثر توقف, "
    "حداکثر تعداد توقف",
    "length_mm": _of_a_body("length", "طول"),
    "width_mm": _of_a_body("width", "عرض"),
    "height_mm": _of_a_body("height", "ارتفاع"),
    "dimensions": _of_a_body(_DIMENSIONS, "ابعاد"),
    "front_axle_mm": "front axle, front axle position, kingpin, kingpin position, محور جلو, فاصله محور جلو",
    "rear_axle_mm": "rear axle, rear axle position, محور عقب, فاصله محور عقب",
    "max_front_kg": "max front, max front load, max front axle load, front axle load, front axle limit, kingpin load, "
    "max kingpin load, حداکثر بار محور جلو, بار محور جلو",
    "max_rear_kg": "max rear, max rear load, max rear axle load, rear axle load, rear axle limit, "
    "حداکثر بار محور عقب, بار محور عقب",
    "lead_time": f"{_LEAD_TIME}, transit days, transit",
    **dict.fromkeys(("stack", "stop", "level", "packs", "turned"), ""),
    "days_late": "روزهای تاخیر",
    "x_mm": "x",
    "y_mm": "y",
}

_SETTING_NAMES = {
    "days": "horizon, planning horizon, planning days, number of days, روزها, تعداد روز, تعداد روزها, افق, "
    "افق برنامه ریزی",
    "lead_time": _LEAD_TIME,
    "ending": "end, end condition, پایان, نوع پایان, پایان دوره",
    "start_date": "start, first day, date of day 1, تاریخ شروع, تاریخ آغاز, شروع",
    "days_off": "weekend, weekends, weekend days, day off, non-working days, روزهای تعطیل, تعطیلات, تعطیلات هفتگی, "
    "آخر هفته",
    "currency": "واحد پول, واحد پولی, ارز",
    "min_cover_days": _MIN_COVER,
    "loading": "load by, loading by, loading mode, روش بارگیری, نوع بارگیری",
    "first_trip": "first trip number, شماره اولین سفر",
    "format": "format version, قالب, نسخه قالب",
}


def _ranked(name: str, *lists: str) -> dict[str, int]:
    tiers = [(EXACT, name), *(tier for others in lists for tier in enumerate(others.split("|"), USUAL))]
    return {spelling: rank for rank, tier in sorted(tiers, reverse=True) for spelling in folded(tier)}


COLUMN_RANKS = {name: _ranked(name, own, *translations.COLUMNS.get(name, ())) for name, own in _COLUMN_NAMES.items()}
SHEET_RANKS = {name: _ranked(name, SHEET_NAMES[name], *translations.SHEETS.get(name, ())) for name in SHEETS}
SETTING_BY_NAME = {
    spelling: name
    for name, own in _SETTING_NAMES.items()
    for spelling in _ranked(name, own, *translations.SETTINGS.get(name, ()))
}
ENDINGS = {
    **dict.fromkeys(
        folded("cycle, cyclic, cyclical, repeat, Zyklus, ciclo, döngü, چرخه, چرخه ای, چرخشی, دوره ای, تناوبی"), "cycle"
    ),
    **dict.fromkeys(folded("open, open-ended, offen, ouvert, abierto, açık, باز, آزاد"), "open"),
}
LOADINGS = {
    **dict.fromkeys(folded("floor, by floor, floor plan, floor plans, کف, چیدمان"), "floor"),
    **dict.fromkeys(folded("volume, by volume, حجم, حجمی"), "volume"),
}
ORIENTATIONS = {
    **dict.fromkeys(folded("lengthwise, lengthways, longitudinal, along, long, طولی"), "lengthwise"),
    **dict.fromkeys(folded("crosswise, crossways, widthwise, transverse, across, sideways, عرضی"), "crosswise"),
    **dict.fromkeys(folded("any, either, both, free, none, n/a, no, آزاد, هر دو, ندارد"), None),
}
YES_OR_NO = {
    **dict.fromkeys(folded("yes, y, true, x, 1, stackable, ja, oui, si, evet, بله, بلی, آری, دارد"), True),
    **dict.fromkeys(folded("no, n, false, 0, not stackable, non-stackable, nein, non, hayır, خیر, نه, ندارد"), False),
}
PACK_WORDS = tuple(map(fold, _PACKS + _PERSIAN_PACKS))
BARE_SIZES = tuple(folded(f"len, width, breadth, height, {_DIMENSIONS}, طول, عرض, ارتفاع, ابعاد"))
DENIALS = tuple(folded("no, un, do not, غیر"))  # how a heading such as Non-stackable begins
REPORTED_FIGURES = set(folded("cover days, closing stock"))  # what an ERP reports, and no limit to keep
SURE_TOTAL_WORDS = set(folded("total, totals, grand total, subtotal, sum, جمع, جمع کل, مجموع, مجموع کل"))
TOTAL_WORDS = {
    *SURE_TOTAL_WORDS,
    *folded("result, overall result"),
    *folded(
        "Summe, Gesamt, Zwischensumme, Gesamtsumme, Ergebnis, Gesamtergebnis, somme, totaux, suma, toplam, toplamı"
    ),
}
NOTHING_WORDS = set(folded("n/a, none, null, ندارد"))
NO_LIMIT_WORDS = set(
    folded("unlimited, no limit, no max, unbegrenzt, illimité, ilimitado, sınırsız, نامحدود, بدون محدودیت, بی نهایت")
)
CAPACITY_WORDS = set(folded("capacity, Kapazität, capacité, capacidad, kapasite, ظرفیت"))
CLOSED_WORDS = set(folded("closed, holiday, geschlossen, fermé, cerrado, kapalı, تعطیل, بسته"))

_HEADINGS = {spelling for ranks in COLUMN_RANKS.values() for spelling in ranks} | set(SETTING_BY_NAME)
_OWN_SPELLINGS = {
    (name, spelling)
    for names in (SHEET_NAMES, _COLUMN_NAMES, _SETTING_NAMES)
    for name, own in names.items()
    for spelling in _ranked(name, own)
}


def is_translated(name: str, spelling: str) -> bool:
    """Whether a known spelling of a sheet, column or setting is neither English nor Persian."""
    return (name, spelling) not in _OWN_SPELLINGS


def is_known_heading(text: str) -> bool:
    return fold(text[:100].partition("(")[0]) in _HEADINGS
