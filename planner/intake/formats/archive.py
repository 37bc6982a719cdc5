"""A workbook's ZIP archive, whose parts are found however their writer spelt the paths."""

from __future__ import annotations

import codecs
import io
import re
from typing import IO, Any
from zipfile import ZipFile, ZipInfo

_UTF16_STARTS = {
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    b"<\x00": "utf-16-le",
    b"\x00<": "utf-16-be",
}
_DECLARATION = re.compile(r"\A<\?xml[^>]*>")
_BLOCK = 1 << 16


class Archive:
    """Neither the case of a path nor the way its slashes lean counts, and every part comes as UTF-8."""

    def __init__(self, data: bytes) -> None:
        self._zip = ZipFile(io.BytesIO(data))
        self.entries = self._zip.infolist()
        self._by_path = {_plain(entry.filename): entry for entry in self.entries}

    def __contains__(self, path: str) -> bool:
        return _plain(path) in self._by_path

    def size(self, path: str) -> int:
        return self._entry(path).file_size

    def open(self, path: str) -> IO[bytes]:
        with self._zip.open(self._entry(path)) as stream:
            encoding = _UTF16_STARTS.get(stream.read(2))
        stream = self._zip.open(self._entry(path))
        return io.BufferedReader(_AsUtf8(stream, encoding)) if encoding else stream

    def _entry(self, path: str) -> ZipInfo:
        return self._by_path[_plain(path)]


class _AsUtf8(io.RawIOBase):
    def __init__(self, stream: IO[bytes], encoding: str) -> None:
        self._text = io.TextIOWrapper(stream, encoding, newline="")
        self._pending = _DECLARATION.sub("", self._text.read(_BLOCK)).encode()  # it names the old encoding

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        pending = self._pending or self._text.read(_BLOCK).encode()
        block, self._pending = pending[: len(buffer)], pending[len(buffer) :]
        buffer[: len(block)] = block
        return len(block)


def _plain(path: str) -> str:
    return path.replace("\\", "/").lstrip("/").lower()
