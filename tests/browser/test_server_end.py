import os
import signal

import pytest

from planner.system.samples import SAMPLES
from tests.browser.driver import running_server
from tests.processes import has_ended, posix_only, solvers_of, wait_until

# Loaded by the server, whose solver then never ends by itself.
ENDLESS_SOLVER = """
import sys
if "planner.ui.server" in sys.orig_argv:
    from planner.runs import supervisor
    supervisor.SEARCH = "tests.runs.solvers:waits_with_no_plan"
"""


@posix_only
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_ctrl_c_or_a_kill_of_the_server_leaves_no_solver(new_dashboard, tmp_path, ending):
    (tmp_path / "sitecustomize.py").write_text(ENDLESS_SOLVER)
    with running_server(tmp_path, PYTHONPATH=str(tmp_path)) as server:
        user = new_dashboard(server)
        user.visit()
        user.upload("week.xlsx", SAMPLES[0].path.read_bytes())
        user.button("Solve").click()
        (solver,) = wait_until(lambda: solvers_of(server.pid))
        os.kill(server.pid, getattr(signal, ending))
        wait_until(lambda: has_ended(solver), seconds=20)  # before the solve's own deadline
