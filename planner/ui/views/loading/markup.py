"""Trucks as HTML, and the small component that gives them a hover and a click. All users' text is escaped here."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from html import escape
from pathlib import Path

import streamlit as st

from planner.analysis.trip_facts import case_of, trip_fills
from planner.model.plan import booked_flags
from planner.model.result import Result
from planner.model.text import counted
from planner.report.charts.palette import ACCENT, DANGER, GRID, INK, MUTED, PRIMARY, Split
from planner.report.charts.truck.advice import advice
from planner.report.charts.truck.gauges import Gauge
from planner.report.charts.truck.slanted import at_a_slant
from planner.report.charts.truck.stowage import Placed, Stowage, stack_figures, stowage_of
from planner.report.charts.truck.views import from_above, from_side, thumbnail
from planner.report.formatting import percent

MOST_IN_LEGEND = 24
_COLOURS = {"ink": INK, "muted": MUTED, "grid": GRID, "primary": PRIMARY, "accent": ACCENT, "danger": DANGER}
_STYLES = f".trucks {{{''.join(f'--{name}: {colour};' for name, colour in _COLOURS.items())}}}\n"
_STYLES += Path(__file__).with_name("trucks.css").read_text(encoding="utf-8")
_SCRIPT = Path(__file__).with_name("trucks.js").read_text(encoding="utf-8")


def show(markup: str, key: str) -> int | None:
    """Draws markup from this module. Returns the place of the trip that was just clicked in it, if any."""
    component = st.components.v2.component("trucks", html='<div class="trucks"></div>', css=_STYLES, js=_SCRIPT)
    news = component(key=key, data=markup, on_picked_change=lambda: None, on_no_webgl_change=lambda: None)
    if news.no_webgl and has_webgl():
        st.session_state["has_webgl"] = False
        st.rerun()
    return news.picked


def has_webgl() -> bool:
    """True until this browser has been given `gauges_markup` and has said that it has none."""
    return bool(st.session_state.get("has_webgl", True))


def fleet_markup(result: Result, places: list[int], chosen: int, split: Split) -> str:
    """A button for each of these trips, with its truck in small."""
    case, fills = case_of(result), trip_fills(result).fullest
    booked, broken = booked_flags(case.booked, result.trips), {problem.trip for problem in result.problems}
    buttons = []
    for place in places:
        trip = result.trips[place]
        stowage = stowage_of(case, trip, split)
        fill = "groupage" if case.is_part_load(trip.truck) else percent(fills[place])
        state = "<em>breaks a rule</em>" if trip.label in broken else fill + " · booked" * booked[place]
        if stowage and (headings := " ".join(one.heading for one in advice(stowage))):
            state += f' <em role="img" aria-label="{headings}" title="{headings}">⚠</em>'
        buttons.append(
            f'<button data-place="{place}" aria-pressed="{str(place == chosen).lower()}" '
            f'title="{escape(case.lane_of(trip) or trip.truck)}"><span><b>Trip {_name(trip.label)}</b> {state}</span>'
            f"{thumbnail(stowage) if stowage else ''}</button>"
        )
    return f'<div class="fleet">{"".join(buttons)}</div>'


def truck_markup(stowage: Stowage, gauges: Iterable[Gauge], *, slanted: bool = False) -> str:
    """One truck from above and from the side, or else at a slant. A narrow screen gets the floor plan upright."""
    views = (
        {"slanted": at_a_slant(stowage)}
        if slanted
        else {"upright": from_above(stowage, upright=True), "above": from_above(stowage), "side": from_side(stowage)}
    )
    pictures = "".join(f'<div class="{name}">{svg}</div>' for name, svg in views.items())
    return (
        f'<div class="truck"><div class="views" role="img" aria-label="The loaded truck, to scale">{pictures}</div>'
        f'<div class="gauges">{"".join(map(_gauge, gauges))}</div></div>{_legend(stowage)}'
        + "".join(_tip(stowage, placed) for placed in stowage.stacks)
    )


def gauges_markup(stowage: Stowage, gauges: Iterable[Gauge]) -> str:
    """The gauges and the legend alone, to go under a chart that needs WebGL."""
    return f'<div class="gauges" data-needs-webgl>{"".join(map(_gauge, gauges))}</div>{_legend(stowage)}'


def _name(text: str | None) -> str:
    return f"<bdi>{escape(text or '')}</bdi>"


def _swatch(colour: str) -> str:
    return f'<i style="background:{colour}"></i>'


def _gauge(gauge: Gauge) -> str:
    return (
        f'<div class="gauge{" over" * gauge.is_over}"><span>{gauge.name}</span> <b>{percent(gauge.share)}</b>'
        f'<div class="bar"><div style="width:{min(1, max(0, gauge.share)):.1%}"></div></div>'
        f"<small>{gauge.figures}</small></div>"
    )


def _legend(stowage: Stowage) -> str:
    packs: Counter[str] = Counter()
    for _, stack, _ in stowage.stacks:
        for part, count in stack.packs:
            packs[stowage.key_of(stack, part)] += count
    entries = [
        f'<span data-goods="{index}">{_swatch(colour)}{_name(key)} <small>×{packs[key]:,}</small></span>'
        for index, (key, colour) in enumerate(stowage.colours.items())
    ]
    if len(entries) > MOST_IN_LEGEND:
        entries[MOST_IN_LEGEND:] = [
            f"<small>and {counted(len(entries) - MOST_IN_LEGEND, 'more ' + stowage.split)}</small>"
        ]
    return f'<div class="legend">{"".join(entries)}</div>'


def _tip(stowage: Stowage, placed: Placed) -> str:
    case, (number, stack, block) = stowage.case, placed
    layers = "".join(
        f"<li>{_swatch(stowage.colour_of(stack, part))}{count:,} × {_name(part)} "
        f"<small>{_name(case.parts[case.part_index[part]].description)}</small></li>"
        for part, count in stack.packs
    )
    travel = stowage.sliding.get(number)
    warning = f'<small class="over">It can slide {travel:,.0f} mm forward. Secure it.</small>' if travel else ""
    return (
        f'<div class="tip" role="tooltip" data-tip="{number}" hidden><b>Stack {number}</b> · stop {block.stop + 1} · '
        f"{_name(stack.supplier)}<small>{stack_figures(block)}</small>{warning}"
        f"<small>From the bottom up</small><ol>{layers}</ol></div>"
    )
