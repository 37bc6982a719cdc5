"""A loaded truck seen at a slant, as SVG: the 3-D view for browsers that have no WebGL, as on remote desktops."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter

from planner.model.limits import SIZE_TOLERANCE
from planner.model.rules.floor import Block
from planner.report.charts.palette import ACCENT, DANGER, MUTED
from planner.report.charts.truck.canvas import Canvas, Point
from planner.report.charts.truck.solid import Prism, pack_prisms, vehicle_prisms
from planner.report.charts.truck.stowage import Placed, Stowage
from planner.report.charts.truck.vehicle import Vehicle
from planner.report.charts.truck.views import LEAST_SPAN, WHITE, WIDTH

RIGHT, UP = 0.55, 0.45  # how far a point moves in the picture for each mm that it lies towards the far wall


def at_a_slant(stowage: Stowage) -> str:
    (length, width, height), vehicle = stowage.truck.inside_mm, Vehicle(stowage.truck)
    left, right = vehicle.cab[0], max(length + RIGHT * width, vehicle.cab[0] + LEAST_SPAN * height)
    canvas = Canvas(WIDTH / (right - left))

    def seen(point: Point, y: float) -> Point:
        return point[0] + RIGHT * (width - y), point[1] - UP * (width - y)

    def draw(prism: Prism, **style: object) -> None:
        """Its rim from the bottom left to the top right, so that what is hidden is painted over, and then its face."""
        far, near = prism.across
        for start, end, shade in sorted(
            () if prism.is_inlay else prism.rim(), key=lambda edge: _nearness(edge[0]) + _nearness(edge[1])
        ):
            canvas.shape([seen(start, far), seen(end, far), seen(end, near), seen(start, near)], shade, **style)
        canvas.shape([seen(point, near) for point in prism.outline], prism.colour, **style)

    for prism in sorted(vehicle_prisms(vehicle), key=lambda prism: prism.across[1]):
        draw(prism)
    wall = [(0, 0), (0, -height), (length, -height), (length, 0)]
    canvas.line([seen(point, 0) for point in wall], MUTED)
    for placed in _far_first(stowage.stacks):
        with canvas.group(data_stack=placed.number):
            for pack in pack_prisms(stowage, placed):
                draw(pack, stroke=WHITE, stroke_width=0.7, data_outline="")
    for block in stowage.sliding_blocks:
        far, near, top = block.y, block.y + block.across, (block.x, -block.height)
        canvas.line([seen(top, far), seen(top, near), seen((block.x, 0), near)], DANGER, 4, data_secure="")
    door = [seen(wall[corner], y) for corner, y in ((3, 0), (2, 0), (2, width), (3, width))]
    canvas.shape(door, "none", stroke=ACCENT, stroke_width=3)
    margin = canvas.mm(6)
    return canvas.svg(left - margin, -height - UP * width - margin, right + margin, vehicle.road + margin)


def _nearness(point: Point) -> float:
    return RIGHT * point[0] - UP * point[1]


def _far_first(stacks: list[Placed]) -> list[Placed]:
    hidden_by = {
        place: [at for at, other in enumerate(stacks) if at != place and _may_hide(placed.block, other.block)]
        for place, placed in enumerate(stacks)
    }
    try:
        return [stacks[place] for place in TopologicalSorter(hidden_by).static_order()]
    except CycleError:  # stacks that overlap, which the replay reports
        return stacks


def _may_hide(near: Block, far: Block) -> bool:
    return min(near.x + near.along - far.x, near.y + near.across - far.y) > SIZE_TOLERANCE
