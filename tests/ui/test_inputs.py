from dataclasses import replace

import pytest

from planner.intake import Upload, read_case, text_tables
from planner.model.result import judge
from planner.report.excel.case_sheets import case_workbook
from planner.report.excel.plan_workbook import plan_workbook
from planner.storage.store import DATA_DIR_VARIABLE
from planner.system.samples import SAMPLES
from planner.ui.state.inputs import Inputs
from planner.ui.state.remembered import remember, saved_answers
from tests.cases import tiny_case, tiny_plan
from tests.workbooks import workbook_with


def csv_of(case, sheet):
    return Upload(f"{sheet}.csv", text_tables(case)[sheet].to_csv(index=False).encode())


def test_csv_files_add_up_one_at_a_time_and_a_corrected_one_replaces_its_namesake():
    case = tiny_case(days=6)
    inputs = Inputs.of_uploads([csv_of(case, "Parts")]).with_uploads([csv_of(case, "Suppliers")])
    assert inputs.case is None
    inputs = inputs.with_uploads([csv_of(case, "Trucks")])
    assert inputs.case == case
    fewer_trucks = replace(case, trucks=case.trucks[:1])
    assert inputs.with_uploads([csv_of(fewer_trucks, "Trucks")]).case == fewer_trucks


def test_a_whole_workbook_replaces_the_files_before_it():
    inputs = Inputs.of_uploads([csv_of(tiny_case(), "Parts")])
    workbook = Upload("week.xlsx", case_workbook(tiny_case()))
    assert inputs.with_uploads([workbook]).uploads == (workbook,)


def test_a_file_that_is_no_workbook_gives_a_problem_and_nothing_to_edit():
    inputs = Inputs.of_uploads([Upload("week.xlsx", b"\x00\x01 not a workbook")])
    assert inputs.problems and not inputs.has_rows


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.key)
def test_an_edit_changes_its_own_cell_and_nothing_else(sample):
    case = read_case(sample.path)
    inputs = Inputs.of_case(case)
    trucks = inputs.tables["Trucks"].copy()
    trucks.loc[0, "cost"] = "77"
    edited = replace(case, trucks=(replace(case.trucks[0], cost=77), *case.trucks[1:]))
    assert inputs.with_table("Trucks", trucks).case == edited


def test_the_plan_in_an_upload_with_problems_is_read_once_edits_have_mended_them():
    case = tiny_case()
    broken = replace(case, trucks=(replace(case.trucks[0], cost=-1.0), *case.trucks[1:]))
    inputs = Inputs.of_uploads([Upload("plan.xlsx", plan_workbook(judge(broken, tiny_plan())))])
    for price in "-2", "100":
        assert inputs.loads is None
        trucks = inputs.tables["Trucks"].copy()
        trucks.loc[0, "cost"] = price
        inputs = inputs.with_table("Trucks", trucks)
    assert (inputs.case, inputs.loads) == (case, tiny_plan())


def own_workbook(name="mine.xlsx", **cells_of_parts):
    return Upload(name, workbook_with(**cells_of_parts))


def answered(inputs, words):
    (question,) = (question for question in inputs.questions if question.required)
    return inputs.with_answers({question.key: question.answer(next(o for o in question.options if words in o))})


def test_answers_hold_for_any_file_with_the_same_headings_also_after_edits_and_saving():
    inputs = answered(Inputs.of_uploads([own_workbook(B1="Heft")]), "Heft")
    edited = inputs.with_table("Trucks", inputs.tables["Trucks"].iloc[:1])
    for earlier in inputs, edited, Inputs.of_case(edited.case):
        assert earlier.with_uploads([own_workbook("other.xlsx", B1="Heft")]).case == tiny_case()
        assert earlier.with_uploads([own_workbook(B1="Heft", Z1="Buyer")]).awaits_answers
        assert earlier.with_uploads([own_workbook()]).answers == ()


def test_how_a_number_is_meant_holds_for_other_numbers():
    inputs = answered(Inputs.of_uploads([own_workbook(E2="1,234")]), "1234")
    assert inputs.with_uploads([own_workbook(E2="2,500")]).case.parts[0].plant_stock == 2500


def test_an_answer_that_was_dropped_is_asked_again_though_a_saved_plan_has_it():
    case = answered(Inputs.of_uploads([own_workbook(B1="Heft")]), "Heft").case
    ((key, _, answer),) = case.answers
    dropped = Inputs.of_case(case).without_answer(key)
    assert dropped.answers == () and dropped.with_uploads([own_workbook(B1="Heft")], {key: answer}).awaits_answers


def test_a_confirmed_layout_needs_no_click_until_something_new_appears(tmp_path, monkeypatch):
    monkeypatch.setenv(DATA_DIR_VARIABLE, str(tmp_path))
    today = Inputs.of_uploads([own_workbook(J1="Tote fill", J2=5)])
    assert today.awaits_confirmation and not Inputs.of_uploads([own_workbook()]).awaits_confirmation
    remember(today.with_answers({use.key: use.confirmation() for use in today.sheets}).kept)

    def tomorrow(**cells):
        return Inputs.of_uploads([own_workbook(J1="Tote fill", J2=7, **cells)], saved_answers())

    assert not tomorrow().awaits_confirmation and not any(note.unread for note in tomorrow().notes)
    assert tomorrow(Z2=3).awaits_confirmation and tomorrow(A9="* Provisional figures").awaits_confirmation
    (tmp_path / "answers.json").write_text("damaged")
    remember(today.kept)
    assert tomorrow().awaits_confirmation and (tmp_path / "answers.json").read_text() == "damaged"
