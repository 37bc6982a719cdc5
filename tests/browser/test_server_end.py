import os
import signal

import pytest

from tests.browser.steps import open_case, server_with_shortcuts
from tests.cases import tiny_case
from tests.processes import has_ended, posix_only, solvers_of, wait_until


@posix_only
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_ctrl_c_or_a_kill_of_the_server_leaves_no_solver(new_dashboard, tmp_path, ending):
    with server_with_shortcuts(tmp_path, "solve_in_silence") as server:
        user = new_dashboard(server)
        open_case(user, tiny_case(), "Plan")
        user.button("Solve").click()
        (solver,) = wait_until(lambda: solvers_of(server.pid))
        os.kill(server.pid, getattr(signal, ending))
        wait_until(lambda: has_ended(solver), seconds=20)  # before the solve's own deadline
