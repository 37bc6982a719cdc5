"""A plan with freight keeps its routes and prices through the export, JSON, the store and a re-plan."""

import json
import random
from dataclasses import replace

import pytest

from planner.analysis.replan import book_through
from planner.analysis.trips.by_hand import reorder_stops
from planner.intake import read_case, read_plan
from planner.model.plan import LoadLine, Trip
from planner.model.result import judge
from planner.report.excel.plan_workbook import write_plan
from planner.solver.search import search
from planner.storage import record
from tests.freight_cases import GROUPAGE, LORRY, VAN, freight_case, freight_plan


def random_result(seed):
    """The plan may break stock rules, and its routes need not be the shortest."""
    rng, trips = random.Random(seed), []
    case = freight_case(trucks=(replace(LORRY, round_trip=rng.random() < 0.5), GROUPAGE, VAN))
    for number in range(1, 9):
        truck = rng.choice(case.trucks)
        sources = rng.sample(case.sources, 1 if truck is GROUPAGE else rng.randint(1, 2))
        load = tuple(LoadLine(one.supplier, one.part, rng.randint(1, 40)) for one in sources)
        route = tuple(one.supplier for one in rng.sample(sources, len(sources)))
        trips.append(Trip(rng.randint(1, 3), truck.name, load, str(number), route))
    return judge(replace(case, booked=tuple(trips[:2])), tuple(trips))


def priced(result):
    return [(trip.route, price) for trip, price in zip(result.trips, result.replayed.trip_prices, strict=True)]


@pytest.mark.parametrize("seed", range(3))
def test_every_stored_form_opens_with_the_same_routes_and_prices(seed, tmp_path):
    result, export, as_json = random_result(seed), tmp_path / "plan.xlsx", tmp_path / "plan.json"
    write_plan(result, export)
    as_json.write_text(json.dumps(result.as_json()))
    case = read_case(export)
    opened = [judge(case, read_plan(path, case)) for path in (export, as_json)]
    for one in *opened, record.decode(record.encode(result)):
        assert priced(one) == priced(result)


def test_a_booked_route_and_a_booked_consignment_stay_in_the_next_plan():
    case = freight_case()
    before = judge(case, reorder_stops(case, freight_plan(), 0, ("Beta", "Alpha")))
    after = search(book_through(before, 2), seconds=0.5, cores=1)
    assert not after.problems and all(one in priced(after) for one in priced(before)[:2])
