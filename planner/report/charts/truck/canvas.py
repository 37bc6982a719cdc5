"""An SVG picture whose places are given in a truck's mm, and whose lines and letters are sized in pixels."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape

from planner.report.charts.palette import INK

Point = tuple[float, float]
BASELINE = 0.35  # of a font's size: how far below its middle a line of text stands


class Canvas:
    """`upright` turns the picture by a quarter, so that the cab is on top, and leaves the text level."""

    def __init__(self, pixels_per_mm: float, upright: bool = False) -> None:
        self.scale, self.upright = pixels_per_mm, upright
        self._marks: list[str] = []

    def mm(self, pixels: float) -> float:
        return pixels / self.scale

    def box(self, x: float, y: float, along: float, across: float, fill: str, **style: object) -> None:
        left, top, width, height = self._frame(x, y, x + along, y + across)
        self._mark("rect", x=left, y=top, width=width, height=height, fill=fill, **style)

    def shape(self, points: Sequence[Point], fill: str, **style: object) -> None:
        self._mark("polygon", points=self._points(points), fill=fill, stroke_linejoin="round", **style)

    def line(self, points: Sequence[Point], stroke: str, width: float = 1, **style: object) -> None:
        self._mark("polyline", points=self._points(points), fill="none", stroke=stroke, stroke_width=width, **style)

    def disc(self, x: float, y: float, radius: float, fill: str, **style: object) -> None:
        left, top = self._place(x, y)
        self._mark("circle", cx=left, cy=top, r=radius * self.scale, fill=fill, **style)

    def text(
        self, x: float, y: float, words: str, size: float, fill: str = INK, turned: bool = False, **style: object
    ) -> None:
        """Centred on the place. `turned` text reads from the bottom up."""
        left, top = self._place(x, y)
        if turned:
            style["transform"] = f"rotate(-90 {left:.1f} {top:.1f})"
        attributes = _attributes({"x": left, "y": top + BASELINE * size, "font_size": size, "fill": fill} | style)
        self._marks.append(f"<text{attributes}>{escape(words)}</text>")

    @contextmanager
    def group(self, **style: object) -> Iterator[None]:
        self._marks.append(f"<g{_attributes(style)}>")
        yield
        self._marks.append("</g>")

    def svg(self, left: float, top: float, right: float, bottom: float, **style: object) -> str:
        """The picture, cut to these edges."""
        view = " ".join(f"{side:.1f}" for side in self._frame(left, top, right, bottom))
        frame = {"xmlns": "http://www.w3.org/2000/svg", "viewBox": view, "text_anchor": "middle"}
        return f"<svg{_attributes(frame | style)}>{''.join(self._marks)}</svg>"

    def _mark(self, tag: str, **style: object) -> None:
        self._marks.append(f"<{tag}{_attributes(style)}/>")

    def _place(self, x: float, y: float) -> Point:
        return (-y * self.scale, x * self.scale) if self.upright else (x * self.scale, y * self.scale)

    def _points(self, points: Sequence[Point]) -> str:
        return " ".join("{:.1f},{:.1f}".format(*self._place(*point)) for point in points)

    def _frame(self, *corners: float) -> tuple[float, float, float, float]:
        (x0, y0), (x1, y1) = self._place(*corners[:2]), self._place(*corners[2:])
        return min(x0, x1), min(y0, y1), abs(x1 - x0), abs(y1 - y0)


def _attributes(style: dict[str, object]) -> str:
    texts = (f"{value:.4g}" if isinstance(value, float) else escape(str(value)) for value in style.values())
    return "".join(f' {name.replace("_", "-")}="{text}"' for name, text in zip(style, texts, strict=True))
