"""Moves packs from one trip to another, and takes that back. Every move of the local search is made of such transfers.

A transfer never breaks a stock rule, nor makes a broken one worse. It may overload a truck: `pricing` judges that.
"""

from __future__ import annotations

import math

from planner.solver.local_search.tables import (
    MOST_CHANGED_TRIPS,
    MOST_TRANSFERS,
    NO_TRIP,
    Lane,
    State,
    kernel,
    supplier_bit,
)

_WORK_A_TRANSFER = 35


@kernel
def days_of(lane: Lane, state: State, trip: int) -> tuple[int, int]:
    """Returns the days from which a trip counts in a source's row and in a part's."""
    if trip == NO_TRIP:
        return len(state.days), len(state.days)
    day = state.trips[trip].day
    return day, day + lane.delays[state.trips[trip].speed]


@kernel
def holding_cost(lane: Lane, state: State, source: int, trip: int) -> float:
    """Returns what one pack on this trip adds to the holding cost."""
    return 0.0 if trip == NO_TRIP else lane.holding[state.trips[trip].speed, source, state.trips[trip].day]


@kernel
def within_slack(state: State, row: int, old_day: int, new_day: int, packs: int) -> int:
    """Returns how many of the packs one row of stock windows allows to move between these days."""
    for day in range(old_day, new_day):
        packs = min(packs, state.slack[row, day].down)
    for day in range(new_day, old_day):
        packs = min(packs, state.slack[row, day].up)
    return packs


@kernel
def movable(lane: Lane, state: State, source: int, packs: int, giver: int, taker: int) -> int:
    """Returns how many of the packs may move. It is 0 or less if none may."""
    if not can_take(lane, state, source, taker):
        return 0
    old, new = days_of(lane, state, giver), days_of(lane, state, taker)
    packs = within_slack(state, source, old[0], new[0], packs)
    row = lane.sources[source].part_row
    return packs if row == source else within_slack(state, row, old[1], new[1], packs)


@kernel
def can_take(lane: Lane, state: State, source: int, trip: int) -> bool:
    """Returns whether the source may leave on this trip, and the tables have room for one more transfer."""
    counters = state.counters[0]
    if counters.transfers + 2 > MOST_TRANSFERS or counters.changes + 2 > MOST_CHANGED_TRIPS:
        return False
    if trip == NO_TRIP:
        return True
    return state.trips[trip].lines < len(state.lines[0]) and holding_cost(lane, state, source, trip) < math.inf


@kernel
def transfer(lane: Lane, state: State, source: int, packs: int, giver: int, taker: int) -> None:
    """Moves the packs, and notes that for `undo`."""
    counters = state.counters[0]
    entry = state.transfers[counters.transfers]
    entry.source, entry.packs, entry.giver, entry.taker = source, packs, giver, taker
    counters.transfers += 1
    counters.work += _WORK_A_TRANSFER
    counters.holding += packs * (holding_cost(lane, state, source, taker) - holding_cost(lane, state, source, giver))
    _shift(lane, state, source, packs, giver, taker)


@kernel
def undo(lane: Lane, state: State) -> None:
    """Takes back the present move."""
    for index in range(state.counters[0].transfers - 1, -1, -1):
        entry = state.transfers[index]
        _shift(lane, state, entry.source, entry.packs, entry.taker, entry.giver)


@kernel
def forget_move(state: State) -> None:
    """Makes ready for the next move."""
    counters = state.counters[0]
    for index in range(counters.changes):
        state.trips[state.changes[index].trip].is_changed = 0
    counters.changes, counters.transfers, counters.holding = 0, 0, 0.0


@kernel
def mark_changed(state: State, trip: int) -> int:
    """Returns the trip's row in `state.changes`, which it gets now if it has none."""
    counters, record = state.counters[0], state.trips[trip]
    if not record.is_changed:
        change = state.changes[counters.changes]
        change.trip, change.new_stops = trip, 0
        counters.changes += 1
        record.is_changed = counters.changes
    return record.is_changed - 1


@kernel
def _shift(lane: Lane, state: State, source: int, packs: int, giver: int, taker: int) -> None:
    old, new = days_of(lane, state, giver), days_of(lane, state, taker)
    _shift_totals(state, source, old[0], new[0], packs)
    if lane.sources[source].part_row != source:
        _shift_totals(state, lane.sources[source].part_row, old[1], new[1], packs)
    for side in range(2):
        trip = taker if side else giver
        if trip != NO_TRIP:
            add_packs(lane, state, trip, source, packs if side else -packs)


@kernel
def _shift_totals(state: State, row: int, old_day: int, new_day: int, packs: int) -> None:
    rise, outside = packs if new_day < old_day else -packs, 0
    for day in range(min(old_day, new_day), max(old_day, new_day)):
        slack = state.slack[row, day]
        down, up = slack.down, slack.up
        slack.down, slack.up = down + rise, up - rise
        outside += min(0, down, up) - min(0, down + rise, up - rise)
    state.counters[0].shortage += outside


@kernel
def add_packs(lane: Lane, state: State, trip: int, source: int, packs: int) -> None:
    """Adds packs to a trip's line, or takes them off it. The lines stay in order."""
    record, lines, goods = state.trips[trip], state.lines, lane.sources[source]
    change = state.changes[mark_changed(state, trip)]
    record.weight += packs * goods.weight
    record.volume += packs * goods.volume
    count, at = record.lines, 0
    state.counters[0].work += count
    while at < count and lines[trip, at].source < source:
        at += 1
    is_new = at == count or lines[trip, at].source != source
    if not is_new and lines[trip, at].packs + packs:
        lines[trip, at].packs += packs
        return
    after = at if is_new else at + 1
    shares_stop = (at > 0 and lane.sources[lines[trip, at - 1].source].supplier == goods.supplier) or (
        after < count and lane.sources[lines[trip, after].source].supplier == goods.supplier
    )
    step = 1 if is_new else -1
    index, end = (count, at) if is_new else (at, count - 1)
    while index != end:
        line, other = lines[trip, index], lines[trip, index - step]
        line.source, line.packs = other.source, other.packs
        index -= step
    lines[trip, end].source, lines[trip, end].packs = source, packs
    record.lines += step
    if not shares_stop:
        record.stops += step
        record.suppliers ^= supplier_bit(goods.supplier)
        change.new_stops = 1
        left = state.pickups_left[goods.supplier, record.day]
        state.pickups_left[goods.supplier, record.day] = left - step
        state.counters[0].extra_pickups += min(0, left) - min(0, left - step)
