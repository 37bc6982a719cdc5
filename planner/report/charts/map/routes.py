"""Suppliers, the plant and some trips' routes on a map. Legs are straight lines, not roads."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import plotly.graph_objects as go

from planner.analysis.trip_facts import case_of, labels_of
from planner.model.case import Case
from planner.model.result import Result
from planner.model.rules.prices import route_legs
from planner.report.charts.map.outlines import Area, land_within
from planner.report.charts.palette import DANGER, INK, MUTED, PRIMARY, truck_colours
from planner.report.charts.style import label, new_figure
from planner.system.towns import Town, towns_within

HEIGHT_PX = 420
MOST_NAMED, MOST_TRIPS_IN_HOVER, MOST_TOWNS = 25, 6, 16
SEA, LAND, BORDER, TOWN = "#DCEAF5", "#F7F7F2", "#B9C2CC", "#94A0B0"
_MARGIN, _LEAST_DEGREES = 0.15, 0.2
_WIDTH_TO_HEIGHT = 1.6  # of the chart, roughly
_LOADED_AROUND = 2  # times the view, so that it can be moved

Point = tuple[float, float]  # longitude and latitude


def located(case: Case) -> dict[str, Point]:
    """Returns the suppliers and the plant that have coordinates."""
    places = (case.place_named.get(name) for name in (*case.suppliers, case.plant))
    return {place.name: (point[1], point[0]) for place in places if place and (point := place.coordinates)}


def route_map(result: Result, places: Sequence[int], *, with_plant: bool = True) -> go.Figure:
    """Returns a map of the trips at these places in the plan. Without the plant in view, it is closer to the stops."""
    case = case_of(result)
    points = located(case)
    stops = [name for name in dict.fromkeys(stop for at in places for stop in result.trips[at].route) if name in points]
    lanes = {case.lane_of(result.trips[place]) for place in places}
    in_view = stops if len(stops) > 1 else [name for name, lane in case.lane_of_supplier.items() if lane in lanes]
    view = _view([points[name] for name in [*in_view, *[case.plant] * with_plant] if name in points] or points.values())
    hidden = {"visible": False, "fixedrange": False}
    figure = new_figure(
        HEIGHT_PX,
        margin={"l": 0, "r": 0, "t": 30, "b": 0},
        plot_bgcolor=SEA,
        dragmode="pan",
        showlegend=True,
        xaxis={**hidden, "range": [view.west, view.east]},
        yaxis={**hidden, "range": [view.south, view.north], "scaleanchor": "x", "scaleratio": _stretch(view)},
    )
    _add_background(figure, view, points.values())
    _add_legs(figure, result, places, points)
    _add_suppliers(figure, result, places, points, stops, view)
    if case.plant in points:
        marker = {"symbol": "square", "size": 14, "color": DANGER, "line": {"color": "white", "width": 1.5}}
        name = [f"<b>{label(case.plant, 30)}</b>"]
        _add_points(
            figure, [points[case.plant]], marker=marker, text=name, textposition="bottom center", hoverinfo="skip"
        )
    return figure


def _view(points: Iterable[Point]) -> Area:
    """Returns an area of the chart's shape that holds these points with a margin."""
    corners = np.array(list(points))
    low, high = corners.min(axis=0), corners.max(axis=0)
    (x, y), (width, height) = (low + high) / 2, (high - low) * (1 + 2 * _MARGIN)
    ratio = _WIDTH_TO_HEIGHT * _stretch(Area(*low, *high))
    height = max(height, width / ratio, _LEAST_DEGREES)
    return Area(x - height * ratio / 2, y - height / 2, x + height * ratio / 2, y + height / 2)


def _stretch(area: Area) -> float:
    """Returns the length of a degree of latitude, in degrees of longitude, at the middle of an area."""
    return 1 / max(0.1, math.cos(math.radians((area.south + area.north) / 2)))


def _add_points(figure: go.Figure, points: Iterable[Point], **style: object) -> None:
    x, y = np.array(list(points), dtype=float).reshape(-1, 2).T.tolist()
    figure.add_scatter(x=x, y=y, **{"mode": "markers+text", "showlegend": False, **style})


def _add_background(figure: go.Figure, view: Area, taken: Iterable[Point]) -> None:
    size = np.array([view.east - view.west, view.north - view.south])
    x, y = land_within(Area(*(view[:2] - _LOADED_AROUND * size), *(view[2:] + _LOADED_AROUND * size))).T
    land = {"fill": "toself", "fillcolor": LAND, "line": {"color": BORDER, "width": 1}, "mode": "lines"}
    figure.add_scatter(x=x.astype(np.float32), y=y.astype(np.float32), hoverinfo="skip", showlegend=False, **land)
    towns: list[Town] = []
    used = list(taken)
    for town in towns_within(view.south, view.west, view.north, view.east):
        if len(towns) == MOST_TOWNS:
            break
        if _has_room(point := (town.longitude, town.latitude), used, view):
            towns.append(town)
            used.append(point)
    _add_points(
        figure,
        ((town.longitude, town.latitude) for town in towns),
        marker={"size": 4, "color": TOWN},
        text=[label(town.name, 20) for town in towns],
        textposition="middle right",
        textfont={"size": 11, "color": TOWN},
        hoverinfo="skip",
    )


def _has_room(point: Point, others: Iterable[Point], view: Area) -> bool:
    """Returns whether a name at this point stays clear of the names at the others."""
    width, height = (view.east - view.west) / 8, (view.north - view.south) / 18
    return all(abs(point[0] - x) > width or abs(point[1] - y) > height for x, y in others)


def _add_legs(figure: go.Figure, result: Result, places: Sequence[int], points: dict[str, Point]) -> None:
    """Adds one line for each type of truck. A leg that several trips drive is drawn once, and groupage is dotted."""
    case = case_of(result)
    legs: dict[str, dict[tuple[str, str], None]] = defaultdict(dict)
    for trip in (result.trips[place] for place in places):
        if truck := case.truck_of(trip):
            legs[truck.name] |= dict.fromkeys(
                leg for leg in route_legs(case, truck, trip.route) if set(leg) <= set(points)
            )
    for name, colour in truck_colours(case).items():
        if legs.get(name):
            path = (point for start, end in legs[name] for point in (points[start], points[end], (math.nan, math.nan)))
            line = {"color": colour, "width": 2, "dash": "dot" if case.is_part_load(name) else "solid"}
            _add_points(figure, path, mode="lines", line=line, name=label(name, 30), showlegend=True, hoverinfo="skip")


def _add_suppliers(
    figure: go.Figure, result: Result, places: Sequence[int], points: dict[str, Point], stops: list[str], view: Area
) -> None:
    """Adds the suppliers. Those with a pick-up are dark, and one trip's stops carry their numbers."""
    case, labels = case_of(result), labels_of(result)
    calls = defaultdict(list)
    for place in places:
        trip = result.trips[place]
        for number, supplier in enumerate(trip.route, 1):
            calls[supplier].append(f"Trip {label(labels[place])} · {label(trip.truck)} · stop {number} of {trip.stops}")
    idle = [name for name in points if name != case.plant and name not in calls]
    _add_points(
        figure,
        map(points.__getitem__, idle),
        marker={"size": 8, "color": "white", "line": {"color": MUTED, "width": 1.5}},
        hovertext=[f"<b>{label(name)}</b><br>No pick-up" for name in idle],
        hoverinfo="text",
    )
    route = result.trips[places[0]].route if len(places) == 1 else ()
    named: list[str] = []
    for name in stops if len(stops) <= MOST_NAMED else ():
        if _has_room(points[name], map(points.__getitem__, named), view):
            named.append(name)
    _add_points(
        figure,
        map(points.__getitem__, named),
        marker={"size": 18 if route else 10, "opacity": 0},
        text=[label(name, 24) for name in named],
        textposition="top center",
        textfont={"size": 12, "color": INK},
        hoverinfo="skip",
    )
    _add_points(
        figure,
        map(points.__getitem__, stops),
        marker={"size": 18 if route else 10, "color": PRIMARY, "line": {"color": "white", "width": 1.5}},
        text=[str(route.index(name) + 1) if route else "" for name in stops],
        textfont={"size": 11, "color": "white"},
        hovertext=[_hover(name, calls[name]) for name in stops],
        hoverinfo="text",
    )


def _hover(supplier: str, calls: list[str]) -> str:
    more = [f"and {len(calls) - MOST_TRIPS_IN_HOVER:,} more"] * (len(calls) > MOST_TRIPS_IN_HOVER)
    return "<br>".join([f"<b>{label(supplier)}</b>", *calls[:MOST_TRIPS_IN_HOVER], *more])
