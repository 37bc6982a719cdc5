"""Standard truck bodies, with figures that are typical in Europe. A carrier's own may differ."""

from __future__ import annotations

from planner.model.case import Truck


def _body(name: str, payload_kg: float, inside_mm: tuple[int, int, int], axles: tuple[int, int, int, int]) -> Truck:
    length, width, height = inside_mm
    front, rear, most_on_front, most_on_rear = axles
    return Truck(
        name,
        payload_kg,
        max_volume_m3=None,
        cost=0.0,
        length_mm=length,
        width_mm=width,
        height_mm=height,
        front_axle_mm=front,
        rear_axle_mm=rear,
        max_front_kg=most_on_front,
        max_rear_kg=most_on_rear,
    )


BODIES = {
    body.name: body
    for body in (
        _body("7.5 t truck", 2_800, (6_100, 2_440, 2_350), (-700, 3_600, 1_100, 2_700)),
        _body("12 t truck", 5_800, (7_200, 2_480, 2_400), (-800, 4_400, 2_000, 5_400)),
        _body("Trailer", 24_000, (13_620, 2_480, 2_700), (1_600, 9_300, 9_500, 19_000)),
        _body("Mega trailer", 23_000, (13_620, 2_480, 3_000), (1_600, 9_300, 9_000, 18_500)),
    )
}
