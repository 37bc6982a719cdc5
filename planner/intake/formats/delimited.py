"""CSV and TSV, with the separators that Excel and other programs write, and lists ruled for printing."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import PurePath

from planner.intake.decide.diagnostics import Refusal
from planner.intake.decide.grid import EVERY_ROW, Cells, Grid, Tab, check_row_count
from planner.intake.formats.encodings import SAMPLE
from planner.intake.notation.names import is_known_heading
from planner.intake.notation.normalise import trim
from planner.model.limits import MAX_ROWS
from planner.model.text import listed

_LONGEST_LINE = 1 << 20
_RULE = re.compile(r"(?m)^[ |+]*[-=]{5}[-=|+ ]*(?=\r?$)")
_FIGURE = re.compile(r'\s*"?-?\d[\d.,/ -]*"?\s*')


def text_tabs(file: str, text: str) -> list[Tab]:
    if declared := re.match(r'"?sep=([^\r\n"])"?(?=[\r\n])', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max("\t;,|؛", key=partial(_fit, text[:SAMPLE]))
    if _RULE.search(text[:SAMPLE]):
        text = _RULE.sub("", text.replace("\f", ""))
    return [Tab(file, PurePath(file).stem, partial(_read, file, text, delimiter), delimiter=delimiter)]


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """How many headings this separator brings to light, then how many lines it cuts alike."""
    rows = list(islice(_records(sample, delimiter, []), 60))
    headings = max((sum(map(is_known_heading, row[:60])) for row in rows if len(row) > 1), default=0)
    return headings if headings > 1 else 0, max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


def _read(file: str, text: str, delimiter: str, most_rows: int) -> Grid:
    _check_size(file, text, delimiter, most_rows)
    grid = Grid(file)
    strays: list[int] = []
    seen: dict[str, str] = {}
    for number, fields in enumerate(_records(text, delimiter, strays), 1):
        if len(grid.rows) >= most_rows:
            break
        cells: Cells = {}
        for column, field in enumerate(fields):
            if field and (value := seen.get(field) or seen.setdefault(field, _field_text(field))):
                cells[column] = value
        if cells:
            grid.add(number, cells)
            grid.widths.append(len(fields))
    if strays:
        grid.remarks.append(f'a quotation mark (") without a partner was ignored on line {listed(map(str, strays))}.')
    return grid


def _records(text: str, delimiter: str, strays: list[int]) -> Iterator[list[str]]:
    """A quoted value may hold line breaks, but not whole rows. The lines whose marks are stray go into `strays`."""
    split = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
    stream = io.StringIO(text, newline="")
    if '"' not in text:
        yield from split(stream)
        return
    lines = [*stream, "\n", "\n"]  # so that a mark left open on the last line swallows something too
    done, width = 0, 2
    while done < len(lines):
        first, reader = done, split(map(lines.__getitem__, range(done, len(lines))))
        with suppress(csv.Error):  # a value beyond the reader's limit, which only an open mark makes
            for fields in reader:
                end = first + reader.line_num
                if end > done + 1 and (end == len(lines) or _holds_rows(fields, delimiter, width)):
                    break
                done, width = end, max(width, len(fields))
                yield fields
        if done < len(lines):
            yield _without_stray(lines[done].rstrip("\r\n"), delimiter)
            done += 1
            strays.append(done)


def _holds_rows(fields: list[str], delimiter: str, width: int) -> bool:
    """Whether a value's later lines are cut up like the table's rows, with a figure among the pieces."""
    for column, field in enumerate(fields):
        rows = [line.split(delimiter) for line in field.splitlines()[1:]]
        # Two stray marks leave a row of the right width only if they stand in one column.
        is_text = rows and len(fields) == width and len(rows[-1]) != column + 1 and rows[-1][-1].strip()
        least = max(2, width - 1) if is_text else min(max(2, width - 1), 3)
        if any(len(row) >= least and any(map(_FIGURE.fullmatch, row)) for row in rows):
            return True
    return False


def _without_stray(line: str, delimiter: str) -> list[str]:
    """A mark that stands alone is kept, since it means 'as above'."""
    cut = re.escape(delimiter)
    fields = re.findall(rf'{cut} *("(?:[^"]|"")*"(?= *(?:{cut}|$))|[^{cut}]*)', delimiter + line)
    return [field if field.strip() == '"' else field.strip('"').replace('""', '"') for field in fields]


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
