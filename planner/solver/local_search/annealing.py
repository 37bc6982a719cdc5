"""The loop of the local search: simulated annealing (Kirkpatrick, Gelatt and Vecchi) with soft truck limits.

Each stage prices all trips again under its own penalty, and then makes random moves until its work is done. A move is
kept if it raises the score by less than a random threshold, which shrinks with the temperature. The cheapest plan that
breaks no rule is copied aside.
"""

from __future__ import annotations

import math

from planner.solver.local_search.moves import propose
from planner.solver.local_search.pricing import price_changes
from planner.solver.local_search.tables import NO_TYPE, Lane, Stage, State, Table, kernel, uniform
from planner.solver.local_search.transfers import forget_move, mark_changed, undo

_WORK_A_MOVE = 90
_ANY_PRICE = 1e30


def anneal(lane: Lane, state: State, stages: Table[Stage]) -> None:
    """Runs these stages of a cooling schedule."""
    counters = state.counters[0]
    for number in range(len(stages)):
        stage = stages[number]
        counters.penalty, counters.discount = stage.penalty, stage.discount
        unpriced, end = _start_stage(state, stage), counters.work + stage.work
        while unpriced or counters.work < end:
            if unpriced:
                unpriced -= 1
                allowed = _ANY_PRICE
                if state.trips[unpriced].lines:
                    mark_changed(state, unpriced)
            else:
                shortage, extra_pickups = counters.shortage, counters.extra_pickups
                propose(lane, state)
                counters.moves += 1
                counters.work += _WORK_A_MOVE
                allowed = -stage.temperature * math.log(1 - uniform(counters)) - counters.holding
                allowed -= (counters.extra_pickups - extra_pickups) * stage.pickup_penalty
                allowed = _ANY_PRICE if counters.shortage < shortage else allowed
            if counters.changes:
                if price_changes(lane, state, allowed):
                    _commit(lane, state)
                else:
                    undo(lane, state)
                forget_move(state)


@kernel
def _start_stage(state: State, stage: Stage) -> int:
    """Raises the penalty of each overloaded trip, and lets the others' fall back. Returns the number of trips."""
    count, counters = len(state.trips) // 2, state.counters[0]
    for trip in range(count):
        record = state.trips[trip]
        factor = stage.penalty_growth if record.overload else 1 / stage.penalty_growth
        record.penalty_factor = max(1.0, record.penalty_factor * factor)
    counters.busiest = 1
    for day in range(counters.first_day, counters.last_day + 1):
        counters.busiest = max(counters.busiest, state.days[day].used)
    return count


@kernel
def _commit(lane: Lane, state: State) -> None:
    counters = state.counters[0]
    counters.cost += counters.holding
    for index in range(counters.changes):
        change = state.changes[index]
        record, cost, overload = state.trips[change.trip], 0.0, 0.0
        if change.kind == NO_TYPE:
            record.weight = record.volume = 0.0
        else:
            offer = state.offers[index, change.kind]
            cost, overload = offer.cost, offer.overload + offer.floor_overload
            state.trucks_left[change.kind, record.day] -= 1
        if record.kind != NO_TYPE:
            state.trucks_left[record.kind, record.day] += 1
        if (record.kind == NO_TYPE) != (change.kind == NO_TYPE):
            _open_or_close(state, change.trip)
        counters.cost += cost - record.cost
        counters.overloaded += int(overload > 0) - int(record.overload > 0)
        record.kind, record.km, record.score = change.kind, change.km, change.score
        record.cost, record.overload, record.routed = cost, overload, record.stops if len(lane.km) else 0
        for stop in range(record.routed):
            state.routes[change.trip, stop] = state.new_routes[index, stop]
    if counters.cost < counters.best_cost and not counters.overloaded + counters.extra_pickups + counters.shortage:
        counters.best_cost = counters.cost - 1e-7
        _keep_best(state)


@kernel
def _open_or_close(state: State, trip: int) -> None:
    record, counters = state.trips[trip], state.counters[0]
    day, opens = state.days[record.day], record.kind == NO_TYPE
    position = day.used if opens else day.used - 1
    other = state.trips_of_day[record.day, position]
    state.trips_of_day[record.day, record.position], state.trips[other].position = other, record.position
    state.trips_of_day[record.day, position], record.position = trip, position
    day.used += 1 if opens else -1
    counters.busiest = max(counters.busiest, day.used)


@kernel
def _keep_best(state: State) -> None:
    count = len(state.trips) // 2
    for trip in range(count):
        record, copy = state.trips[trip], state.trips[count + trip]
        copy.kind, copy.lines, copy.stops = record.kind, record.lines, record.stops
        for index in range(record.lines):
            line, kept = state.lines[trip, index], state.lines[count + trip, index]
            kept.source, kept.packs = line.source, line.packs
        for stop in range(record.routed):
            state.routes[count + trip, stop] = state.routes[trip, stop]
        state.counters[0].work += 2 + record.lines
