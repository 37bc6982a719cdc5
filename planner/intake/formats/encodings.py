"""Bytes to text, in the encodings that Excel and other programs write."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress

import webencodings

from planner.intake.decide.diagnostics import Diagnostics, Refusal
from planner.intake.decide.questions import Question, signature
from planner.intake.notation.normalise import quote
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
# Python's codecs of these names lack characters that Windows writes.
_AS_BROWSERS_DECODE = {"shift_jis": "cp932", "euc-kr": "cp949", "gbk": "gb18030", "big5": "big5hkscs"}
NO_SPREADSHEET = "{} is not a spreadsheet. If Excel opens it, save it from there as .xlsx, and use that."
SAMPLE = 1 << 16


def decode(file: str, data: bytes, diagnostics: Diagnostics, declared: str | None = None) -> str:
    """The text of a file. `declared` is the encoding that it names, which counts unless the bytes show another."""
    return _decode(file, data, diagnostics, declared).lstrip("\ufeff").rstrip("\x1a\x00")


def _decode(file: str, data: bytes, diagnostics: Diagnostics, declared: str | None) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    even, odd = data[:SAMPLE:2].count(0), data[1:SAMPLE:2].count(0)
    if max(even, odd) > min(len(data), SAMPLE) / 20 + 4 * min(even, odd):
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    codec = _codec_of(declared)
    if codec and codec.startswith("iso2022"):  # its bytes are valid UTF-8 too
        return data.decode(codec, "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        with suppress(UnicodeError):
            if codec:
                return data.decode(codec, "replace" if codec.startswith("cp125") else "strict")
        if b"\x00" in data[:SAMPLE]:
            raise Refusal(NO_SPREADSHEET.format(file)) from None
        if data.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise Refusal(f"{file} mixes UTF-8 with another encoding on line {line}. Save it as CSV UTF-8.") from None
    return _decode_code_page(file, data, diagnostics)


def _codec_of(label: str | None) -> str | None:
    """Returns the codec that browsers use for a charset label, unless it is a Unicode one, which the bytes show."""
    encoding = webencodings.lookup(label or "")
    if encoding is None or encoding.name.startswith(("utf", "replacement", "x-user")):
        return None
    return _AS_BROWSERS_DECODE.get(encoding.name) or str(encoding.codec_info.name)


def _decode_code_page(file: str, data: bytes, diagnostics: Diagnostics) -> str:
    """Nothing in such a file names its encoding, so the guess is shown with a word that proves it right or wrong."""
    by_name = {name: codec for codec, name in _CODE_PAGES.items()}
    headings = signature(re.findall("[A-Za-z]+", data[:SAMPLE].splitlines()[0].decode("latin-1")))
    question = Question(f"encoding:{headings}", f"Which encoding is {file} in?", tuple(by_name), required=False)
    picked, _ = diagnostics.decide(question)
    codec = by_name[picked[0]] if picked else _likely_code_page(data)
    text = data.decode(codec, "replace")
    first = re.search(r"[^\x00-\x7f]", text)
    around = text[max(0, first.start() - 20) : first.end() + 20] if first else ""
    example = next((word for word in re.split(r"[,;\s]", around) if not word.isascii()), "")
    message = f"{file} was read as {_CODE_PAGES[codec]}, which gives text such as {quote(example)}."
    diagnostics.notes.append(Problem(f"{message} If that looks wrong, save the file as CSV UTF-8."))
    return text


def _is_mostly_utf8(data: bytes) -> bool:
    foreign = re.sub(r"[\x00-\x7f]", "", data[: 16 * SAMPLE].decode("utf-8", "replace"))
    return foreign.count("\ufffd") <= len(foreign) / 2 and bool(foreign)


def _likely_code_page(data: bytes) -> str:
    """Persian words are whole runs of high bytes, where a Western word has one or two among plain letters."""
    start = re.search(rb"[\x80-\xff]", data)
    sample = data[start.start() if start else 0 :][: 16 * SAMPLE]
    runs = [len(run) for run in re.findall(rb"[\x81\x8d\x8e\x90\x98\xc0-\xff]+", sample)]
    return "cp1256" if 2 * sum(run for run in runs if run > 2) > sum(runs) else "cp1252"
