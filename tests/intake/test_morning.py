"""The morning update: what it asks, what it warns of, and that it loses nothing."""

import datetime as dt
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.intake import Upload, read_uploads
from planner.intake.update import UpdateOptions, update_case
from planner.model.case import Case, Part, Source, Truck
from planner.model.plan import LoadLine, Trip
from planner.report.excel.case_sheets import case_workbook
from planner.report.excel.template import stock_workbook, template_workbook
from tests.freight_cases import freight_case
from tests.intake.workbooks import case_of, noted, only_problem

MONDAY = dt.date(2027, 1, 4)
CASE = Case(
    parts=(
        Part("Hub", 10, 0.02, None, 300, 5000, demand_by_day=(0, 0, 500, 0, 0, 100)),
        Part("Arm", 5, 0.03, 50, 200),
    ),
    sources=(Source("Elm", "Hub", 100, 900), Source("Oak", "Arm", 50, 400)),
    trucks=(Truck("Trailer", 24000, 80, 900),),
    days=5,
    ending="open",
    start_date=MONDAY,
)
FREIGHT = freight_case(start_date=MONDAY)
PARTS_LIST = "Part No.,Vendor,Weight,Volume,Daily usage,On hand|Hub,Elm,10,0.02,100,300|Arm,Oak,5,0.03,50,200"
TRUCK = "truck,max_weight_kg,max_volume_m3,cost|Trailer,24000,80,900"


def files(**texts):
    return [Upload(f"{name.replace('_', ' ')}.csv", text.replace("|", "\n").encode()) for name, text in texts.items()]


def updated(case=CASE, options=None, choices=None, plan=(), **texts):
    return update_case(case, files(**texts), choices, options, plan=plan)


def warned(found):
    return "\n".join(note.message for note in found.notes if note.level)


def likely_answers(found):
    return {question.key: question.answer(*question.likely) for question in found.questions if question.required}


def plant_stocks(found):
    return [part.plant_stock for part in case_of(found).parts]


def offer_taken(found, label, **texts):
    (options,) = (offer.options for offer in found.offers if offer.label == label)
    return updated(options=options, **texts)


@pytest.mark.parametrize("dash", [" -   ", "–", "€ -"])
def test_a_dash_is_no_stock(dash):
    assert plant_stocks(updated(stock=f"Item,On hand|Hub,{dash}|Arm,180")) == [0, 180]
    assert case_of(updated(stock=f"Vendor,Item,On hand|Elm,Hub,{dash}")).sources[0].stock == 0


def test_a_limit_can_be_lifted():
    assert case_of(updated(Parts="part,plant_capacity|Hub,unlimited")).parts[0].plant_capacity is None
    assert case_of(updated(Parts="part,plant_capacity,plant_stock|Hub,,1")).parts[0].plant_capacity == 5000


@pytest.mark.parametrize(
    "text",
    [
        "Item,Item Name,Warehouse,Balance Qty|Hub,Wheel hub,Stores,120|Arm,Control arm,Stores,110",
        "Item,Balance Qty|Hub,120|Arm,110",
        "Item,Weight,Opening Qty,Balance Qty|Hub,10,1,120|Arm,5,2,110",
        "Item,Opening stock,Balance Qty|Hub,1,120|Arm,2,110",
    ],
)
def test_an_unknown_column_of_stock_is_asked_about(text):
    found = updated(report=text)
    assert "Balance Qty" in only_problem(found).message
    assert plant_stocks(updated(choices=likely_answers(found), report=text)) == [120, 110]


def test_warehouses_are_added_up_and_blocked_stock_is_asked_about():
    assert plant_stocks(updated(stock="Item,Warehouse,On hand|Hub,Main,200|Hub,Line,40|Arm,Main,1")) == [240, 1]
    assert "C2 has no figure" in warned(updated(stock="Item,Warehouse,On hand|Hub,Main,n/a|Hub,Line,40"))
    text = "Item,Warehouse,On hand|Hub,Quarantine,200|Arm,Main,180"
    found = updated(choices=likely_answers(updated(stock=text)), stock=text)
    assert (plant_stocks(found), "200 of stock under 'Quarantine'" in warned(found)) == ([0, 180], True)
    assert updated(stock="Item,Plant,On hand|Hub,1000,200|Hub,2000,40").questions[0].options == ("1000", "2000")


def test_stock_in_boxes_is_not_taken_for_units():
    case, text = (
        replace(CASE, parts=(replace(CASE.parts[0], pack_size=20), CASE.parts[1])),
        "Item,On hand,UoM|Hub,5,box",
    )
    (question,) = (question for question in updated(case, stock=text).questions if question.required)
    (by_pack,) = (option for option in question.options if "pack" in option)
    assert plant_stocks(updated(case, choices={question.key: question.answer(by_pack)}, stock=text))[0] == 100


def test_parts_that_a_stock_list_leaves_out_are_named():
    found = updated(stock="Item,On hand|Hub,7")
    assert (plant_stocks(found), "1 part: Arm" in warned(found)) == ([7, 200], True)
    assert plant_stocks(offer_taken(found, "Set this plant stock to 0", stock="Item,On hand|Hub,7")) == [7, 0]


def test_the_meaning_of_a_demand_file_is_asked_or_stated():
    text = "part,day,quantity|Hub,4,500|Arm,5,80"
    doubt = updated(options=UpdateOptions(asks_meaning=True), Demand=text).doubt
    assert doubt.before == [600, 300]
    assert doubt.after == {"corrections": [1100, 330], "schedule": [500, 80], "range": [1100, 280]}
    warnings = warned(updated(Demand=text))
    assert "50 units of Arm on day 4 (Thu 2027-01-07) were set to 0" in warnings
    assert "600 units of Hub on 2 days from day 3 (Wed 2027-01-06)" in warnings


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.dictionaries(st.integers(-3, 5), st.integers(1, 999), min_size=1))
def test_a_new_schedule_keeps_every_unit_and_counts_the_backlog_on_day_1(units):
    rows = "|".join(f"Hub,{MONDAY + dt.timedelta(days)},{quantity}" for days, quantity in units.items())
    found = updated(options=UpdateOptions(meanings={"Demand": "schedule"}), Demand=f"part,day,quantity|{rows}")
    demand = case_of(found).arrays.demand[0]
    assert (demand.sum(), demand[0]) == (sum(units.values()), sum(units.get(days, 0) for days in range(-3, 1)))
    assert ("backlog" in warned(found)) == (min(units) < 0)


def test_the_plan_keeps_its_length_as_far_as_demand_reaches():
    options, stock = UpdateOptions(day=3, days=5, meanings={"Demand": "range"}), "Item,On hand|Hub,1|Arm,2"
    longer = case_of(updated(options=options, Demand="part,day,quantity|Hub,2027-01-10,7|Hub,2027-01-11,9"))
    assert longer.arrays.demand.tolist() == [[500, 0, 0, 100, 7, 9], [50] * 6]
    found = updated(options=options, stock=stock)
    assert (case_of(found).days, "3 days instead of 5" in warned(found)) == (3, True)
    continued = case_of(offer_taken(found, "Plan 5 days at the recent mean", stock=stock))
    assert continued.arrays.demand[0].tolist() == [500, 0, 0, 100, 100, 100]


def test_an_overdue_delivery_is_named():
    assert "overdue" in warned(updated(In_transit="part,day,quantity|Hub,2027-01-02,50"))


def test_trips_that_have_left_arrive_by_their_trucks_extra_days():
    plan = (
        Trip(2, "Groupage", (LoadLine("Alpha", "Disc", 10),)),
        Trip(2, "Van", (LoadLine("Beta", "Pad", 7),)),
        Trip(2, "Lorry", (LoadLine("Beta", "Pad", 5),)),
    )
    later = case_of(updated(FREIGHT, plan=plan, Settings="setting,value|start_date,2027-01-06"))
    assert [part.in_transit for part in later.parts] == [((2, 10),), ((1, 5),)]


def test_freight_sheets_are_matched_by_key():
    found = updated(
        FREIGHT,
        Places="place,hours|beta,8 to 16",
        Distances="from,to,km|Alpha,Plant,120",
        Tariffs="truck,from_kg,per_100kg|Groupage,500,22",
        Trucks="truck,round_trip,extra_days|Lorry,yes,|Van,,0",
    )
    assert {(change.item, change.figure, change.after) for change in found.changes} == {
        ("Beta", "hours", "8 to 16"),
        ("Alpha, Plant", "km", "120"),
        ("Groupage, 500", "per_100kg", "22"),
        ("Lorry", "round_trip", "yes"),
        ("Van", "extra_days", "0"),
    }
    assert not warned(found)


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        ({"Distances": "from,to,km|Plant,Alpha,120"}, "earlier distance was kept for Alpha to Plant"),
        ({"Tariffs": "truck,from_kg,per_100kg|Groupage,300,22"}, "keeps 2 bands"),
        ({"Tariffs": "truck,supplier,from_kg,per_100kg|Groupage,Beta,500,22"}, "no longer applies to Groupage at Beta"),
    ],
)
def test_freight_rows_that_may_not_do_what_was_meant_are_warned_of(texts, words):
    assert words in warned(updated(FREIGHT, **texts))


@pytest.mark.parametrize("case", [CASE, FREIGHT])
def test_workbooks_with_nothing_new_change_nothing(case):
    for data in case_workbook(case), stock_workbook(case), template_workbook():
        found = update_case(case, [Upload("today.xlsx", data)])
        assert (found.case, warned(found), "left out" in noted(found)) == (case, "", False)


def test_a_list_of_parts_and_a_truck_are_a_case_that_reopens_and_takes_updates():
    case = case_of(read_uploads(files(list=PARTS_LIST, Trucks=TRUCK)))
    assert [(source.supplier, source.on_call) for source in case.sources] == [("Elm", True), ("Oak", True)]
    assert case_of(read_uploads([Upload("case.xlsx", case_workbook(case))])) == case
    assert plant_stocks(updated(case, stock="Item,Vendor,On hand|Hub,Elm,5|Arm,Oak,6")) == [5, 6]
    longer = case_of(updated(case, list=PARTS_LIST.replace("300", "1") + "|Nut,Ash,1,0.01,9,30"))
    assert (longer.parts[0].plant_stock, longer.sources[2].supplier, longer.sources[2].on_call) == (1, "Ash", True)
    known = case_of(updated(case, Suppliers="supplier,part,daily_production,stock|Elm,Hub,100,5"))
    assert known.sources == (Source("Elm", "Hub", 100, 5), case.sources[1])


def test_unread_figures_of_suppliers_are_asked_about_before_they_are_on_call():
    parts = "part,weight_kg,volume_m3,daily_demand,plant_stock|Hub,10,0.02,100,300"
    uploads = files(Parts=parts, Trucks=TRUCK, Suppliers="supplier,part,Postcode,Finished goods|Elm,Hub,89073,50")
    reading = read_uploads(uploads)
    assert "'Finished goods' is not read" in only_problem(reading).message
    question = reading.questions[0]
    assert case_of(read_uploads(uploads, {question.key: question.answer(question.options[-1])})).sources[0].on_call
