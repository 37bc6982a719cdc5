import pytest

from planner.intake import read_case
from planner.solver.search import search
from planner.system.samples import SAMPLES
from sample_data import generate

MAKERS = {"week": generate.week, "month": generate.month, "week-persian": generate.persian_week}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.key)
def test_a_sample_is_what_its_script_makes_and_has_a_plan(sample):
    case = read_case(sample.path)
    assert case == MAKERS[sample.key]()
    assert case.notes == () or sample.key == "week-persian"
    assert search(case, seconds=4, cores=1).status in ("optimal", "feasible")
