from dataclasses import replace

import numpy as np
import pytest

from planner.model.geography import Place
from planner.model.result import judge
from planner.report.charts.map.outlines import Area, land_within
from planner.report.charts.map.routes import route_map
from tests.freight_cases import GROUPAGE, LORRY, VAN, freight_case, freight_plan


def lines(figure):
    """Returns each truck's legs, as their longitudes."""
    return {trace.name: np.reshape(trace.x, (-1, 3))[:, :2].tolist() for trace in figure.data if trace.showlegend}


def test_a_trip_is_drawn_through_its_numbered_stops_to_the_plant():
    case = freight_case(trucks=(replace(LORRY, round_trip=True), GROUPAGE, VAN))
    figure = route_map(judge(case, freight_plan()), [0])
    assert lines(figure) == {"Lorry": [[9.2, 9.0], [9.0, 9.05], [9.05, 9.2]]}
    assert ((9.0, 9.05), ("1", "2")) in [(trace.x, trace.text) for trace in figure.data[1:]]
    assert {trace.type for trace in figure.data} == {"scatter"}  # Plotly's own maps fetch their outlines


@pytest.mark.parametrize("with_plant", [True, False])
def test_a_place_without_coordinates_is_left_off_with_its_legs(with_plant):
    alpha, _, plant = freight_case().places
    result = judge(freight_case(places=(alpha, Place("Beta"), plant)), freight_plan())
    figure = route_map(result, range(4), with_plant=with_plant)
    assert lines(figure) == {"Groupage": [[9.0, 9.2]], "Van": [[9.0, 9.2]]}
    south, north = figure.layout.yaxis.range
    assert south < 48 < north and (north > 48.7) == with_plant


def test_the_land_is_cut_to_the_area_and_the_open_sea_has_none():
    iceland = land_within(Area(-26, 62.5, -12, 67.5))
    assert (np.nanmin(iceland, axis=0).round().tolist(), np.nanmax(iceland, axis=0).round().tolist()) == (
        [-24, 63],
        [-14, 67],
    )
    assert np.isnan(land_within(Area(-45, 25, -40, 30))).all()
