import datetime as dt
import html
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.model.result import judge
from planner.report.charts.palette import part_colours, truck_colours
from planner.report.charts.stock_by_day import all_suppliers_chart, plant_stock_chart, supplier_stock_chart
from planner.report.charts.style import day_axis, label
from planner.report.charts.trip_fill import trip_fill
from planner.report.charts.truck_loads import truck_loads
from planner.report.charts.trucks_by_day import trucks_by_day
from planner.report.tables.plan import loads_table, trips_table
from tests.cases import random_case_with_plan, source, tiny_case, tiny_plan, trip


@pytest.fixture
def result():
    return judge(tiny_case(), tiny_plan())


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def loads_chart(result, split="part"):
    return truck_loads(result.case, trips_table(result), loads_table(result), split)


def test_a_truck_type_and_a_part_have_one_colour_on_every_chart(result):
    van, seat = truck_colours(result.case)["Van"], part_colours(result.case)["Seat"]
    assert traces(trucks_by_day(result))["Van"].marker.color == traces(trip_fill(result))["Van"].marker.color == van
    assert traces(loads_chart(result))["Seat"].marker.color == seat
    assert plant_stock_chart(result, 1).data[0].line.color == supplier_stock_chart(result, 1).data[0].line.color == seat


def test_a_truck_type_keeps_its_colour_when_another_is_dropped():
    base = tiny_case()
    assert truck_colours(base, replace(base, trucks=base.trucks[1:])) == truck_colours(base)


def test_trucks_by_day_counts_trips_and_shades_closed_days():
    figure = trucks_by_day(judge(tiny_case(calendar=((2, 0),)), (trip(1, "Van"), trip(1, "Van"), trip(3, "Lorry"))))
    assert {name: list(bar.y) for name, bar in traces(figure).items()} == {"Lorry": [0, 0, 1, 0], "Van": [2, 0, 0, 0]}
    assert [(shape.x0, shape.x1) for shape in figure.layout.shapes] == [(1.5, 2.5)]


def test_stock_charts_show_stock_shipments_and_limits(result):
    plant, supplier = traces(plant_stock_chart(result, 0)), traces(supplier_stock_chart(result, 0))
    assert list(plant["Stock"].y) == [20] * 5
    assert list(plant["Arrivals"].y) == [0, 10, 10, 10, 10]
    assert set(plant["Minimum"].y) == {10}
    assert plant["Stock"].hovertext[0].endswith("Minimum (demand): 10")
    assert set(plant["Capacity: 60"].y) == {60}
    assert list(supplier["Shipped"].y) == [10] * 4
    assert set(supplier["Capacity: 40"].y) == {40}


def test_a_source_on_call_shows_its_shipments_and_no_stock():
    case = tiny_case(sources=(source(), source("Beta", daily_production=0.0, stock=0.0, on_call=True)))
    result = judge(case, (trip(2, "Van", ("Beta", "Brake disc", 7)),))
    assert {trace.name: list(trace.y) for trace in supplier_stock_chart(result, 1).data} == {"Shipped": [0, 7, 0, 0]}
    assert [trace.type for trace in all_suppliers_chart(result, [0, 1]).data] == ["scatter", "bar"]


def test_the_pieces_of_a_load_lie_end_to_end_and_add_up_to_its_fill(result):
    weight, volume = (trace for trace in loads_chart(result).data if trace.type == "bar" and trace.base is not None)
    for pieces, fill in (weight, 1080 / 1200), (volume, 5 / 5):
        first, second = ((base, x) for base, x, row in zip(pieces.base, pieces.x, pieces.y, strict=True) if row == 0)
        assert (first[0], second[0], sum(second)) == pytest.approx((0, first[1], fill))


def test_jalali_days_are_labelled_in_that_calendar():
    case = tiny_case(start_date=dt.date(2026, 12, 22), date_calendar="jalali")
    assert day_axis(case, 4)["ticktext"][0] == "Tue<br>1 Dey"


@given(st.text(st.characters(min_codepoint=32, max_codepoint=126)))
def test_a_label_holds_no_markup_and_reads_back_as_the_name(name):
    assert not set(label(name)) & set("<>$%")
    assert html.unescape(label(name)) == name


def test_a_persian_name_is_fenced_off_from_the_figures_beside_it():
    assert label("دیسک ترمز") == "\u2068دیسک ترمز\u2069"


@settings(max_examples=10, deadline=None)
@given(st.integers(0, 10_000))
def test_every_chart_draws_a_plan_that_breaks_rules(seed):
    case, plan = random_case_with_plan(seed)
    strays = trip(1, "Unknown", ("S1", "P1", 3)), trip(1, case.trucks[0].name, ("X", "Y", 1)), trip(10**9, "Van")
    result = judge(case, plan + strays)
    figures = [trucks_by_day(result), trip_fill(result), plant_stock_chart(result, 0), supplier_stock_chart(result, 0)]
    figures += [loads_chart(result, split) for split in ("part", "supplier")]
    assert len(figures[4].layout.yaxis.ticktext) == len(result.trips)


def test_many_truck_types_share_one_bar():
    case = tiny_case(trucks=tuple(replace(tiny_case().trucks[0], name=name) for name in "ABCDE"))
    (bars,) = trucks_by_day(judge(case, (*(trip(1, name) for name in "ABCDE"), trip(3, "B")))).data
    assert (list(bars.y), bars.hovertext[2]) == ([5, 0, 1, 0], "Day 3<br>B: 1 trip")
