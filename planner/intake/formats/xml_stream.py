"""Large XML inside an archive, taken a few hundred records at a time so that memory stays level."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element, fromstring

from planner.intake.formats.archive import Archive

BLOCK_BYTES = 1 << 16
LARGEST_PIECE = 16 << 20
_DECLARATION = re.compile(rb"""xmlns(:[\w.-]+)?\s*=\s*("[^"]*"|'[^']*')""")


def small_part(archive: Archive, path: str) -> Element:
    if archive.size(path) > 2 * LARGEST_PIECE:
        raise ValueError(f"{path} is too large to be what its name says")
    with archive.open(path) as stream:
        xml = stream.read()
    if b"<!ENTITY" in xml:  # no spreadsheet defines any, and a few lines of them can swell to gigabytes
        raise ValueError("The XML defines entities")
    return fromstring(xml)


def namespaces(head: bytes) -> bytes:
    """The declarations at the head of a document, as attributes for an element that wraps a piece of it."""
    return b" ".join(b"xmlns%b=%b" % pair for pair in dict(_DECLARATION.findall(head)).items())


class RecordStream:
    """Yields the inside of the `container` element in pieces that each hold whole `record` elements."""

    def __init__(self, archive: Archive, path: str, container: str, record: str) -> None:
        self._archive, self._path = archive, path
        self._container, self._record = container, record
        self.tail = b""  # what follows the container, once it has been read to its end
        with archive.open(path) as stream:
            head, start = b"", None
            while start is None:
                head = _extend(head, stream)
                start = re.search(rb"<([\w.-]+:)?%b(?:\s[^>]*)?/?>" % container.encode(), head)
        self._prefix, self._offset, self._is_empty = start[1] or b"", start.end(), start[0].endswith(b"/>")
        self._opening = b"<%ball %b>" % (self._prefix, namespaces(head[: start.end()]))

    def closing(self, tag: str) -> bytes:
        return b"</%b%b>" % (self._prefix, tag.encode())

    def parse(self, piece: bytes) -> Element:
        return fromstring(self._opening + piece + self.closing("all"))

    def __iter__(self) -> Iterator[bytes]:
        if self._is_empty:
            return
        end, record = self.closing(self._container), b"<" + self._prefix + self._record.encode()
        with self._archive.open(self._path) as stream:
            stream.read(self._offset)
            pending = b""
            while (stop := pending.find(end)) < 0:
                cut = pending.rfind(record)
                if cut > 0:
                    yield pending[:cut]
                    pending = pending[cut:]
                pending = _extend(pending, stream)
            self.tail = pending[stop:] + stream.read(2 * LARGEST_PIECE)
            yield pending[:stop]


def _extend(pending: bytes, stream: IO[bytes]) -> bytes:
    block = stream.read(max(BLOCK_BYTES, len(pending)))
    if not block or len(pending) > LARGEST_PIECE:
        raise ValueError("The XML breaks off, or holds a record of absurd size")
    return pending + block
