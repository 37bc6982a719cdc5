import pytest

from planner.runs import supervisor


@pytest.fixture
def use_solver(monkeypatch):
    return lambda name: monkeypatch.setattr(supervisor, "SEARCH", f"tests.runs.solvers:{name}")
