import codecs
import re
from dataclasses import replace
from pathlib import Path

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from planner.intake import Upload, read_case, read_uploads
from planner.model.problems import InputError
from tests.intake.workbooks import (
    CASE,
    case_of,
    clean,
    each_cell,
    noted,
    only_problem,
    read,
    rewritten,
    text_files,
    xlsx,
)

# Saved by LibreOffice: `merged` is the clean case with a merged supplier and a formula, `faulty` has =NA() in Parts!F2.
FILES = Path(__file__).parent / "files"


def test_the_clean_workbook_reads_without_a_word():
    reading = read(clean())
    assert (reading.case, reading.notes, reading.questions, reading.loads) == (CASE, (), (), None)
    assert reading.case.name == "case"


@pytest.mark.parametrize("extension", ["xlsx", "xlsm", "xls", "ods"])
def test_spreadsheet_formats_with_merges_and_formulas(extension):
    assert read_case(FILES / f"merged.{extension}") == CASE


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_an_error_cell_is_not_taken_for_no_limit(extension):
    with pytest.raises(InputError) as error:
        read_case(FILES / f"faulty.{extension}")
    (problem,) = error.value.problems
    assert (problem.sheet, problem.cell, problem.part) == ("Parts", "F2", "Disc")
    assert "#N/A" in problem.message


def test_the_content_tells_the_format():
    assert case_of(read_uploads([xlsx(clean(), name="case.xls")])) == CASE


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((encoding, "صندلی é") for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        ("cp1252", "Siège arrière, côté"),
        ("cp1256", "صندلي عقب"),
    ],
)
def test_text_files(delimiter, encoding, name):
    sheets = each_cell(clean(), lambda value: name if value == "Seat" else value)
    case = case_of(read_uploads(text_files(sheets, delimiter, encoding)))
    assert case == case_of(read(sheets))
    assert case.parts[1].name == name


def test_a_guessed_encoding_is_noted_and_can_be_changed():
    files = text_files(clean(("Trucks!A3", "Фура")), encoding="cp1251")
    first = read_uploads(files)
    assert "looks wrong" in noted(first)
    (question,) = first.questions
    assert read_uploads(files, {question.key: "Windows-1251 (Cyrillic)"}).case.trucks[1].name == "Фура"


def with_trucks(text):
    return read_uploads([*text_files(clean(Trucks=None)), Upload("Trucks.csv", text)])


@pytest.mark.parametrize(
    "text",
    [
        b"sep=;\r\ntruck;max_weight_kg;max_volume_m3;cost\r\nRigid;9500;42;520\r\nTrailer;15921;84,5;1860\r\n",
        b"Trucks, rates, sizes\nPrices, net\ntruck;payload;volume;cost\nRigid;9500;42,0;520\nTrailer;15921;84,5;1860",
        b'truck, payload, volume, cost\r="Rigid", 9500, 42, 520\r"Trailer", 15921, 84.5, "1,860",, cheap\r\x1a',
    ],
)
def test_text_files_as_programs_and_people_write_them(text):
    assert case_of(with_trucks(text)) == CASE


@pytest.mark.parametrize(
    ("row", "complaint"),
    [(b"Trailer,15921,84,5,1860", "more values than the header")],
)
def test_a_row_that_is_cut_wrongly_is_not_read_askew(row, complaint):
    reading = with_trucks(b"truck,max_weight_kg,max_volume_m3,cost\nRigid,9500,42,520\n" + row)
    assert complaint in only_problem(reading).message


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7\n1 0 obj", "not a spreadsheet"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\xff\xfe", "not a spreadsheet"),
        (b"<html><p>Please sign in</p></html>", "not a spreadsheet"),
        (xlsx(clean()).data[:3000], "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (codecs.BOM_UTF8 + b"part\n\xff", "line 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unfit_files(data, complaint):
    message = only_problem(read_uploads([Upload("week.xlsx", data)])).message
    assert "week.xlsx" in message and complaint in message


def test_paths_that_cannot_be_opened(tmp_path):
    with pytest.raises(InputError) as error:
        read_case(tmp_path / "gone.xlsx", str(tmp_path))
    assert ["cannot be opened" in problem.message for problem in error.value.problems] == [True, True]
    with pytest.raises(InputError, match="No file"):
        read_case()


@pytest.mark.parametrize("saved", [b"<v />", b"<v>0</v>"])
def test_a_formula_that_was_never_calculated(saved):
    upload = rewritten(xlsx(clean(("Parts!F2", "=E2*3"))), lambda _, xml: re.sub(rb"<v ?/>|<v></v>", saved, xml))
    problem = only_problem(read_uploads([upload]))
    assert problem.cell == "F2" and "no saved value, '=E2*3'" in problem.message


def test_a_formula_that_gives_empty_text_is_blank():
    upload = xlsx(clean(("Parts!F3", '=""')))
    upload = rewritten(upload, lambda _, xml: xml.replace(b'<c r="F3">', b'<c r="F3" t="str">'))
    assert case_of(read_uploads([upload])) == CASE


def test_xml_with_a_prefix_and_without_cell_references():
    def respell(name, xml):
        if not name.endswith("sheet3.xml"):
            return xml
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", re.sub(rb' r="\w+"', b"", xml)).replace(b"xmlns=", b"xmlns:x=")

    assert case_of(read_uploads([rewritten(xlsx(clean()), respell)])) == CASE


def test_partly_bold_text_and_the_1904_calendar():
    bold = CellRichText("Ri", TextBlock(InlineFont(b=True), "gid"))
    assert case_of(read(clean(("Trucks!A2", bold)), lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))) == CASE


def formatted(place, code):
    title, cell = place.split("!")
    return lambda book: setattr(book[title][cell], "number_format", code)


def test_number_formats_that_carry_meaning():
    assert case_of(read(clean(("Trucks!B2", 9.5)), formatted("Trucks!B2", '0.0 "t"'))) == CASE
    assert case_of(read(clean(("Trucks!A3", 123)), formatted("Trucks!A3", "00000"))).trucks[1].name == "00123"
    jalali = read(clean(), formatted("Settings!B4", "[$-fa-IR,16]yyyy/mm/dd;@"))
    assert case_of(jalali) == replace(CASE, date_calendar="jalali")
    assert "'25%'" in only_problem(read(clean(), formatted("Parts!G2", "0%"))).message


@pytest.mark.parametrize("code", ["#,##0 USD", '#,##0 "days"', "[$€-2] #,##0.00;[Red]-#,##0.00", "0.00E+00", "@"])
def test_number_formats_that_are_only_for_looks(code):
    assert case_of(read(clean(), formatted("Trucks!D3", code))) == CASE
