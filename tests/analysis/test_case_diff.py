from dataclasses import replace

from planner.analysis.case_diff import describe_changes
from planner.analysis.changes.fleet_changes import with_holding_costs
from tests.cases import tiny_case, tiny_plan, truck

CASE = tiny_case()
LORRY, VAN = CASE.trucks


def changes(**fields):
    return describe_changes(CASE, replace(CASE, **fields))


def test_equal_cases_have_no_changes():
    assert changes(name="Other") == []


def test_truck_changes_are_told_figure_by_figure():
    assert changes(trucks=(replace(LORRY, cost=120.0, max_per_day=2), replace(VAN, max_per_day=0), truck("Big"))) == [
        "Lorry: cost from 100 to 120 (+20 %)",
        "Lorry: max trips a day from no limit to 2",
        "Van: switched off",
        "Big: added (3,000 kg, 12 m³, 100 a trip)",
    ]
    assert changes(trucks=(LORRY,)) == ["Van: removed"]


def test_scaled_holding_costs_are_one_change():
    assert describe_changes(CASE, with_holding_costs(CASE, 1.5)) == ["Holding costs: +50 %"]
    assert describe_changes(CASE, with_holding_costs(CASE, 0)) == ["Holding costs: −100 %"]


def test_other_edits_name_their_rows():
    disc, seat = CASE.parts
    assert changes(parts=(disc, replace(seat, holding_cost=1.0))) == ["Parts: changed Seat"]
    assert changes(sources=CASE.sources[:1]) == ["Suppliers: removed Seat from Beta"]
    assert changes(ending="open", booked=tiny_plan()) == [
        "Closing stock rule: from 'ship all that is produced' to 'ship only what is needed'",
        "Booked trips: from 0 to 4",
    ]
