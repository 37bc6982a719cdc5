"""A loaded truck from above and from the side, as SVG. Both views have one scale, so that they line up."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby

from planner.report.charts.palette import ACCENT, DANGER, INK, MUTED, ink_on, lightened
from planner.report.charts.truck.canvas import Canvas
from planner.report.charts.truck.stowage import Placed, Stowage
from planner.report.charts.truck.vehicle import Vehicle

WIDTH = 800  # of a drawing, in pixels, before a page stretches it
LEAST_SPAN = 5.0  # times the body's height or width: a short truck is not blown up to fill the width
WHITE = "#FFFFFF"
LABEL, FIGURE, SMALLEST = 12, 15, 7  # sizes of text
STOP_BAND = 24  # pixels for each row of stops


@dataclass(frozen=True)
class Look:
    """On paper, colours are pale and a stack's number is larger than its count of packs. `say` translates."""

    paper: bool = False
    say: Callable[[str], str] = str

    def fill(self, stowage: Stowage, key: str) -> str:
        return lightened(stowage.colours[key], 0.62) if self.paper else stowage.colours[key]


SCREEN = Look()


def from_above(stowage: Stowage, look: Look = SCREEN, upright: bool = False) -> str:
    """The floor plan, with each stack's number, packs and stop, and under it how far each stop's goods reach."""
    (length, width, _), (canvas, left, right) = stowage.truck.inside_mm, _canvas(stowage, upright)
    Vehicle(stowage.truck).from_above(canvas)
    _free_floor(canvas, stowage, look)
    for placed in stowage.stacks:
        with canvas.group(data_stack=placed.number):
            _stack_from_above(canvas, stowage, placed, look)
            _stack_labels(canvas, stowage, placed, look)
    for block in stowage.sliding_blocks:
        canvas.line([(block.x, block.y), (block.x, block.y + block.across)], DANGER, 4, data_secure="")
    canvas.text(length + canvas.mm(16), width / 2, look.say("Rear door"), LABEL, MUTED, turned=not upright)
    return canvas.svg(left, -canvas.mm(8), right, _stops(canvas, stowage, width + canvas.mm(6)))


def from_side(stowage: Stowage, look: Look = SCREEN) -> str:
    """The packs as seen from the left of the road, with a ruler above and the whole load's axle weights below."""
    (length, _, height), (canvas, left, right) = stowage.truck.inside_mm, _canvas(stowage)
    vehicle = Vehicle(stowage.truck)
    vehicle.from_side(canvas)
    _packs_from_side(canvas, stowage, look)
    for block in stowage.sliding_blocks:
        canvas.line([(block.x, 0), (block.x, -block.height)], DANGER, 4, data_secure="")
    _ruler(canvas, length, -height - canvas.mm(3))
    canvas.text(length + canvas.mm(16), -height / 2, f"{height / 1000:g} m", LABEL, MUTED, turned=True)
    if stowage.axle_loads:
        names = vehicle.axle_names
        for place, name, load in zip(vehicle.supports, names, stowage.axle_loads[-1], strict=True):
            canvas.text(
                place, vehicle.road + canvas.mm(11), f"{look.say(name)} {load:,.0f} {look.say('kg')}", LABEL, MUTED
            )
    return canvas.svg(left, -height - canvas.mm(23), right, vehicle.road + canvas.mm(22))


def thumbnail(stowage: Stowage) -> str:
    """Both views, small and without a word."""
    (length, width, height), vehicle = stowage.truck.inside_mm, Vehicle(stowage.truck)
    canvas, above = Canvas(WIDTH / 5 / (length - vehicle.cab[0])), -height - 1.15 * width
    vehicle.from_side(canvas)
    _packs_from_side(canvas, stowage, SCREEN, edge=0.4)
    with canvas.group(transform=f"translate(0 {above * canvas.scale:.1f})"):
        vehicle.from_above(canvas)
        for placed in stowage.stacks:
            _stack_from_above(canvas, stowage, placed, SCREEN, edge=0.4)
    return canvas.svg(vehicle.cab[0] - 200, above - 100, length + 200, vehicle.road + 100)


def _canvas(stowage: Stowage, upright: bool = False) -> tuple[Canvas, float, float]:
    """With its left and right edges."""
    (length, width, height), nose = stowage.truck.inside_mm, Vehicle(stowage.truck).cab[0]
    span, before, after = max(length - nose, LEAST_SPAN * max(width, height)), 8, 26
    canvas = Canvas((WIDTH - before - after) / span, upright)
    spare = 0 if upright else (span - length + nose) / 2
    return canvas, nose - spare - canvas.mm(before), length + spare + canvas.mm(after)


def _stack_from_above(canvas: Canvas, stowage: Stowage, placed: Placed, look: Look, edge: float = 1.2) -> None:
    """In the colour of its top pack. Other parts under that show as a strip along one side, from the bottom up."""
    _, stack, block = placed
    keys = [key for key, _ in groupby(slab.key for slab in stowage.slabs(stack))]
    canvas.box(block.x, block.y, block.along, block.across, look.fill(stowage, keys[-1]), **_tag(stowage, keys[-1]))
    along, across = block.along / max(1, len(keys) - 1), 0.2 * block.across
    for level, key in enumerate(keys[:-1]):
        x, y = block.x + level * along, block.y + block.across - across
        canvas.box(x, y, along, across, look.fill(stowage, key), **_tag(stowage, key))
    ink, edge = (INK, 0.6 * edge) if look.paper else (WHITE, edge)
    canvas.box(block.x, block.y, block.along, block.across, "none", data_outline="", stroke=ink, stroke_width=edge)


def _stack_labels(canvas: Canvas, stowage: Stowage, placed: Placed, look: Look) -> None:
    number, stack, block = placed
    ink = INK if look.paper else ink_on(stowage.colour_of(stack, stack.packs[-1].part))
    main, corner = (str(number), f"×{block.packs}") if look.paper else (f"×{block.packs}", str(number))
    room = min(block.along, block.across) * canvas.scale
    size = min(FIGURE, 0.62 * room, 1.6 * room / len(main))
    if size >= SMALLEST:
        middle = block.x + block.along / 2, block.y + block.across / 2
        canvas.text(*middle, main, size, ink, font_weight=700)
    if room >= 2.3 * FIGURE:
        inset = canvas.mm(9)
        canvas.text(block.x + inset * 1.15, block.y + inset, corner, 9.5, ink, fill_opacity=0.85)
        if stowage.trip.stops > 1:
            _stop_badge(canvas, block.x + block.along - inset, block.y + inset, block.stop, 6)


def _packs_from_side(canvas: Canvas, stowage: Stowage, look: Look, edge: float = 1.2) -> None:
    """From the far wall to the near one. A stack that another hides in part is pale."""
    far_first = sorted(stowage.stacks, key=lambda placed: placed.block.y + placed.block.across)
    for place, (number, stack, block) in enumerate(far_first):
        middle = block.x + block.along / 2
        behind = any(near.x <= middle <= near.x + near.along for _, _, near in far_first[place + 1 :])
        with canvas.group(data_stack=number, stroke=MUTED if look.paper else WHITE, stroke_width=edge):
            for bottom, top, key in stowage.slabs(stack):
                fill = lightened(look.fill(stowage, key), 0.5 if behind else 0)
                canvas.box(block.x, -top, block.along, top - bottom, fill, data_outline="", **_tag(stowage, key))


def _tag(stowage: Stowage, key: str) -> dict[str, object]:
    return {"data_goods": list(stowage.colours).index(key)}


def _free_floor(canvas: Canvas, stowage: Stowage, look: Look) -> None:
    """Hatches the floor over which stacks can slide."""
    step = canvas.mm(9)
    for block, gap in zip(stowage.sliding_blocks, stowage.sliding.values(), strict=True):
        front, breadth = block.x - gap, block.across
        canvas.box(front, block.y, gap, breadth, lightened(ACCENT, 0.88))
        for stripe in range(1, int((gap + breadth) / step) + 1):
            reach = stripe * step
            ends = (min(reach, gap), max(0, reach - gap)), (max(0, reach - breadth), min(reach, breadth))
            canvas.line([(front + x, block.y + y) for x, y in ends], lightened(ACCENT, 0.55))
        if min(gap, breadth) * canvas.scale > 1.2 * LABEL and max(gap, breadth) * canvas.scale > 3.5 * LABEL:
            turned = (breadth if canvas.upright else gap) * canvas.scale < 3.5 * LABEL
            middle = front + gap / 2, block.y + breadth / 2
            canvas.text(*middle, look.say("Secure"), LABEL, DANGER, turned, font_weight=700)


def _stops(canvas: Canvas, stowage: Stowage, top: float) -> float:
    """A bracket for each stop, in a further row where two reach past each other. Returns the lower edge."""
    ends: list[float] = []
    for stop, (first, last) in enumerate(stowage.stop_spans()):
        row = next((row for row, end in enumerate(ends) if end <= first + canvas.mm(6)), len(ends))
        ends[row : row + 1] = [last]
        y, tick = top + canvas.mm(STOP_BAND * (0.5 + 0.6 * row)), canvas.mm(5)
        left, right = first + tick / 2, last - tick / 2
        canvas.line([(left, y - tick), (left, y), (right, y), (right, y - tick)], INK, 1.2)
        _stop_badge(canvas, (first + last) / 2, y, stop, 9)
    return top + canvas.mm(STOP_BAND * (0.4 + 0.6 * max(1, len(ends))))


def _stop_badge(canvas: Canvas, x: float, y: float, stop: int, radius: float) -> None:
    canvas.disc(x, y, canvas.mm(radius), INK, stroke=WHITE, stroke_width=radius / 7)
    canvas.text(x, y, str(stop + 1), 1.35 * radius, WHITE, font_weight=700)


def _ruler(canvas: Canvas, length: float, y: float) -> None:
    step = 1000 * max(1, round(canvas.mm(45) / 1000))
    marks = [mark for mark in range(0, int(length), step) if mark < length - canvas.mm(34)]
    for mark in (*marks, length):
        canvas.line([(mark, y), (mark, y - canvas.mm(4))], MUTED)
        canvas.text(mark, y - canvas.mm(12), f"{mark / 1000:g}{' m' if mark == length else ''}", 10.5, MUTED)
