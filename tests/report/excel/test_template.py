import io

from openpyxl import load_workbook

from planner.intake import Upload, read_uploads
from planner.model.schema import CASE_SHEETS, SETTING_MEANINGS, SETTINGS
from planner.report.excel.template import EXAMPLE, template_workbook
from planner.solver.search import search


def test_the_template_reads_without_a_word_and_has_a_plan():
    reading = read_uploads([Upload("template.xlsx", template_workbook())])
    assert (reading.case, reading.notes, reading.questions) == (EXAMPLE, (), ())
    assert search(reading.case, cores=1).status in ("optimal", "feasible")


def test_the_usual_sheets_have_examples_and_every_column_is_explained():
    book = load_workbook(io.BytesIO(template_workbook()))
    guide = {row[1:3] for row in book["Guide"].values}
    assert SETTING_MEANINGS.keys() <= {name for name, _ in guide}
    for sheet in CASE_SHEETS:
        explained = [(column.name, column.meaning) for column in sheet.written_columns]
        assert book[sheet.name].max_row > 1 or sheet.for_freight or sheet.name in ("No pick-up", "Lanes", "Rates")
        assert [(cell.value, cell.comment.text) for cell in book[sheet.name][1]] == explained
        assert sheet is SETTINGS or guide.issuperset(explained)
