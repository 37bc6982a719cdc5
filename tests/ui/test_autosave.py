import os
import shutil
from dataclasses import replace

import pytest

from planner.intake import Upload
from planner.model.result import judge
from planner.report.excel.plan_workbook import plan_workbook
from planner.runs.queue import SolveQueue
from planner.storage import autosaves
from planner.storage.autosaves import Autosaves
from planner.storage.store import StoreError
from planner.ui.state.inputs import Inputs
from planner.ui.state.sessions import Visitors
from tests.cases import tiny_case, tiny_plan
from tests.kept.test_formats import HERE, assert_is_the_kept_plan
from tests.processes import wait_until
from tests.runs.plants import plant_of, with_part


@pytest.fixture
def restart(tmp_path):
    """Returns a new server's visitor for a cookie."""
    return lambda token=None, is_shared=True: Visitors(SolveQueue(1), Autosaves(tmp_path), is_shared).find(token)


@pytest.fixture
def visitor(restart):
    planner = restart()
    planner.workspace.open_result(judge(tiny_case(), tiny_plan(), bound=200.0, method="heuristic"))
    planner.saver.save()
    return planner


def continued(restart, visitor):
    visitor.saver.save()
    later = restart(visitor.token)
    assert later.workspace.is_empty
    later.saver.resume(later.saver.offers[0])
    return later.workspace


def state(workspace):
    plan, inputs = workspace.plan, workspace.inputs
    trips = plan and [(trip, trip.label) for trip in plan.result.trips]
    history = plan and (
        plan.made_at,
        plan.next_number,
        plan.by_hand,
        plan.unplanned,
        plan.earlier and plan.earlier.cost,
    )
    figures = plan and (plan.result.cost, plan.result.bound, plan.result.problems, workspace.out_of_date)
    data = inputs.name, inputs.case, inputs.problems, inputs.uploads, inputs.questions
    return data, workspace.showing_own, trips, history, figures


def with_a_typing_error(workspace):
    parts = workspace.inputs.tables["Parts"].copy()
    parts.loc[0, "weight_kg"] = "heavy"
    workspace.change(workspace.inputs.with_table("Parts", parts))


CHANGES = {
    "none": lambda _: None,
    "new data": lambda work: work.change_case(with_part(work.case, "Seat", daily_demand=9.0), "the update"),
    "by hand": lambda work: work.change_trips(work.result.trips[:3], "the change"),
    "booked": lambda work: work.set_bookings(work.result.trips[:1]),
    "typing error": with_a_typing_error,
    "own plan": lambda work: work.open(Inputs.of_uploads([Upload("Tiny.xlsx", plan_workbook(work.result))])),
    "unreadable": lambda work: work.open(Inputs.of_uploads([Upload("Parts.csv", b"part,weight_kg\nSeat,x\n")])),
    "no plan": lambda work: work.open_case(plant_of()),
}


@pytest.mark.parametrize("change", CHANGES)
def test_work_is_continued_after_a_restart_as_it_was(restart, visitor, change):
    CHANGES[change](visitor.workspace)
    assert state(continued(restart, visitor)) == state(visitor.workspace)


def test_a_solve_that_ends_with_no_page_open_is_saved_with_its_impossible_lane(restart, visitor):
    visitor.workspace.open_case(with_part(plant_of("AB"), "Seat B", daily_demand=900.0))
    visitor.workspace.solve()
    wait_until(lambda: visitor.workspace.job.state == "done")
    later = continued(restart, visitor)
    assert state(later) == state(visitor.workspace) and later.plan.unplanned == {"B"}


def test_only_a_personal_server_offers_work_to_another_browser(restart, visitor, tmp_path):
    assert restart().saver.offers == restart("*").saver.offers == []
    assert visitor.token not in str([*tmp_path.rglob("*")])
    (offer,) = restart(is_shared=False).saver.offers
    assert (offer.header.name, offer.header.summary) == ("Tiny", "4 trips, 243.60")


def test_opening_another_case_keeps_the_copy_and_closing_deletes_it(restart, visitor):
    visitor.workspace.open_case(replace(tiny_case(), name="Other"))
    visitor.saver.save()
    assert {offer.header.name for offer in restart(visitor.token).saver.offers} == {"Tiny", "Other"}
    visitor.workspace.close()
    visitor.saver.save()
    assert [offer.header.name for offer in restart(visitor.token).saver.offers] == ["Tiny"]


def test_old_and_surplus_copies_are_deleted(restart, visitor, tmp_path):
    (first,) = tmp_path.rglob("*.autosave")
    os.utime(first, (0, 0))
    other = restart()
    for _ in range(autosaves.KEPT_FOR_A_BROWSER + 2):
        other.workspace.open_case(tiny_case())
        other.saver.save()
    assert not first.exists() and len([*tmp_path.rglob("*.autosave")]) == autosaves.KEPT_FOR_A_BROWSER


@pytest.mark.parametrize(
    ("spoil", "message"),
    [(lambda data: data[:-20], "is damaged"), (lambda data: data.replace(b'"format":1', b'"format":2'), "newer")],
)
def test_a_damaged_or_newer_copy_is_named_and_left_as_it_is(restart, visitor, tmp_path, spoil, message):
    (file,) = tmp_path.rglob("*.autosave")
    file.write_bytes(spoiled := spoil(file.read_bytes()))
    later = restart(visitor.token)
    with pytest.raises(StoreError, match=message):
        later.saver.resume(later.saver.offers[0])
    assert file.read_bytes() == spoiled and later.workspace.is_empty


@pytest.mark.parametrize("version", range(1, autosaves.FORMAT + 1))
def test_a_kept_copy_of_each_format_opens(restart, tmp_path, version):
    (tmp_path / "autosave").mkdir()
    shutil.copy(HERE / f"work-{version}.autosave", tmp_path / "autosave")
    later = restart(is_shared=False)
    later.saver.resume(later.saver.offers[0])
    assert_is_the_kept_plan(later.workspace.result)


def test_a_failed_save_is_reported_and_tried_again(restart, tmp_path):
    (tmp_path / "autosave").touch()
    visitor = restart()
    visitor.workspace.open_case(tiny_case())
    visitor.saver.save()
    assert "cannot be written" in visitor.saver.failure
    (tmp_path / "autosave").unlink()
    assert continued(restart, visitor).case == tiny_case() and not visitor.saver.failure
