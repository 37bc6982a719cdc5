import datetime as dt
import io
import re
from email.message import EmailMessage
from zipfile import ZipFile

import pytest

from planner.intake import Upload, read_uploads
from planner.intake.decide import grid
from tests.intake.erp.exports import DATES, FORTNIGHT, sheets, wide
from tests.intake.workbooks import case_of, only_problem, rewritten, xlsx

REST = xlsx(sheets(Demand=None))


def table(rows, cell=lambda value: f"<td>{value}"):
    return "<table>" + "".join("<tr>" + "".join(map(cell, row)) for row in rows) + "</table>"


def as_excel_shows(value):
    if isinstance(value, dt.date):
        return f'<td x:num="{(value - dt.date(1899, 12, 30)).days}">{value:%m/%d/%y}</td>'
    return f"<td>{value}</td>" if isinstance(value, str) else f'<td x:num="{value}">{value:,.0f}</td>'


def xml_2003(book, prologue=""):
    def cell(value):
        kind = "String" if isinstance(value, str) else "DateTime" if isinstance(value, dt.date) else "Number"
        return f'<Cell><Data ss:Type="{kind}">{value}</Data><Comment><Data>seen</Data></Comment></Cell>'

    def sheet(title, rows):
        body = "".join(f'<Row ss:Index="{2 * n + 2}">{"".join(map(cell, row))}</Row>' for n, row in enumerate(rows))
        return f'<Worksheet ss:Name="{title}"><Table>{body}</Table></Worksheet>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(sheet(*item) for item in book.items())
    return f'<?xml version="1.0"?>{prologue}<Workbook xmlns="{space}" xmlns:ss="{space}">{body}</Workbook>'


DEMAND = sheets()["Demand"]


@pytest.mark.parametrize(
    "page",
    [
        table(DEMAND).encode(),
        f"<html><style>td {{}}</style><h1>Call-off</h1>{table(DEMAND[:9])}{table(DEMAND[:1] + DEMAND[9:])}".encode(
            "utf-16"
        ),
        ('<meta charset="windows-1254"><p>Çağrı</p>' + table(DEMAND, lambda v: f"<td><b>&nbsp;{v}</b>")).encode(
            "cp1254"
        ),
        table([["Plant 1", table(DEMAND)]]).encode(),
        table(wide([date.day for date in DATES]))
        .replace("<td>part", "<td rowspan=2>part<td colspan=10>March 2027<tr>")
        .encode(),
    ],
    ids=range(5),
)
def test_html_named_xls(page):
    assert case_of(read_uploads([REST, Upload("Demand.xls", page)])) == FORTNIGHT


def test_a_page_with_a_table_for_each_sheet_and_numbers_shown_rounded():
    page = "".join(f"<h2>{title}</h2>{table(rows, as_excel_shows)}" for title, rows in sheets().items())
    assert case_of(read_uploads([Upload("case.xls", page.encode())])) == FORTNIGHT


@pytest.mark.parametrize("encoding", ["quoted-printable", "base64"])
def test_mhtml_with_its_sheets(encoding):
    message = EmailMessage()
    names = "".join(
        f'<x:Name>{title}</x:Name><x:WorksheetSource HRef="b/{n}.htm"/>' for n, title in enumerate(sheets())
    )
    for name, page in ("book", f"<xml>{names}</xml>"), *enumerate(map(table, sheets().values())):
        message.add_related(page, subtype="html", cte=encoding, headers=[f"Content-Location: file:///C:/b/{name}.htm"])
    assert case_of(read_uploads([Upload("export.xls", b"MIME-Version: 1.0\n" + message.as_bytes())])) == FORTNIGHT


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_xml_2003(encoding):
    assert case_of(read_uploads([Upload("case.xls", xml_2003(sheets()).encode(encoding))])) == FORTNIGHT


def test_no_entity_or_link_is_followed(tmp_path):
    (tmp_path / "names.dtd").write_text('<!ENTITY van "Leaked">', encoding="utf-8")
    book = sheets()
    book["Trucks"][1][0] = "&van;"
    for prologue in (
        '<!DOCTYPE w [<!ENTITY van "Leaked">]>',
        f'<!DOCTYPE w SYSTEM "{(tmp_path / "names.dtd").as_uri()}">',
    ):
        reading = read_uploads([Upload("case.xls", xml_2003(book, prologue).encode())])
        assert reading.case is None and "Leaked" not in repr((reading.problems, reading.rows_as_read))


@pytest.mark.parametrize("text", [table(DEMAND), xml_2003({"Demand": DEMAND})], ids=["html", "xml"])
def test_the_limit_on_rows_holds(text, monkeypatch):
    monkeypatch.setattr(grid, "MAX_ROWS", 20)
    assert "limit of 20 rows" in read_uploads([REST, Upload("Demand.xls", text.encode())]).problems[0].message


def test_an_archive_with_backslashes():
    buffer = io.BytesIO()
    with ZipFile(io.BytesIO(xlsx(sheets()).data)) as old, ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name.replace("/", "\\"), old.read(name))
    assert case_of(read_uploads([Upload("case.xlsx", buffer.getvalue())])) == FORTNIGHT


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb' r="[A-Z]+', lambda found: found[0].lower(), xml),
        lambda xml: ('<?xml version="1.0" encoding="UTF-16"?>' + re.sub(r"^<\?.*?>", "", xml.decode())).encode(
            "utf-16"
        ),
        lambda xml: xml.replace(b"</sheets>", b'<sheet name="Old" sheetId="9"/></sheets>'),
    ],
    ids=["lower case", "UTF-16", "leftover sheet"],
)
def test_xlsx_as_other_programs_write_it(change):
    assert case_of(read_uploads([rewritten(xlsx(sheets()), lambda _, xml: change(xml))])) == FORTNIGHT


def test_a_lost_sheet_that_would_be_read_is_not_passed_over():
    lost = rewritten(xlsx(sheets()), lambda _, xml: xml.replace(b"</sheets>", b'<sheet name="In transit"/></sheets>'))
    assert "damaged" in only_problem(read_uploads([lost])).message
