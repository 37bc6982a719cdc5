"""One sweep: a beam search over the days (Ow and Morton).

The input is each source's shipping windows. A state is what has been shipped so far, and a step is one day's trucks.
`steps` proposes fleets and stops as if the room were pooled, `day_loader` loads the promising ones, and the states with
the lowest cost so far plus estimated cost to come are kept for the next day.
"""

from __future__ import annotations

import heapq
from collections import Counter
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.solver.by_supplier.day_costs import DayCosts
from planner.solver.by_supplier.day_loader import DayLoader
from planner.solver.by_supplier.shipping_windows import ShippingWindows
from planner.solver.by_supplier.steps import Step, steps_from
from planner.solver.by_supplier.sweep_data import SweepData, SweepParams
from planner.solver.by_supplier.truck_load import Departure
from planner.solver.tolerances import NEGLIGIBLE

_TRUCKS_TRIED = 2  # of a day's many, in several ways
_REACH = 1.5  # trucks' prices, by which a state may trail the best
_SHRINKS = (1.0, 0.93, 0.0)  # of the room for optional goods, while goods that must leave are left over
_BULK_MARGIN = 0.01  # of the room, kept free in the bulk of a day for what packing wastes
_SURPLUS = 0.15  # of a truck, chosen beyond the first type's room so that it can be filled
_WASTE = 1.1  # the room that leftovers take, against their size
_WORK_A_TRUCK, _WORK_A_STACK = 0.4, 0.02


class _State(NamedTuple):
    cost: float  # so far
    spent: float  # on trucks, without their stops
    sent: Floats
    loads: tuple[Departure, ...]


def sweep(data: SweepData, windows: ShippingWindows, params: SweepParams) -> tuple[Departure, ...] | None:
    """The cheapest loads found that ship the whole windows. None if it finds none."""
    beam = [_State(0.0, 0.0, np.zeros(len(windows.least)), ())]
    for column in range(len(windows.days)):
        beam = _following(DayCosts(data, windows, params, column), beam)
        if not beam:
            return None
    return beam[0].loads


def _following(today: DayCosts, beam: list[_State]) -> list[_State]:
    """Steps are loaded in the order of their estimates, and only as many as the next beam needs."""
    params, serial = today.params, count()
    waiting: list[tuple[float, int, _State, Step | None]] = []
    for state in beam:
        state, steps = _after_the_bulk(today, state)
        score = state.cost + today.to_come(state.sent)
        waiting += ((score + estimate, next(serial), state, step) for estimate, step in steps)
    heapq.heapify(waiting)
    kept: dict[bytes, _State] = {}
    of_fleet: Counter[float] = Counter()
    reach = np.inf
    while waiting and len(kept) < params.width * params.fleets and waiting[0][0] < reach:
        if today.data.clock.expired:
            return []
        score, _, state, step = heapq.heappop(waiting)
        spent = round(state.spent + (step.price if step else 0), 3)
        if of_fleet[spent] >= params.width or (len(of_fleet) >= params.fleets and spent not in of_fleet):
            continue
        if step:
            if loaded := _after(today, state, step):
                heapq.heappush(waiting, (loaded.cost + today.to_come(loaded.sent), next(serial), loaded, None))
        elif (key := state.sent.tobytes()) not in kept:
            kept[key] = state
            of_fleet[spent] += 1
            reach = min(reach, score + _REACH * today.instance.price.max() + NEGLIGIBLE)
    return list(kept.values())


def _after_the_bulk(today: DayCosts, state: _State) -> tuple[_State, list[tuple[float, Step]]]:
    """Of many trucks, all but the last few are loaded once. Returns the steps that are left too."""
    steps = steps_from(today, state.sent, state.loads)
    _, step = min(steps, key=lambda entry: entry[0], default=(0, None))
    if step is None or (step.trucks <= _TRUCKS_TRIED + 1 and step.more < 2):
        return state, steps
    bulk = step if step.more > 1 else step._replace(trucks=step.trucks - _TRUCKS_TRIED, room=step.trucks, last=None)
    loaded = _loaded(today, state, bulk, today.packed - _BULK_MARGIN)
    if step.more > 1 and len(loaded.loads) == len(state.loads) + step.trucks:
        return _after_the_bulk(today, loaded)  # of the next type
    return loaded, steps_from(today, loaded.sent, loaded.loads)


def _after(today: DayCosts, before: _State, step: Step) -> _State | None:
    """More trucks are added where the step's are too few for what must leave."""
    one_more = step._replace(trucks=1, room=1.0, last=None)
    for shrink in _SHRINKS:
        state = _loaded(today, before, step, shrink)
        if step.last is not None:
            state = _loaded(today, state, one_more._replace(kind=step.last, trucks=step.more, room=step.more))
        if (state.sent >= today.least).all() or len(state.loads) < len(before.loads) + 2:
            break
    while (state.sent < today.least).any():
        tries = (_loaded(today, state, one_more._replace(kind=kind)) for kind in _further_types(today, state))
        due = state.sent < today.least
        if (further := next((one for one in tries if (one.sent > state.sent)[due].any()), None)) is None:
            return None
        state = further
    return state


def _further_types(today: DayCosts, state: _State) -> list[int]:
    """Those that are left, the cheapest for what must still leave first."""
    data, due, left = today.data, np.maximum(0, today.least - state.sent), today.trucks_left(state.loads)[0]
    costs = today.instance.price * [max(1, _WASTE * (due @ type_data.shares).max()) for type_data in data.types]
    return sorted((kind for kind in data.by_rate if left[kind] > 0), key=costs.__getitem__)


def _loaded(today: DayCosts, state: _State, step: Step, shrink: float = 1.0) -> _State:
    """With the step's trucks of its first type, whose goods are chosen for this share of the step's room."""
    data, instance = today.data, today.instance
    candidates = (
        [one for one in today.candidates(step.kind, state.sent) if one.supplier not in step.skipped]
        if step.trucks
        else []
    )
    if not candidates:
        return state
    sizes = np.cumsum([(one.floor, one.weight, one.volume) for one in candidates], axis=0).max(axis=1)
    chosen = max(
        sum(candidate.must for candidate in candidates), int(np.searchsorted(sizes, step.room * shrink, side="right"))
    )
    room = step.room
    if step.last is not None and (advantage := data.advantage(step.kind, step.last)) is not None:
        # Of the day's goods, these trucks take those that suit them best, such as packs that they stack higher.
        candidates[:chosen] = sorted(candidates[:chosen], key=lambda one: -advantage[one.lots[0][0]])
        sizes = np.cumsum([(one.floor, one.weight, one.volume) for one in candidates], axis=0).max(axis=1)
        chosen, room = int(np.searchsorted(sizes, step.trucks + _SURPLUS, side="right")), step.trucks + _SURPLUS
    loader = DayLoader(data.types[step.kind], today.params.loader, candidates[:chosen], candidates[chosen:])
    sent, loads = state.sent.copy(), []
    for number in range(step.trucks):
        load = loader.load(room - number)
        data.work += _WORK_A_TRUCK + _WORK_A_STACK * load.stacks_placed
        if not load.aboard or data.clock.expired:
            break
        loads.append(departure := load.departure(today.day))
        sent[list(departure.packs)] += list(departure.packs.values())
    transport = sum(instance.price[step.kind] + instance.stop_price[step.kind] * (one.stops - 1) for one in loads)
    holding = float(today.windows.holding[:, today.day_index] @ (sent - state.sent))
    spent = state.spent + len(loads) * float(instance.price[step.kind])
    return _State(state.cost + transport + holding, spent, sent, (*state.loads, *loads))
