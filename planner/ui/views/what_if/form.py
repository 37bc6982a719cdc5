"""The changes to try: truck prices, types and limits, and holding costs."""

from __future__ import annotations

import re
from dataclasses import replace

import streamlit as st

from planner.analysis.case_diff import scale_holding_costs
from planner.model.case import Case, Truck
from planner.model.limits import MAX_TRUCK_TYPES
from planner.model.text import amount
from planner.report.formatting import money
from planner.ui.widgets.escape import plain
from planner.ui.widgets.number_box import Form, typed

WIDTHS = (3, 2.2, 1.8, 2.4, 2.2, 1.5)
BY_PERCENT, BY_AMOUNT = "%", "Amount"
PERCENT_SIGNS = "%٪"


def changed_case(form: Form, case: Case) -> Case:
    """Draws the form. The case that it returns counts only if the form has no faults."""
    headings = "Truck type", "Price now", "Change by", "", "New price", ""
    for column, heading in zip(st.columns(WIDTHS), headings, strict=True):
        column.caption(heading)
    trucks = [_truck_row(form, case, truck) for truck in case.trucks]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        holding = st.text_input(
            "Change holding costs by (%)",
            key=form.field("holding", ""),
            placeholder="+50 or -25",
            width=220,
            help="Scales every part's holding cost, at the suppliers and at the plant.",
        )
        if len(trucks) < MAX_TRUCK_TYPES:
            with st.popover("Add a truck type", icon=":material/add:"):
                trucks += _new_truck(form, case)
    change = form.number(holding.strip().strip(PERCENT_SIGNS), "The change of holding costs", least=-100) or 0
    return replace(case, trucks=tuple(trucks), parts=scale_holding_costs(case.parts, 1 + change / 100))


def _truck_row(form: Form, case: Case, truck: Truck) -> Truck:
    use, now, change, unit, new, limits = st.columns(WIDTHS, vertical_alignment="center")
    currency = plain(case.currency)
    name = re.sub(r"[\W_]+", " ", truck.name)  # for screen readers, which would read Markdown's escapes aloud
    used = use.toggle(plain(truck.name), key=form.field(f"use {truck.name}", truck.max_per_day != 0))
    now.markdown(money(truck.cost, currency))
    text = change.text_input(
        f"Change the price of {name} by",
        key=form.field(f"change {truck.name}", ""),
        placeholder="+20 or -10",
        label_visibility="collapsed",
        disabled=not used,
    )
    by = unit.segmented_control(
        f"Unit of the change for {name}",
        (BY_PERCENT, BY_AMOUNT),
        key=form.field(f"unit {truck.name}", BY_PERCENT),
        required=True,
        label_visibility="collapsed",
        disabled=not used,
    )
    with limits.popover("Limits", disabled=not used):
        limited = _limits(form, truck, truck.name) if used else truck
    if not used:
        new.markdown(":gray[Switched off]")
        return replace(truck, max_per_day=0)
    price = _new_price(form, truck, text, by == BY_PERCENT)
    new.markdown(f":gray[{money(price, currency)}]" if price == truck.cost else f":blue[**{money(price, currency)}**]")
    return replace(limited, cost=price)


def _new_price(form: Form, truck: Truck, text: str, in_percent: bool) -> float:
    figure = text.strip().strip(PERCENT_SIGNS)
    change = form.number(figure, f"The change of price for {truck.name}", least=None)
    if not change:
        return truck.cost
    price = truck.cost * (1 + change / 100) if in_percent or figure != text.strip() else truck.cost + change
    if price < 0:
        form.faults.append(f"A trip by {truck.name} would cost {amount(price)}. Cut its price by less.")
    return float(typed(price))  # 138 + 20 % is 165.6, with no dust in the 16th digit


def _limits(form: Form, truck: Truck, owner: str) -> Truck:
    """Boxes that start at the truck's own limits. `owner` tells them from another truck's."""

    def read(label: str, figure: str, value: float | None, blank: str, whole: bool = False) -> float | None:
        text = st.text_input(label, key=form.field(f"{figure} {owner}", typed(value)), placeholder=blank)
        if text == typed(value):
            return value
        return form.number(text, f"{label} for {truck.name or 'the new type'}", whole=whole)

    faults = len(form.faults)
    weight = read("Weight limit (kg)", "weight", truck.max_weight_kg or None, "")
    volume = read("Volume limit (m³)", "volume", truck.max_volume_m3 or None, "")
    per_day = read("Most trips a day", "per day", truck.max_per_day or None, "No limit", whole=True)
    if truck.name and not (weight and volume) and len(form.faults) == faults:
        form.faults.append(f"{truck.name} needs a weight limit and a volume limit. Type both, each above 0.")
    return replace(
        truck,
        max_weight_kg=weight or 0.0,
        max_volume_m3=volume or 0.0,
        max_per_day=None if per_day is None else int(per_day),
    )


def _new_truck(form: Form, case: Case) -> list[Truck]:
    name = " ".join(st.text_input("Name of the new type", key=form.field("new name", ""), max_chars=80).split())
    price = st.text_input("Price of a trip", key=form.field("new price", ""))
    truck = _limits(form, Truck(name, 0.0, 0.0, 0.0), "")
    co2 = st.text_input("CO₂ of a trip (kg)", key=form.field("new co2", ""), placeholder="Not known")
    st.caption("To take it out again, clear its boxes.")
    if not name:
        if price.strip() or truck.max_weight_kg or truck.max_volume_m3:
            form.faults.append("The new truck type has no name. Type one under Add a truck type, or clear its boxes.")
        return []
    if name.casefold() in {known.casefold() for known in case.truck_index}:
        form.faults.append(f"There is already a truck type {name}. Give the new one another name.")
    if not price.strip():
        form.faults.append(f"{name} has no price. Type one under Add a truck type.")
    cost, co2_kg = form.number(price, f"The price of {name}"), form.number(co2, f"The CO₂ of {name}")
    return [replace(truck, cost=cost or 0.0, co2_kg=co2_kg)]
