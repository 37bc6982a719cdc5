from planner.model.result import Progress, Result
from planner.runs.side_by_side.best_so_far import BestSoFar
from planner.runs.side_by_side.time_slices import FIRST_SECONDS, LaneSearch, Slice, is_finished, next_slice
from tests.cases import tiny_case


def lane(cost=None, bound=0.0, seconds=FIRST_SECONDS, turns=1):
    best = BestSoFar(tiny_case())
    best.record(Progress(0.0, cost, bound, ()))
    return LaneSearch(best, turns=turns, seconds=seconds)


def test_every_lane_has_a_plan_before_any_is_improved():
    lanes = [lane(1000.0), lane(), lane(turns=0)]
    first = next_slice(lanes, 60, 2)
    assert first == Slice(lanes[2], FIRST_SECONDS, quick=True)
    lanes[2].running = True
    retry = next_slice(lanes, 60, 2)
    assert retry.lane is lanes[1] and retry.seconds > FIRST_SECONDS


def test_the_first_slices_of_five_hundred_lanes_fit_the_deadline():
    assert 500 * next_slice([lane(turns=0) for _ in range(500)], 30, 2).seconds < 30


def test_time_goes_to_the_most_money_and_not_the_widest_gap():
    lanes = [lane(100.0, 50.0), lane(10_000.0, 9_000.0), lane(100.0, 90.0)]
    chosen = next_slice(lanes, 60, 2)
    assert chosen.lane is lanes[1] and 30 < chosen.seconds <= 60


def test_slices_double_and_a_lane_that_has_had_much_time_waits():
    lanes = [lane(100.0, 70.0, seconds=16), *(lane(100.0, 80.0, seconds=4) for _ in range(20))]
    assert next_slice(lanes, 60, 2) == Slice(lanes[1], 8)


def test_the_last_lane_has_all_the_time_and_both_cores():
    lanes = [lane(100.0), lane(100.0), lane(100.0)]
    lanes[0].done = lanes[1].done = True
    assert next_slice(lanes, 20, 2) == Slice(lanes[2], 20, cores=2)


def test_a_lane_is_done_when_a_proper_slice_returns_early():
    searched = lane(100.0, 90.0)
    assert is_finished(Slice(searched, 2), Result("feasible", seconds=0.5))
    assert not is_finished(Slice(searched, 2), Result("feasible", seconds=1.8))
    assert not is_finished(Slice(searched, 0.15, quick=True), Result("feasible", seconds=0.05))
