import io
import struct
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from planner.intake import Upload, read_uploads
from planner.model.limits import MAX_FILE_BYTES, MAX_ROWS, MAX_SOURCES, MAX_TRIPS
from tests.intake.workbooks import CASE, case_of, clean, noted, only_problem, read, rewritten, text_files, xlsx

ODS = Upload("case.ods", (Path(__file__).parent / "files" / "merged.ods").read_bytes())


def refusal(uploads):
    reading = read_uploads(uploads)
    assert reading.case is None
    return reading.problems[0].message


def with_rows(sheet_number, xml):
    def append(name, content):
        wanted = name.endswith(f"sheet{sheet_number}.xml")
        return content.replace(b"</sheetData>", xml + b"</sheetData>") if wanted else content

    return rewritten(xlsx(clean()), append)


def test_file_size():
    assert "50 MB a file" in refusal([Upload("Parts.csv", bytes(MAX_FILE_BYTES + 1))])


def stating_size(size):
    buffer = io.BytesIO()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", b"<a>" + b" " * 1_000_000)
    data = bytearray(buffer.getvalue())
    struct.pack_into("<I", data, data.rfind(b"PK\x01\x02") + 24, size)
    return Upload("case.ods", bytes(data))


def test_an_archive_that_unpacks_to_gigabytes_or_lies_about_it():
    assert "500 MB unpacked" in refusal([stating_size(3 << 30)])
    assert "damaged" in refusal([stating_size(100)])


def test_xml_entities_are_not_expanded():
    def declare(name, xml):
        return b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml if name == "xl/workbook.xml" else xml

    assert "damaged" in refusal([rewritten(xlsx(clean()), declare)])


def test_rows_of_a_sheet():
    demand = Upload("Demand.csv", b"part,day,quantity\n" + b"Seat,1,1\n" * (MAX_ROWS + 1))
    repeated = rewritten(
        ODS,
        lambda _, xml: xml.replace(
            b"<table:table-row ", b'<table:table-row table:number-rows-repeated="999999999" ', 1
        ),
    )
    for uploads in (
        [*text_files(clean(Demand=None)), demand],
        [with_rows(5, b"<row><c><v>1</v></c></row>" * MAX_ROWS)],
        [repeated],
    ):
        assert "1,000,000 rows a sheet" in refusal(uploads)


def sources(count):
    return [clean()["Suppliers"][0], *([f"S{number}", "Disc", 1, 1] for number in range(count))]


def trucks(count):
    return [*clean()["Trucks"], *([f"T{number}", 900, 9, 9] for number in range(count - 2))]


@pytest.mark.parametrize(
    ("sheets", "limit"),
    [
        (lambda: clean(Suppliers=sources(MAX_SOURCES + 1)), "20,000 sources"),
        (lambda: clean(Trucks=trucks(51)), "50 truck types"),
        (lambda: clean(Trucks=trucks(5000)), "50 truck types"),
        (lambda: clean(("Settings!B2", 10**9)), "366 days"),
        (lambda: clean(("Settings!A2", "lead_time"), ("Settings!B2", 10**9)), "366 days"),
        (lambda: clean(("Settings!B2", None), ("Demand!B4", 368)), "366 days"),
        (lambda: clean(("Settings!B2", 366), Suppliers=sources(5465)), "2,000,000 (rows × days)"),
        (
            lambda: clean(Booked=[clean()["Booked"][0], *([n, 1, "Rigid"] for n in range(MAX_TRIPS + 1))]),
            "100,000 trips",
        ),
    ],
)
def test_the_limit_is_named(sheets, limit):
    assert limit in only_problem(read_uploads(text_files(sheets()))).message


def test_a_case_at_the_limits_is_read():
    case = case_of(read(clean(("Settings!B2", 366), Trucks=trucks(50))))
    assert (case.days, len(case.trucks)) == (366, 50)


def test_a_sheet_formatted_down_to_the_last_row():
    rows = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(4, 1_048_577))
    reading = read_uploads([with_rows(1, rows)])
    assert (reading.case, reading.notes) == (CASE, ())


@pytest.mark.parametrize("cell", ["XFD1048576", "A1048576", "XFD1"])
def test_a_stray_cell_far_away(cell):
    reading = read(clean(), lambda book: book["Parts"].__setitem__(cell, "x"))
    assert case_of(reading) == CASE
    assert ("1048576" in noted(reading)) == (cell != "XFD1")  # a heading with no cells under it holds nothing
