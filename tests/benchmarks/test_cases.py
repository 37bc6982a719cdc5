import pytest

from benchmarks.cases import made_up_cases
from planner.solver.diagnosis.explain import quick_causes
from planner.solver.diagnosis.extra_trips import truck_causes
from planner.solver.instance.residual_case import ResidualCase


@pytest.mark.parametrize("seed", range(3))
def test_every_made_up_case_has_a_plan(seed):
    for name, build in made_up_cases(seed).items():
        if name != "scale":
            plant = build()
            for case in plant.lane_cases.values() or [plant]:
                assert quick_causes(case) == (), name
                assert truck_causes(ResidualCase(case), 60) == [], name


def test_a_seed_always_gives_the_same_case():
    assert made_up_cases(1)["tight-2"]() == made_up_cases(1)["tight-2"]() != made_up_cases(2)["tight-2"]()
