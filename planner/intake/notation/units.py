"""Units in a heading or a cell, and what they come to in kilograms, cubic metres, millimetres, pieces or money."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from planner.intake.notation.normalise import fold, words
from planner.intake.notation.vocabulary import meanings, terms, word_file
from planner.model.schema import Column, Measure

BASE_UNITS: dict[Measure, str] = {
    "weight": "kg",
    "volume": "m³",
    "length": "mm",
    "distance": "km",
    "angle": "degrees",
    "count": "units",
    "money": "plain amounts",
}


PACK = "pack"
A_WEEK, CALENDAR_DAYS, WORKING_DAYS = "units a week", "calendar days", "working days: plan with the longest trip"


class Unit(NamedTuple):
    measure: Measure | None = None  # None where the words name no unit, as in "per day"
    factor: float = 1.0
    currency: str = ""
    holder: str = ""  # the kind of box, pallet or the like that is counted
    per_holder: bool = False  # the figure is that of a whole one
    cumulative: bool = False
    lot: int = 1  # the figure is that of so many units, as in "kg per 100 pcs"


def _measured(table: str, measure: Measure | None = None) -> dict[str, Unit]:
    return {word: Unit(measure, float(factor)) for word, factor in meanings(table, "units").items()}


_PHYSICAL = _measured("weight", "weight") | _measured("volume", "volume") | _measured("length", "length")
_UNITS = {
    **_PHYSICAL,
    **{word: Unit("money", currency=code) for word, code in meanings("money", "units").items()},
    **{word: Unit(holder=kind) for word, kind in meanings("holder", "units").items()},
    **_measured("count"),
}
_CODES = _measured("code_weight", "weight") | _measured("code_count")
# The columns that are a distance, or a price for so many kilometres or kilograms.
_BASES = {
    "km": (meanings("distance", "units"), 0),
    "km_cost": (meanings("distance", "units"), 1),
    "per_100kg": (meanings("weight", "units"), 100),
}
_BASIS = re.compile(r"(?i)(?:/ *|(?<![a-z])(?:per|pro|je|par|por)[ _]+)?(?:(1000?)[ _]*)?([^\W\d_]+)")
_PER = re.compile(r"(?i)/|\b(per|pro|je|par|por|başına|هر)\b")
_BARE_REMARK = re.compile(
    r"(?i)\W*(?:(?:note|all|figures|values|numbers|amounts|data|are|is|given|shown|alle|angaben|werte|zahlen)\W+)*(?:in|en)\s(.+)"
)
_PER_LOT = re.compile(r"(?i)(?:/|\b(?:per|pro|je|par|por))\s*(100|1[., ]?000)(?![\d.,]| \d)")
_SIGNS = {"€": " eur ", "£": " gbp ", "₹": " inr ", "₺": " try ", "₽": " rub ", "₩": " krw "}


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """What the words say together, as in 'kg per unit' or 'million rials'. None if any of them is unknown."""
    if lot := _PER_LOT.search(text):
        rest = parse_unit(f"{text[: lot.start()]} {text[lot.end() :]}")
        is_plain = rest and not rest.holder and rest.lot == 1 and (rest.factor == 1 or rest.measure)
        return rest._replace(lot=int(re.sub(r"\D", "", lot[1]))) if rest and is_plain else None
    tokens = _tokens(text)
    if len(tokens) == 1 and tokens[0] in _CODES:
        return _CODES[tokens[0]]
    found = Unit()
    while tokens:
        length = next((n for n in (3, 2, 1) if _word("".join(tokens[:n])) is not None), 0)
        unit, tokens = _word("".join(tokens[:length])), tokens[length:]
        if unit is None or (unit.measure and found.measure and not unit.measure == found.measure == "money"):
            return None
        if unit.holder and found.holder:  # "boxes per pallet"
            return None
        found = Unit(
            unit.measure or found.measure,
            unit.factor * found.factor,
            unit.currency or found.currency,
            unit.holder or found.holder,
            cumulative=unit.cumulative or found.cumulative,
        )
    found = found._replace(per_holder=bool(found.holder and (found.measure or _PER.search(text))))
    # "per thousand" divides where "thousand" multiplies.
    return None if re.search(r"(?i)(per|/)\s*(1|k\b|thous|mill)", text) else found


def _word(word: str) -> Unit | None:
    return _UNITS.get(word) or (Unit(cumulative=True) if terms.cumulative.is_all_of(word) else None)


def basis_in(column: Column, text: str) -> str:
    """Returns the words of the text that give such a column its distance or weight, as in 'per mile'."""
    sizes, _ = _BASES.get(column.name, ({}, 0))
    return next((found[0].strip() for found in _BASIS.finditer(text if sizes else "") if fold(found[2]) in sizes), "")


def split_basis(column: Column, text: str) -> tuple[float | None, str]:
    """Returns the factor that those words call for, if there are any, and the rest of the text."""
    if not (found := _BASIS.fullmatch(basis_in(column, text))):
        return None, text
    sizes, per = _BASES[column.name]
    size = float(sizes[fold(found[2])]) * int(found[1] or 1)
    return per / size if per else size, text.replace(found[0], " ", 1).strip()


def is_per(text: str) -> bool:
    return bool(_PER.search(text))


def names_a_basis(text: str) -> bool:
    """Returns whether the text is like 'per km' or 'EUR/km', with no figure or other words in front."""
    found = _PER.search(text)
    before = found and parse_unit(text[: found.start()])
    return before is not None and before.measure in (None, "money") and not before.holder


def is_bare_unit(text: str) -> bool:
    """Whether a remark gives a unit and names nothing that it is of: 'in thousands', 'All figures in kg', '(000)'."""
    text = text[:100].strip("*#. ")
    found = _BARE_REMARK.fullmatch(text)
    unit = parse_unit(found[1] if found else text) or Unit()
    if found:
        return bool(unit.measure or unit.holder or unit.factor != 1)
    return unit.factor != 1 and not unit.measure and len(text) > 3 and not text.isdecimal()


def is_code(text: str) -> bool:
    """Whether it is a unit only as an ERP's code, as TH is for a thousand."""
    return fold(text) in _CODES


def holder_named(text: str) -> str:
    """The kind of holder that a unit such as 'KLT' or 'per carton' names, if any."""
    return (parse_unit(text) or Unit()).holder


def is_rarer_holder(text: str) -> bool:
    """Whether a remark such as 'in trays' says what a count is in."""
    return fold(text).removeprefix("in") in terms.rarer_holders


def holder_word(text: str) -> str:
    """The word that names it, as in 'kg per carton'."""
    return next((token for token in _tokens(text) if token in _UNITS and _UNITS[token].holder), "")


def holders_in(text: str) -> set[str]:
    """The kinds of holder that a heading speaks of."""
    return {_UNITS[token].holder for token in _tokens(text) if token in _UNITS} - {""}


def counts_parts(column: Column) -> bool:
    """Whether the column's figures are numbers of a part, which a sheet may give in boxes."""
    return column.is_figure and column.measure == "count" and not column.whole


def is_of_one_part(column: Column) -> bool:
    """Whether the column's figures are those of one unit, which a sheet may give for a whole box."""
    return column.name in ("weight_kg", "volume_m3", "holding_cost", "plant_holding_cost")


def unit_choices(column: Column) -> list[str]:
    """Returns the units that the user may say that a column is in. `parse_unit` knows all but A_WEEK."""
    if not column.is_figure:
        return []
    if counts_parts(column):
        return ["units", "packs", "boxes", "pallets", "thousands", *[A_WEEK] * column.name.startswith("daily_")]
    if column.name == "lead_time":
        return [CALENDAR_DAYS, WORKING_DAYS]
    choices = word_file("units")["choices"]
    own = [CALENDAR_DAYS] if counts_days(column) else choices.get(column.name) or choices[column.measure]
    return [*own, *(f"{own[0]} per {each}" for each in ("pack", "100") if is_of_one_part(column))]


def counts_days(column: Column) -> bool:
    """Returns whether the column's figures are calendar days."""
    return column.name in ("lead_time", "days_late", "extra_days")


def calendar_days_remedy(text: str, *, has_days_off: bool) -> str:
    """Returns what to do if the text counts days in another way than by the calendar, and otherwise nothing."""
    if terms.working_days.is_in(text) and has_days_off:
        return (
            "is in working days, but the plan counts calendar days. Enter calendar days, with any days off on the way."
        )
    return "is not in days. Enter whole calendar days." if terms.other_times.is_in(text) else ""


def parse_length_unit(text: str) -> Unit | None:
    """The same beside a length, where 'in' at the end and the marks " and ' are units."""
    unit = parse_unit(text)
    unit = unit and unit._replace(holder="", per_holder=False)
    if unit != Unit():
        return unit
    if _tokens(text)[-1:] == ["in"] or re.search("[\"″”]|''", text):
        return _PHYSICAL["inch"]
    return _PHYSICAL["ft"] if re.search("['′]", text) else unit


def changes_meaning(text: str) -> bool:
    """Whether words that are not wholly understood still hint at a unit, so that passing over them is unsafe."""
    tokens = set(_tokens(text)) - (set() if _PER.search(text) else {"case"})  # as in "base case"
    return any(_word(token) not in (None, Unit()) or token in terms.unconvertible for token in tokens)


def is_telling_unit(text: str) -> bool:
    """Whether the words in a number format say something about the number."""
    unit = parse_unit(text) or Unit()
    is_measure = fold(text) in _PHYSICAL or fold(text) in _BASES["km"][0]
    return is_measure or (bool(unit.holder or unit.currency) and fold(text) != "ct")  # a count, or cents


def convert(number: float, factor: float) -> float:
    """Rounds off the float's noise, so that 0.0726 t is exactly 72.6 kg."""
    return number if factor == 1 else float(f"{number * factor:.14g}")


def _tokens(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text).replace("%", " percent ").replace("٪", " percent ")
    return words("".join(_SIGNS.get(c, " currency ") if unicodedata.category(c) == "Sc" else c for c in text))
