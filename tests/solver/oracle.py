"""Two slow, plain ways to the true optimum. They follow the rules as written and use nothing of planner.solver."""

import itertools
import math
from collections import Counter
from functools import cache

import highspy

from planner.model.replay import replay
from tests.cases import trip

SLACK = 1e-7


def plain_optimum(case, *, any_plan=False):
    """The cheapest plan by an integer program with a variable for each stock and vehicle. None if none exists."""
    booked = replay(case, case.booked)
    if any(problem.truck for problem in booked.problems):
        return None
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("mip_feasibility_tolerance", 1e-8)
    price = 0.0 if any_plan else 1.0
    vehicles = [vehicle for day in range(case.days) for vehicle in _vehicles(model, case, booked, day, price)]
    shipped = [
        [
            model.qsum(packs[row] for on, _, _, packs in vehicles if on == day) * _pack(case, row) + float(units)
            for day, units in enumerate(booked.shipped[row])
        ]
        for row in range(len(case.sources))
    ]
    _supplier_rules(model, case, shipped, price)
    _plant_rules(model, case, shipped, price)
    model.run()
    if model.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    value = model.getSolution().col_value
    plan = case.booked + tuple(
        _trip(case, day + 1, kind, [round(value[variable.index]) for variable in packs])
        for day, kind, runs, packs in vehicles
        if value[runs.index] > 0.5
    )
    assert replay(case, plan).problems == ()
    return plan


def optimal_cost(case):
    plan = plain_optimum(case)
    return None if plan is None else replay(case, plan).cost


def has_plan(case):
    return plain_optimum(case, any_plan=True) is not None


def _pack(case, row):
    return case.parts[case.arrays.part_of[row]].pack_size


def _trip(case, day, kind, packs):
    lines = [(line.supplier, line.part, packs[row] * _pack(case, row)) for row, line in enumerate(case.sources)]
    return trip(day, kind.name, *(line for line in lines if line[2]))


def _most_packs(case, row, day):
    data = case.arrays
    return math.floor((data.stock[row] + data.production[row, :day].sum() + SLACK) / _pack(case, row))


def _vehicles(model, case, booked, day, price):
    data, vehicles = case.arrays, []
    most = [_most_packs(case, row, day) for row in range(len(case.sources))]
    weights, volumes = ((unit * data.pack_size)[data.part_of].tolist() for unit in (data.weight, data.volume))
    docks = data.max_trucks[day] - booked.trips_by_type[:, day].sum()
    for index, kind in enumerate(case.trucks):
        # Two vehicles of a type that are both half empty could be one, so at most one is in some optimal plan.
        shares = [w / kind.max_weight_kg + v / kind.max_volume_m3 for w, v in zip(weights, volumes, strict=True)]
        useful = min(sum(most), 2 * sum(n * share for n, share in zip(most, shares, strict=True)) + 1)
        previous = 1
        for _ in range(int(min(useful, docks, data.max_per_day[index] - booked.trips_by_type[index, day]))):
            runs = model.addBinary(obj=price * kind.cost)
            packs = [model.addIntegral(ub=limit) for limit in most]
            for sizes, room in (
                (weights, kind.max_weight_kg),
                (volumes, kind.max_volume_m3),
                ([1] * len(most), sum(most)),
            ):
                model.addConstr(model.qsum(n * size for n, size in zip(packs, sizes, strict=True)) <= room * runs)
            model.addConstr(runs <= previous)
            previous = runs
            vehicles.append((day, kind, runs, packs))
    if docks < math.inf:
        model.addConstr(model.qsum(runs for _, _, runs, _ in vehicles) <= docks)
    return vehicles


def _supplier_rules(model, case, shipped, price):
    data = case.arrays
    for row, line in enumerate(case.sources):
        stock = model.addVariable(line.stock, line.stock)
        for day in range(case.days + 1):
            model.addConstr(stock <= data.capacity[row] + SLACK)
            if day < case.days:
                kept = model.addVariable(lb=-SLACK, obj=price * data.holding_cost[data.part_of[row]])
                model.addConstr(kept == stock - shipped[row][day])
                stock = kept + float(data.production[row, day])
        if case.ending == "cycle":
            made = (data.production[row].sum() + SLACK) // _pack(case, row) * _pack(case, row)
            model.addConstr(model.qsum(shipped[row]) == float(made))


def _plant_rules(model, case, shipped, price):
    data, lead = case.arrays, case.lead_time
    for index, item in enumerate(case.parts):
        rows = [row for row, line in enumerate(case.sources) if line.part == item.name]
        left = item.plant_stock
        for day in range(case.days + lead):
            reached, used = day >= lead, float(data.demand[index, day])
            floor = used + item.safety_stock * reached
            stock = model.addVariable(lb=floor - SLACK, obj=price * item.plant_holding_cost * reached)
            arriving = model.qsum(shipped[row][day - lead] for row in rows if reached)
            model.addConstr(stock == arriving + left + float(data.in_transit[index, day]))
            model.addConstr(stock <= data.plant_capacity[index] + SLACK)
            left = stock - used


def exhaustive_cost(case):
    """The optimum by trying every shipment and every loading, with `replay` as the judge. None if no plan exists."""
    rows = range(len(case.sources))
    loadings = cache(lambda day, packs: _cheapest_loading(case, day, packs))
    best = None
    for by_source in itertools.product(*(_schedules(case, row) for row in rows)):
        days = [loadings(day + 1, packs) for day, packs in enumerate(zip(*by_source, strict=True))]
        if None not in days:
            seen = replay(case, case.booked + tuple(itertools.chain(*days)))
            if not seen.problems and (best is None or seen.cost < best):
                best = seen.cost
    return best


def search_size(case):
    """An upper limit on the shipments that `exhaustive_cost` tries."""
    ways = (math.comb(_most_packs(case, row, case.days - 1) + case.days, case.days) for row in range(len(case.sources)))
    return math.prod(ways)


def _schedules(case, row):
    schedules = [()]
    for day in range(case.days):
        schedules = [(*so_far, n) for so_far in schedules for n in range(_most_packs(case, row, day) - sum(so_far) + 1)]
    return schedules


def _cheapest_loading(case, day, packs):
    data = case.arrays
    weights, volumes = ((unit * data.pack_size)[data.part_of] for unit in (data.weight, data.volume))

    @cache
    def cheapest(left, used):
        if not any(left):
            return 0.0, ()
        options = []
        for load in itertools.product(*(range(n + 1) for n in left)) if sum(used) < data.max_trucks[day - 1] else ():
            for index, kind in enumerate(case.trucks if any(load) else ()):
                fits = weights @ load <= kind.max_weight_kg + SLACK and volumes @ load <= kind.max_volume_m3 + SLACK
                if fits and used[index] < data.max_per_day[index]:
                    rest = tuple(n - taken for n, taken in zip(left, load, strict=True))
                    cost, trips = cheapest(rest, tuple(n + (other == index) for other, n in enumerate(used)))
                    options.append((cost + kind.cost, (*trips, _trip(case, day, kind, load))))
        return min(options, key=lambda option: option[0], default=(math.inf, ()))

    booked = Counter(one.truck for one in case.booked if one.day == day)
    cost, trips = cheapest(packs, tuple(booked[kind.name] for kind in case.trucks))
    return None if cost == math.inf else trips
