"""Automatic copies of open work: one file for each case that a browser opened.

A file is one line of JSON with the format and what the offer to continue shows, followed by compressed MessagePack.
"""

from __future__ import annotations

import contextlib
import datetime as dt
import hashlib
import os
import time
import zlib
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import msgspec

from planner.storage import store
from planner.storage.store import StoreError
from planner.system.paths import write_atomically

FORMAT = 1
KEPT_DAYS = 30
KEPT_FOR_A_BROWSER, KEPT_IN_ALL = 5, 500
_SUFFIX = ".autosave"


@dataclass(frozen=True)
class PlanCopy:
    """A plan and its history. Results and cases are bodies of `record`."""

    result: bytes
    made_at: dt.datetime
    next_number: int
    by_hand: bool = False
    case: bytes | None = None  # the whole plant, where the result lacks the lanes that have no plan
    made_for: bytes | None = None  # where the data has changed since
    earlier: bytes | None = None


@dataclass(frozen=True)
class WorkCopy:
    """The open work. Data with problems has no `case`, and is kept as its `uploads` and edited `tables`."""

    name: str
    case: bytes | None = None
    uploads: tuple[tuple[str, bytes], ...] = ()
    choices: dict[str, str] = field(default_factory=dict)
    answers: tuple[tuple[str, str, str], ...] = ()
    tables: dict[str, dict[str, list[str | None]]] | None = None  # by sheet and column
    solved: PlanCopy | None = None
    own: PlanCopy | None = None
    showing_own: bool = False


@dataclass(frozen=True)
class Header:
    format: int
    plan_format: int  # of the saved plans, whose bodies it shares
    name: str
    summary: str


class Autosave(NamedTuple):
    path: Path
    saved_at: dt.datetime
    header: Header


class Autosaves:
    """The folder of copies. A `browser` is the secret in its cookie, of which only a hash is stored."""

    def __init__(self, data_folder: Path) -> None:
        self.folder = data_folder / "autosave"

    def path(self, browser: str, opening: str) -> Path:
        """Returns the file for one opening of a case."""
        return self.folder / f"{_hashed(browser)}-{opening}{_SUFFIX}"

    def save(self, path: Path, work: WorkCopy, summary: str) -> None:
        """Replaces the file whole or not at all, and deletes old copies. Raises OSError."""
        header = msgspec.json.encode(Header(FORMAT, store.FORMAT, work.name, summary))
        for folder in self.folder.parent, self.folder:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(path, header + b"\n" + zlib.compress(msgspec.msgpack.encode(work), 1))
        self._delete_old()

    def newest(self, browser: str | None) -> list[Autosave]:
        """Returns the latest copies of this browser, or with None of any, newest first."""
        found = []
        for changed, path in self._files(f"{_hashed(browser)}-*" if browser is not None else "*"):
            with contextlib.suppress(OSError, msgspec.MsgspecError, UnicodeError), path.open("rb") as file:
                header = msgspec.json.decode(file.readline(), type=Header)
                found.append(Autosave(path, dt.datetime.fromtimestamp(changed).astimezone(), header))
            if len(found) == KEPT_FOR_A_BROWSER:
                break
        return found

    def load(self, copy: Autosave) -> WorkCopy:
        """Raises StoreError for a file that is newer or missing, and ValueError for one that is damaged."""
        if copy.header.format > FORMAT or copy.header.plan_format > store.FORMAT:
            raise StoreError("This work was saved by a newer Inbound Planner. Update Inbound Planner to open it.")
        try:
            return msgspec.msgpack.decode(zlib.decompress(copy.path.read_bytes().partition(b"\n")[2]), type=WorkCopy)
        except OSError:
            raise StoreError("This work was already continued or deleted in another window.") from None
        except (zlib.error, msgspec.MsgspecError) as error:
            raise ValueError("not an automatic copy") from error

    def delete(self, path: Path) -> None:
        with contextlib.suppress(OSError):
            path.unlink()

    def _files(self, pattern: str) -> list[tuple[float, Path]]:
        files = []
        for path in self.folder.glob(pattern + _SUFFIX):
            with contextlib.suppress(OSError):
                files.append((os.path.getmtime(path), path))
        return sorted(files, reverse=True)

    def _delete_old(self) -> None:
        of_browser, oldest = Counter[str](), time.time() - KEPT_DAYS * 24 * 3600
        for place, (changed, path) in enumerate(self._files("*")):
            of_browser[browser := path.name.partition("-")[0]] += 1
            if changed < oldest or place >= KEPT_IN_ALL or of_browser[browser] > KEPT_FOR_A_BROWSER:
                self.delete(path)


def _hashed(browser: str) -> str:
    return hashlib.sha256(browser.encode(errors="replace")).hexdigest()[:32]
