import datetime as dt
from pathlib import Path

import pytest

from planner import InputError, read_case
from planner.intake import Upload, answers_file, load_answers, read_uploads
from tests.intake.erp.exports import DATES, FORTNIGHT, doubtful_export, sheets, wide
from tests.intake.workbooks import case_of, each_cell, text_files, xlsx

KEPT = Path(__file__).parents[2] / "kept" / "answers-1.json"


def on_disk(folder, book, name="export.xlsx"):
    (folder / name).write_bytes(xlsx(book).data)
    return folder / name


def test_the_kept_answers_settle_their_export_and_are_written_as_they_were(tmp_path):
    export = on_disk(tmp_path, doubtful_export())
    with pytest.raises(InputError, match="Forecast 9 has quantities by day"):
        read_case(export)
    case = read_case(export, answers=KEPT)
    assert case == FORTNIGHT
    (tmp_path / "again.json").write_bytes(answers_file(case.answers))
    assert load_answers(tmp_path / "again.json") == load_answers(KEPT)


def test_answers_hold_for_next_week_s_export_under_another_name(tmp_path):
    later = each_cell(doubtful_export(), lambda value: value + dt.timedelta(7) if isinstance(value, dt.date) else value)
    later["Forecast 10"] = later.pop("Forecast 9")
    case = read_case(on_disk(tmp_path, later, "ZMD04_0308.xlsx"), answers=KEPT)
    assert (case.parts, case.sources) == (FORTNIGHT.parts, FORTNIGHT.sources)


def test_a_kind_of_row_that_is_new_is_asked_about():
    export = doubtful_export()
    export["Forecast 9"].append(["0007001", "Service parts", *[5] * 10])
    (question,) = (q for q in read_uploads([xlsx(export)], load_answers(KEPT)).questions if q.required)
    assert "Service parts" in question.options


def test_a_text_file_s_answers_go_by_its_headings():
    def files(name):
        return [xlsx(sheets(Demand=None)), Upload(name, text_files({"": wide(DATES)})[0].data)]

    question = read_uploads(files("out_0301.csv")).questions[0]
    assert case_of(read_uploads(files("x17.csv"), {question.key: question.answer("Demand")})) == FORTNIGHT


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("[1]", "not a file of answers"),
        ("{", "not a file of answers"),
        ('{"format": 1, "answers": [{}]}', "not a file of answers"),
        ('{"format": 2}', "Update Inbound Planner"),
    ],
)
def test_an_unfit_file_of_answers(tmp_path, text, complaint):
    (tmp_path / "answers.json").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=complaint):
        load_answers(tmp_path / "answers.json")
