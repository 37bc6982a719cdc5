from dataclasses import replace

from planner.model.result import judge
from planner.report.tables.across_cases import comparison_table, differing_days_table
from tests.cases import tiny_case, tiny_plan

BY_VAN = judge(tiny_case(currency="EUR"), tiny_plan())
ONE_LORRY = judge(BY_VAN.case, (replace(tiny_plan()[0], truck="Lorry"), *tiny_plan()[1:]))


def lines(first, second):
    return {name: rest for name, *rest in comparison_table(["A", "B"], [first, second]).to_numpy().tolist()}


def test_each_figure_has_its_difference():
    table = lines(BY_VAN, ONE_LORRY)
    assert table["Transport (EUR)"] == ["240.00", "280.00", "+40.00"]
    assert table["Trips"] == ["4", "4", "0"]
    assert table["Mean fill"] == ["100.0 %", "85.4 %", "-14.6 points"]
    assert "CO₂ (kg)" not in table


def test_costs_in_two_currencies_are_not_subtracted():
    assert lines(BY_VAN, judge(tiny_case(currency="IRR"), tiny_plan()))["Transport"] == [
        "240.00 EUR",
        "240.00 IRR",
        "–",
    ]


def test_a_day_that_differs_names_its_trucks():
    days = differing_days_table(BY_VAN, ONE_LORRY, ["A", "B"])
    assert days.to_numpy().tolist() == [["Day 1", "1 × Van", "1 × Lorry", "The same goods"]]
