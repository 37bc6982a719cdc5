import io

from openpyxl import load_workbook

from planner.intake import Upload, read_uploads
from planner.intake.update import update_case
from planner.model.schema import CASE_SHEETS, SETTING_MEANINGS, SETTINGS
from planner.report.excel.template import EXAMPLES, stock_workbook, template_workbook
from tests.intake.workbooks import CASE, case_of


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return [Upload("filled.xlsx", buffer.getvalue())]


def filled_in(sheets):
    """Returns the reading of the template, with these rows typed under their headings."""
    book = load_workbook(io.BytesIO(template_workbook()))
    for title, (headings, *rows) in sheets.items():
        page = book[title]
        places = {cell.value: cell.column for cell in page[1]}
        settings = {cell.value: cell.row for cell in page["A"]}
        for number, row in enumerate(rows, 2):
            for heading, value in zip(headings, row, strict=True):
                page.cell(settings[row[0]] if title == "Settings" else number, places[heading], value)
    return read_uploads(saved(book))


def test_the_examples_typed_into_the_template_are_a_case():
    reading = filled_in(EXAMPLES)
    case = case_of(reading)
    assert (reading.questions, [note for note in reading.notes if note.level]) == ((), [])
    assert (case.days, len(case.booked), [source.on_call for source in case.sources]) == (3, 1, [False, True])


def test_the_sheets_are_empty_and_every_column_is_explained():
    book = load_workbook(io.BytesIO(template_workbook()))
    guide = {row[1:3] for row in book["Guide"].values}
    assert SETTING_MEANINGS.keys() <= {name for name, _ in guide}
    assert [name for name, value in book["Settings"].values if value] == ["setting", "format"]
    for sheet in CASE_SHEETS:
        explained = [(column.name, column.meaning) for column in sheet.written_columns]
        assert [(cell.value, cell.comment.text) for cell in book[sheet.name][1]] == explained
        assert sheet is SETTINGS or (guide.issuperset(explained) and book[sheet.name].max_row == 1)


def test_the_stock_sheet_needs_only_its_figures():
    book = load_workbook(io.BytesIO(stock_workbook(CASE)))
    book["Parts"]["B2"], book["Parts"]["B3"], book["Suppliers"]["C4"] = 11, 0, 33
    book["Settings"]["B2"] = CASE.date_of(2)
    updated = update_case(CASE, saved(book))
    case = case_of(updated)
    assert (case.start_date, updated.questions) == (CASE.date_of(2), ())
    assert (case.arrays.plant_stock.tolist(), case.arrays.stock.tolist()) == ([11, 0], [500, 20, 33])
