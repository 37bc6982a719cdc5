"""The vehicle around a load: cab, body, door and wheels. Only the body and the axles' places are known figures."""

from __future__ import annotations

from dataclasses import dataclass

from planner.model.case import Truck
from planner.report.charts.palette import ACCENT, INK, PRIMARY
from planner.report.charts.truck.canvas import Canvas, Point

BODY, WALL, CHASSIS, GLASS, HUB = "#F7F9FC", "#475569", "#64748B", "#CFE6F7", "#CBD5E1"
LONGEST_RIGID_MM = 9500  # a body without axle figures is drawn as a semi-trailer above this
LOWEST_FULL_CAB_MM = 2800  # a lower body gets a smaller cab and wheels


@dataclass(frozen=True)
class Vehicle:
    """Places are in mm from the front wall. From the side, the floor is at 0 and the road below it, at `road`."""

    truck: Truck

    @property
    def is_articulated(self) -> bool:
        axles = self.truck.axles
        return axles.front_mm >= 0 if axles else self.truck.inside_mm[0] > LONGEST_RIGID_MM

    @property
    def size(self) -> float:
        return min(1.0, self.truck.inside_mm[2] / LOWEST_FULL_CAB_MM) * (1 if self.is_articulated else 0.85)

    @property
    def supports(self) -> tuple[float, float]:
        """The front axle or the kingpin, and the rear axle."""
        if axles := self.truck.axles:
            return axles.front_mm, axles.rear_mm
        return 1600 if self.is_articulated else -1000 * self.size, 0.7 * self.truck.inside_mm[0]

    @property
    def cab(self) -> tuple[float, float]:
        """Its nose and its back."""
        return min(-2250 * self.size, self.supports[0] - 750 * self.size), -220 * self.size

    @property
    def road(self) -> float:
        return 1080 * self.size

    @property
    def axle_names(self) -> tuple[str, str]:
        return "Kingpin" if self.is_articulated else "Front axle", "Rear axle"

    @property
    def wheel_radius(self) -> float:
        return 430 * self.size

    @property
    def wheels(self) -> list[float]:
        (front, rear), (nose, back), apart = self.supports, self.cab, 2.4 * self.wheel_radius
        more = [0.45 * nose + 0.55 * back, rear - apart, rear + apart] if self.is_articulated else []
        return [front, rear, *more]

    @property
    def cab_outline(self) -> list[Point]:
        return self._on_cab((0.02, 640), (0.02, -750), (0.12, -1900), (0.4, -2300), (0.98, -2400), (0.98, 640))

    @property
    def window_outline(self) -> list[Point]:
        return self._on_cab((0.1, -820), (0.18, -1720), (0.62, -1720), (0.62, -950))

    def _on_cab(self, *points: Point) -> list[Point]:
        """From shares of the cab's length, and heights on a full-size cab."""
        nose, back = self.cab
        return [(nose + x * (back - nose), y * self.size) for x, y in points]

    def from_above(self, canvas: Canvas) -> None:
        (length, width, _), (nose, back) = self.truck.inside_mm, self.cab
        cab = back - nose
        canvas.box(back, 0.33 * width, -back, 0.34 * width, CHASSIS)
        for side in -0.03, 0.95:
            canvas.box(nose + 0.2 * cab, side * width, 0.06 * cab, 0.08 * width, INK, rx=1)
        canvas.box(nose, 0.04 * width, cab, 0.92 * width, PRIMARY, rx=0.16 * cab * canvas.scale)
        glass = (0.08, 0.14), (0.27, 0.19), (0.27, 0.81), (0.08, 0.86)
        canvas.shape([(nose + x * cab, y * width) for x, y in glass], GLASS, stroke=GLASS, stroke_width=2)
        canvas.box(nose + 0.38 * cab, 0.19 * width, 0.5 * cab, 0.62 * width, "#FFFFFF", fill_opacity=0.14, rx=3)
        _body(canvas, 0, length, width)

    def from_side(self, canvas: Canvas) -> None:
        (length, _, height), (nose, back), (front, rear) = self.truck.inside_mm, self.cab, self.supports
        size, cab, radius = self.size, back - nose, self.wheel_radius
        canvas.line([(nose - 200, self.road), (max(length, rear) + 200, self.road)], HUB, 2)
        canvas.box(0, 0, length, 190 * size, CHASSIS)
        if self.is_articulated:
            canvas.box(back, 340 * size, front + 700 * size - back, 260 * size, WALL, rx=2)
            canvas.box(front - 300 * size, 190 * size, 600 * size, 150 * size, INK)
        else:
            canvas.box(back, 190 * size, rear + 900 * size - back, 240 * size, WALL, rx=2)
        canvas.shape(self.cab_outline, PRIMARY, stroke=PRIMARY, stroke_width=0.06 * cab * canvas.scale)
        canvas.shape(self.window_outline, GLASS)
        canvas.line(self._on_cab((0.7, -1750), (0.7, 50)), GLASS, stroke_opacity=0.4)
        canvas.box(nose, 130 * size, 0.1 * cab, 170 * size, ACCENT, rx=1)
        for centre in self.wheels:
            canvas.disc(centre, self.road - radius, radius, INK, stroke="#FFFFFF", stroke_width=1.5)
            canvas.disc(centre, self.road - radius, 0.52 * radius, HUB)
            canvas.disc(centre, self.road - radius, 0.16 * radius, WALL)
        _body(canvas, -height, length, height)


def _body(canvas: Canvas, top: float, length: float, breadth: float) -> None:
    """The walls lie outside the figures, so that the inside is to scale. The door is the bright end."""
    wall = min(canvas.mm(3), 70)
    canvas.box(-wall, top - wall, length + 2 * wall, breadth + 2 * wall, WALL, rx=2)
    canvas.box(0, top, length, breadth, BODY)
    canvas.box(length, top - wall, 2 * wall, breadth + 2 * wall, ACCENT)
