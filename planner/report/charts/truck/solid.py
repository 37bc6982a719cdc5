"""One loaded truck in 3-D, to turn with the mouse."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from planner.report.charts.palette import ACCENT, DANGER, INK, MUTED, PRIMARY, darkened, lightened
from planner.report.charts.style import label, new_figure
from planner.report.charts.truck.canvas import Point
from planner.report.charts.truck.stowage import Placed, Stowage, stack_figures
from planner.report.charts.truck.vehicle import GLASS, HUB, Vehicle

SEAM_MM = 14  # taken off each side of a pack, so that neighbours can be told apart
WHEEL_CORNERS = 20
_ROUND_A_BOX = [0, 1, 2, 3, 0, 4, 5, 1, 5, 6, 2, 6, 7, 3, 7, 4]  # its corners, in an order that draws every edge
_UNLIT = {"ambient": 1, "diffuse": 0, "specular": 0, "fresnel": 0}  # faces have their own shades, from any side


class Prism(NamedTuple):
    """A convex outline as seen from the side, with heights counted down as on a canvas, from one y to another."""

    outline: Sequence[Point]
    across: tuple[float, float]
    colour: str
    hover: str = ""
    is_inlay: bool = False  # it lies inside another, and only its ends show

    def corners(self) -> list[tuple[float, float, float]]:
        return [(x, y, -down) for y in self.across for x, down in self.outline]

    def rim(self) -> Iterator[tuple[Point, Point, str]]:
        """Each edge of the outline, with the shade of its face: light where it is level, and dark where it is steep."""
        for start, end in zip(self.outline, [*self.outline[1:], self.outline[0]], strict=True):
            is_level = abs(end[0] - start[0]) > abs(end[1] - start[1])
            yield start, end, lightened(self.colour, 0.22) if is_level else darkened(self.colour, 0.18)


def truck_in_3d(stowage: Stowage) -> go.Figure:
    (length, width, height), vehicle = stowage.truck.inside_mm, Vehicle(stowage.truck)
    packs = [pack for placed in stowage.stacks for pack in pack_prisms(stowage, placed)]
    reach = np.array([length - vehicle.cab[0], width, height + vehicle.road])
    hidden = {"visible": False}
    scene = {
        "xaxis": hidden,
        "yaxis": hidden | {"autorange": "reversed"},  # as from above, where y runs down the page
        "zaxis": hidden,
        "aspectratio": dict(zip("xyz", 5.2 * reach / max(reach[0], 4 * reach[2]), strict=True)),
        "camera": {"eye": {"x": 2.1, "y": -2.5, "z": 1.25}, "center": {"x": 0.45, "y": 0, "z": -0.15}},
        "annotations": [{"x": length, "y": width / 2, "z": height, "text": "Rear door", "arrowcolor": MUTED}],
    }
    figure = new_figure(420, scene=scene, showlegend=False, margin={"t": 0, "b": 0})
    figure.add_trace(_mesh(list(vehicle_prisms(vehicle)), hoverinfo="skip"))
    figure.add_trace(_edges([Prism(_upright(0, length, 0, height), (0, width), MUTED)], MUTED, 2))
    figure.add_trace(_edges([Prism(_upright(length, length, 0, height), (0, width), ACCENT)], ACCENT, 6))
    if packs:
        hovers = [pack.hover for pack in packs for _ in pack.corners()]
        figure.add_trace(_mesh(packs, hoverinfo="text", hovertext=hovers))
        figure.add_trace(_edges(packs, "#FFFFFF", 2))
    if blocks := stowage.sliding_blocks:
        fronts = [Prism(_upright(one.x, one.x, 0, one.height), (one.y, one.y + one.across), DANGER) for one in blocks]
        figure.add_trace(_edges(fronts, DANGER, 8))
    return figure


def _upright(front: float, rear: float, bottom: float, top: float) -> list[Point]:
    return [(front, -bottom), (front, -top), (rear, -top), (rear, -bottom)]


def pack_prisms(stowage: Stowage, placed: Placed) -> Iterator[Prism]:
    """A stack's packs, from the bottom up."""
    number, stack, block = placed
    heading = f"<b>Stack {number}</b> · stop {block.stop + 1} · {label(stack.supplier)}"
    layers = (f"{count} × {label(part)}" for part, count in stack.packs)
    hover = "<br>".join([heading, stack_figures(block), "From the bottom up:", *layers])
    seam = min(SEAM_MM, block.along / 10, block.across / 10)
    for bottom, top, key in stowage.slabs(stack):
        outline = _upright(block.x + seam, block.x + block.along - seam, bottom, top)
        yield Prism(outline, (block.y + seam, block.y + block.across - seam), stowage.colours[key], hover)


def vehicle_prisms(vehicle: Vehicle) -> Iterator[Prism]:
    """The floor, the chassis, the cab and the wheels."""
    (length, width, _), size, radius = vehicle.truck.inside_mm, vehicle.size, vehicle.wheel_radius
    yield Prism(_upright(0, length, -190 * size, -SEAM_MM), (0, width), HUB)
    chassis = _upright(vehicle.cab[1], max(vehicle.wheels), -650 * size, -190 * size)
    yield Prism(chassis, (0.3 * width, 0.7 * width), MUTED)
    yield Prism(vehicle.cab_outline, (0.04 * width, 0.96 * width), PRIMARY)
    yield Prism(vehicle.window_outline, (0.03 * width, 0.97 * width), GLASS, is_inlay=True)
    turns = np.linspace(0, math.tau, WHEEL_CORNERS, endpoint=False)
    for centre in vehicle.wheels:
        for share, proud, colour in (1, 0, INK), (0.52, SEAM_MM, HUB):
            rim = centre + share * radius * np.cos(turns), vehicle.road - radius + share * radius * np.sin(turns)
            for side in 0, 0.87 * width:
                across = side - proud, side + 0.13 * width + proud
                yield Prism(list(zip(*rim, strict=True)), across, colour, is_inlay=proud > 0)


def _mesh(prisms: Sequence[Prism], **options: object) -> go.Mesh3d:
    corners: list[tuple[float, float, float]] = []
    faces: list[tuple[int, int, int, str]] = []
    for prism in prisms:
        first, count = len(corners), len(prism.outline)
        corners += prism.corners()
        for start in first, first + count:
            faces += [(start, start + n, start + n + 1, prism.colour) for n in range(1, count - 1)]
        for n, (_, _, shade) in enumerate(prism.rim()):
            one, other = first + n, first + (n + 1) % count
            faces += [(one, other, other + count, shade), (one, other + count, one + count, shade)]
    (x, y, z), (i, j, k, shades) = zip(*corners, strict=True), zip(*faces, strict=True)
    return go.Mesh3d(x=x, y=y, z=z, i=i, j=j, k=k, facecolor=shades, lighting=_UNLIT, **options)


def _edges(boxes: Sequence[Prism], colour: str, width: float) -> go.Scatter3d:
    paths = np.array([box.corners() for box in boxes], dtype=float)[:, _ROUND_A_BOX]
    x, y, z = np.pad(paths, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 3).T
    return go.Scatter3d(x=x, y=y, z=z, mode="lines", line={"color": colour, "width": width}, hoverinfo="skip")
