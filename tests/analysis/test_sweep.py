import threading

import pytest

from planner.analysis.sweep import Sweep, sweep
from planner.model.problems import InputError
from planner.model.result import judge
from planner.runs.queue import SolveQueue
from tests.cases import one_part_case, tiny_case, tiny_plan


def test_each_price_gets_its_plan_in_the_order_given():
    told = []
    runs = sweep(tiny_case(), " van", [200, 10, 60, 10], 60, on_run=lambda *counts: told.append(counts))
    assert [run.truck_cost for run in runs] == [run.result.case.trucks[1].cost for run in runs] == [200, 10, 60, 10]
    dear, cheap, middle, _ = (run.result for run in runs)
    assert cheap.cost < middle.cost <= dear.cost
    assert {trip.truck for trip in cheap.trips} == {"Van"} and {trip.truck for trip in dear.trips} == {"Lorry"}
    assert all(run.result.status in ("optimal", "feasible") for run in runs)
    assert told[-1] == (3, 3)


def test_every_fault_in_the_question_is_named_at_once():
    with pytest.raises(InputError) as refusal:
        sweep(tiny_case(), "Lory", [10, -1, float("nan")], 1)
    assert len(refusal.value.problems) == 3
    assert "Did you mean Lorry?" in str(refusal.value)


def test_an_impossible_case_is_infeasible_at_every_price():
    runs = sweep(one_part_case({"weight_kg": 9000.0}), "Lorry", range(10, 70, 10), 60)
    assert {run.result.status for run in runs} == {"infeasible"}


def test_a_stopped_sweep_answers_for_every_price():
    stop = threading.Event()
    stop.set()
    runs = sweep(tiny_case(), "Van", range(10, 100, 10), 60, stop=stop)
    assert len(runs) == 9 and not any(run.result.status == "infeasible" for run in runs)


def test_a_stopped_sweep_keeps_its_base_plan():
    running = Sweep(SolveQueue(), tiny_case(), "Van", [40, 50, 60, 70], 60, judge(tiny_case(), tiny_plan()))
    running.stop()
    assert all(run.result.cost <= 4 * run.truck_cost + 3.61 for run in running.curve().runs)
