import numba
import numpy as np
import pytest

from planner.solver.local_search import compiled
from planner.solver.local_search.tables import empty_lane, new_state
from planner.solver.search import search
from tests.floor_cases import floor_case
from tests.freight_cases import freight_case
from tests.solver.local_search.test_annealer import planted


@pytest.fixture
def started(monkeypatch, tmp_path):
    """Gives an empty cache, and lists the compilers that would have been started."""
    processes = []

    class Finished:
        def __init__(self, code, **options):
            processes.append(code)

        def wait(self):
            return 0

    def forget():
        for function in compiled.cache_folder, compiled._start_once:
            function.cache_clear()

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(compiled, "start_python", Finished)
    forget()
    yield processes
    forget()


@pytest.mark.parametrize("case", [floor_case(), freight_case()])
def test_a_solve_before_compiling_has_a_valid_plan(started, case):
    assert search(case, seconds=60).status in ("optimal", "feasible")


def test_the_compiler_is_started_once(started):
    compiled.start_compiling()
    assert compiled.compiled_kernels() is None and compiled.compiled_kernels() is None
    assert len(started) == 1 and "compile_now" in started[0]


def test_a_cache_without_usable_code_is_compiled_again_elsewhere(started):
    (compiled.cache_folder() / "done").touch()
    assert compiled.compiled_kernels() is None
    assert len(started) == 1


def test_a_cache_that_cannot_be_written_gives_way_to_the_temporary_folder(started, monkeypatch, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    monkeypatch.setattr(compiled.tempfile, "gettempdir", lambda: str(tmp_path))
    assert compiled.cache_folder().is_dir() and compiled.cache_folder().parents[1] == tmp_path


@pytest.mark.parametrize("seed", range(6))
def test_the_tables_have_the_types_that_the_code_is_compiled_for(seed):
    """The compiled functions do not check their arguments."""
    annealer, start = planted(seed)
    state = annealer.new_run(start, start.loads, range(start.instance.days), 1, np.random.default_rng(0))
    assert numba.typeof(annealer.encoding.lane) == numba.typeof(empty_lane())
    assert numba.typeof(state) == numba.typeof(new_state(1, 1, 1, 1, 1))
