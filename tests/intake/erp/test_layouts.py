import datetime as dt

import pytest

from planner.intake import Upload, read_uploads
from tests.intake.erp.exports import DAILY, DATES, FORTNIGHT, answered, long, sheets, unasked, wide, with_column
from tests.intake.workbooks import case_of, each_cell, noted, only_problem, read, text_files, xlsx

PARTS, SUPPLIERS = sheets()["Parts"], sheets()["Suppliers"]


def flat(*headings):
    rows = [[*part, line[0], *line[2:]] for part, line in zip(PARTS, SUPPLIERS, strict=True)]
    return [list(headings or rows[0]), *rows[1:]]


@pytest.mark.parametrize("title", ["Parts", "Suppliers", "Master data"])
@pytest.mark.parametrize(
    "headings",
    [
        (),
        ("Material", "Weight", "Volume", "Stock", "SNP", "Vendor", "Output", "Vendor stock"),
        (*PARTS[0][:3], "Stock", "SNP", "Vendor", "Output", "Stock"),
    ],
)
def test_one_flat_sheet(title, headings):
    assert unasked({"Parts": None, "Suppliers": None, title: flat(*headings)}) == FORTNIGHT


def test_a_flat_sheet_repeats_a_part_for_each_supplier_but_not_with_other_figures():
    rows = [*flat(), [*PARTS[3], "Elm", 5, 6]]
    assert [s.supplier for s in unasked({"Parts": rows, "Suppliers": None}).sources if s.part == "8150"] == [
        "Oak",
        "Elm",
    ]
    rows[-1][1] = 15
    assert "listed twice" in only_problem(read(sheets(Parts=rows, Suppliers=None))).message


def test_a_flat_sheet_s_capacity_is_asked_about():
    rows = [[*row, 5000 if index else "Capacity"] for index, row in enumerate(flat())]
    case = case_of(answered({"Parts": rows, "Suppliers": None}, "Capacity", "supplier's"))
    assert (case.parts[0].plant_capacity, case.sources[0].capacity) == (None, 5000)


def grouped(headings, head=None, line=lambda part, date, n: [part, date, n], foot=None, end=()):
    rows = [headings]
    for part, daily in DAILY.items():
        rows += [head(part, 10 * daily)] if head else []
        rows += [line(part, date, daily) for date in DATES]
        rows += [foot(part, 10 * daily)] if foot else []
    return [*rows, *end]


LIST = ["part", "day", "quantity"]
GRAND = 10 * sum(DAILY.values())


def unnamed(part, date, n):
    return [None, date, n]


@pytest.mark.parametrize(
    "demand",
    [
        grouped(LIST, foot=lambda part, n: [part, None, n], end=[[None, None, GRAND]]),
        grouped(LIST, foot=lambda part, n: [None, None, n]),
        grouped([*LIST, None], foot=lambda part, n: [part, None, n, "*"]),
        grouped(LIST, foot=lambda part, n: [f"{part} Total", None, n], end=[["Grand Total", None, GRAND]]),
        grouped(LIST, foot=lambda part, n: [part, "Result", n]),
        grouped(LIST, head=lambda part, n: [part], line=unnamed),
        grouped(LIST, head=lambda part, n: [part]),
        grouped(LIST, head=lambda part, n: [part, None, n], line=unnamed),
        grouped(
            LIST,
            line=lambda p, day, n: [p if day == DATES[0] else None, day, n],
            foot=lambda p, n: [f"{p} Total", None, n],
        ),
        grouped(LIST, line=lambda part, day, n: [part if day == DATES[0] else '"', day, n]),
        grouped(["Date", "Qty"], head=lambda part, n: [f"Material: {part}"], line=lambda part, day, n: [day, n]),
        grouped(
            ["Row Labels", "Sum of Quantity"],
            lambda *row: list(row),
            lambda p, day, n: [day, n],
            end=[["Grand Total", GRAND]],
        ),
        [
            ["Sum of Qty", "Column Labels"],
            ["Row Labels", *DATES, "Grand Total"],
            *wide(range(11), [1] * 10 + [10])[1:],
            ["Grand Total", *[460] * 10, GRAND],
        ],
        [["Row Labels", *DATES], ["Elm", *[420] * 10], *wide(DATES)[1:3], ["Oak", *[40] * 10], wide(DATES)[3]],
        [wide(DATES)[0], ["Chassis"], *wide(DATES)[1:3], ["Interior"], wide(DATES)[3]],
        [*wide(DATES)[:3], ["Chassis total", *[420] * 10], wide(DATES)[3], ["Interior total", *[40] * 10]],
        [*wide(DATES)[:3], [None, *[420] * 10], wide(DATES)[3], [None, *[40] * 10], [None, *[460] * 10]],
        [["Sum of Qty", "Date"], *wide(DATES)],
        [
            ["day", "part", "qty"],
            *(row for day in DATES for row in (*([day, *n] for n in DAILY.items()), [day, None, 460])),
        ],
        [["day", "part", "qty"], *(row for day in DATES for row in ([day], *([None, *n] for n in DAILY.items())))],
        long(["Item", "Material", "Deliv. date", "Scheduled qty"], lambda *row: ["00010", *row]),
        long(["Item no.", "Material", "Reqmt date", "Reqmt qty"], lambda *row: [20, *row]),
    ],
)
def test_demand_in_groups_and_under_sap_s_headings(demand):
    assert unasked({"Demand": demand}) == FORTNIGHT


LINES = [row[1:] for row in SUPPLIERS]


@pytest.mark.parametrize(
    "changed",
    [
        {"Parts": [PARTS[0], ["Chassis"], *PARTS[1:3], ["Interior"], PARTS[3]]},
        {"Suppliers": [LINES[0], ["Supplier: Elm"], *LINES[1:3], ["Supplier: Oak"], LINES[3]]},
        {"Suppliers": [["Vendor", "Elm"], *LINES[:3], ["Vendor", "Oak"], LINES[0], LINES[3]]},
        {"Suppliers": [LINES[0], ["Elm"], *LINES[1:3], ["Oak"], LINES[3]]},
        {"Suppliers": [SUPPLIERS[0], ["Elm"], [None, *LINES[1]], [None, *LINES[2]], ["Oak"], [None, *LINES[3]]]},
        {"Suppliers": [*SUPPLIERS[:3], ["Elm", None, 840, 1800], SUPPLIERS[3], ["Oak", None, 80, 240]]},
        {
            "Suppliers": [
                ["Row Labels", "Sum of Output", "Sum of Stock"],
                ["Elm", 840, 1800],
                *LINES[1:3],
                ["Oak", 80, 240],
                LINES[3],
            ]
        },
    ],
)
def test_parts_and_suppliers_in_groups(changed):
    assert unasked(changed) == FORTNIGHT


@pytest.mark.parametrize(
    "lanes", [[["lane", "lead_time"], ["North"], ["East", 1], ["South"], ["West", 1]], [["lane"], ["North"], ["South"]]]
)
def test_lanes_with_only_a_name_are_neither_headings_nor_notes(lanes):
    case = unasked({"Lanes": lanes, "Suppliers": with_column("Suppliers", "lane", "North", "North", "South")})
    assert [lane.name for lane in case.lanes] == ["North", "South"]


def test_a_row_that_lacks_its_day_is_no_subtotal():
    demand = sheets()["Demand"]
    demand[2][1] = None
    assert only_problem(read(sheets(Demand=demand))).cell == "B3"


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_ruled_list_over_several_pages(line_end):
    rule, lines = "-" * 44, []
    for page, (part, daily) in enumerate(DAILY.items(), 1):
        lines += [
            f"\f26.02.2027     Dynamic List Display     {page}",
            rule,
            "| |Material|Reqmt date|   Quantity|BUn|",
            f"|{rule}|",
        ]
        lines += [f"| |{part}    |{date:%d.%m.%Y}|{daily:7},000|PC |" for date in DATES]
        lines += [f"|*|{part}    |          |{10 * daily:7,}".replace(",", ".") + ",000|PC |", rule]
    uploads = [xlsx(sheets(Demand=None)), Upload("Demand.txt", line_end.join(lines).encode())]
    assert case_of(read_uploads(uploads)) == FORTNIGHT


def test_a_page_with_other_days_is_not_read_under_the_first_page_s():
    assert read(sheets(Demand=wide(DATES[:5]) + wide(DATES[5:]))).case in (None, FORTNIGHT)


ENGLISH = (
    "Parts, Suppliers, Trucks, Demand, Settings, part, weight_kg, volume_m3, plant_stock, pack_size, supplier, "
    "daily_production, stock, truck, max_weight_kg, max_volume_m3, cost, day, quantity, start_date, days_off, open"
)
LANGUAGES = {
    "Sa, So": "Teile, Lieferanten, Fahrzeuge, Bedarf, Einstellungen, Sachnummer, Gewicht (kg), Volumen (m³), Bestand, "
    "Füllmenge, Lieferant, Tagesproduktion, Lagerbestand, Fahrzeug, Nutzlast, Ladevolumen, Preis, Datum, Menge, "
    "Startdatum, Freie Tage, offen",
    "samedi et dimanche": "Pièces, Fournisseurs, Camions, Besoins, Paramètres, Référence, Poids (kg), Volume, Stock, "
    "Qté par colis, Fournisseur, Production journalière, Stock, Camion, Charge utile (kg), Volume (m3), Prix, Date, "
    "Quantité, Date de début, Jours chômés, ouvert",
    "sábado y domingo": "Piezas, Proveedores, Camiones, Demanda, Ajustes, Referencia, Peso (kg), Volumen (m3), "
    "Existencias, Unidades por caja, Proveedor, Producción diaria, Existencias, Camión, Carga útil, Volumen (m3), "
    "Precio, Fecha, Cantidad, Fecha de inicio, Días libres, abierto",
    "Cumartesi, Pazar": "PARÇALAR, TEDARİKÇİLER, Araçlar, Talep, Ayarlar, Parça No, AĞIRLIK (kg), Hacim (m3), Stok, "
    "Koli içi adet, Tedarikçi, Günlük Üretim, Stok, Araç, Kapasite (kg), Hacim (m3), Fiyat, Tarih, Miktar, "
    "Başlangıç tarihi, Tatil günleri, açık",
}


@pytest.mark.parametrize("weekend", LANGUAGES)
def test_other_languages(weekend):
    names = dict(zip(ENGLISH.split(", "), LANGUAGES[weekend].split(", "), strict=True)) | {"Sat, Sun": weekend}
    translated = each_cell(sheets(), lambda value: names.get(value, value))
    reading = read({names[title]: rows for title, rows in translated.items()})
    assert (case_of(reading), reading.questions) == (FORTNIGHT, ())


@pytest.mark.parametrize("title", ["Demand", "Suppliers"])
def test_names_that_differ_in_leading_zeros_are_matched_if_the_user_says_so(title):
    padded = each_cell(sheets(), lambda value: value.zfill(18) if value in DAILY else value)[title]
    assert case_of(answered({title: padded}, "leading zeros")) == FORTNIGHT
    assert "is not on the Parts sheet" in answered({title: padded}, "leading zeros", "No").problems[0].message


@pytest.mark.parametrize("form", ["{}.0", "{:,}"])
def test_part_numbers_that_were_written_as_figures(form):
    demand = each_cell(sheets(), lambda value: form.format(int(value)) if value in DAILY else value)["Demand"]
    assert case_of(answered({"Demand": demand}, "separators")) == FORTNIGHT


def test_demand_for_other_parts_is_left_out_if_the_user_says_so():
    reading = answered({"Demand": [*sheets()["Demand"], ["9090", DATES[0], 5], ["9091", "soon", -1]]}, "9090")
    assert case_of(reading) == FORTNIGHT and "'9090' and '9091'" in noted(reading)


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "remarks", [('"',), ('"rush', "", "", 'pipe 3"'), ("", "", '"a', *[""] * 27), ('"two\nlines"',)]
)
def test_a_stray_quotation_mark_swallows_no_rows(delimiter, remarks):
    text = "\n".join(delimiter.join(map(str, row)) for row in with_column("Demand", "Remark", *remarks))
    uploads = [*text_files(sheets(Demand=None)), Upload("Demand.txt", text.encode())]
    assert case_of(read_uploads(uploads)) == FORTNIGHT


def down(heading, days, days_each=1):
    return [[heading, *DAILY], *([day, *(n * days_each for n in DAILY.values())] for day in days)]


@pytest.mark.parametrize(
    "demand",
    [
        down("Date", DATES),
        down("Week", [9, 10], 5),
        [["Call-off"], *down("Day", DATES), ["Total", 1200, 3000, 400], [], ["Printed by the night job."]],
        [[*row, 460 if index else "Total"] for index, row in enumerate(down("Date", DATES))],
        [["Date", 7001, 7002, 8150], *down("Date", DATES)[1:], [DATES[4] + dt.timedelta(1)]],
    ],
)
def test_days_down_the_rows_and_parts_across(demand):
    assert unasked({"Demand": demand}) == FORTNIGHT


def test_with_parts_across_a_problem_names_its_own_cell_and_no_column_is_lost():
    demand = down("Date", DATES)
    demand[2][2] = "many"
    assert only_problem(read(sheets(Demand=demand))).cell == "C3"
    for heading in "9090", "Bracket":
        demand = [[*row, 5 if index else heading] for index, row in enumerate(down("Date", DATES))]
        assert heading in only_problem(read(sheets(Demand=demand))).message


def test_a_ditto_mark_in_the_first_row_repeats_no_day():
    demand = [["Sum of Qty"], ["day", "part", "qty"], ['"', "7001", 5], [None, "7002", 5], [DATES[3], "8150", 5]]
    assert read(sheets(Demand=demand)).problems[0].cell == "A3"
