"""Turns an instance and a solution into the tables of the local search, and its best plan back into loads."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.case import Truck
from planner.model.limits import LOAD_TOLERANCE
from planner.model.plan import Layer, Stack
from planner.model.rules.packs import Footprint, Pack
from planner.solver.floor.placer import FloorPlan, in_loading_order, tidy_mm
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.instance.truck_rules import Load
from planner.solver.local_search import tables
from planner.solver.local_search.loading import ROUTE, WELL_USED, key_of
from planner.solver.local_search.routing import route_km
from planner.solver.local_search.tables import NO_TYPE, Grid, Lane, State, Table, table

_UNLIMITED = 2**52
_SPARE_LINES = 40


class Encoding:
    """An instance whose items are sources, as the local search sees it."""

    def __init__(self, instance: Instance, move_kinds: Ints, selections: Ints) -> None:
        self.instance, rules = instance, instance.rules
        packs, suppliers = rules.packs, instance.supplier_of.tolist()
        keys = [
            (supplier, pack.footprint, pack.group, -pack.rise, pack.max_stack, pack.nesting, -pack.weight_kg)
            for supplier, pack in zip(suppliers, packs, strict=True)
        ]
        self.items: Ints = np.array(sorted(range(instance.items), key=keys.__getitem__))  # for each numbered source
        self.numbers: Ints = np.argsort(self.items)
        self.rows: Ints = np.append(self.items, np.arange(instance.items, len(instance.least)))
        self.can_ride = instance.fits & rules.stands_alone
        delays, km = np.unique(instance.delay).astype(np.int64), self._km()
        packs = [packs[item] for item in self.items]
        self.lane = Lane(
            sources=self._sources([keys[item] for item in self.items], packs),
            types=self._types(delays, km),
            stacking=self._stacking(packs),
            tariffs=self._tariffs(),
            km=km,
            delays=delays,
            holding=np.array([self._holding(delay)[self.items] for delay in delays], dtype=np.float64),
            move_kinds=np.array(move_kinds, dtype=np.int64),
            selections=np.array(selections, dtype=np.int64),
        )

    def state(self, start: Solution, free: Sequence[Load], days: range, spare_trips: int) -> State:
        """Returns a run in which these loads of the start may change, within these days."""
        instance = self.instance
        used = np.bincount([load.day for load in free], minlength=instance.days)
        width = int(used.max()) + spare_trips
        lines = min(instance.items + 1, 2 * max((len(load.items) for load in free), default=0) + _SPARE_LINES)
        stops, count = min(lines, len(instance.pickup_limit)), len(days) * width
        down, up = (start.totals - instance.least)[self.rows], (instance.most - start.totals)[self.rows]
        pickups_left = instance.pickup_limit - start.pickups
        state = tables.new_state(instance.types, count, lines, stops, len(free))._replace(
            days=table(tables.Day, instance.days, most=_whole(np.minimum(width, _left_at_dock(start) + used))),
            trips_of_day=(np.arange(instance.days)[:, None] - days.start) * width + np.arange(width, dtype=np.int64),
            slack=table(tables.Slack, down.shape, down=_whole(down), up=_whole(up)),
            trucks_left=_whole(instance.type_limit - start.fleet),
            pickups_left=_whole(pickups_left),
        )
        trips: Any = state.trips
        trips["day"], trips["position"] = np.tile(np.repeat(days, width), 2), np.tile(np.arange(width), 2 * len(days))
        trips["kind"], trips["penalty_factor"] = NO_TYPE, 1.0
        for number, load in enumerate(free):
            self._enter(state, load, number)
        counters = state.counters[0]
        counters.first_day, counters.last_day = days[0], days[-1]
        counters.shortage = -int(np.minimum(0, np.minimum(down, up)).sum())
        counters.extra_pickups = -int(np.minimum(0, pickups_left).sum())
        counters.best_cost = -1e-6 if start.is_valid else np.inf
        return state

    def best_loads(self, state: State, free: Sequence[Load], draw: Callable[[int], int]) -> list[Load | None]:
        """Returns the loads of the run's best plan, as `TruckRules` judges and prices them."""
        instance, count = self.instance, len(state.trips) // 2
        unchanged = {(load.kind, load.items.tobytes(), load.packs.tobytes()): load for load in free}
        loads: list[Load | None] = []
        for trip in range(count, 2 * count):
            record = state.trips[trip]
            if not record.lines:
                continue
            by_item = sorted((self.items[source], packs) for source, packs in _rows(state.lines[trip], record.lines))
            items, packs = np.array([item for item, _ in by_item]), np.array([n for _, n in by_item], dtype=float)
            day, kind, floor = int(record.day), int(record.kind), None
            if not len(self.lane.km) and (same := unchanged.get((kind, items.tobytes(), packs.tobytes()))):
                loads.append(same._replace(day=day))
                continue
            if instance.rules.has_floor[kind]:
                given = draw(trip)
                floor = self._floor_plan(state, record.stops) if given < 0 else free[given].floor
            elif len(self.lane.km):
                floor = FloorPlan(self._names(state.routes[trip, : record.stops]), ())
            loads.append(instance.rules.load(day, kind, items, packs, floor))
        return loads

    def _enter(self, state: State, load: Load, number: int) -> None:
        instance, lane, day = self.instance, self.lane, state.days[load.day]
        trip = int(state.trips_of_day[load.day, day.used])
        day.used += 1
        record, lines = state.trips[trip], np.asarray(state.lines[trip])
        order, suppliers = np.argsort(self.numbers[load.items]), set(instance.supplier_of[load.items].tolist())
        lines["source"][: len(order)], lines["packs"][: len(order)] = self.numbers[load.items[order]], load.packs[order]
        record.kind, record.speed, record.lines = load.kind, lane.types[load.kind].speed, len(order)
        record.stops, record.cost = len(suppliers), instance.price[load.kind] + load.surcharge
        record.weight, record.volume = load.packs @ instance.size[load.items]
        for supplier in suppliers:
            record.suppliers ^= tables.supplier_bit(supplier)
        route = state.routes[trip]
        if len(lane.km) and load.floor:
            record.routed = record.stops
            route[: record.stops] = [instance.case.suppliers.index(name) for name in load.floor.route]
            record.km = route_km(lane.km, route, record.stops)
        if load.floor and load.floor.stacks:
            state.floor.given[number].key = key_of(state.lines[trip], record.lines, load.kind, route, record.routed)

    def _floor_plan(self, state: State, stops: int) -> FloorPlan:
        case, floor = self.instance.case, state.floor
        layers: dict[int, list[Layer]] = {}
        for source, count, _, pile in _rows(floor.layers, state.counters[0].layers):
            layers.setdefault(pile, []).append(Layer(case.sources[self.items[source]].part, count))
        stacks = []
        for (source, *_, x, y, length), packs in zip(_rows(floor.piles, len(layers)), layers.values(), strict=True):
            item = self.items[source]
            stances = self.instance.rules.packs[item].footprint.stances()
            turned = next(turned for along, _, turned in stances if along == length)
            stacks.append(Stack(tidy_mm(x), tidy_mm(y), turned, case.sources[item].supplier, tuple(packs)))
        route = self._names(floor.orders[ROUTE, :stops])
        return FloorPlan(route, in_loading_order(stacks, route))

    def _names(self, route: Ints) -> tuple[str, ...]:
        return tuple(self.instance.case.suppliers[supplier] for supplier in route)

    def _km(self) -> Floats:
        if not self.instance.rules.km_price.any():
            return np.zeros((0, 0))
        return np.pad(np.nan_to_num(self.instance.case.leg_km), (0, 1))

    def _sources(self, keys: list[Any], packs: list[Pack]) -> Table[tables.Source]:
        instance, items = self.instance, self.items
        part_row = np.argsort(self.rows)[instance.part_row[items]]
        sibling = np.arange(len(items))
        for row in np.unique(instance.part_row[instance.shared]):
            sibling[part_row == row] = np.roll(np.flatnonzero(part_row == row), -1)
        measures = instance.rules.freight_measures[items]
        return table(
            tables.Source,
            len(items),
            supplier=instance.supplier_of[items],
            family=_numbered(key[:3] for key in keys),
            profile=_numbered(key[:6] for key in keys),
            footprint=_numbered(pack.footprint for pack in packs),
            part_row=part_row,
            sibling=sibling,
            types=self.can_ride[items] @ (1 << np.arange(instance.types, dtype=np.int64)),
            weight=instance.size[items, 0],
            volume=instance.size[items, 1],
            kg=measures[:, 0],
            m3=measures[:, 1],
            loading_metres=measures[:, 2],
            **{name: [getattr(pack.footprint, name) for pack in packs] for name in Footprint._fields},
            **{name: [getattr(pack, name) for pack in packs] for name in ("rise", "nesting", "max_stack")},
            max_on_top_kg=[pack.max_on_top_kg for pack in packs],
        )

    def _types(self, delays: Ints, km: Floats) -> Table[tables.TruckType]:
        instance, rules, trucks = self.instance, self.instance.rules, self.instance.rules.trucks
        price, round_trip = np.array([truck.cost for truck in trucks]) / rules.money, [t.round_trip for t in trucks]
        direct_km = km[:-2, -2].mean() * (1 + np.array(round_trip)) if len(km) else 0.0
        inside = np.array([truck.inside_mm for truck in trucks]) * rules.has_floor[:, None]
        axles = np.array([truck.axles or (0, 0, 0, 0) for truck in trucks])
        return table(
            tables.TruckType,
            instance.types,
            price=price,
            stop_price=rules.stop_price,
            km_price=rules.km_price,
            scale=np.maximum(price + rules.km_price * direct_km, instance.space_rate * instance.room.min(axis=1) / 2),
            origin=np.where(round_trip, len(km) - 2, len(km) - 1),
            max_stops=rules.max_stops,
            speed=np.searchsorted(delays, instance.delay),
            weight=instance.room[:, 0] + 1e-300,
            volume=instance.room[:, 1] + 1e-300,
            **dict(zip(("length", "width", "height"), inside.T, strict=True)),
            **dict(zip(("front_mm", "rear_mm", "max_front_kg", "max_rear_kg"), axles.T, strict=True)),
            is_groupage=rules.part_load,
            max_kg=[truck.max_weight_kg * (1 + LOAD_TOLERANCE / 2) for truck in trucks],
            **{name: [getattr(t, name) or 0 for t in trucks] for name in ("kg_per_m3", "kg_per_ldm", "step_kg")},
        )

    def _stacking(self, packs: list[Pack]) -> Grid[tables.Stacking]:
        rules = self.instance.rules
        per_stack, mixed, floor = np.ones((3, len(rules.trucks), len(packs)))
        for kind in np.flatnonzero(rules.has_floor):
            truck = rules.trucks[kind]
            height = truck.inside_mm[2]
            per_stack[kind] = [max(1, pack.most_high(height)) for pack in packs]
            mixed[kind] = [max(pack.rise / max(pack.rise, height - pack.nesting), 1 / pack.max_stack) for pack in packs]
            shares = {footprint: _floor_share(footprint, truck) for footprint in {pack.footprint for pack in packs}}
            floor[kind] = [shares[pack.footprint] for pack in packs]
        columns = {"share_alone": 1 / per_stack, "share_mixed": mixed, "floor_share": floor}
        return table(tables.Stacking, per_stack.shape, per_stack=per_stack, **columns)

    def _tariffs(self) -> Grid[Table[tables.Band]]:
        case, rules = self.instance.case, self.instance.rules
        bands = {
            (kind, number): case.bands(rules.trucks[kind].name, supplier)
            for kind in np.flatnonzero(rules.part_load)
            for number, supplier in enumerate(case.suppliers)
        }
        shape = len(rules.trucks), len(case.suppliers), max(map(len, bands.values()), default=0)
        tariffs = table(tables.Band, shape, to_kg=-1)
        for place, own in bands.items():
            for index, band in enumerate(own):
                row, is_last = tariffs[(*place, index)], index + 1 == len(own)
                row.from_kg, row.to_kg = (
                    band.from_kg,
                    np.inf if is_last else own[index + 1].from_kg * (1 + LOAD_TOLERANCE),
                )
                row.price, row.per_kg = band.price / rules.money, band.per_100kg / 100 / rules.money
        return tariffs

    def _holding(self, delay: int) -> Floats:
        instance = self.instance
        has_truck = (self.can_ride & (instance.delay == delay)) @ (instance.type_limit > 0)
        arrival = np.clip(np.arange(instance.days) + delay, 0, instance.days - 1)
        holding = instance.holding + instance.plant_holding[:, arrival] - instance.plant_holding
        return np.where(instance.can_leave & has_truck, holding, np.inf)


def _floor_share(footprint: Footprint, truck: Truck) -> float:
    """Returns the share of the floor that one stack takes in a well-filled truck."""
    length, width, _ = truck.inside_mm
    stances = footprint.on(truck).stances()
    used = [across * (width // across) for _, across, _ in stances]
    used += [sum(across for _, across, _ in stances)] * (len(stances) == 2)
    filled = max((one for one in used if one <= width), default=width)
    return footprint.length * footprint.width / length / (filled if filled >= WELL_USED * width else width)


def _rows(rows: Table[object], count: int) -> list[tuple[Any, ...]]:
    """Returns the first rows as tuples, which is far quicker than reading their fields by name."""
    return [row if isinstance(row, tuple) else tuple(vars(row).values()) for row in np.asarray(rows)[:count].tolist()]


def _left_at_dock(solution: Solution) -> Floats:
    return np.asarray(solution.instance.dock_limit - solution.fleet.sum(axis=0))


def _whole(figures: Floats) -> Ints:
    return np.ascontiguousarray(np.clip(figures, -_UNLIMITED, _UNLIMITED), dtype=np.int64)


def _numbered(keys: Iterable[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]
