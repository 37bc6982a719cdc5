"""A tiny made-up instance in the form of the challenge's files."""

import datetime as dt

import pytest

import planner
from benchmarks.roadef import main, read_instance

ITEMS = """\
Supplier code;Product code;Package code;Number of items;Length;Width;Height;Weight;Nesting height;Stackability code;\
Forced orientation;Earliest arrival time;Latest arrival time;Inventory cost;Max stackability
007;Hub;Box;4;1200;1000;975;200,500;45;G1;none;202701010000;202701060630;8;100
007;Hub;Box;3;1200;1000;975;200,500;45;G1;none;202701070000;202701080630;8;100
007;Hub;Box;1;1200;1000;975;90,000;45;G1;none;202701070000;202701080630;8;100
008;Door;Rack;2;1606;1210;933;300,000;0;G2;widthwise;202701050000;202701060630;3;2
001;Tyre;Cage;5;1240;835;970;150,000;0;G3;lengthwise;202701050000;202701070630;1;3
"""
TRUCKS = """\
Supplier code;Arrival time;Id truck;Length;Width;Height;Max weight;Cost;EMmm;EMmr;CM;CJfm;CJfc;CJfh;EM;EJhr;EJcr;EJeh
007;202701050630;T1;13000;2450;2750;24000;900;12000;30000;8000,000;4000;1000;3000;7000,000;8000;2000;1500
008;202701050630;T1;13000;2450;2750;24000;900;12000;30000;8000,000;4000;1000;3000;7000,000;8000;2000;1500
007;202701080630;T2;13000;2450;2750;24000;900;12000;30000;8000,000;4000;1000;3000;7000,000;8000;2000;1500
001;202701060630;T3;13000;2450;3000;25000;900;12000;30000;8000,000;4000;1000;3000;7000,000;8000;2000;1500
"""


@pytest.fixture
def instance(tmp_path):
    (tmp_path / "input_items.csv").write_text(ITEMS, encoding="utf-8")
    (tmp_path / "input_trucks.csv").write_text(TRUCKS, encoding="utf-8")
    return tmp_path


def test_windows_of_arrival_become_production_and_demand(instance):
    case = read_instance(instance)
    assert (case.start_date, case.days, case.ending) == (dt.date(2027, 1, 4), 4, "open")
    assert [(part.name, part.weight_kg, part.volume_m3, part.orientation) for part in case.parts] == [
        ("Door", 300, 1.813, "crosswise"),
        ("Hub", 200.5, 1.116, None),
        ("Hub/2", 90, 1.116, None),
        ("Tyre", 150, 1.0043, "lengthwise"),
    ]
    hub = case.sources[1]
    assert (hub.supplier, hub.stock, hub.production_by_day) == ("007", 4, (0, 3, 0, 0))
    assert case.parts[1].demand_by_day == (0, 0, 4, 0, 3)


def test_suppliers_that_share_a_truck_are_a_lane_with_its_types_and_days(instance):
    shared, alone = read_instance(instance).lane_cases.values()
    assert (set(shared.suppliers), shared.calendar) == ({"007", "008"}, ((2, 0), (3, 0)))
    assert (alone.suppliers, alone.calendar) == (("001",), ((1, 0), (3, 0), (4, 0)))
    (truck,) = shared.trucks
    assert (truck.max_volume_m3, truck.max_stops, truck.axles) == (87.59, 2, (1500, 9500, 11_584, 24_750))
    assert [truck.name for truck in alone.trucks] == ["2: 13 x 3 m, 25 t"]


def test_the_workbooks_read_back_as_the_plant_its_lanes_or_one_cluster(instance):
    main([str(instance), str(instance / "plant.xlsx")])
    assert planner.read_case(instance / "plant.xlsx") == read_instance(instance)
    main([str(instance), str(instance / "lane.xlsx"), "--each-lane", "--stop-price", "7"])
    lanes = [planner.read_case(path) for path in sorted(instance.glob("lane-*.xlsx"))]
    assert [(len(one.suppliers), one.loading, one.trucks[0].stop_cost) for one in lanes] == [
        (2, "floor", 63),
        (1, "floor", 63),
    ]
    main([str(instance), str(instance / "cluster.xlsx"), "--one-cluster", "--no-sizes"])
    case = planner.read_case(instance / "cluster.xlsx")
    assert (case.loading, case.lanes, len(case.trucks), case.calendar) == ("volume", (), 2, ((3, 0),))


@pytest.mark.parametrize(("text", "words"), [(ITEMS.replace("Weight", "Mass"), "'Weight'"), ("", "has no rows")])
def test_other_files_are_refused_with_the_cause(instance, capsys, text, words):
    (instance / "input_items.csv").write_text(text, encoding="utf-8")
    with pytest.raises(SystemExit):
        main([str(instance), str(instance / "plant.xlsx")])
    assert words in capsys.readouterr().err
