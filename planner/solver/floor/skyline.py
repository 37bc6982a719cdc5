"""Places footprints on a floor in a given order, each pushed forward from the door until it meets another.

The input is runs of like footprints and the floor's size. This is the skyline heuristic for strip packing (after Burke,
Kendall and Whitwell) inside a beam search: each step tries every stance at every corner of the skyline, scores it by
the floor that it wastes, and keeps the best few layouts.

Nothing is ever placed in front of an earlier stack, so an order by stops keeps rule 11 by itself.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from planner.model.limits import SIZE_TOLERANCE
from planner.model.rules.packs import Footprint

Runs = tuple[tuple[Footprint, int], ...]
_Skyline = tuple[tuple[float, float, float], ...]  # from one wall to the other: (y from, y to, x reached)
_Layout = tuple[float, float, _Skyline, tuple]  # score, wasted floor, skyline, and the spots as a linked list
_EPSILON = SIZE_TOLERANCE / 4


class Spot(NamedTuple):
    x: float
    y: float
    along: float
    turned: bool


class PlacementParams(NamedTuple):
    """The width of the beam, and the weights by which a place is scored beside the floor that it wastes."""

    beam: int  # layouts kept after each stack
    forward: float  # how much a place nearer the front is preferred
    rows: float  # how much a stance is preferred that fills whole rows well
    turned: float  # breaks ties between stances


@lru_cache(maxsize=4096)
def best_row(footprint: Footprint, width: float) -> tuple[float, int]:
    """Returns the length of a row of like stacks, and how many stand abreast, in the stance that takes least floor."""
    rows = ((along, int((width + _EPSILON) // across) or 1) for along, across, _ in footprint.stances())
    return min(rows, key=lambda row: (row[0] / row[1], row[1] != 2))


def row_metres(footprint: Footprint, width: float) -> float:
    """Returns the length of floor that one stack takes in whole rows of its like, in mm."""
    along, abreast = best_row(footprint, width)
    return along / abreast


@lru_cache(maxsize=20_000)
def lay_out(runs: Runs, length: float, width: float, params: PlacementParams) -> tuple[Spot, ...] | None:
    """Returns a spot for each stack, in the order given. None where these parameters find no layout."""
    narrowest = [min(across for _, across, _ in footprint.stances()) for footprint, _ in runs]
    spare = length * width - sum(footprint.length * footprint.width * count for footprint, count in runs)
    beam: list[_Layout] = [(0.0, 0.0, ((0.0, width, 0.0),), ())]
    for index, (footprint, count) in enumerate(runs):
        sliver, best = min(narrowest[index:]) - _EPSILON, row_metres(footprint, width)
        pull = params.forward * (footprint.length * footprint.width) ** 0.5
        stances = []
        for along, across, turned in footprint.stances():
            longer = along / ((width + _EPSILON) // across or 1) - best
            stances.append((along, across, turned, params.rows * width * longer + params.turned * turned))
        for _ in range(count):
            moves = [
                (score + enclosed + pull * x + penalty + off_wall, state, x, y, along, across, turned, enclosed)
                for state, (score, _, skyline, _) in enumerate(beam)
                for along, across, turned, penalty in stances
                for x, y, enclosed, off_wall in _positions(skyline, across, width)
                if x + along <= length + _EPSILON
            ]
            moves.sort()
            following: dict[_Skyline, _Layout] = {}
            for score, state, x, y, along, across, turned, enclosed in moves:
                _, waste, skyline, trail = beam[state]
                skyline, lost = _raised(skyline, y, y + across, x + along, sliver)
                if waste + enclosed + lost <= spare + 1 and skyline not in following:
                    following[skyline] = score + lost, waste + enclosed + lost, skyline, (trail, x, y, along, turned)
                    if len(following) == params.beam:
                        break
            if not (beam := list(following.values())):
                return None
    trail, spots = min(beam, key=lambda entry: max(segment[2] for segment in entry[2]))[3], []
    while trail:
        trail, *spot = trail
        spots.append(Spot(*spot))
    return tuple(reversed(spots))


def _positions(skyline: _Skyline, across: float, width: float) -> list[tuple[float, float, float, float]]:
    """Returns where a stack can stand: x, y, the floor that it encloses, and 1 where it touches no side wall."""
    last = width - across
    found = []
    for y in [start for start, _, _ in skyline if start < last - _EPSILON] + [max(0.0, last)]:
        x = covered = 0.0
        to = y + across
        for start, end, reached in skyline:
            if end > y + _EPSILON:
                if start >= to - _EPSILON:
                    break
                covered += reached * ((end if end < to else to) - (start if start > y else y))
                if reached > x:
                    x = reached
        found.append((x, y, x * across - covered, float(0 < y < last)))
    return found


def _raised(skyline: _Skyline, y: float, to: float, x: float, sliver: float) -> tuple[_Skyline, float]:
    """Returns the skyline behind a new stack, with the gaps closed that no later stack fits into, and their area."""
    segments = [(start, end if end < y else y, reached) for start, end, reached in skyline if start < y - _EPSILON]
    segments.append((y, to, x))
    segments += [(start if start > to else to, end, reached) for start, end, reached in skyline if end > to + _EPSILON]
    lost, index = 0.0, 0
    while index < len(segments):
        start, end, reached = segments[index]
        right = segments[index + 1][2] if index + 1 < len(segments) else None
        if right == reached:
            segments[index : index + 2] = [(start, segments[index + 1][1], reached)]
            continue
        if end - start < sliver and len(segments) > 1:
            left = segments[index - 1][2] if index else right
            rim = left if right is None or (left is not None and left < right) else right
            if rim is not None and rim > reached:
                lost += (rim - reached) * (end - start)
                segments[index] = start, end, rim
                index = max(0, index - 1)
                continue
        index += 1
    return tuple(segments), lost
