import datetime as dt
import io
import re
import zipfile
from pathlib import Path

import pytest
import typst
from openpyxl import load_workbook
from pypdf import PdfReader

from planner.analysis.trips.by_hand import move_goods, move_trip, reorder_stops
from planner.model.geography import Place
from planner.model.plan import LoadLine, numbered
from planner.model.result import judge
from planner.report import documents
from planner.report.documents import fonts, pdf
from planner.report.documents.booking_list import booking_list
from planner.report.documents.groupage_list import groupage_list
from planner.report.documents.load_sheets import load_sheets
from planner.report.documents.notices import notices
from planner.report.documents.selection import Selection
from planner.report.documents.wording import PERSIAN
from tests.cases import part, source, tiny_case, tiny_plan, trip
from tests.floor_cases import plant_case, plant_plan
from tests.freight_cases import freight_case, freight_plan

MADE = dt.datetime(2027, 1, 1, 8, 30)
CASE, PLAN = plant_case(start_date=dt.date(2027, 1, 4), currency="EUR"), plant_plan()


def chosen(case=CASE, trips=PLAN, days=range(1, 5), **options):
    return Selection(judge(case, numbered(trips)), MADE, days, **options)


def pages(data):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(data)).pages]


def records(data, sheet=0):
    header, *rows = load_workbook(io.BytesIO(data)).worksheets[sheet].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def unpacked(selection):
    archive = zipfile.ZipFile(io.BytesIO(notices(selection)[0].data))
    return {name: archive.read(name) for name in archive.namelist()}


def test_each_chosen_trip_has_one_sheet_with_its_stops_stacks_and_weights(monkeypatch):
    monkeypatch.setattr(pdf, "DOCUMENTS_AT_ONCE", 1)
    progress = []
    (file,) = load_sheets(chosen(lanes=frozenset({"North"})), lambda *news: progress.append(news))
    first, second = pages(file.data)
    assert (file.name, progress) == ("Plant load sheets.pdf", [(1, 2), (2, 2)])
    assert re.search("Trip 1 .*Mon 2027-01-04.*Trailer.*Stop 1 · Alpha.*Euro 40 40 12,000 1–20.*Stop 2 · Beta", first)
    assert "17,400 of 24,000 kg" in first and "Plant · Plan of 2027-01-01 08:30" in first
    assert "Trip 3" in second and "Draft" not in second


def test_days_without_trips_give_no_files():
    assert [make(chosen(days=range(2, 3))) for make in (load_sheets, notices, booking_list)] == [[]] * 3


def test_a_notice_shows_nothing_of_other_suppliers_and_no_price():
    files = unpacked(chosen(days=range(1, 3)))
    assert list(files) == [
        f"{name} pick-up notice.{kind}" for name in ("Alpha", "Beta", "Gamma") for kind in ("pdf", "xlsx")
    ]
    (page,), book = pages(files["Beta pick-up notice.pdf"]), files["Beta pick-up notice.xlsx"]
    assert "Cage 18 18 5,400" in page and "Plant · Plan of 2027-01-01 08:30" in page
    assert [(row["Date"], row["Part"], row["Units"]) for row in records(book)] == [
        (dt.datetime(2027, 1, 4), "Cage", 18)
    ]
    assert records(book, 1)[0]["Plan created"] == "2027-01-01 08:30"
    assert not re.search("Alpha|Gamma|Euro|Rack|EUR|860|900", f"{page} {records(book)} {records(book, 1)}")


def test_after_a_change_the_notices_and_the_booking_list_mark_it():
    trips = move_goods(CASE, PLAN, 2, LoadLine("Beta", "Cage", 18), 0)
    trips = move_trip(CASE, trips, 3, 4, "Trailer")
    selection = chosen(trips=trips, days=range(1, 4), earlier=judge(CASE, PLAN))
    files = unpacked(selection)

    def changes(supplier):
        return [(row["Units"], row.get("Change")) for row in records(files[f"{supplier} pick-up notice draft.xlsx"])]

    assert changes("Alpha") == [(40, None), (40, None)]
    assert changes("Beta") == [(36, "Was 18"), (0, "Cancelled · Was 18")]
    assert changes("Gamma") == [(24, None), (0, "Moved to Thu 2027-01-07 · Was 24")]
    assert "Nothing has changed" in pages(files["Alpha pick-up notice draft.pdf"])[0]
    assert re.search("Changes are marked.*Was 18.*Cancelled", pages(files["Beta pick-up notice draft.pdf"])[0])
    marks = [row["Change"] for row in records(booking_list(selection)[1].data)]
    assert marks == ["Load changed", None, "Stops changed", "Moved to Thu 2027-01-07"]


def test_the_booking_list_has_each_truck_with_its_lanes_arrival_and_no_price():
    document, book = booking_list(chosen(days=range(1, 2)))
    north, south = records(book.data)
    assert [(row["Lane"], row["Arrival"].day) for row in (north, south)] == [("North", 5), ("South", 6)]
    assert [(row["Stop"], row["Supplier"]) for row in records(book.data, 1)] == [
        (1, "Alpha"),
        (2, "Beta"),
        (1, "Gamma"),
    ]
    assert "(1) Alpha (2) Beta 58 17,400" in pages(document.data)[0]
    assert not re.search("EUR|1,?200|900", f"{pages(document.data)} {south}")


def test_the_documents_of_a_lane_whose_plan_breaks_rules_are_drafts():
    without_south = tuple(one for one in PLAN if one.route != ("Gamma",))
    (file,) = load_sheets(chosen(trips=without_south, days=range(1, 2)))
    assert file.name.endswith("draft.pdf") and "Draft. Do not use" in pages(file.data)[0]
    assert not chosen(trips=without_south, lanes=frozenset({"North"})).is_draft


def test_names_stay_text_in_pdf_in_cells_and_in_file_names():
    names = ["#panic() *a* $b$", "../../x", "..\\x", "X", "=1+1", "a\x00\nb", "长" * 200]
    case = tiny_case(parts=tuple(map(part, names)), sources=tuple(source(name, name) for name in names), name="<a>/{}")
    selection = chosen(case, (trip(1, "Van", *((name, name, 1) for name in names), label='"]#x'),))
    sheet = " ".join(pages(load_sheets(selection)[0].data))
    assert all(name in sheet for name in (*names[:5], "<a>/{}", '"]#x'))
    files = unpacked(selection)
    assert len({name.casefold() for name in files}) == 2 * len(names)
    assert all(re.fullmatch(r"[\w -]+\.(pdf|xlsx)", name) and len(name.encode()) < 256 for name in files)
    assert records(files["1 1 pick-up notice draft.xlsx"])[0]["Part"] == "=1+1"


@pytest.mark.parametrize("make", [load_sheets, notices, booking_list])
def test_a_plan_of_unknown_goods_and_trucks_still_has_documents(make):
    strays = trip(1, "Barge", ("Nobody", "Nothing", 1)), trip(1, "Trailer", ("Alpha", "Euro", 999)), trip(1, "Trailer")
    assert "draft" in make(chosen(trips=strays))[0].name


def texts_and_places(data):
    """Returns each piece of text as (page, left, top, text), in points."""
    found = []
    for number, page in enumerate(PdfReader(io.BytesIO(data)).pages):
        page.extract_text(visitor_text=lambda text, at, *_, number=number: found.append((number, *at[4:], text)))
    return [one for one in found if one[-1].strip()]


@pytest.mark.parametrize("make", [load_sheets, notices])
def test_a_long_part_number_is_broken_and_a_long_description_continues_on_the_next_page(make):
    name, description = "W" * 40 + "8", "word " * 2000 + "END"
    case = tiny_case(parts=(part(name, description=description),), sources=(source("Alpha", name),))
    selection = chosen(case, (trip(1, "Van", ("Alpha", name, 1)),))
    data = make(selection)[0].data if make is load_sheets else next(iter(unpacked(selection).values()))
    pieces = texts_and_places(data)
    assert not [text for *_, text in pieces if name in text]
    assert name in "".join(pages(data)).replace(" ", "").replace("\u200b", "")
    assert "".join(pages(data)).count("word") == 2000 and "END" in pages(data)[-1]
    assert all(top > 0 for _, _, top, _ in pieces)


@pytest.fixture
def only_our_font(monkeypatch):
    own = typst.Fonts(include_system_fonts=False, font_paths=[str(Path(fonts.__file__).with_name("fonts"))])
    for module in fonts, pdf:
        monkeypatch.setattr(module, "installed_fonts", lambda: own)


def test_a_name_without_a_font_is_marked_and_the_font_is_named(only_our_font):
    names = ["한국 Co", "บริษัท", "Müller پارس"]
    case = tiny_case(sources=tuple(source(name, "Brake disc") for name in names))
    (note,) = fonts.font_notes(case)
    assert "2 names, such as 한국 Co" in note.message and "Noto Sans KR, Noto Sans Thai" in note.message
    selection = chosen(case, tuple(trip(1, "Van", (name, "Brake disc", 1)) for name in names))
    korean, _, printable = pages(load_sheets(selection)[0].data)
    assert "□□ Co" in korean and "install the font Noto Sans KR." in korean
    assert "install" not in printable
    assert not fonts.font_notes(tiny_case(sources=(source(names[2], "Brake disc"),)))


def test_a_persian_case_gets_persian_documents():
    selection = chosen(tiny_case(start_date=dt.date(2026, 12, 22), date_calendar="jalali"), tiny_plan())
    document, book = booking_list(selection)
    assert document.name == "Tiny فهرست رزرو.pdf"
    assert load_workbook(io.BytesIO(book.data)).active.sheet_view.rightToLeft
    assert records(book.data)[0]["حرکت"] == "1405/10/01"
    for data in document.data, load_sheets(selection)[0].data, next(iter(unpacked(selection).values())):
        reader = PdfReader(io.BytesIO(data))
        assert reader.root_object["/Lang"] == "fa"
        assert all("Vazirmatn" in font["/BaseFont"] for font in map(dict, _fonts(reader.pages[0])))


def _fonts(page):
    return (font.get_object() for font in page["/Resources"]["/Font"].values())


def test_every_word_on_a_document_has_its_persian():
    folder = Path(documents.__file__).parent
    code = "".join(
        path.read_text(encoding="utf-8") for path in (*folder.glob("*.py"), *folder.glob("../charts/truck/*.py"))
    )
    said = {words for _, words in re.findall(r"""\bsay\(\s*(["'])(.+?)\1""", code)}
    assert len(said) > 30 and said <= set(PERSIAN)
    assert all(english.count("{}") == persian.count("{}") for english, persian in PERSIAN.items())


def test_each_document_prints_the_address_contact_and_hours_of_its_stops():
    plant = Place("Plant", address="Gate 4,\nWorks Road")
    selection = chosen(freight_case(places=(*freight_case().places[:2], plant)), freight_plan())
    alpha = "1 Mill Road · Dispatch, 0100 200 · 7:00 to 15:00"
    milk_run, consignment, from_beta, _ = pages(load_sheets(selection)[0].data)
    assert alpha in milk_run and "110 km" in milk_run and "Deliver to Plant: Gate 4, Works Road" in milk_run
    assert "Chargeable weight 250 of 2,000 kg" in consignment and "Mill Road" not in from_beta
    document, book = booking_list(selection)
    assert "Alpha 1 Mill Road Dispatch, 0100 200 7:00 to 15:00" in pages(document.data)[0]
    assert [(row["Trip"], row["Distance (km)"]) for row in records(book.data)] == [("1", 110), ("3", 100), ("4", 105)]
    assert records(book.data, 1)[0]["Hours"] == "7:00 to 15:00"
    to_suppliers = [pages(data)[0] for name, data in unpacked(selection).items() if name.endswith("pdf")]
    assert [alpha in text for text in to_suppliers] == [True, False]


def test_groupage_has_its_own_list_and_a_trip_that_changes_carrier_is_on_both():
    case, plan = freight_case(), freight_plan()
    selection = chosen(case, move_trip(case, plan, 2, 3, "Groupage"), earlier=judge(case, plan))
    document, book = groupage_list(selection)
    figures = "Trip", "Arrival", "Chargeable weight (kg)", "Tariff band, from (kg)", "Change"
    rows = [tuple(row[name] for name in figures) for row in records(book.data)]
    assert rows == [("2", "Day 4", 250, 0, None), ("3", "Day 5", 500, 500, "New")]
    assert "1 Mill Road" in pages(document.data)[0] and "Lorry" not in pages(document.data)[0]
    trucks = records(booking_list(selection)[1].data)
    assert [(row["Trip"], row["Change"]) for row in trucks] == [("1", None), ("3", "Cancelled"), ("4", None)]
    assert (
        groupage_list(chosen(case, plan, days=range(1, 2))) == booking_list(chosen(case, plan, days=range(2, 3))) == []
    )


def test_the_haulier_is_told_of_a_new_order_of_stops():
    case, plan = freight_case(), freight_plan()
    selection = chosen(case, reorder_stops(case, plan, 0, ("Beta", "Alpha")), earlier=judge(case, plan))
    assert [row["Change"] for row in records(booking_list(selection)[1].data)] == ["Stops changed", None, None]
