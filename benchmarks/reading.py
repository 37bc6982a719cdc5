"""How fast files are read, and how fast and small a refusal is. Run: python -m benchmarks.reading [--quick]

Each file is made here and read in a fresh process. Times leave out the imports; memory is the process's peak.
"""

from __future__ import annotations

import argparse
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import chain
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import psutil

from planner.intake import Upload, read_uploads
from planner.intake.decide.grid import column_letters
from planner.model.limits import MAX_FILE_BYTES, MAX_ROWS, MAX_SOURCES, MAX_TRIPS, MAX_TRUCK_TYPES

Row = tuple[str | float | None, ...]
Sheets = dict[str, Iterable[Row]]
Writer = Callable[[Path], list[Path]]

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_OPEN_DOCUMENT = "urn:oasis:names:tc:opendocument:xmlns"
_LAST_ROW = 1_048_576


def case_sheets(parts: int, demand_rows: int = 0, days: int = 199, trucks: int = 3) -> Sheets:
    demand = ((f"P{n % parts}", n // parts % 200 + 1, n * 7919 % 997) for n in range(demand_rows))
    return {
        "Settings": [("setting", "value"), ("days", days), ("ending", "open")],
        "Parts": chain(
            [("part", "weight_kg", "volume_m3", "daily_demand", "plant_stock")],
            ((f"P{n}", 1.5 + n % 40, 0.02, 10, 500) for n in range(parts)),
        ),
        "Suppliers": chain(
            [("supplier", "part", "daily_production", "stock")],
            ((f"S{n % 200}", f"P{n}", 10, 50) for n in range(parts)),
        ),
        "Trucks": [
            ("truck", "max_weight_kg", "max_volume_m3", "cost"),
            *((f"T{n}", 9000, 40, 90) for n in range(trucks)),
        ],
        "Demand": chain([("part", "day", "quantity")], demand),
    }


def xlsx(sheets: Sheets) -> Writer:
    """Writes as Excel does, with shared strings. A library would take minutes over a million rows."""

    def write(folder: Path) -> list[Path]:
        strings: dict[str, int] = {}
        links = {"sharedStrings.xml": "sharedStrings", **{f"{n}.xml": "worksheet" for n in range(len(sheets))}}
        tabs = "".join(f'<sheet name="{title}" r:id="{n}.xml"/>' for n, title in enumerate(sheets))
        with ZipFile(folder / "case.xlsx", "w", ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("_rels/.rels", _links({"xl/workbook.xml": "officeDocument"}))
            archive.writestr("xl/_rels/workbook.xml.rels", _links(links))
            archive.writestr("xl/workbook.xml", f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}">{tabs}</workbook>')
            for n, rows in enumerate(sheets.values()):
                body = "".join(_row_xml(number, row, strings) for number, row in enumerate(rows, 1))
                archive.writestr(f"xl/{n}.xml", f'<worksheet xmlns="{_MAIN}"><sheetData>{body}</sheetData></worksheet>')
            items = "".join(f"<si><t>{text}</t></si>" for text in strings)
            archive.writestr("xl/sharedStrings.xml", f'<sst xmlns="{_MAIN}">{items}</sst>')
        return [folder / "case.xlsx"]

    return write


def _links(kinds: dict[str, str]) -> str:
    links = (f'<Relationship Id="{path}" Type="{_LINKS}/{kind}" Target="{path}"/>' for path, kind in kinds.items())
    return f"<Relationships>{''.join(links)}</Relationships>"


def _row_xml(number: int, row: Row, strings: dict[str, int]) -> str:
    cells = []
    for column, value in enumerate(row):
        start = f'<c r="{column_letters(column)}{number}"'
        if isinstance(value, str):
            cells.append(f'{start} t="s"><v>{strings.setdefault(value, len(strings))}</v></c>')
        else:
            cells.append(f'{start} s="1"/>' if value is None else f"{start}><v>{value}</v></c>")
    return f'<row r="{number}">{"".join(cells)}</row>'


def ods(sheets: Sheets) -> Writer:
    def cell(value: str | float | None) -> str:
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    def write(folder: Path) -> list[Path]:
        spaces = " ".join(f'xmlns:{name}="{_OPEN_DOCUMENT}:{name}:1.0"' for name in ("office", "table", "text"))
        tables = ""
        for title, rows in sheets.items():
            body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
            tables += f'<table:table table:name="{title}">{body}</table:table>'
        with ZipFile(folder / "case.ods", "w", ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("content.xml", f"<office:spreadsheet {spaces}>{tables}</office:spreadsheet>")
        return [folder / "case.ods"]

    return write


def csv(sheets: Sheets) -> Writer:
    def write(folder: Path) -> list[Path]:
        for title, rows in sheets.items():
            (folder / f"{title}.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        return sorted(folder.iterdir())

    return write


def html(sheets: Sheets) -> Writer:
    def write(folder: Path) -> list[Path]:
        with (folder / "case.xls").open("w", encoding="utf-8") as page:
            for title, rows in sheets.items():
                lines = (f"<tr>{''.join(f'<td>{value}</td>' for value in row)}</tr>" for row in rows)
                page.write(f"<h2>{title}</h2><table>{''.join(lines)}</table>")
        return [folder / "case.xls"]

    return write


def with_erp_columns(sheets: Sheets) -> Sheets:
    """Demand with five more columns, each of which has to be looked at."""
    header, *rows = sheets["Demand"]
    more = ((*row, "1000", f"SA{n % 9973}", "PC", "Firm", 2.5) for n, row in enumerate(rows))
    return {**sheets, "Demand": chain([(*header, "Plant", "Order", "UoM", "Status", "Price")], more)}


def oversized(folder: Path) -> list[Path]:
    (folder / "Parts.csv").write_bytes(b"x" * (MAX_FILE_BYTES + 1))
    return [folder / "Parts.csv"]


def swelling_archive(folder: Path) -> list[Path]:
    with ZipFile(folder / "case.xlsx", "w", ZIP_DEFLATED, compresslevel=1) as archive, archive.open("a", "w") as part:
        for _ in range(2000):
            part.write(bytes(1 << 20))
    return [folder / "case.xlsx"]


def trials(quick: bool) -> Iterator[tuple[str, Writer]]:
    for name, write in ("xlsx", xlsx), ("csv", csv), ("ods", ods):
        for rows in (100_000,) if quick else (100_000, 1_000_000):
            yield f"{rows:,} rows, {name}", write(case_sheets(rows // 200, rows))
    yield "100,000 rows, HTML", html(case_sheets(500, 100_000))
    yield "100,000 ERP rows, xlsx", xlsx(with_erp_columns(case_sheets(500, 100_000)))
    if quick:
        return
    formatted = case_sheets(10)
    formatted["Parts"] = chain(formatted["Parts"], [(None,) * 5] * (_LAST_ROW - 11))
    yield "formatted to the last row", xlsx(formatted)
    yield "file size", oversized
    yield "unpacks to 2 GB", swelling_archive
    yield "rows, xlsx", xlsx(case_sheets(500, MAX_ROWS + 1))
    yield "rows, csv", csv(case_sheets(500, MAX_ROWS + 1))
    yield "rows, ods", ods(case_sheets(500, _LAST_ROW - 1))
    yield "sources", xlsx(case_sheets(MAX_SOURCES + 1, 200_000, days=6))
    yield "truck types", xlsx(case_sheets(500, 200_000, trucks=MAX_TRUCK_TYPES + 1))
    yield "a billion days", xlsx(case_sheets(500, 200_000, days=10**9))
    yield "source-days", xlsx(case_sheets(MAX_SOURCES, 200_000, days=101))
    booked = ((n, 1, "T0", "S0", "P0", 1) for n in range(MAX_TRIPS + 1))
    header = ("trip", "day", "truck", "supplier", "part", "quantity")
    yield "trips", xlsx({**case_sheets(10), "Booked": chain([header], booked)})


def measure(paths: list[Path]) -> str:
    at_start = psutil.Process().memory_info().rss / 2**20
    wall, processor = time.perf_counter(), time.process_time()
    reading = read_uploads(Upload(path.name, path.read_bytes()) for path in paths)
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    peak = _peak_megabytes()
    outcome = "read" if reading.case else reading.problems[0].message[:90]
    return f"{wall:7.2f} {processor:7.2f} {peak:8.0f} {peak - at_start:9.0f}  {outcome}"


def _peak_megabytes() -> float:
    if sys.platform == "linux":  # getrusage would report the peak of the process that started this one
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    memory = psutil.Process().memory_info()
    return float(getattr(memory, "peak_wset", memory.rss)) / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the files of 100,000 rows")
    print(f"{'file':28} {'wall s':>7} {'CPU s':>7} {'peak MB':>8} {'added MB':>9}  outcome")
    for name, write in trials(parser.parse_args().quick):
        context = multiprocessing.get_context("spawn")
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, context) as pool:
            print(f"{name:28} {pool.submit(measure, write(Path(folder))).result()}", flush=True)


if __name__ == "__main__":
    main()
