"""One day of a sweep: what its goods would cost if they stayed, and so what they gain by leaving."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import takewhile

import numpy as np

from planner.model.arrays import Floats
from planner.solver.by_supplier.candidates import Candidate, Lot
from planner.solver.by_supplier.shipping_windows import ShippingWindows
from planner.solver.by_supplier.sweep_data import SweepData, SweepParams
from planner.solver.by_supplier.truck_load import Departure

_DAYS_AHEAD = 6  # from which goods are taken early to fill a truck
_FADING = 0.97  # of the worth of room, for each day that it lies ahead
_PACKED, _SLACK = 0.985, 0.02  # how full trucks get at best, and how far short of the most that is tried
_WORK_A_CANDIDATE = 0.03


class DayCosts:
    """Each source's packs come in lots, by the day on which the guide ships them."""

    def __init__(self, data: SweepData, windows: ShippingWindows, params: SweepParams, column: int) -> None:
        self.data, self.instance, self.windows, self.params, self.day_index = (
            data,
            data.instance,
            windows,
            params,
            column,
        )
        self.day = int(windows.days[column])
        self.least: Floats = windows.least[:, column]
        self.packed = min(_PACKED, params.loader.most_floor - _SLACK) if self.instance.case.by_floor else _PACKED
        self._edges: Floats = (windows.least if params.by_deadline else windows.guide)[:, column:]
        self._later = self._cost_of_staying()
        gains = (self._later - windows.holding[:, [column]])[:, :_DAYS_AHEAD]
        edges = np.minimum(self._edges[:, :_DAYS_AHEAD], windows.most[:, [column]]) * windows.can_leave[:, [column]]
        self._lots_of = [
            [(edge, gain) for edge, gain in zip(own, worth, strict=True) if gain > 0 and edge]
            for own, worth in zip(edges.astype(np.int64).tolist(), gains.tolist(), strict=True)
        ]
        self._must = list(zip(self.least.astype(np.int64).tolist(), gains[:, 0].tolist(), strict=True))
        self._candidates: dict[tuple[int, int, tuple[int, ...]], list[Candidate]] = {}

    def _cost_of_staying(self) -> Floats:
        """By source and lot, a pack's holding and room. Goods that are better off gone go with the next trucks."""
        holding, params, last = self.windows.holding, self.params, len(self.windows.days) - 1
        ahead, tomorrow = np.arange(last + 1 - self.day_index), min(self.day_index + 1, last)
        a_day = (holding[:, -1:] - holding[:, :1]) / max(1, last)
        on_its_day = holding[:, np.maximum(self.day_index + ahead, tomorrow)]
        held = np.where(a_day > 0, holding[:, [tomorrow]] + (params.wait - 1) * a_day, on_its_day)
        room = self.data.room_price[:, None] * params.price_noise
        return held + room * (params.space_value * _FADING**ahead + params.guide_weight * (ahead == 0))

    def to_come(self, sent: Floats) -> float:
        """A guess at what the packs cost that have not left."""
        staying = np.diff(np.maximum(self._edges, sent[:, None]), axis=1, prepend=sent[:, None])
        return float((staying * self._later).sum())

    def trucks_left(self, loads: Sequence[Departure]) -> tuple[Floats, float]:
        """By type and in all, after these loads."""
        kinds = [load.kind for load in takewhile(lambda load: load.day == self.day, reversed(loads))]
        used = np.bincount(np.array(kinds, dtype=np.int64), minlength=self.instance.types)
        dock = float(self.windows.dock_limit[self.day_index] - len(kinds))
        return np.minimum(self.windows.type_limit[:, self.day_index] - used, dock), dock

    def candidates(self, kind: int, sent: Floats) -> list[Candidate]:
        """What a truck of this type could take once so much has left, best first."""
        found: list[Candidate] = []
        counts, fits = sent.astype(np.int64).tolist(), self.instance.fits[:, kind].tolist()
        for index, group in enumerate(self.data.groups):
            if (key := (kind, index, tuple(counts[source] for source in group))) not in self._candidates:
                waiting = self._waiting((source, counts[source]) for source in group if fits[source])
                self._candidates[key] = self.data.types[kind].candidates(*waiting)
                self.data.work += _WORK_A_CANDIDATE * len(self._candidates[key])
            found += self._candidates[key]
        return sorted(found, key=lambda candidate: -candidate.rank)

    def _waiting(self, sent: Iterator[tuple[int, int]]) -> tuple[list[Lot], list[Lot]]:
        """The lots that must leave, and those that may."""
        must: list[Lot] = []
        may: list[Lot] = []
        for source, done in sent:
            for lots, (edge, gain) in [(must, self._must[source]), *((may, lot) for lot in self._lots_of[source])]:
                if edge > done:
                    lots.append((source, edge - done, gain))
                    done = edge
        return must, may
