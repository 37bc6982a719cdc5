import pytest

from planner.intake import read_case
from planner.solver.search import search
from planner.system.samples import SAMPLES
from sample_data import generate

MAKERS = {
    "week": generate.week,
    "month": generate.month,
    "plant": generate.plant,
    "week-persian": generate.persian_week,
}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.key)
def test_a_sample_is_what_its_script_makes_and_has_a_plan(sample):
    case = read_case(sample.path)
    assert case == MAKERS[sample.key]()
    assert case.notes == () or sample.key == "week-persian"
    for lane in case.lane_cases.values() or [case]:
        assert search(lane, seconds=4 / max(1, len(case.lanes)), cores=1).status in ("optimal", "feasible")
