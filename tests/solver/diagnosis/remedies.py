"""Does what the messages say, from their words alone, as a planner would."""

import re
from dataclasses import replace

NUMBER = r"(\d[\d,]*(?:\.\d+)?)"


def follow(case, problems):
    for problem in problems:
        steps = [(step, found) for pattern, step in STEPS.items() for found in re.findall(pattern, problem.message)]
        assert steps, f"No remedy in: {problem.message}"
        for step, found in steps:
            case = step(case, problem, found)
    return case


def _number(text):
    return float(text.replace(",", ""))


def _with_part(case, name, **changes):
    return replace(case, parts=tuple(replace(row, **changes) if row.name == name else row for row in case.parts))


def _with_truck(case, name, **changes):
    return replace(case, trucks=tuple(replace(row, **changes) if row.name == name else row for row in case.trucks))


def _deliveries(total, rest):
    """(Day, units), from ' by day 3.' or ': 5 by day 2 and 5 by day 3.'"""
    steps = re.findall(rf"(?:{NUMBER})? by day (\d+)", rest)
    return [(int(day), _number(units or total)) for units, day in steps]


def _brought(case, problem, found):
    arrivals = dict(case.parts[case.part_index[problem.part]].in_transit)
    arrivals |= {day: arrivals.get(day, 0) + units for day, units in _deliveries(*found)}
    return _with_part(case, problem.part, in_transit=tuple(sorted(arrivals.items())))


def _made(case, problem, found):
    sources, row = list(case.sources), case.source_index[found[1], problem.part]
    had = [sources[row].stock, *case.arrays.production[row]]
    for day, units in _deliveries(found[0], found[2]):
        had[day - 1] += units
    sources[row] = replace(sources[row], stock=had[0], production_by_day=tuple(had[1:]))
    return replace(case, sources=tuple(sources))


def _plant_capacity(case, problem, value):
    return _with_part(case, problem.part, plant_capacity=_number(value))


def _capacity(case, problem, value):
    sources, row = list(case.sources), case.source_index[problem.supplier, problem.part]
    sources[row] = replace(sources[row], capacity=_number(value))
    return replace(case, sources=tuple(sources))


def _truck_figure(case, problem, found):
    return _with_truck(case, problem.truck, **{found[0]: _number(found[2])})


def _max_per_day(case, _, found):
    return _with_truck(case, found[0], max_per_day=int(found[1]))


def _max_trucks(case, _, found):
    return replace(case, calendar=tuple(sorted({**dict(case.calendar), int(found[0]): int(found[1])}.items())))


def _release(case, _, label):
    return replace(case, booked=tuple(trip for n, trip in enumerate(case.booked, 1) if (trip.label or str(n)) != label))


STEPS = {
    rf"Have {NUMBER} more delivered to the plant by other transport(.*?)\.": _brought,
    rf"Have {NUMBER} more ready at (\w+)(.*?)\.": _made,
    rf"Raise its plant_capacity to {NUMBER}": _plant_capacity,
    rf"Raise its capacity to {NUMBER}": _capacity,
    rf"its (\w+) from {NUMBER} to {NUMBER}": _truck_figure,
    r"the max_per_day of (\w+) from \d+ to (\d+)": _max_per_day,
    r"on day (\d+)(?: \([^)]*\))? from \d+ to (\d+)": _max_trucks,
    r"Booked trip (\w+) .* remove it from the Booked sheet": _release,
    r"Set ending to 'open'": lambda case, *_: replace(case, ending="open"),
    r"max_pickups in Settings from \d+ to (\d+)": lambda case, _, found: replace(case, max_pickups=int(found)),
}
