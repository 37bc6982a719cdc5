"""The random moves of the local search. Each is a few transfers, which the caller then prices, and keeps or undoes."""

from __future__ import annotations

from planner.solver.local_search.tables import NO_TRIP, NO_TYPE, Lane, State, below, kernel, supplier_bit, uniform
from planner.solver.local_search.transfers import can_take, days_of, movable, transfer, within_slack

# The kinds of move.
RELOCATE = 0  # goods go to another trip
EXCHANGE = 1  # and other goods come back
PASS_ON = 2  # and other goods go on to a third trip
CLOSE_STOP = 3  # all goods of a stop go to other trips
CLOSE_TRIP = 4
SHIP_MORE = 5
CHANGE_SOURCE = 6  # two sources of a part change places

# The ways to select goods, starting from one line of a trip. The order matters: later ones reach further.
ONE_PACK, SOME_PACKS, LINE = 0, 1, 2
TOP_STACK = 3  # the part-filled stack of the line's family
STACKS = 4
FILL_STACK = 5  # what the taker's part-filled stack lacks
AS_MANY = 6  # in a counter-move: as many packs as the move had, from the same family if possible
FAMILY = 7
WHAT_FITS = 8  # of the stop, by the taker's weight and volume
THE_EXCESS = 9  # of the stop, until the giver is within its weight and volume
STOP = 10
ROUTE_PART = 11  # the stops before or after one
LOAD = 12

_ALL = 2**50
_FURTHEST_DAYS = 6
_NEW_TRIP_CHANCE = 0.06
_TRIES = 4


@kernel
def propose(lane: Lane, state: State) -> None:
    """Makes one random move. It may come to nothing."""
    counters = state.counters[0]
    kind = lane.move_kinds[below(counters, len(lane.move_kinds))]
    trip = _random_trip(state)
    if trip == NO_TRIP or kind == SHIP_MORE or (counters.shortage and uniform(counters) < 0.3):
        _ship_more(lane, state)
    elif kind == CHANGE_SOURCE:
        _change_source(lane, state, trip)
    elif kind >= CLOSE_STOP:
        _close(lane, state, trip, kind == CLOSE_TRIP)
    else:
        _relocate(lane, state, trip, kind)


@kernel
def _relocate(lane: Lane, state: State, giver: int, kind: int) -> None:
    counters = state.counters[0]
    line = below(counters, state.trips[giver].lines)
    source = state.lines[giver, line].source
    taker = _taker(lane, state, source, giver)
    if taker == giver:
        return
    way = lane.selections[0, below(counters, len(lane.selections[0]))]
    count = _select(lane, state, 0, giver, line, way)
    other_way, other_count, third = way, 0, giver
    if kind != RELOCATE and taker != NO_TRIP and state.trips[taker].lines:
        if way < STOP or uniform(counters) < 0.3:
            other_way = lane.selections[1, below(counters, len(lane.selections[1]))]
        line = _counter_line(lane, state, taker, giver, source, other_way == AS_MANY)
        other_count = _select(lane, state, 1, taker, line, other_way)
        if kind == PASS_ON:
            third = _taker(lane, state, state.lines[taker, line].source, taker)
    moved = 0
    for row in range(2):
        moved = _send(lane, state, row, count, way, giver, taker, moved)
        if not moved or not other_count or third == taker:
            break
        count, way, giver, taker = other_count, other_way, taker, third


@kernel
def _close(lane: Lane, state: State, trip: int, whole_trip: bool) -> None:
    counters, record = state.counters[0], state.trips[trip]
    supplier = lane.sources[state.lines[trip, below(counters, record.lines)].source].supplier
    careful = uniform(counters) < 0.5
    for attempt in range(_TRIES * (record.stops if whole_trip else 1)):
        if not record.lines:
            break
        line = below(counters, record.lines) if whole_trip else _first_line_of(lane, state, trip, supplier)
        if line < 0:
            break
        taker = _taker(lane, state, state.lines[trip, line].source, trip)
        if taker != trip:
            way = WHAT_FITS if careful and attempt % _TRIES < _TRIES - 1 else STOP
            _send(lane, state, 0, _select(lane, state, 0, trip, line, way), way, trip, taker, 0)


@kernel
def _ship_more(lane: Lane, state: State) -> None:
    counters = state.counters[0]
    source = below(counters, len(lane.sources))
    taker = _trip_on(lane, state, source, counters.first_day, counters.last_day)
    if taker != NO_TRIP:
        missing, days = 0, days_of(lane, state, taker)
        for day in range(days[0], min(len(state.days), days[0] + 1 + below(counters, _FURTHEST_DAYS))):
            arrival = min(len(state.days) - 1, day + days[1] - days[0])
            down = min(state.slack[source, day].down, state.slack[lane.sources[source].part_row, arrival].down)
            missing = max(missing, -down)
        fitting = _fitting(lane, state, source, taker)
        wanted = missing if missing else fitting if uniform(counters) < 0.5 else 1
        packs = movable(lane, state, source, wanted, NO_TRIP, taker)
        if packs > 0:
            transfer(lane, state, source, packs, NO_TRIP, taker)


@kernel
def _change_source(lane: Lane, state: State, trip: int) -> None:
    """The part's arrivals stay as they are, so only the two sources' own windows limit this move."""
    counters = state.counters[0]
    line = state.lines[trip, below(counters, state.trips[trip].lines)]
    source, packs = line.source, line.packs
    sibling = lane.sources[source].sibling
    while sibling != source and lane.sources[sibling].sibling != source and uniform(counters) < 0.5:
        sibling = lane.sources[sibling].sibling
    other = _random_trip(state)
    there = _packs_of(state, other, sibling) if other != NO_TRIP else 0
    other, packs = (other, min(packs, there)) if there else (NO_TRIP, packs)
    if sibling == source or other == trip:
        return
    day, other_day = state.trips[trip].day, days_of(lane, state, other)[0]
    packs = within_slack(state, sibling, other_day, day, within_slack(state, source, day, other_day, packs))
    if packs > 0 and can_take(lane, state, source, other) and can_take(lane, state, sibling, trip):
        packs = packs if uniform(counters) < 0.7 else 1 + below(counters, packs)
        for _ in range(2):
            transfer(lane, state, source, packs, trip, other)
            source, trip, other = sibling, other, trip


@kernel
def _random_trip(state: State) -> int:
    counters = state.counters[0]
    for _ in range(5 * _TRIES):
        day = counters.first_day + below(counters, counters.last_day + 1 - counters.first_day)
        position = below(counters, counters.busiest)
        if position < state.days[day].used:
            return state.trips_of_day[day, position]
    return NO_TRIP


@kernel
def _taker(lane: Lane, state: State, source: int, giver: int) -> int:
    """Returns a trip on a day to which a pack of the source could move, or else the giver."""
    counters, slack, row = state.counters[0], state.slack, lane.sources[source].part_row
    day, arrival = days_of(lane, state, giver)
    delay, days, spread = arrival - day, len(state.days), lane.delays[-1] - lane.delays[0]
    reach = 1 + below(counters, _FURTHEST_DAYS)
    first, last = day, day
    while first > max(counters.first_day, day - reach) and first + delay > 0:
        if slack[source, first - 1].up <= 0 or slack[row, first + delay - 1].up <= 0:
            break
        first -= 1
    while last < min(days, day + reach) and slack[source, last].down > 0:
        if last + delay < days and slack[row, last + delay].down <= 0:
            break
        last += 1
    if slack[source, days - 1].down > 0 and slack[row, days - 1].down > 0 and uniform(counters) < 0.15:
        return NO_TRIP
    if spread and uniform(counters) < 0.3:
        first, last = max(counters.first_day, first - spread), last + spread
    for _ in range(_TRIES):
        taker = _trip_on(lane, state, source, first, min(last, counters.last_day))
        if taker != NO_TRIP and taker != giver:
            return taker
    return giver


@kernel
def _trip_on(lane: Lane, state: State, source: int, first: int, last: int) -> int:
    """Returns a trip of these days, with a preference for one that stops at the source. It may be an unused one."""
    counters, bit = state.counters[0], supplier_bit(lane.sources[source].supplier)
    if uniform(counters) < _NEW_TRIP_CHANCE:
        day = first + below(counters, last + 1 - first)
        if state.days[day].used >= state.days[day].most:
            return NO_TRIP
        trip = state.trips_of_day[day, state.days[day].used]
        if not state.trips[trip].is_changed:
            state.trips[trip].speed = below(counters, len(lane.delays))
        return trip if can_take(lane, state, source, trip) else NO_TRIP
    trip = NO_TRIP
    for _ in range(_TRIES if uniform(counters) < 0.7 else 1):
        day = first + below(counters, last + 1 - first)
        if state.days[day].used:
            trip = state.trips_of_day[day, below(counters, state.days[day].used)]
            if state.trips[trip].suppliers & bit:
                break
    return trip


@kernel
def _counter_line(lane: Lane, state: State, trip: int, other: int, source: int, same_family: bool) -> int:
    """Returns a line that could go to the other trip, with a preference for one that needs no new stop there."""
    counters, count = state.counters[0], state.trips[trip].lines
    line = chosen = below(counters, count)
    best, suppliers = -1, state.trips[other].suppliers if uniform(counters) < 0.7 else -1
    for _ in range(min(count, 2 * _TRIES)):
        candidate = state.lines[trip, line].source
        if candidate != source and movable(lane, state, candidate, 1, trip, other) > 0:
            merit = int(suppliers & supplier_bit(lane.sources[candidate].supplier) != 0)
            merit += int(not same_family or lane.sources[candidate].family == lane.sources[source].family)
            if merit == 2:
                return line
            if merit > best:
                best, chosen = merit, line
        line = line + 1 if line + 1 < count else 0
    return chosen


@kernel
def _select(lane: Lane, state: State, row: int, trip: int, line: int, way: int) -> int:
    """Copies the lines in reach into a row of `state.selected`, the given line first. Returns their number."""
    record, goods = state.trips[trip], lane.sources[state.lines[trip, line].source]
    suppliers = _route_part(state, trip, goods.supplier) if way == ROUTE_PART else 0
    count = 0
    for _ in range(1 if way <= LINE else record.lines):
        other = lane.sources[state.lines[trip, line].source]
        in_reach = other.family == goods.family or (way > FAMILY and other.supplier == goods.supplier)
        if in_reach or way == LOAD or suppliers & supplier_bit(other.supplier):
            selected = state.selected[row, count]
            selected.source, selected.packs = state.lines[trip, line].source, state.lines[trip, line].packs
            count += 1
        line = line + 1 if line + 1 < record.lines else 0
    return count


@kernel
def _route_part(state: State, trip: int, supplier: int) -> int:
    """Returns the bits of some stops that follow or precede this supplier."""
    counters, stops = state.counters[0], state.trips[trip].routed
    at, step, suppliers = 0, 1 if uniform(counters) < 0.5 else -1, 0
    while at < stops and state.routes[trip, at] != supplier:
        at += 1
    for _ in range(stops if uniform(counters) < 0.5 else 2 + below(counters, 2)):
        if 0 <= at < stops:
            suppliers |= supplier_bit(state.routes[trip, at])
        at += step
    return suppliers


@kernel
def _send(lane: Lane, state: State, row: int, count: int, way: int, giver: int, taker: int, before: int) -> int:
    """Transfers selected goods as far as the stock rules allow. Returns the number of packs."""
    wanted, moved = _wanted(lane, state, row, count, way, giver, taker, before), 0
    for index in range(count):
        source, packs = state.selected[row, index].source, min(wanted - moved, state.selected[row, index].packs)
        if way == WHAT_FITS:
            packs = min(packs, _fitting(lane, state, source, taker))
        elif way == THE_EXCESS:
            packs = min(packs, -_fitting(lane, state, source, giver))
        packs = movable(lane, state, source, packs, giver, taker) if packs > 0 else 0
        if packs > 0:
            transfer(lane, state, source, packs, giver, taker)
            moved += packs
    return moved


@kernel
def _wanted(lane: Lane, state: State, row: int, count: int, way: int, giver: int, taker: int, before: int) -> int:
    counters, first = state.counters[0], state.selected[row, 0]
    if way == ONE_PACK:
        return 1
    if way == SOME_PACKS:
        return 1 + below(counters, first.packs)
    if way == AS_MANY:
        return max(1, before)
    if way == LINE or way >= FAMILY:
        return _ALL
    trip = taker if way == FILL_STACK and taker != NO_TRIP and state.trips[taker].lines else giver
    per_stack = lane.stacking[max(0, state.trips[trip].kind), first.source].per_stack
    if way == STACKS:
        return per_stack * (1 + int(3 * uniform(counters) ** 2))
    packs = 0
    for index in range(state.trips[trip].lines):
        if lane.sources[state.lines[trip, index].source].family == lane.sources[first.source].family:
            packs += state.lines[trip, index].packs
    return per_stack - packs % per_stack if way == FILL_STACK else (packs + per_stack - 1) % per_stack + 1


@kernel
def _fitting(lane: Lane, state: State, source: int, trip: int) -> int:
    """Returns how many more packs fit by weight and volume. It is negative where so many must leave."""
    if trip == NO_TRIP:
        return _ALL
    record, goods = state.trips[trip], lane.sources[source]
    kind = record.kind if record.kind != NO_TYPE else below(state.counters[0], len(lane.types))
    by_weight = (lane.types[kind].weight - record.weight) / (goods.weight + 1e-15)
    by_volume = (lane.types[kind].volume - record.volume) / (goods.volume + 1e-15)
    packs = max(-1e15, min(by_weight, by_volume, 1e15))
    return int(packs) - int(packs < 0)


@kernel
def _first_line_of(lane: Lane, state: State, trip: int, supplier: int) -> int:
    for line in range(state.trips[trip].lines):
        if lane.sources[state.lines[trip, line].source].supplier == supplier:
            return line
    return -1


@kernel
def _packs_of(state: State, trip: int, source: int) -> int:
    for line in range(state.trips[trip].lines):
        if state.lines[trip, line].source == source:
            return state.lines[trip, line].packs
    return 0
