import json

import pytest

from planner.cli import main


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """Runs a command line in the test's folder. `run.errors` is what it last wrote to standard error."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        code = main(line.split())
        output, run.errors = capfd.readouterr()
        return code, json.loads(output) if "--json" in line else output

    return run
