"""Drops a stop by taking the same parts from suppliers that the truck visits anyway.

Another trip, of that day or one near it, makes the opposite exchange, so no truck's weight or volume changes.
"""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator

import numpy as np

from planner.model.shipment_windows import stock_windows
from planner.solver.by_part.source_loads import Cargo, SourceLoad

_DAYS_AWAY = (0, 1, -1, 2, -2, 3, -3)
_ROUNDS = 3
_MOST_STEPS = 400_000


def resplit(cargo: Cargo, plan: list[SourceLoad], free: list[SourceLoad], deadline: float) -> None:
    """Changes the free loads of a plan in place."""
    if len(set(cargo.part)) == len(cargo.part):
        return
    exchange = _Exchange(cargo, plan, free)
    for _ in range(_ROUNDS):
        dropped = False
        for load, supplier in exchange.stops_by_size():
            if exchange.steps > _MOST_STEPS or time.monotonic() > deadline:
                return
            dropped |= exchange.drop(load, supplier)
        if not dropped:
            return


class _Exchange:
    def __init__(self, cargo: Cargo, plan: list[SourceLoad], free: list[SourceLoad]) -> None:
        self.cargo, self.free, self.steps = cargo, free, 0
        self.sources_of: dict[int, list[int]] = {}
        for source, part in enumerate(cargo.part):
            self.sources_of.setdefault(part, []).append(source)
        windows = stock_windows(cargo.case)
        shipped = np.zeros(windows.source_least.shape)
        for load in plan:
            shipped[list(load.packs), load.column] += list(load.packs.values())
        # By how many packs each source's running total may fall or rise.
        self.may_fall = (np.cumsum(shipped, axis=1) - windows.source_least).astype(np.int64).tolist()
        self.may_rise = (
            np.minimum(windows.source_most - np.cumsum(shipped, axis=1), shipped.sum()).astype(np.int64).tolist()
        )
        self.lots_at = {load: Counter(cargo.supplier[source] for source in load.packs) for load in free}
        self.carriers: dict[tuple[int, int], dict[SourceLoad, None]] = {}  # by source and day, in a fixed order
        for load in free:
            for source in load.packs:
                self.carriers.setdefault((source, load.column), {})[load] = None

    def stops_by_size(self) -> list[tuple[SourceLoad, int]]:
        """The stops that might go, smallest first: every part collected there has another supplier."""
        bulk = self.cargo.size.sum(axis=1).tolist()
        sizes: dict[tuple[SourceLoad, int], float] = {}
        for load in self.free:
            for source, packs in load.packs.items() if len(+self.lots_at[load]) > 1 else ():
                stop = load, self.cargo.supplier[source]
                shared = len(self.sources_of[self.cargo.part[source]]) > 1
                sizes[stop] = sizes.get(stop, 0.0) + (packs * bulk[source] if shared else np.inf)
        return sorted((stop for stop, size in sizes.items() if size < np.inf), key=sizes.__getitem__)

    def drop(self, load: SourceLoad, supplier: int) -> bool:
        """Hands every pack collected at a stop to other suppliers, or leaves all as it was."""
        sources = [source for source in load.packs if self.cargo.supplier[source] == supplier]
        self.steps += len(load.packs) // 8 + 1
        done: list[tuple[SourceLoad, int, int, int]] = []
        for source in sources:
            for other, partner, packs in self._offers(load, source):
                done.append((load, source, other, packs))
                self._relabel(*done[-1])
                if partner:
                    done.append((partner, other, source, packs))
                    self._relabel(*done[-1])
                if source not in load.packs:
                    break
            else:
                for changed, old, new, packs in reversed(done):
                    self._relabel(changed, new, old, packs)
                return False
        return bool(sources)

    def _offers(self, load: SourceLoad, source: int) -> Iterator[tuple[int, SourceLoad | None, int]]:
        """Another source of the part, the trip that gives it up in return if any, and how many packs."""
        supplier, days = self.cargo.supplier, self.cargo.case.days
        for other in self.sources_of[self.cargo.part[source]]:
            if other == source or not self.lots_at[load][supplier[other]]:
                continue
            for column in (load.column + away for away in _DAYS_AWAY):
                for partner in list(self.carriers.get((other, column), ())):
                    self.steps += 1
                    if partner is not load and self.lots_at[partner][supplier[source]]:
                        most = min(load.packs[source], partner.packs[other])
                        if packs := self._movable(source, other, load.column, column, most):
                            yield other, partner, packs
            if packs := self._movable(source, other, load.column, days, load.packs[source]):
                yield other, None, packs

    def _movable(self, source: int, other: int, column: int, partner_column: int, most: int) -> int:
        """Between the two days, one source ships later than it did and the other earlier."""
        later, earlier = (source, other) if column < partner_column else (other, source)
        between = slice(min(column, partner_column), max(column, partner_column))
        return int(min([most, *self.may_fall[later][between], *self.may_rise[earlier][between]]))

    def _relabel(self, load: SourceLoad, old: int, new: int, packs: int) -> None:
        self.steps += 4
        for source, change in (old, -packs), (new, packs):
            before = load.packs.pop(source, 0)
            carriers = self.carriers.setdefault((source, load.column), {})
            if before + change:
                load.packs[source], carriers[load] = before + change, None
            else:
                del carriers[load]
            self.lots_at[load][self.cargo.supplier[source]] += bool(before + change) - bool(before)
            for column in range(load.column, self.cargo.case.days):
                self.may_fall[source][column] += change
                self.may_rise[source][column] -= change
