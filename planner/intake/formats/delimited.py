"""CSV and TSV, in the encodings and with the separators that Excel and other programs write."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from functools import partial
from itertools import islice
from pathlib import PurePath

from planner.intake.base.diagnostics import Diagnostics, Refusal
from planner.intake.base.grid import EVERY_ROW, Cells, Grid, Tab, check_row_count
from planner.intake.notation.normalise import quote, trim
from planner.intake.notation.synonyms import is_known_heading
from planner.model.limits import MAX_ROWS
from planner.model.problems import Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1252": "Windows-1252 (Western European)",
    "cp1256": "Windows-1256 (Persian and Arabic)",
    "cp1250": "Windows-1250 (Central European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1254": "Windows-1254 (Turkish)",
    "gbk": "GBK (Chinese)",
    "cp932": "Shift JIS (Japanese)",
    "cp949": "Windows-949 (Korean)",
}
_NO_SPREADSHEET = "{} is not a spreadsheet. If Excel opens it, save it from there as .xlsx, and use that."
_SAMPLE = 1 << 16
_LONGEST_LINE = 1 << 20
_NOT_TEXT = re.compile(r"[\x00\x1a]|\A\s*(?:%PDF|<[?!a-zA-Z]|\{\s*\"|\[\s*\{|\{\\rtf)")


def text_tabs(file: str, data: bytes, diagnostics: Diagnostics) -> list[Tab]:
    text = _decode(file, data, diagnostics).lstrip("\ufeff").rstrip("\x1a\x00")
    if _NOT_TEXT.search(text[:_SAMPLE]):
        raise Refusal(_NO_SPREADSHEET.format(file))
    if declared := re.match(r'"?sep=([^\r\n"])"?(?=[\r\n])', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max("\t;,|؛", key=partial(_fit, text[:_SAMPLE]))
    return [Tab(file, PurePath(file).stem, partial(_read, file, text, delimiter), delimiter=delimiter)]


def _decode(file: str, data: bytes, diagnostics: Diagnostics) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) > min(len(data), _SAMPLE) / 20 + 4 * min(even, odd):
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        if b"\x00" in data[:_SAMPLE]:
            raise Refusal(_NO_SPREADSHEET.format(file)) from None
        if data.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise Refusal(f"{file} mixes UTF-8 with another encoding on line {line}. Save it as CSV UTF-8.") from None
    return _decode_code_page(file, data, diagnostics)


def _decode_code_page(file: str, data: bytes, diagnostics: Diagnostics) -> str:
    """Nothing in such a file names its encoding, so the guess is shown with a word that proves it right or wrong."""
    by_name = {name: codec for codec, name in _CODE_PAGES.items()}
    answer = diagnostics.ask(f"encoding:{file}", f"Which encoding is {file} in?", list(by_name), required=False)
    codec = by_name[answer] if answer else _likely_code_page(data)
    text = data.decode(codec, "replace")
    first = re.search(r"[^\x00-\x7f]", text)
    around = text[max(0, first.start() - 20) : first.end() + 20] if first else ""
    example = next((word for word in re.split(r"[,;\s]", around) if not word.isascii()), "")
    message = f"{file} was read as {_CODE_PAGES[codec]}, which gives text such as {quote(example)}."
    diagnostics.notes.append(Problem(f"{message} If that is garbled, save the file as CSV UTF-8."))
    return text


def _is_mostly_utf8(data: bytes) -> bool:
    foreign = re.sub(r"[\x00-\x7f]", "", data[: 16 * _SAMPLE].decode("utf-8", "replace"))
    return foreign.count("\ufffd") <= len(foreign) / 2 and bool(foreign)


def _likely_code_page(data: bytes) -> str:
    """Persian words are whole runs of high bytes, where a Western word has one or two among plain letters."""
    start = re.search(rb"[\x80-\xff]", data)
    sample = data[start.start() if start else 0 :][: 16 * _SAMPLE]
    runs = [len(run) for run in re.findall(rb"[\x81\x8d\x8e\x90\x98\xc0-\xff]+", sample)]
    return "cp1256" if 2 * sum(run for run in runs if run > 2) > sum(runs) else "cp1252"


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """How many headings this separator brings to light, then how many lines it cuts alike."""
    try:
        rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), 60))
    except csv.Error:
        return 0, 0
    headings = max((sum(map(is_known_heading, row[:60])) for row in rows if len(row) > 1), default=0)
    return headings if headings > 1 else 0, max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


def _read(file: str, text: str, delimiter: str, most_rows: int) -> Grid:
    _check_size(file, text, delimiter, most_rows)
    grid = Grid(file)
    # The closing line comes back as a row of its own, unless an open quotation mark has swallowed it.
    lines = io.StringIO(text + "\n\x00", newline="")
    number = 0
    seen: dict[str, str] = {}
    try:
        for number, fields in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1):
            if len(grid.rows) >= most_rows or fields == ["\x00"]:
                return grid
            cells: Cells = {}
            for column, field in enumerate(fields):
                if field and (value := seen.get(field) or seen.setdefault(field, _field_text(field))):
                    cells[column] = value
            if cells:
                grid.add(number, cells)
                grid.widths.append(len(fields))
    except csv.Error:
        number += 1
    raise Refusal(f'{file}, row {number}: a quotation mark (") is opened and never closed. Close it or remove it.')


def _field_text(field: str) -> str:
    text = trim(field)
    return text[2:-1] if re.fullmatch(r'="[^"]*"', text) else text  # how exports shield 00123 from Excel


def _check_size(file: str, text: str, delimiter: str, most_rows: int) -> None:
    for start in range(0, len(text) - _LONGEST_LINE, _LONGEST_LINE):
        if all(text.find(end, start, start + _LONGEST_LINE) < 0 for end in "\n\r"):
            raise Refusal(f"{file} has a line of over a million characters, so it is not a table. Check the file.")
    if most_rows == EVERY_ROW and max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        filled = re.finditer(rf'[^\s"{re.escape(delimiter)}][^\r\n]*', text)
        check_row_count(file, sum(1 for _ in islice(filled, MAX_ROWS + 2)))
