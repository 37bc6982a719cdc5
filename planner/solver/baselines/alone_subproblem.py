"""One supplier's own problem, as a case that the ordinary search can solve.

Holding cost is linear in each source's running total of packs, so the whole cost is that of shipping nothing, plus
what each supplier's trips add to it. Suppliers meet only in the plant's windows for a part that several of them make.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.model.case import Case, Source
from planner.model.plan import Plan
from planner.model.replay import replay
from planner.model.rules.prices import route_price, trip_price
from planner.model.shipment_windows import Windows, stock_windows
from planner.solver.instance.windows import rising


class ShipmentBounds(NamedTuple):
    """The least and most packs shipped so far, for some sources by days."""

    least: Floats
    most: Floats

    def same_as(self, other: ShipmentBounds) -> bool:
        return np.array_equal(self.least, other.least) and np.array_equal(self.most, other.most)

    def allows(self, totals: Floats) -> bool:
        """Whether these running totals keep within both."""
        return bool(((self.least <= totals) & (totals <= self.most)).all())


@dataclass(frozen=True, eq=False)
class Cluster:
    """A case's suppliers, each with its rows of the sources. No truck has `extra_days`."""

    case: Case
    rows: dict[str, Ints]
    windows: Windows
    own: ShipmentBounds  # of every source, under any split of its part

    @classmethod
    def of(cls, case: Case) -> Cluster:
        rows: dict[str, list[int]] = {supplier: [] for supplier in case.suppliers}
        for row, source in enumerate(case.sources):
            rows[source.supplier].append(row)
        windows = stock_windows(case)
        return cls(case, {name: np.array(row) for name, row in rows.items()}, windows, _any_split(case, windows))

    def loosest(self, supplier: str) -> ShipmentBounds:
        """No valid plan leaves this, whatever the others do. A bound found within it is therefore true."""
        return ShipmentBounds(self.own.least[self.rows[supplier]], self.own.most[self.rows[supplier]])

    def beside_others(self, supplier: str, totals: Floats) -> ShipmentBounds:
        """Any plan within this keeps the whole valid, as long as the others ship `totals`."""
        rows, data = self.rows[supplier], self.case.arrays
        parts, loosest = data.part_of[rows], self.loosest(supplier)
        others = data.sum_by_part(totals)[parts] - totals[rows]
        least = np.maximum(loosest.least, self.windows.part_least[parts] - others)
        return ShipmentBounds(*rising(least, np.minimum(loosest.most, self.windows.part_most[parts] - others)))

    @cached_property
    def contested(self) -> Flags:
        """The parts whose makers, each keeping to its own bounds, could together break the plant's stock limits."""
        least, most = (self.case.arrays.sum_by_part(window) for window in self.own)
        return np.asarray(((least < self.windows.part_least) | (most > self.windows.part_most)).any(axis=1))

    def linked_groups(self) -> list[list[str]]:
        """Returns the suppliers whose plans depend on each other. All makers of a contested part are in one group."""
        group = {supplier: [supplier] for supplier in self.rows}
        first_maker: dict[str, str] = {}
        for source, part in zip(self.case.sources, self.case.arrays.part_of, strict=True):
            joined = group[first_maker.setdefault(source.part, source.supplier)]
            if self.contested[part] and joined is not (own := group[source.supplier]):
                joined += own
                group.update(dict.fromkeys(own, joined))
        return list({id(members): members for members in group.values()}.values())

    def open_days(self, supplier: str) -> Flags:
        """The days on which a truck can collect from it."""
        data = self.case.arrays
        return np.asarray((data.max_trucks > 0) & data.can_collect[data.supplier_of[self.rows[supplier][0]]])

    def source_days(self, suppliers: list[str]) -> int:
        """The size of these suppliers' joint model."""
        return self.case.days * sum(len(self.rows[supplier]) for supplier in suppliers)

    def keeps_plant_windows(self, totals: Floats) -> bool:
        """Whether every source's running totals together keep the plant's windows."""
        return ShipmentBounds(self.windows.part_least, self.windows.part_most).allows(
            self.case.arrays.sum_by_part(totals)
        )

    def totals(self, supplier: str, trips: Plan) -> Floats:
        """The packs that a supplier's trips have shipped so far: its sources by days."""
        rows, data = self.rows[supplier], self.case.arrays
        place = {self.case.sources[row].part: place for place, row in enumerate(rows)}
        shipped = np.zeros((len(rows), self.case.days))
        for trip in trips:
            for line in trip.load:
                shipped[place[line.part], trip.day - 1] += line.quantity
        return np.cumsum(shipped, axis=1) / data.pack_size[data.part_of[rows], None]

    def cost(self, supplier: str, trips: Plan) -> float:
        """What a supplier's trips add to `idle_cost`."""
        transport = sum(trip_price(self.case, trip).total for trip in trips)
        return transport + float(self.holding[self.rows[supplier]] @ self.totals(supplier, trips).sum(axis=1))

    def direct_prices(self, supplier: str) -> Floats:
        """Returns each truck type's price from this supplier straight to the plant. For groupage it is the minimum."""
        case = self.case
        prices = [route_price(case, truck, [supplier]).total for truck in case.trucks]
        return np.where(case.arrays.part_load, case.arrays.truck_cost, prices)

    def least_cost(self, supplier: str) -> float:
        """A first bound on that: free trucks, and every pack leaving on its best day."""
        holding = self.holding[self.rows[supplier], None]
        least, most = self.loosest(supplier)
        return float(np.minimum(holding * least, holding * most).sum())

    @cached_property
    def idle_cost(self) -> float:
        """What shipping nothing would cost, to which trips add."""
        return replay(self.case, ()).linear_cost

    @cached_property
    def holding(self) -> Floats:
        """What a pack of each source adds for every day since it left."""
        data = self.case.arrays
        return np.asarray(
            (data.plant_holding_cost[data.part_of] - data.source_holding_cost) * data.pack_size[data.part_of]
        )

    def supplier_case(self, supplier: str, bounds: ShipmentBounds) -> Case:
        """A case with no lead time, whose demand sets the least and whose production sets the most."""
        case, parts, sources = self.case, [], []
        for row, least, most in zip(self.rows[supplier], *bounds, strict=True):
            part = case.parts[case.arrays.part_of[row]]
            needed, made = np.diff(least, prepend=0) * part.pack_size, np.diff(most, append=most[-1]) * part.pack_size
            bare = replace(part, plant_stock=0.0, plant_capacity=None, safety_stock=0.0, in_transit=())
            bare = replace(
                bare, min_cover_days=None, min_final_stock=0.0, holding_cost=case.arrays.source_holding_cost[row]
            )
            parts.append(replace(bare, demand_by_day=tuple(needed.tolist())))
            sources.append(
                Source(supplier, part.name, None, float(most[0] * part.pack_size), None, tuple(made.tolist()))
            )
        closed = tuple((int(column) + 1, 0) for column in np.flatnonzero(~self.open_days(supplier)))
        trucks = tuple(replace(truck, stop_cost=0.0, max_stops=None) for truck in case.trucks)
        plain = replace(case, lead_time=0, ending="open", days_off=(), min_cover_days=0, no_pickup=(), waivers=())
        return replace(plain, parts=tuple(parts), sources=tuple(sources), trucks=trucks, calendar=closed)


def _any_split(case: Case, windows: Windows) -> ShipmentBounds:
    """A source must make up what its part's other sources cannot ship, and leave room for what they must."""
    data = case.arrays
    part_least, part_most = (window[data.part_of] for window in rising(windows.part_least, windows.part_most))
    # A source on call offers all that its part needs.
    least, most = rising(windows.source_least, np.where(data.on_call[:, None], part_least[:, -1:], windows.source_most))
    others_least, others_most = (data.sum_by_part(window)[data.part_of] - window for window in (least, most))
    return ShipmentBounds(
        *rising(np.maximum(least, part_least - others_most), np.minimum(most, part_most - others_least))
    )
