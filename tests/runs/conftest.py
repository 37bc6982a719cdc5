from collections import defaultdict

import pytest

from planner.runs import supervisor
from planner.runs.queue import Job


@pytest.fixture
def use_solver(monkeypatch):
    return lambda name: monkeypatch.setattr(supervisor, "SEARCH", f"tests.runs.solvers:{name}")


@pytest.fixture
def news(monkeypatch):
    """The progress that each job has been told, by job."""
    told, record = defaultdict(list), Job._record

    def listen(job, progress):
        record(job, progress)
        told[job].append(progress)

    monkeypatch.setattr(Job, "_record", listen)
    return told
