"""The changes to try: truck prices, types, bodies and stops, and holding costs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import streamlit as st

from planner.analysis.changes.fleet_changes import (
    on_each_lane,
    with_holding_costs,
    with_new_truck,
    with_scaled_price,
    with_trucks,
)
from planner.intake.assemble.freight_sheets import missing_distances
from planner.intake.decide.diagnostics import Refusal
from planner.model.case import Case, Truck
from planner.model.limits import MAX_DAYS, MAX_TRUCK_TYPES
from planner.report.formatting import money, percent
from planner.ui.views.what_if.question import PERCENT_SIGNS
from planner.ui.widgets.escape import plain
from planner.ui.widgets.number_box import Form, typed

BY_PERCENT, BY_AMOUNT = "%", "Amount"
COLUMN_PX = 170


class Box(NamedTuple):
    figure: str
    label: str
    blank: str = ""  # what an empty box means
    least: float | None = 0
    whole: bool = False


LIMITS = (
    Box("max_weight_kg", "Weight limit (kg)"),
    Box("max_volume_m3", "Volume limit (m³)"),
    Box("max_per_day", "Maximum trips a day", "No limit", whole=True),
    Box("extra_days", "Extra days on the road", "0", least=-MAX_DAYS, whole=True),
)
STOPS = (
    Box("stop_cost", "Price of each further stop", "0"),
    Box("max_stops", "Maximum stops a trip", "No limit", least=1, whole=True),
)
DISTANCE = (Box("km_cost", "Price of a kilometre", "0"),)
GROUPAGE = (Box("kg_per_m3", "Chargeable kg for a m³", "0"), Box("step_kg", "Weight step (kg)", "None", least=1))
ZERO_IF_BLANK = "max_weight_kg", "extra_days", "stop_cost", "km_cost", "kg_per_m3"
SIZES = (
    Box("length_mm", "Inside length (mm)"),
    Box("width_mm", "Inside width (mm)"),
    Box("height_mm", "Inside height (mm)"),
)
AXLES = (
    Box("front_axle_mm", "Front axle position (mm)", least=None),
    Box("max_front_kg", "Front axle limit (kg)", "No limit"),
    Box("rear_axle_mm", "Rear axle position (mm)", least=None),
    Box("max_rear_kg", "Rear axle limit (kg)", "No limit"),
)


@dataclass
class TruckChange:
    """What is typed for one type. It applies at whatever rates a lane has."""

    factor: float = 1.0
    added: float = 0.0
    figures: dict[str, Any] = field(default_factory=dict)

    def of(self, truck: Truck) -> Truck:
        """Returns the truck with the amount added and the figures replaced. The factor is applied to the case."""
        if self.added:
            truck = replace(truck, cost=float(typed(truck.cost + self.added)))
        return replace(truck, **self.figures)


def changed_case(form: Form, case: Case, lane: str | None) -> Case:
    """Draws the form, for one lane or all. The whole case that it returns counts only if the form has no faults."""
    given, in_view = case, case if lane is None else case.lane_cases[lane]
    changes = {truck.name: _truck_row(form, in_view, on_each_lane(in_view, truck.name)) for truck in in_view.trucks}
    if any(change != TruckChange() for change in changes.values()):
        case = with_trucks(case, lambda truck: changes.get(truck.name, TruckChange()).of(truck), lane)
    for name, one in changes.items():
        case = with_scaled_price(case, name, one.factor, lane)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        holding = st.text_input(
            "Change holding costs by (%)",
            key=form.field("holding", ""),
            placeholder="+50 or -25",
            width=220,
            help="Changes every part's holding cost by this percentage, at the suppliers and at the plant.",
        )
        if len(case.trucks) < MAX_TRUCK_TYPES:
            with st.popover("Add a truck type", icon=":material/add:"):
                if (added := _new_truck(form, case)) and not form.faults:
                    case = with_new_truck(case, added, lane)
    if case is not given and not form.faults:
        form.faults.extend(_distance_faults(case))
    if lane is not None:
        st.caption("Prices, trips a day and holding costs change only on this lane. Truck sizes change on all lanes.")
    change = form.number(holding.strip().strip(PERCENT_SIGNS), "The change of holding costs", least=-100) or 0
    return with_holding_costs(case, 1 + change / 100, lane)


def _truck_row(form: Form, case: Case, rated: list[Truck]) -> TruckChange:
    """`rated` is the type at each lane's rates."""
    truck, change = rated[0].name, TruckChange()
    spoken = re.sub(r"[\W_]+", " ", truck)  # for screen readers, which would read Markdown's escapes aloud
    in_service = any(one.max_per_day != 0 for one in rated)
    with st.container(horizontal=True, vertical_alignment="center"):
        used = st.toggle(plain(truck), key=form.field(f"use {truck}", in_service), width=210)
        text = st.text_input(
            f"Change the price of {spoken} by",
            key=form.field(f"change {truck}", ""),
            placeholder="+20 or -10",
            label_visibility="collapsed",
            disabled=not used,
            width=120,
        )
        unit = st.segmented_control(
            f"Unit of the change for {spoken}",
            (BY_PERCENT, BY_AMOUNT),
            key=form.field(f"unit {truck}", BY_PERCENT),
            required=True,
            label_visibility="collapsed",
            disabled=not used,
        )
        price = st.container(width=380)
        with st.popover("More changes", disabled=not used):
            if used:
                change.figures = _figures(form, case, rated, truck)
        if not used:
            price.markdown(":gray[Switched off]")
            return TruckChange(figures={"max_per_day": 0}) if in_service else change
        if not in_service:
            change.figures.setdefault("max_per_day", None)
        _read_price(form, change, truck, text, unit == BY_PERCENT)
        changed = [change.of(one) for one in rated]
        price.markdown(_price_text(case, rated, changed, change.factor))
    if change.factor < 0 or min(one.cost for one in changed) < 0:
        form.faults.append(f"The price of {truck} would be below 0. Reduce it by less.")
    if change.figures and not form.faults:
        form.faults.extend(_faults(case, changed[0]))
    return change


def _price_text(case: Case, rated: list[Truck], changed: list[Truck], factor: float) -> str:
    """Returns today's prices, and the new ones where they differ. A percentage moves kilometres and tariffs too."""
    currency, groupage = plain(case.currency), case.is_part_load(rated[0].name)

    def span(prices: list[float]) -> str:
        return f"{money(min(prices))} to " * (min(prices) < max(prices)) + money(max(prices), currency)

    def text(trucks: list[Truck], factor: float) -> str:
        trip, km = span([one.cost * factor for one in trucks]), span([one.km_cost * factor for one in trucks])
        if groupage:
            return f"Tariff{f' {percent(factor - 1, 1, signed=True)}' * (factor != 1)}, minimum {trip}"
        return f"{trip} + {km} a km" if any(one.km_cost for one in trucks) else f"{trip} a trip"

    today, new = text(rated, 1), text(changed, factor)
    return f":gray[{today}]" if new == today else f":gray[{today.removesuffix(' a trip')} →] :blue[**{new}**]"


def _read_price(form: Form, change: TruckChange, truck: str, text: str, in_percent: bool) -> None:
    figure = text.strip().strip(PERCENT_SIGNS)
    number = form.number(figure, f"The change of price for {truck}", least=None) or 0
    if in_percent or figure != text.strip():
        change.factor = 1 + number / 100
    else:
        change.added = number


def _figures(form: Form, case: Case, rated: list[Truck], owner: str) -> dict[str, Any]:
    """Boxes that start at the truck's own figures, and those that were changed. `owner` tells them from another's."""
    figures: dict[str, Any] = {}
    prices = GROUPAGE if case.is_part_load(owner) else STOPS + DISTANCE * bool(case.legs)
    groups = [prices, LIMITS, *([SIZES, AXLES] if case.needs_floor_plan(owner) else [])]
    for column, boxes in zip(st.columns(len(groups), width=COLUMN_PX * len(groups)), groups, strict=True):
        for box in boxes:
            values = {getattr(truck, box.figure) for truck in rated}
            start = "" if len(values) > 1 or (box.least is not None and values == {0}) else typed(min(values))
            blank = "Differs by lane" if len(values) > 1 else box.blank
            with column:
                text = form.text_box(box.label, f"{box.figure} {owner}", start, placeholder=blank)
            if text != start:
                what = f"{box.label} for {owner or 'the new type'}"
                value = form.number(text, what, least=box.least, whole=box.whole)
                if value is None:
                    figures[box.figure] = 0 if box.figure in ZERO_IF_BLANK else None
                else:
                    figures[box.figure] = int(value) if box.whole else value
    return figures


def _faults(case: Case, truck: Truck) -> Iterator[str]:
    if not truck.max_weight_kg:
        yield f"{truck.name} needs a weight limit. Type one above 0."
    needs_no_volume = case.is_part_load(truck.name) or all(truck.inside_mm)
    if truck.max_volume_m3 == 0 or (truck.max_volume_m3 is None and not needs_no_volume):
        yield f"{truck.name} needs {'its sizes or ' * case.by_floor}a volume limit. Type one above 0."
    if case.needs_floor_plan(truck.name) and not all(truck.inside_mm):
        yield f"{truck.name} is loaded by floor plan, so it needs its inside length, width and height. Type all three."
    if (axles := truck.axles) is None and any(getattr(truck, box.figure) is not None for box in AXLES):
        yield f"{truck.name} has only some of its four axle figures. Type them all, or clear them all."
    if axles and axles.rear_mm <= axles.front_mm:
        yield f"The rear axle of {truck.name} is not behind its front axle. Measure both from the front wall."


def _distance_faults(case: Case) -> list[str]:
    try:
        return [problem.message for problem in missing_distances(case)]
    except Refusal as refusal:
        return [refusal.problem.message]


def _new_truck(form: Form, case: Case) -> Truck | None:
    name = " ".join(form.text_box("Name of the new type", "new name", max_chars=80).split())
    price = form.text_box("Price of a trip", "new price")
    blank = Truck(name, 0.0, None, 0.0)
    figures = _figures(form, case, [blank], "")
    co2 = form.text_box("CO₂ of a trip (kg)", "new co2", placeholder="Not known")
    st.caption("To remove it, clear its boxes.")
    if not name:
        if price.strip() or figures:
            form.faults.append("The new truck type has no name. Type one under Add a truck type, or clear its boxes.")
        return None
    if name.casefold() in {known.casefold() for known in case.truck_index}:
        form.faults.append(f"There is already a truck type {name}. Give the new one another name.")
    if not price.strip():
        form.faults.append(f"{name} has no price. Type one under Add a truck type.")
    cost, co2_kg = form.number(price, f"The price of {name}"), form.number(co2, f"The CO₂ of {name}")
    truck = replace(blank, cost=cost or 0.0, co2_kg=co2_kg, **figures)
    if not form.faults:
        form.faults.extend(_faults(case, truck))
    return truck
