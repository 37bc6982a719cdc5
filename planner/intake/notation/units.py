"""Units in a heading or a cell, and what they come to in kilograms, cubic metres, millimetres, pieces or money."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from planner.intake.notation.normalise import fold, folded, words
from planner.model.schema import Measure

BASE_UNITS: dict[Measure, str] = {
    "weight": "kg",
    "volume": "m³",
    "length": "mm",
    "count": "units",
    "money": "plain amounts",
}


class Unit(NamedTuple):
    measure: Measure | None = None  # None where the words name no unit, as in "per day"
    factor: float = 1.0
    currency: str = ""


def _spelt(*rows: tuple[Unit, str]) -> dict[str, Unit]:
    return {name: unit for unit, names in rows for name in folded(names)}


_PHYSICAL = _spelt(
    (Unit("weight"), "kg, kgs, kilo, kilos, kilogram, kilograms, کیلوگرم, کیلو"),
    (Unit("weight", 1e-3), "g, gr, gram, grams, گرم"),
    (Unit("weight", 1e3), "t, mt, ton, tons, tonne, tonnes, metric ton, metric tons, تن"),
    (Unit("weight", 0.45359237), "lb, lbs, pound, pounds, پوند"),
    (Unit("weight", 0.028349523125), "oz, ounce, ounces"),
    (Unit("weight", 907.18474), "short ton, short tons, us ton, us tons"),
    (Unit("volume"), "m3, cbm, cu m, cubic m, cubic metre, cubic metres, cubic meter, cubic meters, متر مکعب"),
    (Unit("volume", 1e-3), "l, lt, ltr, litre, litres, liter, liters, dm3, لیتر"),
    (Unit("volume", 1e-6), "cm3, cc, ml, سانتی متر مکعب"),
    (Unit("volume", 1e-9), "mm3"),
    (Unit("volume", 0.028316846592), "ft3, cu ft, cft, cbf, cubic ft, cubic foot, cubic feet, فوت مکعب"),
    (Unit("volume", 1.6387064e-5), "in3, cu in, cubic inch, cubic inches"),
    (Unit("length"), "mm, mmt, millimetre, millimetres, millimeter, millimeters, میلی متر, میلیمتر"),
    (Unit("length", 10.0), "cm, cmt, centimetre, centimetres, centimeter, centimeters, سانتی متر, سانت"),
    (Unit("length", 1e3), "m, mtr, metre, metres, meter, meters, متر"),
    (Unit("length", 25.4), "inch, inches, inh, اینچ"),
    (Unit("length", 304.8), "ft, foot, feet, فوت"),
)
_CURRENCIES = (
    "usd eur gbp jpy cny rmb inr try rub krw chf cad aud nzd sek nok dkk pln czk huf ron brl mxn zar aed sar mad irr"
)
_UNITS = _PHYSICAL | _spelt(
    *((Unit("money", currency=code.upper()), code) for code in _CURRENCIES.split()),
    (Unit("money", currency="EUR"), "euro, euros, یورو"),
    (Unit("money", currency="IRR"), "rial, rials, rls, ریال"),
    (Unit("money", currency="toman"), "toman, tomans, irt, تومان"),
    (Unit("money"), "dollar, dollars, دلار, kr, zł, kč, lei, rs, tl, us, currency"),
    (Unit(factor=1e3), "k, 000, 000s, 1000, 1000s, x1000, thousand, thousands, هزار"),
    (Unit(factor=1e6), "mn, mio, million, millions, میلیون"),
    (Unit(factor=1e9), "bn, billion, billions, میلیارد"),
    (Unit(), "unit, units, pc, pcs, piece, pieces, ea, each, qty, part, trip, trips, truck, trucks, day, days, d"),
    (Unit(), "gross, net, max, usable, packed, incl packaging, with packaging, ناخالص, خالص, مفید"),
    (Unit(), "per, a, in, of, co2, co2e, optional, required, عدد, واحد, قطعه, دستگاه, روز, سفر, هر, در, به, بر, حسب"),
)
_SIGNS = {"€": " eur ", "£": " gbp ", "₹": " inr ", "₺": " try ", "₽": " rub ", "₩": " krw "}
# Words that change what a figure means in a way that no factor can undo.
_UNCONVERTIBLE = {
    *folded("week, weeks, weekly, wk, month, months, monthly, year, years, yearly, annual, hour, hours, h, shift, km"),
    *folded("mile, percent, pallet, pallets, box, boxes, pack, packs, carton, cartons, rack, racks, dozen, m, 100"),
    *folded("هفته, هفتگی, ماه, ماهانه, سال, سالانه, ساعت, شیفت, درصد, پالت, جعبه, بسته, کارتن, کیلومتر"),
}


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """What the words say together, as in 'kg per unit' or 'million rials'. None if any of them is unknown."""
    tokens = _tokens(text)
    found = Unit()
    while tokens:
        length = next((n for n in (3, 2, 1) if "".join(tokens[:n]) in _UNITS), 0)
        if not length:
            return None
        unit, tokens = _UNITS["".join(tokens[:length])], tokens[length:]
        if unit.measure and found.measure and not unit.measure == found.measure == "money":
            return None
        found = Unit(unit.measure or found.measure, unit.factor * found.factor, unit.currency or found.currency)
    # "per 1000" divides where "1000" multiplies.
    return None if re.search(r"(?i)(per|/)\s*(1|k\b|thous|mill)", text) else found


def parse_length_unit(text: str) -> Unit | None:
    """The same beside a length, where 'in' at the end and the marks " and ' are units."""
    unit = parse_unit(text)
    if unit != Unit():
        return unit
    if _tokens(text)[-1:] == ["in"] or re.search("[\"″”]|''", text):
        return _PHYSICAL["inch"]
    return _PHYSICAL["ft"] if re.search("['′]", text) else unit


def changes_meaning(text: str) -> bool:
    """Whether words that are not wholly understood still hint at a unit, so that passing over them is unsafe."""
    units = (_UNITS.get(token, Unit()) for token in _tokens(text))
    return any(unit.measure or unit.factor != 1 for unit in units) or bool(_UNCONVERTIBLE & set(_tokens(text)))


def is_physical_unit(text: str) -> bool:
    return fold(text) in _PHYSICAL


def convert(number: float, factor: float) -> float:
    """Rounds off the float's noise, so that 0.0726 t is exactly 72.6 kg."""
    return number if factor == 1 else float(f"{number * factor:.14g}")


def _tokens(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text).replace("%", " percent ").replace("٪", " percent ")
    return words("".join(_SIGNS.get(c, " currency ") if unicodedata.category(c) == "Sc" else c for c in text))
