import os

import pytest
from hypothesis import HealthCheck, settings

from planner.solver.local_search import compiled
from planner.system.processes import start_python

settings.register_profile(
    "quick", max_examples=40, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

# What `make quick` leaves out, beside the tests that are marked: these start processes, or run many cases.
SLOW = (
    "tests/benchmarks/test_cases.py",
    "tests/browser/",
    "tests/cli/",
    "tests/intake/test_limits.py",
    "tests/intake/test_mutations.py",
    "tests/report/excel/test_case_sheets.py",
    "tests/report/excel/test_plan_workbook.py",
    "tests/report/documents/",
    "tests/runs/",
    "tests/solver/diagnosis/",
    "tests/solver/local_search/",
    "tests/solver/baselines/",
    "tests/solver/test_",
    "tests/test_",
    "tests/ui/test_server.py",
    "tests/ui/test_sign_in.py",
    "tests/ui/test_workspace.py",
)


def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.startswith(SLOW):
            item.add_marker(pytest.mark.slow)


def pytest_configure(config):
    """Compiles the local search, unless it is cached, so that the same seed gives the same plan in every test."""
    if not hasattr(config, "workerinput") and not compiled.is_compiled():
        start_python(f"from {compiled.__name__} import compile_now; compile_now()").wait()


@pytest.fixture(scope="session", autouse=True)
def away_from_the_users_settings(tmp_path_factory):
    """Tests, and the servers that they start, never see the user's saved plans, password or cluster."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("STREAMLIT_")]:
            patch.delenv(name)
        patch.delenv("INBOUND_PLANNER_PASSWORD", raising=False)
        patch.delenv("INBOUND_PLANNER_CLUSTER", raising=False)
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # or each solver's process compiles the package again
        patch.setenv("INBOUND_PLANNER_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(autouse=True)
def no_false_bound(request, caplog):
    """Fails a test in which a bound was dropped for lying above the cost of a valid plan."""
    yield
    dropped = [record.getMessage() for record in caplog.get_records("call") if record.name == "planner.model.result"]
    assert not dropped or request.node.get_closest_marker("drops_a_bound"), dropped
