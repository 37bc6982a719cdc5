"""Files to sheets of cells. A format is told by the file's content, whatever its name says."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from planner.intake.decide.diagnostics import Diagnostics, Refusal
from planner.intake.decide.grid import Grid, Tab
from planner.intake.formats.archive import Archive
from planner.intake.formats.delimited import text_tabs
from planner.intake.formats.edi import refuse_edi
from planner.intake.formats.encodings import NO_SPREADSHEET, SAMPLE, decode
from planner.intake.formats.ods import ods_tabs
from planner.intake.formats.xls import xls_tabs
from planner.intake.formats.xlsx import xlsx_tabs
from planner.model.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_ARCHIVE_ENTRIES = 20_000
_HEAD = 2_048
_MIME = re.compile(rb"(?im)\A\W*(?:[\w-]+:.*\n(?:[ \t].*\n)*){0,20}?mime-version:")
_DECLARED = re.compile(rb"""(?i)<(?:meta\b[^>]*?charset|\?xml\b[^>]*?encoding)\s*=\s*["']?\s*([\w:.-]+)""")
_NOT_TEXT = re.compile(r"[\x00\x1a]|\A\s*(?:%PDF|\{\s*\"|\[\s*\{|\{\\rtf)")
_LOCKED = "{} is locked with a password. Open it, save a copy without the password, and use that."


def open_tabs(file: str, data: bytes, diagnostics: Diagnostics) -> list[Tab]:
    """The sheets of a file. Raises Refusal, as does reading one of them, if the file is unfit."""
    check_file_size(file, len(data))
    if not data.strip():
        raise Refusal(f"{file} is empty. Save it again, and use the new file.")
    with _as_damage(file):
        if data.startswith(_ZIP):
            tabs = _archive_tabs(file, data)
        elif data.startswith(_COMPOUND_FILE):
            if "EncryptedPackage".encode("utf-16-le") in data:
                raise Refusal(_LOCKED.format(file))
            tabs = xls_tabs(file, data)
        else:
            tabs = _written_tabs(file, data, diagnostics)
    if not tabs:
        raise Refusal(NO_SPREADSHEET.format(file))
    return [replace(tab, read=partial(_guarded_read, tab, diagnostics)) for tab in tabs]


def check_file_size(file: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise Refusal(
            f"{file} is above the limit of {MAX_FILE_BYTES >> 20} MB a file. Delete the sheets that the plan does not "
            "need, or save the sheets as separate files."
        )


def _written_tabs(file: str, data: bytes, diagnostics: Diagnostics) -> list[Tab]:
    """Of a file that is text of some kind. The parsers of markup are loaded only for it, as they take 10 MB."""
    if _MIME.match(data[:_HEAD]):
        from planner.intake.formats.web_page import mhtml_tabs

        return mhtml_tabs(file, data, lambda page, declared: decode(file, page, diagnostics, declared))
    markup = re.sub(rb"(?s)<!--.*?(?:-->|\Z)", b"", data[:SAMPLE]) if data[:_HEAD].lstrip().startswith(b"<") else b""
    declared = _DECLARED.search(markup)
    text = decode(file, data, diagnostics, declared[1].decode() if declared else None)
    refuse_edi(file, text[:_HEAD])
    if _NOT_TEXT.search(text[:SAMPLE]):
        return []
    if not re.match(r"\s*<[?!a-zA-Z]", text):
        return text_tabs(file, text)
    from planner.intake.formats.web_page import html_tabs
    from planner.intake.formats.xml_2003 import NAMESPACE, xml_2003_tabs

    if re.search(r"<(\w+:)?Workbook\b", text[:SAMPLE]) and NAMESPACE in text[:SAMPLE]:
        return xml_2003_tabs(file, text)
    return html_tabs(file, text) if re.search(r"(?i)<t[dh]\b", text) else []


def _archive_tabs(file: str, data: bytes) -> list[Tab]:
    if data.count(b"PK\x01\x02") > _MOST_ARCHIVE_ENTRIES:
        raise ValueError("More parts than any workbook has")
    archive = Archive(data)
    # An entry that understates its size gains nothing: ZipFile stops at the stated size and finds the checksum wrong.
    unpacked = sum(entry.file_size for entry in archive.entries)
    if unpacked > MAX_UNPACKED_BYTES:
        raise Refusal(
            f"{file} unpacks to {unpacked >> 20:,} MB, above the limit of {MAX_UNPACKED_BYTES >> 20} MB unpacked. "
            "Copy the tables into a new workbook, and use that."
        )
    if any(entry.flag_bits & 1 for entry in archive.entries) or _is_locked_ods(archive):
        raise Refusal(_LOCKED.format(file))
    tabs = []
    if "content.xml" in archive:
        tabs = ods_tabs(file, archive)
    elif "_rels/.rels" in archive and "xl/workbook.bin" not in archive:
        tabs = xlsx_tabs(file, archive)
    if not tabs:
        raise Refusal(f"{file} is not a spreadsheet of a kind that can be read. Save it as .xlsx, and use that.")
    return tabs


def _is_locked_ods(archive: Archive) -> bool:
    if "META-INF/manifest.xml" not in archive:
        return False
    with archive.open("META-INF/manifest.xml") as manifest:
        return b"encryption-data" in manifest.read(1 << 20)


def _guarded_read(tab: Tab, diagnostics: Diagnostics, most_rows: int) -> Grid:
    with _as_damage(tab.file):
        grid = tab.read(most_rows)
    grid.reference_date = diagnostics.reference_date
    return grid


@contextmanager
def _as_damage(file: str) -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except Exception as error:  # zlib, expat, the codecs and xlrd each fail in many ways of their own
        if "is encrypted" in str(error):
            raise Refusal(_LOCKED.format(file)) from error
        raise Refusal(
            f"{file} is damaged, or is not a spreadsheet. If Excel opens it, save it from there as .xlsx, and use that."
        ) from error
