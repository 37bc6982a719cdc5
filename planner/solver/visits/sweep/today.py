"""One day of a sweep: what its goods would cost if they stayed, and so what they gain by leaving."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import takewhile

import numpy as np

from planner.model.arrays import Floats
from planner.solver.visits.instance.solution import Load
from planner.solver.visits.sweep.course import Course
from planner.solver.visits.sweep.depot import Depot, Style
from planner.solver.visits.sweep.offers import Offer, Tier

_DAYS_AHEAD = 6  # from which goods are taken early to fill a truck
_FADING = 0.97  # of the worth of room, for each day that it lies ahead
_PACKED, _SLACK = 0.985, 0.02  # how full trucks get at best, and how far short of the most that is tried
_WORK_AN_OFFER = 0.03


class Today:
    """Each source's packs come in tiers, by the day on which the guide ships them."""

    def __init__(self, depot: Depot, course: Course, style: Style, column: int) -> None:
        self.depot, self.pickups, self.course, self.style, self.column = depot, depot.pickups, course, style, column
        self.day = int(course.days[column])
        self.least: Floats = course.least[:, column]
        self.packed = min(_PACKED, style.care.most_floor - _SLACK) if self.pickups.case.by_floor else _PACKED
        self._edges: Floats = (course.least if style.by_deadline else course.guide)[:, column:]
        self._later = self._cost_of_staying()
        gains = (self._later - course.holding[:, [column]])[:, :_DAYS_AHEAD]
        edges = np.minimum(self._edges[:, :_DAYS_AHEAD], course.most[:, [column]]) * course.can_leave[:, [column]]
        self._tiers = [
            [(edge, gain) for edge, gain in zip(own, worth, strict=True) if gain > 0 and edge]
            for own, worth in zip(edges.astype(np.int64).tolist(), gains.tolist(), strict=True)
        ]
        self._must = list(zip(self.least.astype(np.int64).tolist(), gains[:, 0].tolist(), strict=True))
        self._offers: dict[tuple[int, int, tuple[int, ...]], list[Offer]] = {}

    def _cost_of_staying(self) -> Floats:
        """By source and tier, a pack's holding and room. Goods that are better off gone go with the next trucks."""
        holding, style, last = self.course.holding, self.style, len(self.course.days) - 1
        ahead, tomorrow = np.arange(last + 1 - self.column), min(self.column + 1, last)
        a_day = (holding[:, -1:] - holding[:, :1]) / max(1, last)
        on_its_day = holding[:, np.maximum(self.column + ahead, tomorrow)]
        held = np.where(a_day > 0, holding[:, [tomorrow]] + (style.wait - 1) * a_day, on_its_day)
        room = self.depot.room_price[:, None] * style.whims
        return held + room * (style.room_worth * _FADING**ahead + style.obedience * (ahead == 0))

    def to_come(self, sent: Floats) -> float:
        """A guess at what the packs cost that have not left."""
        staying = np.diff(np.maximum(self._edges, sent[:, None]), axis=1, prepend=sent[:, None])
        return float((staying * self._later).sum())

    def trucks_left(self, loads: Sequence[Load]) -> tuple[Floats, float]:
        """By type and in all, after these loads."""
        kinds = [load.kind for load in takewhile(lambda load: load.day == self.day, reversed(loads))]
        used = np.bincount(np.array(kinds, dtype=np.int64), minlength=len(self.pickups.trucks))
        dock = float(self.course.dock_limit[self.column] - len(kinds))
        return np.minimum(self.course.type_limit[:, self.column] - used, dock), dock

    def offers(self, kind: int, sent: Floats) -> list[Offer]:
        """What a truck of this type could take once so much has left, best first."""
        found: list[Offer] = []
        counts, fits = sent.astype(np.int64).tolist(), self.pickups.fits[:, kind].tolist()
        for index, group in enumerate(self.depot.groups):
            if (key := (kind, index, tuple(counts[source] for source in group))) not in self._offers:
                waiting = self._waiting((source, counts[source]) for source in group if fits[source])
                self._offers[key] = self.depot.yards[kind].offers(*waiting)
                self.depot.work += _WORK_AN_OFFER * len(self._offers[key])
            found += self._offers[key]
        return sorted(found, key=lambda offer: -offer.rank)

    def _waiting(self, sent: Iterator[tuple[int, int]]) -> tuple[list[Tier], list[Tier]]:
        """The tiers that must leave, and those that may."""
        must: list[Tier] = []
        may: list[Tier] = []
        for source, done in sent:
            for tiers, (edge, gain) in [(must, self._must[source]), *((may, tier) for tier in self._tiers[source])]:
                if edge > done:
                    tiers.append((source, edge - done, gain))
                    done = edge
        return must, may
