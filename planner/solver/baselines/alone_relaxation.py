"""Suppliers that make the same parts, in one relaxation: whole trucks for each supplier and day, and divisible goods.

It lets them take turns at the plant's store, which no supplier would find by itself, and its bound holds for any split.
"""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.baselines.alone_subproblem import Cluster
from planner.solver.clock import Clock
from planner.solver.instance.capacity import in_truck_shares, nominal
from planner.solver.models.highs import Model, previous
from planner.solver.tolerances import ROUNDING

GAP = 1e-3
MOST_NODES = 1_000_000
LEAST_BUNDLE, LARGE_PACK = 0.01, 0.1  # of the largest truck; large packs are not divided
ROUNDING_SECONDS = 1.0
DUST = 1e-4  # of a pack


class JointRelaxation:
    """Takes whole linked groups. Costs are what their trips add, inside the model in trips of the cheapest truck."""

    def __init__(self, cluster: Cluster, suppliers: list[str], clock: Clock) -> None:
        data = cluster.case.arrays
        self._cluster, self._model = cluster, Model(clock)
        self.rows = np.concatenate([cluster.rows[supplier] for supplier in suppliers])
        self._parts = data.part_of[self.rows]
        size, room = in_truck_shares(cluster.case)
        size = size[self._parts]
        self._model.allow_for(size)
        # Small packs count in bundles, so that no coefficient is lost in the solver's tolerances.
        self._bundle = np.clip(LEAST_BUNDLE / np.maximum(size.max(axis=1), ROUNDING), 1, None)[:, None]
        holding = cluster.holding[self.rows, None] * self._bundle
        self._money = (
            float(min(filter(None, cluster.direct_prices(suppliers[0])), default=0))
            or float(np.abs(holding).max())
            or 1.0
        )

        least, most = (window[self.rows] / self._bundle for window in cluster.own)
        self._totals = self._model.add_columns(holding / self._money, least, most)
        self._model.set_integer(self._totals[size.max(axis=1) >= LARGE_PACK])
        self._ship_on_open_days(suppliers)
        self._add_plant_windows(self._model, self._totals, np.zeros(least.shape), self._bundle)
        ends = np.cumsum([len(cluster.rows[supplier]) for supplier in suppliers])[:-1]
        shares = zip(suppliers, np.split(self._totals, ends), np.split(size * self._bundle, ends), strict=True)
        for supplier, totals, load in shares:
            self._add_own_trucks(totals, load, nominal(room), cluster.direct_prices(supplier))

    def solve(self) -> tuple[float, Floats | None]:
        """A bound, and the best running totals found for `rows`, in whole packs."""
        bound, _, values = self._model.branch(nodes=MOST_NODES, gap=GAP, lean=False)
        return bound * self._money, None if values is None else self._rounded(values[self._totals] * self._bundle)

    def _ship_on_open_days(self, suppliers: list[str]) -> None:
        cluster = self._cluster
        is_open = [cluster.open_days(supplier) for supplier in suppliers for _ in cluster.rows[supplier]]
        most = np.where(np.ravel(is_open), np.inf, 0)
        self._model.add_rows([(self._totals.ravel(), 1), (previous(self._totals).ravel(), -1)], 0, most)

    def _add_own_trucks(self, totals: Ints, load: Floats, room: Floats, prices: Floats) -> None:
        data = self._cluster.case.arrays
        most = np.where(np.outer(data.max_per_day > 0, data.max_trucks > 0), np.inf, 0)
        fleet = self._model.add_columns(prices[:, None] / self._money, 0, most)
        self._model.set_integer(fleet)
        for side in 0, 1:
            goods = [(totals.T, load[:, side]), (previous(totals).T, -load[:, side])]
            self._model.add_rows([*goods, (fleet.T, -room[:, side])], -np.inf, 0)

    def _add_plant_windows(self, model: Model, columns: Ints, base: Floats, unit: Floats) -> None:
        """A source has shipped `base` packs, and `unit` more for each 1 in its column."""
        windows = self._cluster.windows
        for part in np.intersect1d(self._parts, np.flatnonzero(self._cluster.contested)):
            makers = self._parts == part
            shipped, packs = base[makers].sum(axis=0), unit[makers][0]
            least, most = ((window[part] - shipped) / packs for window in (windows.part_least, windows.part_most))
            model.add_rows([(columns[makers].T, 1)], least, most)

    def _rounded(self, totals: Floats) -> Floats | None:
        """Rounds so that every window holds, and a source ships only on days when it did before.

        This is a flow problem, so its vertices are whole. It counts from the totals rounded down, to stay small.
        """
        model, base = Model(Clock(ROUNDING_SECONDS)), np.floor(totals + DUST)
        least, most = (window[self.rows] - base for window in self._cluster.own)
        most = np.minimum(most, np.ceil(totals - DUST) - base)
        up = model.add_columns(0.5 - (totals - base), np.maximum(least, 0), most)
        steps, ships = np.diff(base, prepend=0).ravel(), np.diff(totals, prepend=0).ravel() > DUST
        model.add_rows([(up.ravel(), 1), (previous(up).ravel(), -1)], -steps, np.where(ships, np.inf, -steps))
        self._add_plant_windows(model, up, base, np.ones_like(self._bundle))
        return None if model.solve() in (None, np.inf) else base + np.rint(model.values()[up])
