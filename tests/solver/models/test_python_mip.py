import sys

import mip
import pytest

from planner.solver.clock import Clock
from planner.solver.models.highs import Model
from planner.solver.models.python_mip import HighspySolver, MipBuilder


def test_a_model_is_solved_with_none_of_python_mips_own_libraries():
    builder = MipBuilder(Model(Clock(0)))
    model = builder.model
    trucks, spare = model.add_var(obj=100, var_type=mip.INTEGER), model.add_var(obj=1)
    model.add_constr(10 * trucks - spare == 24)
    model.objective_const = 5
    assert model.optimize() == mip.OptimizationStatus.OPTIMAL
    assert [*builder.values(), model.objective_value, model.objective_bound] == pytest.approx([3, 6, 311, 311])
    model.add_constr(trucks <= 2)
    assert model.optimize() == mip.OptimizationStatus.INFEASIBLE
    assert model.optimize(max_seconds=0) == mip.OptimizationStatus.NO_SOLUTION_FOUND
    assert "mip.cbc" not in sys.modules and isinstance(model.solver, HighspySolver)


def test_other_programs_models_keep_python_mips_own_solver():
    MipBuilder(Model(Clock(0)))
    assert getattr(sys.modules.get("mip.highs"), "SolverHighs", None) is not HighspySolver
