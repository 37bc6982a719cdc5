"""A floor plan for one trip in a few microseconds, for use inside the local search.

The input is a trip's lines, a truck type and a route. First fit builds the stacks. Each attempt then orders the stops
and the families, and stands the stacks in two files along the walls or in rows across the whole width. It moves the
load back as far as the axles need. The first attempt follows rules of thumb, and the others are random, seeded by the
load and the run. Answers are cached. `planner.solver.floor` tries more layouts, but takes a thousand times as long.
"""

from __future__ import annotations

import math

from planner.model.arrays import Ints
from planner.model.rules.packs import CROSSWISE, LENGTHWISE
from planner.solver.local_search.routing import route_km
from planner.solver.local_search.tables import (
    MOST_PILES,
    Counters,
    Floor,
    Group,
    Lane,
    Layout,
    Line,
    Source,
    State,
    Table,
    TruckType,
    below,
    kernel,
    large_kernel,
    scramble,
    uniform,
)

DOES_NOT_LOAD = 0.01  # the least overload of a load for which no layout is found
STOP_ORDER, GROUP_ORDER, PILES_BY_WEIGHT, SEQUENCE, ROUTE = range(5)  # the rows of `Floor.orders`
WELL_USED = 0.95  # of the width: a footprint that fills this much alone gains little beside another
_UNEVEN_CHANCE = 0.3  # that an attempt makes one file wider than the other
_LAST_IF_TOO_FULL = 3
_WORK_A_PILE = 14
_HAIR = 1e-7  # mm or kg, inside the rules' tolerances


@kernel
def key_of(lines: Table[Line], count: int, kind: int, route: Ints, stops: int) -> int:
    """Returns a hash of a load on a truck type, with the first `stops` of its route."""
    key = scramble(kind + 1)
    for line in range(count):
        key = scramble(key ^ (key >> 29) ^ (int(lines[line].packs) << 16) ^ int(lines[line].source))
    for stop in range(stops):
        key = scramble(key ^ (key >> 29) ^ int(route[stop]))
    return key


@kernel
def layout_of(lane: Lane, state: State, trip: int, kind: int, route: Ints) -> Layout:
    """Returns the answer for a trip on a truck type, from the cache if it is there."""
    record, floor = state.trips[trip], state.floor
    key = key_of(state.lines[trip], record.lines, kind, route, record.stops if len(lane.km) else 0)
    layout = floor.cache[(key >> 30) & (len(floor.cache) - 1)]
    if layout.key != key:
        layout.key, layout.attempt = key, state.counters[0].last_attempt
        _search(lane, floor, state.counters[0], state.lines[trip], record.lines, kind, route, layout)
    return layout


def draw(lane: Lane, state: State, trip: int) -> int:
    """Leaves a trip's floor plan in `state.floor`. Returns -1, or the row of `Floor.given` whose plan it keeps."""
    record, route = state.trips[trip], state.routes[trip]
    layout = layout_of(lane, state, trip, record.kind, route)
    if layout.attempt < 0:
        return -1 - layout.attempt
    _search(lane, state.floor, state.counters[0], state.lines[trip], record.lines, record.kind, route, layout)
    return -1


@large_kernel
def _search(
    lane: Lane, floor: Floor, counters: Counters, lines: Table[Line], count: int, kind: int, route: Ints, best: Layout
) -> None:
    """Fills in `best`. Its `attempt` on entry is the last to try, and `floor` is left as that attempt had it."""
    truck, random, last = lane.types[kind], counters.random, best.attempt
    counters.work += _WORK_A_PILE * 3 * count
    stops, used = _build_piles(lane, floor, counters, lines, count, kind)
    best.overload, best.km, best.attempt = 1.0 + used, 0.0, 0
    shortest = _km(lane, truck, route, stops) if stops else 0.0
    too_full, pull, attempt = max(0.0, used - 1 - _HAIR), 1.0, 0
    counters.random = best.key ^ counters.seed
    while stops and attempt <= (min(last, _LAST_IF_TOO_FULL) if too_full else last):
        piles = _order_piles(lane, floor, counters, stops, route, attempt, pull)
        km = _km(lane, truck, floor.orders[ROUTE], stops)
        counters.work += _WORK_A_PILE * (piles + 8)
        if best.overload or km < best.km:
            length = _stand_piles(lane, floor, counters, truck, piles, attempt)
            on_axles, pull = _balance(lane, floor, truck, piles, length, pull)
            overload = on_axles + (too_full + DOES_NOT_LOAD if length > truck.length + _HAIR else 0.0)
            if overload < best.overload or not overload:
                best.overload, best.km, best.attempt = overload, shortest if overload else km, attempt
            if (not overload and km <= shortest) or (too_full and not on_axles):
                break
        attempt += 1
    counters.random = random
    for index in range(len(floor.given) if best.overload else 0):
        if floor.given[index].key == best.key:
            best.overload, best.km, best.attempt = 0.0, shortest, -1 - index


@kernel
def _km(lane: Lane, truck: TruckType, route: Ints, stops: int) -> float:
    return lane.km[truck.origin, route[0]] + route_km(lane.km, route, stops) if truck.km_price else 0.0


@kernel
def _build_piles(
    lane: Lane, floor: Floor, counters: Counters, lines: Table[Line], count: int, kind: int
) -> tuple[int, float]:
    """Returns the number of stops, or 0 if the piles are too many, and the share of the floor that the piles need."""
    piles, groups, stops, used, counters.layers = 0, 0, 0, 0.0, 0
    for line in range(count):
        source, left = lines[line].source, lines[line].packs
        goods, share = lane.sources[source], lane.stacking[kind, source].floor_share
        if not line or goods.supplier != lane.sources[lines[line - 1].source].supplier:
            _start_group(floor.stops[stops], groups, source)
            stops += 1
        if not line or goods.family != lane.sources[lines[line - 1].source].family:
            _start_group(floor.groups[groups], piles, source)
            floor.orders[GROUP_ORDER, groups] = groups
            floor.stops[stops - 1].count += 1
            groups += 1
        group, stop = floor.groups[groups - 1], floor.stops[stops - 1]
        group.kg += left * goods.kg
        stop.kg += left * goods.kg
        index = group.first
        while left:
            if piles + 1 >= MOST_PILES or counters.layers == len(floor.layers):
                return 0, used
            pile = floor.piles[index]
            if index == piles:
                pile.source, pile.packs, pile.max_stack = source, 0, goods.max_stack
                pile.height, pile.kg, pile.bears_kg = goods.nesting, 0.0, math.inf
                piles, used = piles + 1, used + share
                group.count, group.floor, stop.floor = group.count + 1, group.floor + share, stop.floor + share
            packs = min(left, lane.stacking[kind, source].per_stack)
            if pile.packs:
                by_height = (lane.types[kind].height + _HAIR - pile.height) / goods.rise
                by_weight = pile.bears_kg / (goods.kg + _HAIR)
                packs = min(packs, int(min(by_height, by_weight)), min(pile.max_stack, goods.max_stack) - pile.packs)
            if packs > 0:
                pile.packs, pile.max_stack = pile.packs + packs, min(pile.max_stack, goods.max_stack)
                pile.height, pile.kg = pile.height + packs * goods.rise, pile.kg + packs * goods.kg
                pile.bears_kg = min(pile.bears_kg, goods.max_on_top_kg + goods.kg) - packs * goods.kg
                layer = floor.layers[counters.layers]
                layer.source, layer.packs, layer.taker = source, packs, index
                counters.layers += 1
                left -= packs
            index += 1
    by_weight_order = floor.orders[PILES_BY_WEIGHT]
    for number in range(groups):
        first = floor.groups[number].first
        for index in range(first, first + floor.groups[number].count):
            at = index
            while at > first and floor.piles[by_weight_order[at - 1]].kg > floor.piles[index].kg:
                by_weight_order[at] = by_weight_order[at - 1]
                at -= 1
            by_weight_order[at] = index
    return stops, used


@kernel
def _start_group(group: Group, first: int, source: int) -> None:
    group.first, group.count, group.source, group.kg, group.floor = first, 0, source, 0.0, 0.0


@kernel
def _order_piles(
    lane: Lane, floor: Floor, counters: Counters, stops: int, route: Ints, attempt: int, pull: float
) -> int:
    """Fills the rows ROUTE and SEQUENCE, and returns the number of piles. With `pull` above 0, heavy goods go last."""
    orders, by_density = floor.orders, attempt % 2 == 1
    noise = 0.0 if attempt < 2 else uniform(counters)
    keeps_route = len(lane.km) > 0 and (attempt < 3 or attempt % 3 == 0)
    for index in range(stops):
        stop, at = floor.stops[index], 0
        while keeps_route and route[at] != lane.sources[stop.source].supplier:
            at += 1
        weight = pull * stop.kg / stop.floor * (1 + noise * uniform(counters))
        stop.key = at if keeps_route else weight if by_density or not attempt else uniform(counters)
        orders[STOP_ORDER, index] = index
    _sort(orders[STOP_ORDER], 0, stops, floor.stops)
    piles, footprint = 0, -1
    for position in range(stops):
        stop = floor.stops[orders[STOP_ORDER, position]]
        orders[ROUTE, position] = lane.sources[stop.source].supplier
        for index in range(stop.first, stop.first + stop.count):
            group, goods = floor.groups[index], lane.sources[floor.groups[index].source]
            if by_density:
                group.key = pull * group.kg / group.floor * (1 + noise * uniform(counters))
            elif goods.footprint == footprint:
                group.key = -math.inf
            else:
                share = group.floor / group.count
                group.key = uniform(counters) if attempt else share if position else -share
        _sort(orders[GROUP_ORDER], stop.first, stop.first + stop.count, floor.groups)
        for index in range(stop.first, stop.first + stop.count):
            group = floor.groups[orders[GROUP_ORDER, index]]
            footprint = lane.sources[group.source].footprint
            for step in range(group.count):
                rank = step if pull > 0 else group.count - 1 - step
                orders[SEQUENCE, piles] = orders[PILES_BY_WEIGHT, group.first + rank]
                piles += 1
    return piles


@kernel
def _sort(order: Ints, first: int, end: int, groups: Table[Group]) -> None:
    for index in range(first + 1, end):
        moving, at = order[index], index
        while at > first and groups[order[at - 1]].key > groups[moving].key:
            order[at] = order[at - 1]
            at -= 1
        order[at] = moving


@kernel
def _stand_piles(lane: Lane, floor: Floor, counters: Counters, truck: TruckType, piles: int, attempt: int) -> float:
    """Gives each pile its place, and returns the length of the load."""
    sequence, left_width, reserved = floor.orders[SEQUENCE], truck.width / 2, 0.0
    if attempt > 1:
        left_width = _wider_file(lane, floor, counters, truck.width, piles, attempt)
    if left_width > truck.width / 2:
        for at in range(piles):  # the length of the piles that only the wider file can take
            goods = lane.sources[floor.piles[at].source]
            if not _best_row(goods, truck.width - left_width, False)[2]:
                along, _, count = _best_row(goods, left_width, False)
                reserved += along if count else 0.0
    left, right, at = 0.0, 0.0, 0
    while at < piles:
        goods, end = lane.sources[floor.piles[sequence[at]].source], at + 1
        while end < piles and lane.sources[floor.piles[sequence[end]].source].footprint == goods.footprint:
            end += 1
        on_left, on_right = _best_row(goods, left_width, False), _best_row(goods, truck.width - left_width, False)
        in_row = _best_row(goods, truck.width, attempt > 1 and uniform(counters) < 0.15)
        in_files = on_left[2] / on_left[0] + on_right[2] / on_right[0]
        rows = piles if in_row[2] / in_row[0] > in_files * (1 + 1e-9) else 0
        # A row of three, or of one, saves the empty place that an odd number of piles leaves in two files.
        evens_out = in_row[2] % 2 == 1 and in_row[2] / in_row[0] > in_files * (1 - 1e-9) and attempt % 4 != 3
        bias = 0.0
        if attempt > 1:
            rows = below(counters, 3) if uniform(counters) < 0.25 else rows
            bias = (uniform(counters) - 0.5) * 4 * in_row[0]
        if reserved > 0 and on_left[2] and not on_right[2]:
            reserved, rows, evens_out = reserved - (end - at) * on_left[0], 0, False
        while at < end:
            left_end, right_end = left + on_left[0], right + on_right[0]
            fills_gap = min(left_end, right_end) <= max(left, right)
            worth_a_row = end - at >= in_row[2] or end - at > on_left[2] + on_right[2]
            worth_a_row &= max(left, right) + in_row[0] <= max(truck.length, min(left_end, right_end))
            is_odd = evens_out and left == right and (end - at) % 2 == 1
            if not in_files or ((rows > 0 or is_odd) and worth_a_row and not fills_gap and reserved <= 0):
                at = _stand_row(floor, at, end, max(left, right), 0.0, in_row)
                left = right = max(left, right) + in_row[0]
                rows -= 1
                continue
            must_be_even = fills_gap or max(left_end + reserved, right_end) > truck.length
            if left_end + reserved + (0.0 if must_be_even else bias) <= right_end:
                at, left = _stand_row(floor, at, end, left, 0.0, on_left), left_end
            else:
                y = truck.width - on_right[1] * on_right[2]
                at, right = _stand_row(floor, at, end, right, y, on_right), right_end
    return max(left, right)


@kernel
def _wider_file(lane: Lane, floor: Floor, counters: Counters, width: float, piles: int, attempt: int) -> float:
    """Returns the width of the left file. A pile that wastes width on its own is given a file to suit it, both ways."""
    goods, least = lane.sources[floor.piles[below(counters, piles)].source], WELL_USED * width
    for at in range(piles if attempt in (2, 4) else 0):
        _, across, count = _best_row(lane.sources[floor.piles[at].source], width, False)
        if across * count < least:
            goods, least = lane.sources[floor.piles[at].source], across * count
    is_wasteful = least < WELL_USED * width
    if not is_wasteful and uniform(counters) > _UNEVEN_CHANCE:
        return width / 2
    turned = attempt == 4 if is_wasteful else uniform(counters) < 0.5
    across = goods.length if goods.ways == CROSSWISE or (turned and goods.ways != LENGTHWISE) else goods.width
    return max(across, width - across) if across < width else width / 2


@kernel
def _best_row(goods: Source, width: float, shortest: bool) -> tuple[float, float, int]:
    """Returns a pile's size along and across, and how many stand side by side, in the densest or the shortest row.

    Of two rows that are equally dense it takes the odd one, which two files cannot make.
    """
    lengthwise = int((width + _HAIR) / goods.width) if goods.ways & LENGTHWISE else 0
    crosswise = int((width + _HAIR) / goods.length) if goods.ways & CROSSWISE else 0
    if not lengthwise and not crosswise:
        return math.inf, 0.0, 0
    if shortest and lengthwise and crosswise:
        turned = goods.width < goods.length
    else:
        advantage = crosswise * goods.length - lengthwise * goods.width
        turned = advantage > 0 or (advantage == 0 and (crosswise % 2, crosswise) > (lengthwise % 2, lengthwise))
    return (goods.width, goods.length, crosswise) if turned else (goods.length, goods.width, lengthwise)


@kernel
def _stand_row(floor: Floor, at: int, end: int, x: float, y: float, row: tuple[float, float, int]) -> int:
    along, across, count = row
    for column in range(min(count, end - at)):
        pile = floor.piles[floor.orders[SEQUENCE, at + column]]
        pile.x, pile.y, pile.along = x, y + column * across, along
    return min(end, at + count)


@kernel
def _balance(lane: Lane, floor: Floor, truck: TruckType, piles: int, length: float, pull: float) -> tuple[float, float]:
    """Moves the load back as far as the axles need after every stop.

    Returns by what share of the truck's length that fails, and the way in which the weight should move.
    """
    span, sequence = truck.rear_mm - truck.front_mm, floor.orders[SEQUENCE]
    if not span:
        return 0.0, -pull
    kg, moment, least, most = 0.0, 0.0, 0.0, math.inf
    for at in range(piles):
        pile = floor.piles[sequence[at]]
        kg += pile.kg
        moment += pile.kg * (truck.rear_mm - pile.x - pile.along / 2)
        supplier = lane.sources[pile.source].supplier
        if kg and (at + 1 == piles or lane.sources[floor.piles[sequence[at + 1]].source].supplier != supplier):
            least = max(least, (moment - truck.max_front_kg * span) / kg)
            most = min(most, (moment + (truck.max_rear_kg - kg) * span) / kg)
    room = max(0.0, truck.length - length)
    if least > min(most, room):
        return (least - min(most, room)) / truck.length, 1.0 if most > room else -1.0
    shift = min(math.ceil(least), most, room)
    for at in range(piles if shift else 0):
        floor.piles[at].x += shift
    return 0.0, pull
