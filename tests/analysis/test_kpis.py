from dataclasses import replace

import pytest

from planner.analysis.kpis import plan_figures
from planner.model.result import Result, judge
from tests.cases import tiny_case, tiny_plan, trip


def test_the_figures_of_a_small_plan():
    figures = plan_figures(judge(tiny_case(), tiny_plan()))
    assert figures.transport_cost == 240
    assert figures.holding_cost == pytest.approx(4 * (0.1 * 5 + 0.2 * 2))
    assert figures.trips_by_truck == {"Lorry": 0, "Van": 4}
    assert figures.mean_fill == 1  # full by volume, at 90 % of its weight
    assert (figures.mean_stops, figures.co2_kg) == (2, None)


def test_co2_counts_only_where_every_truck_used_gives_it():
    lorry, van = tiny_case().trucks
    case = tiny_case(trucks=(lorry, replace(van, co2_kg=30.0)))
    assert plan_figures(judge(case, tiny_plan())).co2_kg == 120
    assert plan_figures(judge(case, (*tiny_plan(), trip(1, "Lorry")))).co2_kg is None


def test_a_plan_of_no_trips_has_no_means():
    figures = plan_figures(judge(tiny_case(), ()))
    assert (figures.trips, figures.mean_fill, figures.mean_stops) == (0, None, None)


def test_a_result_without_a_plan_is_refused():
    with pytest.raises(ValueError, match="'infeasible' has no plan"):
        plan_figures(Result("infeasible", tiny_case()))
