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


def _opening_stock(case, problem, more):
    stock = case.parts[case.part_index[problem.part]].plant_stock
    return _with_part(case, problem.part, plant_stock=stock + _number(more))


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
    rf"Raise its opening stock by {NUMBER}": _opening_stock,
    rf"Raise its plant_capacity to {NUMBER}": _plant_capacity,
    rf"Raise its capacity to {NUMBER}": _capacity,
    rf"its (max_\w+) from {NUMBER} to {NUMBER}": _truck_figure,
    r"the max_per_day of (\w+) from \d+ to (\d+)": _max_per_day,
    r"on day (\d+)(?: \(.*?\))? from \d+ to (\d+)": _max_trucks,
    r"Booked trip (\w+) .* take it off the Booked sheet": _release,
    r"Set the ending to 'open'": lambda case, *_: replace(case, ending="open"),
}
