"""A beam search over the days. Each state has shipped so much, and each step is one day's trucks."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.solver.core.clock import Clock
from planner.solver.core.tolerances import NEGLIGIBLE, ROUNDING
from planner.solver.visits.course import Course
from planner.solver.visits.dock import Dock
from planner.solver.visits.hold import Care
from planner.solver.visits.measures import Measures
from planner.solver.visits.offers import Offer, Tier, Yard, shares_of
from planner.solver.visits.pickups import stops_matter
from planner.solver.visits.solution import Load

_DAYS_AHEAD = 6  # from which goods are taken early to fill a truck
_PACKED = 0.985  # how full trucks are expected to get
_TRUCKS_TRIED = 2  # of a day's many, in several ways
_WORK_A_STATE, _WORK_A_TRUCK, _WORK_A_STACK, _WORK_AN_OFFER = 0.5, 0.4, 0.02, 0.03
_SHRINKS = (1.0, 0.93, 0.0)  # of the optional goods chosen, when goods that must leave are left over


class Style(NamedTuple):
    """How one sweep goes about it. No one style suits every case, so the search tries many."""

    width: int  # states kept for each number of trucks so far
    fleets: int  # numbers of trucks kept
    room_worth: float  # what room saved on a later truck is worth, against its price
    wait: float  # days that goods which stay behind are expected to wait
    obedience: float  # what keeping up with the guide is worth, against the price of the room
    care: Care
    by_deadline: bool = False  # whether goods are taken in the order of their last days, and not the guide's
    steps: int = 4  # fleets tried for each state and day
    whims: Floats | float = 1.0  # by source, a factor on the price of its room


class _State(NamedTuple):
    score: float  # the cost so far, and a guess at the rest
    spent: float  # on trucks, without their stops
    sent: Floats
    loads: tuple[Load, ...]


class _Step(NamedTuple):
    """So many trucks of the first type, perhaps one of another, and the suppliers that they pass by."""

    kind: int
    trucks: int
    last: int | None
    skipped: frozenset[int]


class Sweeper:
    """Keeps what all sweeps of a case share."""

    def __init__(self, measures: Measures, clock: Clock) -> None:
        self.measures, self.pickups, self.clock = measures, measures.pickups, clock
        pickups = self.pickups
        goods = (
            pickups.bounds.least[: pickups.sources, -1] + 0.1 * pickups.bounds.most[: pickups.sources, -1] + ROUNDING
        )
        self.yards: list[Yard] = []
        for kind in range(len(pickups.trucks)):
            loads = goods @ shares_of(measures, kind) + ROUNDING
            tightness = (loads / loads.max()) ** 8
            self.yards.append(Yard(measures, kind, tightness / tightness.sum()))
        rates = np.array(
            [(price + NEGLIGIBLE) * yard.space for price, yard in zip(pickups.price, self.yards, strict=True)]
        )
        rates = np.where(pickups.fits.T, rates, np.inf)
        self.room_price: Floats = np.nan_to_num(rates.min(axis=0), posinf=0)  # of a pack, on the type that suits it
        self.by_rate: list[int] = np.argsort(np.minimum(rates, 3 * self.room_price) @ goods, kind="stable").tolist()
        groups = measures.members or [
            np.flatnonzero(pickups.supplier_of == one) for one in range(len(pickups.case.suppliers))
        ]
        self.groups: list[list[int]] = [group.tolist() for group in groups]
        self.truckloads = min((float(goods @ yard.space) for yard in self.yards), default=0.0)
        self.relative_room = [[_relative_room(first, other) for other in self.yards] for first in self.yards]
        self.work = 0.0  # roughly the milliseconds spent, but counted, so that it is the same in every run

    def sweep(self, course: Course, style: Style) -> tuple[Load, ...] | None:
        """The cheapest loads found that ship the whole course. None if it finds none."""
        beam = [_State(0.0, 0.0, np.zeros(len(course.least)), ())]
        for column in range(len(course.days)):
            beam = _Day(self, course, style, column).following(beam)
            if not beam or self.clock.expired:
                return None
        return beam[0].loads


def _relative_room(first: Yard, other: Yard) -> float:
    """How many trucks of the first type one of the other is worth."""
    both = (first.space > 0) & (other.space > 0)
    return float(first.space[both].sum() / other.space[both].sum()) if both.any() else 0.5


class _Day:
    def __init__(self, sweeper: Sweeper, course: Course, style: Style, column: int) -> None:
        self.sweeper, self.course, self.style, self.column = sweeper, course, style, column
        self.pickups = sweeper.pickups
        self.least, self.most = course.least[:, column], course.most[:, column]
        self.stops_matter = stops_matter(self.pickups.case)
        self.packed = min(_PACKED, style.care.most_floor - 0.02) if self.pickups.case.by_floor else _PACKED
        self._price_the_future()
        self._offers: dict[tuple[int, int, tuple[int, ...]], list[Offer]] = {}

    def _price_the_future(self) -> None:
        """Cuts each source's packs into tiers by their day in the guide, with what a pack of each costs if it stays."""
        course, style, today = self.course, self.style, self.column
        last, holding, room = len(course.days) - 1, course.holding, self.sweeper.room_price[:, None] * style.whims
        days = np.minimum(np.arange(today, max(last, today) + 1), last)
        self.edges: Floats = (course.least if style.by_deadline else course.guide)[:, days]
        a_day = (holding[:, -1:] - holding[:, :1]) / max(1, last)
        tomorrow = holding[:, [min(today + 1, last)]]
        held = np.where(
            a_day > 0, tomorrow + (style.wait - 1) * a_day, holding[:, np.maximum(days, min(today + 1, last))]
        )
        self.later: Floats = held + room * (
            style.room_worth * 0.97 ** (days - today) + style.obedience * (days == today)
        )
        gains = self.later - holding[:, [today]]
        edges = np.where(course.can_leave[:, [today]], np.minimum(self.edges, self.most[:, None]), 0)
        edges[:, _DAYS_AHEAD:] = edges[:, _DAYS_AHEAD - 1 : _DAYS_AHEAD]
        self._tiers = [
            [(edge, gain) for edge, gain in zip(own, worth, strict=True) if gain > 0 and edge]
            for own, worth in zip(
                edges[:, :_DAYS_AHEAD].astype(np.int64).tolist(), gains[:, :_DAYS_AHEAD].tolist(), strict=True
            )
        ]
        self._must = list(zip(self.least.astype(np.int64).tolist(), gains[:, 0].tolist(), strict=True))

    def to_come(self, sent: Floats) -> float:
        """A guess at what the packs cost that have not left."""
        return float((np.diff(np.maximum(self.edges, sent[:, None]), axis=1, prepend=sent[:, None]) * self.later).sum())

    def following(self, beam: list[_State]) -> list[_State]:
        """Steps are loaded in the order of their estimates, and only as many as the next beam needs."""
        style, serial = self.style, count()
        waiting: list[tuple[float, int, _State, _Step | None]] = []
        for state in map(self._with_the_bulk, beam):
            base = state.score + self.to_come(state.sent)
            waiting += ((base + cost, next(serial), state, step) for cost, step in self._steps(state))
        heapq.heapify(waiting)
        kept: dict[bytes, _State] = {}
        of_fleet: Counter[float] = Counter()
        reach = np.inf
        while waiting and len(kept) < style.width * style.fleets and waiting[0][0] < reach:
            _, _, state, step = heapq.heappop(waiting)
            spent = round(state.spent + (self._price(step) if step else 0), 3)
            if of_fleet[spent] >= style.width or (len(+of_fleet) >= style.fleets and not of_fleet[spent]):
                continue
            if step:
                if loaded := self._loaded(state, step):
                    heapq.heappush(waiting, (loaded.score + self.to_come(loaded.sent), next(serial), loaded, None))
            elif (key := state.sent.tobytes()) not in kept:
                kept[key] = state
                of_fleet[spent] += 1
                reach = min(reach, state.score + self.to_come(state.sent) + 1.5 * self.pickups.price.max() + NEGLIGIBLE)
        return list(kept.values())

    def _with_the_bulk(self, state: _State) -> _State:
        """Of many trucks, all but the last few are loaded once, and only those are tried in several ways."""
        _, step = min(self._steps(state), key=lambda entry: entry[0], default=(0, None))
        if step is None or step.trucks <= _TRUCKS_TRIED + 1:
            return state
        sent, loads = state.sent.copy(), list[Load]()
        self._load(step.kind, step.trucks - _TRUCKS_TRIED, step.trucks, self.packed - 0.01, step.skipped, sent, loads)
        return self._after(state, sent, loads)

    def _after(self, state: _State, sent: Floats, loads: list[Load]) -> _State:
        pickups = self.pickups
        cost = sum(pickups.trucks[load.kind].price(load.stops) for load in loads) / pickups.money
        cost += float(self.course.holding[:, self.column] @ (sent - state.sent))
        spent = state.spent + sum(pickups.price[load.kind] for load in loads)
        return _State(state.score + cost, spent, sent, (*state.loads, *loads))

    def _trucks_left(self, loads: Sequence[Load]) -> tuple[Floats, float]:
        """Today, by type and in all, after these loads."""
        day = self.course.days[self.column]
        kinds = [load.kind for load in takewhile(lambda load: load.day == day, reversed(loads))]
        used = np.bincount(np.array(kinds, dtype=np.int64), minlength=len(self.pickups.trucks))
        dock = float(self.course.dock_limit[self.column] - len(kinds))
        return np.minimum(self.course.type_limit[:, self.column] - used, dock), dock

    def _price(self, step: _Step) -> float:
        price = self.pickups.price
        return float(step.trucks * price[step.kind] + (0 if step.last is None else price[step.last]))

    def offers(self, kind: int, sent: Floats) -> list[Offer]:
        """Best first."""
        found: list[Offer] = []
        counts, fits = sent.astype(np.int64).tolist(), self.pickups.fits[:, kind].tolist()
        for index, group in enumerate(self.sweeper.groups):
            key = kind, index, tuple(counts[source] for source in group)
            if key not in self._offers:
                must: list[Tier] = []
                may: list[Tier] = []
                for source in group:
                    done, (least, gain) = counts[source], self._must[source]
                    if fits[source] and least > done:
                        must.append((source, least - done, gain))
                        done = least
                    for edge, gain in self._tiers[source] if fits[source] else ():
                        if edge > done:
                            may.append((source, edge - done, gain))
                            done = edge
                self._offers[key] = self.sweeper.yards[kind].offers(must, may)
                self.sweeper.work += _WORK_AN_OFFER * len(self._offers[key])
            found += self._offers[key]
        found.sort(key=lambda offer: -offer.rank)
        return found

    def _steps(self, state: _State) -> Iterator[tuple[float, _Step]]:
        """The most promising fleets for today, with an estimate of what each adds to the score."""
        self.sweeper.work += _WORK_A_STATE
        limits, dock = self._trucks_left(state.loads)
        kinds = [kind for kind in self.sweeper.by_rate if limits[kind] > 0]
        kind = kinds[0] if kinds else 0
        offers = self.offers(kind, state.sent) if kinds else []
        if not offers:
            yield 0.0, _Step(kind, 0, None, frozenset())
            return
        table = np.array([offer[1:6] for offer in offers])
        musts = sum(offer.must for offer in offers)
        sizes = np.cumsum(table[:, 1:4], axis=0).max(axis=1) / self.packed
        fewest = sizes[musts - 1] * self.packed - 0.02 if musts else 0.0
        most = int(min(np.ceil(sizes[-1]), limits[kind], dock))
        steps = [
            _Step(kind, trucks, None, frozenset()) for trucks in range(min(most, max(0, int(fewest) - 1)), most + 1)
        ]
        steps += [step._replace(last=other) for step in steps for other in kinds[1:] if step.trucks < dock]
        rooms = np.array([self._room(step) for step in steps], dtype=float)
        gains = np.interp(np.maximum(rooms, fewest), np.append(0, sizes), np.append(0, np.cumsum(table[:, 0])))
        short = np.maximum(0, fewest - rooms) + (musts > 0) * (rooms == 0)
        costs = (
            np.array([self._price(step) for step in steps])
            - gains
            + (np.ceil(short) + (short > 0)) * self.pickups.price.max()
        )
        for index in np.argsort(costs, kind="stable")[: self.style.steps].tolist():
            if self.stops_matter and rooms[index]:
                yield from self._with_stops(steps[index], rooms[index], table, musts)
            else:
                yield costs[index], steps[index]

    def _room(self, step: _Step) -> float:
        """In trucks of its first type."""
        return step.trucks + (0 if step.last is None else self.sweeper.relative_room[step.kind][step.last])

    def _with_stops(self, step: _Step, room: float, table: Floats, musts: int) -> Iterator[tuple[float, _Step]]:
        """The step as it is, and without the suppliers whose goods are least worth a stop."""
        pickups, trucks = self.pickups, step.trucks + (step.last is not None)
        stop_price, allowed = pickups.stop_price[step.kind], trucks * pickups.max_stops[step.kind]
        supplier_of = table[:, 4].astype(np.int64)
        needed, suppliers = set(supplier_of[:musts].tolist()), len(pickups.case.suppliers)
        while len(table):
            sizes = np.cumsum(table[:, 1:4], axis=0).max(axis=1) / self.packed
            taken = max(musts, 1, int(np.searchsorted(sizes, room, side="right")))
            gain = np.interp(
                max(room, sizes[musts - 1] if musts else 0), np.append(0, sizes), np.append(0, np.cumsum(table[:, 0]))
            )
            worth = np.bincount(supplier_of[:taken], table[:taken, 0] + ROUNDING, suppliers)
            if taken < len(table):  # what others would gain in the same room
                bulk = table[:, 1:4].max(axis=1) + ROUNDING
                rest = slice(taken, taken + 8)
                worth = (
                    worth
                    - np.bincount(supplier_of[:taken], bulk[:taken], suppliers)
                    * table[rest, 0].sum()
                    / bulk[rest].sum()
                )
            visited = np.unique(supplier_of[:taken]).tolist()
            optional = sorted(set(visited) - needed, key=lambda supplier: worth[supplier])
            short = max(0.0, sizes[musts - 1] * self.packed - 0.02 - room) if musts else 0.0
            if len(visited) <= allowed or not optional:
                yield (
                    self._price(step)
                    - gain
                    + stop_price * max(0, len(visited) - trucks)
                    + (np.ceil(short) + (short > 0)) * pickups.price.max(),
                    step,
                )
            poor = [supplier for supplier in optional if worth[supplier] < stop_price]
            dropped = optional[: max(len(visited) - int(allowed), len(poor) // 2, 1)]
            if not dropped or (len(visited) <= allowed and worth[dropped[0]] >= 2 * stop_price):
                return
            step = step._replace(skipped=step.skipped | set(dropped))
            stay = ~np.isin(supplier_of, dropped)
            table, supplier_of = table[stay], supplier_of[stay]

    def _loaded(self, state: _State, step: _Step) -> _State | None:
        """More trucks are added where the step's are too few for what must leave."""
        for shrink in _SHRINKS:
            sent, loads = state.sent.copy(), list[Load]()
            self._load(step.kind, step.trucks, self._room(step), shrink, step.skipped, sent, loads)
            if step.last is not None:
                self._load(step.last, 1, 1, 1, step.skipped, sent, loads)
            if (sent >= self.least).all() or len(loads) < 2:
                break
        while (sent < self.least).any():
            further = self._further(sent, (*state.loads, *loads))
            if not any(self._load(kind, 1, 1, 1, step.skipped, sent, loads, musts=True) for kind in further):
                return None
        return self._after(state, sent, loads)

    def _further(self, sent: Floats, loads: Sequence[Load]) -> list[int]:
        """The types that are left, the cheapest for what must still leave first."""
        due, left = np.maximum(0, self.least - sent), self._trucks_left(loads)[0]
        kinds = [kind for kind in self.sweeper.by_rate if left[kind] > 0]
        return sorted(
            kinds,
            key=lambda kind: self.pickups.price[kind] * max(1, 1.1 * (due @ self.sweeper.yards[kind].shares).max()),
        )

    def _load(
        self,
        kind: int,
        trucks: int,
        room: float,
        shrink: float,
        skipped: frozenset[int],
        sent: Floats,
        loads: list[Load],
        musts: bool = False,
    ) -> bool:
        """Loads so many trucks, of which the room is `room` with those that follow. False if the first stays empty."""
        offers = [offer for offer in self.offers(kind, sent) if offer.supplier not in skipped] if trucks else []
        if not offers or (musts and not offers[0].must):
            return False
        sizes = np.cumsum([offer[2:5] for offer in offers], axis=0).max(axis=1)
        chosen = max(sum(offer.must for offer in offers), int(np.searchsorted(sizes, room * shrink, side="right")))
        dock = Dock(self.sweeper.yards[kind], self.style.care, offers[:chosen], offers[chosen:])
        for number in range(trucks):
            hold = dock.load(room - number)
            self.sweeper.work += _WORK_A_TRUCK + _WORK_A_STACK * hold.stacks_placed
            if not hold.aboard or self.sweeper.clock.expired:
                return number > 0
            loads.append(load := hold.as_load(int(self.course.days[self.column])))
            sent[list(load.packs)] += list(load.packs.values())
        return True
