"""Runs in a test's server. It spares the tests that are about other things an upload, and a solver's real work."""

from pathlib import Path


def open_files_from(folder):
    """A browser whose cookie names a folder in this one finds the file there open, as if it had uploaded it."""
    from planner.intake import Upload
    from planner.ui.state.inputs import Inputs
    from planner.ui.state.sessions import Visitors

    find = Visitors.find

    def find_or_open(visitors, token):
        visitor = find(visitors, token)
        if token and visitor.token != token:
            for file in Path(folder, token).glob("*"):
                visitor.workspace.open(Inputs.of_uploads([Upload(file.name, file.read_bytes())]))
        return visitor

    Visitors.find = find_or_open


def solve_for_ever():
    """One solve at a time, which reports a plan and then waits."""
    from planner.runs import queue, supervisor

    queue.core_count = lambda: 1
    supervisor.SEARCH = "tests.runs.solvers:waits"
    supervisor.SEARCH_ALONE = "tests.runs.solvers:reports_its_start_and_waits"


def solve_in_silence():
    """The solver never writes, so no broken pipe can end it."""
    from planner.runs import supervisor

    supervisor.SEARCH = "tests.runs.solvers:waits_with_no_plan"
