"""Columns and notations that change what the figures beside them mean."""

import datetime as dt

import pytest

from planner.intake import Upload, read_uploads
from tests.intake.erp.exports import DATES, FORTNIGHT, MONDAY, answered, long, sheets, unasked, wide, with_column
from tests.intake.workbooks import case_of, noted, only_problem, read, xlsx

TRAILER = [
    ["truck", "max_weight_kg", "cost", "length_mm", "width_mm", "height_mm"],
    ["Mega", 24000, 740, 13620, 2480, 2700],
]
PALLET = {"Pallet length": 1200, "Pallet width": 800, "Pallet height": 1000}


def parts(columns, weight="weight_kg"):
    """All three parts weigh 10, and have these further cells."""
    rows = ([part, 10, 900, *columns.values()] for part in ("7001", "7002", "8150"))
    return [["part", weight, "plant_stock", *columns], *rows]


def problems(**changed):
    return " ".join(problem.message for problem in read(sheets(**changed)).problems)


@pytest.mark.parametrize("form", ["%y%m%d", "%d%m%y", "%m%d%y", "%d%m%Y", "%y%j", "1%y%j", "%Y%j"])
@pytest.mark.parametrize("kind", [str, int])
def test_dates_of_digits_alone(form, kind):
    listed = long(["Part", "Date", "Qty"], lambda part, date, daily: [part, kind(f"{date:{form}}"), daily])
    assert unasked({"Demand": listed}) == FORTNIGHT
    assert unasked({"Demand": wide([kind(f"{date:{form}}") for date in DATES])}) == FORTNIGHT


@pytest.mark.parametrize("day", [2709, 333333, 999999, dt.date(2099, 12, 31), dt.date(2007, 3, 1)])
def test_a_day_that_cannot_be_real_is_a_problem(day):
    assert str(day) in problems(Demand=[*sheets()["Demand"], ["7001", day, 50]])


def test_real_days_after_the_plan_are_a_warning_with_rows_and_units():
    later = [["7001", MONDAY + dt.timedelta(days), 50] for days in (40, 500)]
    reading = read(sheets(Demand=sheets()["Demand"] + later))
    (warning,) = (note for note in reading.notes if note.level)
    assert case_of(reading) == FORTNIGHT and "2 rows with 100 units" in warning.message and warning.unread


@pytest.mark.parametrize(
    ("first", "second"),
    [("Date", "Required By"), ("Datum", "Wunschtermin"), ("ETA", "Revised ETA"), ("Departure", "Due")],
)
def test_two_dates_that_could_be_the_arrival(first, second):
    transit = [["part", first, second, "qty"], ["7001", DATES[0], DATES[3], 24]]
    asked = read(sheets(**{"In transit": transit}))
    (question,) = (question for question in asked.questions if question.required)
    assert second in only_problem(asked).message
    reading = read(sheets(**{"In transit": transit}), choices={question.key: question.answer(*question.likely)})
    assert case_of(reading).parts[0].in_transit == ((4, 24),)


@pytest.mark.parametrize(("own", "other"), [("ETA", "Order date"), ("Date", "Created on"), ("Arrival", "Ship date")])
def test_a_date_that_cannot_be_the_arrival_is_not_asked_about(own, other):
    transit = [["part", other, own, "qty"], ["7001", DATES[0], DATES[3], 24]]
    assert unasked({"In transit": transit}).parts[0].in_transit == ((4, 24),)


def test_a_day_of_departure_is_not_taken_for_the_arrival():
    assert "day of arrival" in problems(**{"In transit": [["part", "Departure date", "qty"], ["7001", DATES[0], 24]]})


@pytest.mark.parametrize(
    ("heading", "done", "coming"),
    [
        ("Status", "Received", "In transit"),
        ("Delivery status", "Goods received", "Not received"),
        ("State", "Closed", None),
        ("Remark", "delivered", None),
        ("Received", "yes", "no"),
        ("Delivery completed", "X", None),
        ("GR date", DATES[0], None),
    ],
)
def test_deliveries_that_have_been_received(heading, done, coming):
    transit = [["part", "ETA", "qty", heading], ["7001", DATES[1], 800, done], ["7002", DATES[2], 60, coming]]
    reading = answered({"In transit": transit}, heading)
    assert [part.in_transit for part in case_of(reading).parts] == [(), ((3, 60),), ()]
    assert any(note.level and "1 row with a total quantity of 800" in note.message for note in reading.notes)


def test_an_unknown_status_is_asked_about_and_known_ones_are_not():
    def transit(*statuses):
        return {
            "In transit": [["part", "ETA", "qty", "Status"], *(["7001", n, 12, s] for n, s in enumerate(statuses, 2))]
        }

    assert case_of(answered(transit("A", "C"), "Status", "A")).parts[0].in_transit == ((2, 12),)
    assert unasked(transit("Dispatched", "At customs")).parts[0].in_transit == ((2, 12), (3, 12))


def test_a_quantity_that_is_partly_received():
    transit = [["part", "ETA", "qty", "Received qty"], ["7001", DATES[1], 120, 48]]
    assert case_of(answered({"In transit": transit}, "Received qty")).parts[0].in_transit == ((2, 72),)
    transit = [["part", "ETA", "qty", "Open qty"], ["7001", DATES[1], 120, 0]]
    assert case_of(answered({"In transit": transit}, "Open qty")).parts[0].in_transit == ()


def test_a_cancelled_booking():
    booked = [["trip", "day", "truck", "supplier", "part", "quantity", "Status"]]
    booked += [["A", 1, "Van", "Elm", "7001", 12, "Cancelled"], ["B", 2, "Van", "Elm", "7001", 12, "Confirmed"]]
    assert [trip.day for trip in case_of(answered({"Booked": booked}, "Status")).booked] == [2]


@pytest.mark.parametrize(
    ("heading", "plain", "odd"),
    [("Unit", "per trip", "per km"), ("Basis", "flat", "km"), ("Rate type", "FTL", "Per pallet"), ("X", None, "EUR/t")],
)
def test_a_price_that_is_not_that_of_a_trip(heading, plain, odd):
    assert odd in problems(Trucks=with_column("Trucks", heading, plain, odd))
    assert unasked({"Trucks": with_column("Trucks", heading, plain)}) == FORTNIGHT


def test_a_rate_that_the_next_column_gives_by_week():
    header, *rows = sheets()["Suppliers"]
    suppliers = [[*header[:3], "Unit", header[3]], *([*row[:3], "per week", row[3]] for row in rows)]
    assert "per week" in problems(Suppliers=suppliers)


@pytest.mark.parametrize(
    ("lanes", "named"),
    [
        ([["lane", "Lead time (working days)"], ["N", 2]], "working days"),
        ([["lane", "Transit time in business days"], ["N", 2]], "business days"),
        ([["lane", "Laufzeit (Arbeitstage)"], ["N", 2]], "Arbeitstage"),
        ([["lane", "Lead time hrs"], ["N", 36]], "hrs"),
        ([["lane", "lead_time"], ["N", "2 working days"]], "working days"),
        ([["lane", "lead_time", "Unit"], ["N", 2, "working days"]], "working days"),
    ],
)
def test_a_lead_time_that_is_not_in_calendar_days(lanes, named):
    assert named in problems(Lanes=lanes, Suppliers=with_column("Suppliers", "lane", "N"))


@pytest.mark.parametrize(
    "row", [["Lead time (working days)", 2], ["Lead time in working days", 2], ["lead_time", 2, "working days"]]
)
def test_the_setting_lead_time_in_working_days(row):
    assert "working days" in problems(Settings=[*sheets()["Settings"], row])
    assert "not in days" in problems(Settings=[*sheets()["Settings"], ["Lead time (hours)", 36]])


@pytest.mark.parametrize(("working", "calendar"), [(0, 0), (1, 3), (2, 4), (5, 7), (6, 10)])
def test_working_days_can_be_planned_as_the_longest_trip(working, calendar):
    lanes = [["lane", "Lead time (working days)"], ["N", working]]
    changed = {"Lanes": lanes, "Suppliers": with_column("Suppliers", "lane", "N")}
    assert case_of(answered(changed, "working days", "longest")).lanes[0].lead_time == calendar


@pytest.mark.parametrize(("written", "packs"), [("1+1", 2), ("1 + 3", 4), ("1+0", 1)])
@pytest.mark.parametrize("heading", ["Stacking factor", "Dynamic stacking"])
def test_a_stacking_factor_as_the_bottom_pack_and_those_on_top(heading, written, packs):
    assert unasked({"Parts": parts(PALLET | {heading: written}), "Trucks": TRAILER}).parts[0].max_stack == packs


@pytest.mark.parametrize("written", ["1/1", "1:2", "double"])
def test_a_stacking_factor_in_an_unknown_notation(written):
    assert written in problems(Parts=parts(PALLET | {"Stacking factor": written}), Trucks=TRAILER)


@pytest.mark.parametrize("width", ["8'2\"", "8' 2\"", "8'-2\"", "8 ft 2 in", "8′2″", "8'2", '98"'])
def test_feet_and_inches(width):
    van = [
        ["truck", "max_weight_kg", "cost", "Length", "Width", "Height"],
        ["Van", 20000, 900, "53'", width, "9' 1 1/2\""],
    ]
    (truck,) = unasked({"Parts": parts(PALLET), "Trucks": van}).trucks
    assert (truck.length_mm, truck.width_mm, truck.height_mm) == pytest.approx((16154.4, 2489.2, 2781.3))


@pytest.mark.parametrize(
    ("weight", "heading", "tare"),
    [
        ("Net weight", "Container tare weight", 85),
        ("Weight", "Tare (g)", 85_000),
        ("weight_kg", "Empty box kg", 85),
        ("Nettogewicht", "Behältergewicht", 85),
        ("Unit weight", "Rack weight", 85),
        ("Net weight", "Gross weight per box", 185),
    ],
)
def test_the_weight_of_the_packaging(weight, heading, tare):
    changed = {"Parts": parts({"volume_m3": 0.02, "pack_size": 10, heading: tare}, weight)}
    assert case_of(answered(changed, heading)).parts[0].weight_kg == 18.5
    assert case_of(answered(changed, heading, "Ignore")).parts[0].weight_kg == 10


def test_a_gross_weight_needs_no_tare():
    assert unasked({"Parts": parts({"volume_m3": 0.02, "Tare": 85}, "Gross weight")}).parts[0].weight_kg == 10


@pytest.mark.parametrize(
    "counts",
    [
        {"Pcs per box": 10, "Boxes per pallet": 32},
        {"Qty/box": 10, "Cartons/pallet": 32},
        {"Pcs per box": 10, "Pcs per pallet": 320},
        {"Units per pallet": 320},
        {"Qty per KLT": 10, "KLT per pallet": 32},
        {"Pcs per box": 10, "Boxes per HU": 32},
        {"Pcs per box": 10, "Boxes per layer": 8, "Layers per pallet": 4},
    ],
)
def test_boxes_on_a_pallet(counts):
    assert unasked({"Parts": parts(counts | PALLET), "Trucks": TRAILER}).parts[0].pack_size == 320


def test_boxes_on_a_pallet_where_the_headings_leave_doubt_or_it_does_not_matter():
    for counts in {"Cartons on pallet": 32}, {"Pallet qty": 320}, {"Boxes per layer": 8, "Layers": 4}:
        changed = {"Parts": parts({"SNP": 10} | counts | PALLET), "Trucks": TRAILER}
        assert case_of(answered(changed, list(counts)[-1])).parts[0].pack_size == 320
    assert unasked({"Parts": parts({"volume_m3": 0.1, "SNP": 10, "Boxes per pallet": 32})}).parts[0].pack_size == 10


def test_the_tares_of_a_box_and_of_its_pallet():
    columns = {"Pcs per box": 10, "Boxes per pallet": 32, "Box tare": 2, "Pallet tare": 32} | PALLET
    changed = sheets(Parts=parts(columns, "Net weight"), Trucks=TRAILER)
    choices = {question.key: question.likely[0] for question in read(changed).questions if question.required}
    assert case_of(read(changed, choices=choices)).parts[0].weight_kg == 10.3


@pytest.mark.parametrize("ends", [("From", "To"), ("Start date", "End date"), ("Date", "Until"), ("von", "bis")])
def test_a_shutdown_as_a_first_and_a_last_day(ends):
    rows = [["Elm", DATES[1], DATES[3]], ["Oak", DATES[4], None], ["Oak", MONDAY - dt.timedelta(9), MONDAY]]
    case = unasked({"No pick-up": [["Supplier", *ends], *rows]})
    assert case.no_pickup == (("Elm", 2), ("Elm", 3), ("Elm", 4), ("Oak", 1), ("Oak", 5))
    assert unasked({"Calendar": [[*ends, "max_trucks"], [DATES[1], DATES[2], 0]]}).calendar == ((2, 0), (3, 0))
    assert "before" in problems(**{"No pick-up": [["Supplier", *ends], ["Elm", DATES[3], DATES[1]]]})


def test_closed_days_under_unknown_headings_are_not_ignored():
    for length in "Days", "Duration":
        assert length in problems(**{"No pick-up": [["Supplier", "Date", length], ["Elm", DATES[1], 3]]})
    assert "no column day" in problems(**{"No pick-up": [["Supplier", "Shut", "Back"], ["Elm", DATES[1], DATES[3]]]})


def test_hours_beside_a_day_are_no_period():
    assert unasked({"No pick-up": [["supplier", "day", "From", "To"], ["Elm", 2, 8, 11]]}).no_pickup == (("Elm", 2),)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("UNA:+.? 'UNB+UNOC:3+PLANT+ELM+270301:0600+1'UNH+1+DELFOR:D:04A:UN'LIN+++7001:IN'", "EDIFACT DELFOR"),
        ("UNH+1+DESADV:D:96A:UN'\nBGM+351+1'\n", "EDIFACT DESADV"),
        ("ISA*00*          *00*          *ZZ*PLANT~\nGS*PS*A*B~\nST*830*0001~\nFST*120*C*D*270301~", "X12 830"),
        ("51102PLANT    ELM      0000100002270301".ljust(128) + "\n" + "51201".ljust(128), "VDA 4905"),
    ],
)
def test_an_edi_message_is_named(text, named):
    message = only_problem(read_uploads([xlsx(sheets(Demand=None)), Upload("a.txt", text.encode())])).message
    assert named in message and "part, date and quantity" in message


@pytest.mark.parametrize(
    ("label", "codec", "name"),
    [
        ("iso-8859-1", "cp1252", "Škoda – Œ"),
        ("us-ascii", "cp1252", "Müller €"),
        ("gb2312", "gbk", "镕喆"),
        ("ks_c_5601-1987", "cp949", "똠방"),
        ("x-sjis", "cp932", "㈱髙橋"),
        ("ISO_8859-9:1989", "cp1254", "Şişli’"),
        ("windows-874", "cp874", "ไทย"),
        ("unicode_escape", "cp1252", "Müller"),
    ],
)
def test_charset_labels_count_as_in_a_browser(label, codec, name):
    rows = [sheets()["Trucks"][0], [name, 3500, 18, 210]]
    table = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    page = f'<html><!-- <meta charset="koi8-r"> --><meta charset = "{label}"><table>{table}</table></html>'
    reading = read_uploads([xlsx(sheets(Trucks=None)), Upload("Trucks.xls", page.encode(codec))])
    assert case_of(reading).trucks[0].name == name
    assert ("looks wrong" in noted(reading)) == (label == "unicode_escape")
