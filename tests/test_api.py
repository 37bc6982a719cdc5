import math
import subprocess

import openpyxl
import pytest

import planner
from planner.report.excel.case_sheets import case_workbook
from tests.cases import tiny_case
from tests.processes import python


def test_the_public_names():
    assert planner.__all__ == ["InputError", "read_case", "solve", "write_plan"]


def test_read_solve_and_write(tmp_path):
    (tmp_path / "week.xlsx").write_bytes(case_workbook(tiny_case()))
    case = planner.read_case(str(tmp_path / "week.xlsx"))
    result = planner.solve(case, method="heuristic", seconds=120)
    planner.write_plan(result, str(tmp_path / "plan.xlsx"))
    assert result.status in ("optimal", "feasible") and result.gap >= 0
    assert "Loads" in openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames
    assert planner.read_case(tmp_path / "plan.xlsx") == case


def test_a_missing_file_raises_input_error(tmp_path):
    with pytest.raises(planner.InputError) as caught:
        planner.read_case(tmp_path / "nowhere.xlsx")
    assert "nowhere.xlsx" in caught.value.problems[0].message


@pytest.mark.parametrize(
    ("name", "value"),
    [("method", "fast"), ("method", "alone"), ("seed", -1), ("seed", 1.5)]
    + [("seconds", value) for value in (0, -1, math.nan, math.inf, "30", None)],
)
def test_a_bad_option_is_named_with_its_value(name, value):
    with pytest.raises(ValueError, match=f"{name}.* {value!r}"):
        planner.solve(tiny_case(), **{name: value})


def test_a_path_in_place_of_a_case_is_explained():
    with pytest.raises(TypeError, match="read_case"):
        planner.solve("week.xlsx")


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [
        ("planner", {"numpy"}),
        ("planner.cli", {"streamlit", "pandas", "openpyxl", "plotly", "highspy", "distributed"}),
        ("planner.runs.pool.worker, planner.solver.search", {"streamlit", "pandas", "openpyxl", "plotly", "mip"}),
    ],
)
def test_imports_stay_light(module, unwanted):
    loaded = subprocess.check_output(python(f"import {module}; print(*sys.modules)"), text=True).split()
    assert not unwanted & set(loaded)


def test_python_mip_loads_highs():
    import mip

    model = mip.Model(solver_name=mip.HIGHS)
    model.verbose = 0
    trucks = model.add_var(var_type=mip.INTEGER, obj=1)
    model += 10 * trucks >= 25
    assert model.optimize() == mip.OptimizationStatus.OPTIMAL
    assert (trucks.x, type(model.solver).__name__) == (3, "SolverHighs")
