"""Saved plans, in one SQLite file. A file that is damaged, foreign or newer is reported and left as it is."""

from __future__ import annotations

import contextlib
import datetime as dt
import json
import os
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import platformdirs

from planner.model.result import Result, Status
from planner.storage import record

FORMAT = 3
FILE_NAME = "plans.sqlite"
DATA_DIR_VARIABLE = "INBOUND_PLANNER_DATA_DIR"
_APPLICATION_ID = int.from_bytes(b"InPl")
# AUTOINCREMENT, so that a click in a stale list cannot reach a newer plan that took over the number.
_FIRST_TABLE = """CREATE TABLE plans (
    id INTEGER PRIMARY KEY AUTOINCREMENT, saved_at TEXT NOT NULL, name TEXT NOT NULL, case_name TEXT NOT NULL,
    currency TEXT NOT NULL, status TEXT NOT NULL, method TEXT, cost REAL, gap REAL, trips INTEGER NOT NULL,
    body BLOB NOT NULL)"""
# What takes a store from each format to the next. The bodies stay as they are, since `record` reads every format.
_MIGRATIONS: dict[int, tuple[str, ...]] = {
    1: ("ALTER TABLE plans ADD COLUMN answers TEXT",),
    2: (),  # bodies may hold freight, which an older release would drop without a word
}
_LISTED = "saved_at, name, case_name, currency, status, method, cost, gap, trips"
_RESTORE_OR_MOVE = "Restore it from a backup, or move it elsewhere to start an empty list."


class StoreError(Exception):
    """Its message is for a person."""


@dataclass(frozen=True)
class SavedPlan:
    id: int
    saved_at: dt.datetime  # in the server's time zone
    name: str
    case_name: str
    currency: str
    status: Status
    method: str | None
    cost: float | None  # like the gap and the trips, of the lanes that have a plan
    gap: float | None
    trips: int


def data_folder() -> Path:
    chosen = os.environ.get(DATA_DIR_VARIABLE)
    return Path(chosen).expanduser() if chosen else platformdirs.user_data_path("inbound-planner", appauthor=False)


class Store:
    """Safe to share between threads and servers. Every method raises StoreError; making one touches no file."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.path = Path(folder) / FILE_NAME

    def save(self, name: str, result: Result) -> int:
        """The plan's number. A plan that is there under this name already keeps its entry, and the better bound."""
        if result.case is None:
            raise StoreError("There is no case to save. Open a case first.")
        if not name.strip():
            raise StoreError("The plan has no name. Type one, and save again.")
        case, now = result.case, dt.datetime.now(dt.UTC).isoformat(timespec="seconds")
        shown = result.planned or result
        row = now, name, case.name, case.currency, result.status, result.method, shown.cost, shown.gap, len(shown.trips)
        answers = json.dumps({key: answer for key, _, answer in case.answers})
        try:
            body = record.encode(result)
        except UnicodeEncodeError as error:
            raise self._explain(error) from error
        except ValueError as error:
            raise StoreError(f"This plan cannot be saved: {error}. Export it instead.") from error
        with self._transaction(writing=True) as db:
            id, twin = _saved_twin(db, name, result)
            if twin is not None and (twin.bound or 0) >= (result.bound or 0):
                return cast(int, id)
            write = f"INSERT OR REPLACE INTO plans (id, {_LISTED}, answers, body) VALUES (?, {'?, ' * len(row)}?, ?)"
            return cast(int, db.execute(write, (id, *row, answers, body)).lastrowid)

    def list(self) -> list[SavedPlan]:
        """Newest first."""
        with self._transaction() as db:
            rows = db.execute(f"SELECT id, {_LISTED} FROM plans ORDER BY id DESC").fetchall()
            return [SavedPlan(id, dt.datetime.fromisoformat(when).astimezone(), *rest) for id, when, *rest in rows]

    def open(self, id: int) -> Result:
        with self._transaction() as db:
            row = db.execute("SELECT body FROM plans WHERE id = ?", (int(id),)).fetchone()
        if row is None:
            raise StoreError("That plan is no longer saved. Someone may have deleted it. Pick another from the list.")
        try:
            return record.decode(row[0])
        except ValueError as error:
            raise StoreError(
                f"That plan is damaged and cannot be opened. Restore {self.path} from a backup."
            ) from error

    def answers(self) -> dict[str, tuple[str, str]]:
        """For each question's key, the answer in the newest plan that has one, and that plan's name."""
        with self._transaction() as db:
            if _format_of(db) == 1:
                return {}
            rows = db.execute("SELECT name, answers FROM plans WHERE answers NOT NULL ORDER BY saved_at, id")
            return {key: (answer, name) for name, kept in rows for key, answer in dict(json.loads(kept)).items()}

    def delete(self, id: int) -> None:
        with self._transaction(writing=True) as db:
            db.execute("DELETE FROM plans WHERE id = ?", (int(id),))

    @contextlib.contextmanager
    def _transaction(self, writing: bool = False) -> Iterator[sqlite3.Connection]:
        """All or nothing. Reading never commits, so it leaves a missing or empty store as it is."""
        try:
            if writing:
                self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            size = self.path.stat().st_size if self.path.exists() else 0
            if size == 1:  # SQLite would take this for an empty file
                raise self._damaged()
            where = self.path if writing or size else ":memory:"
            with contextlib.closing(sqlite3.connect(where, timeout=15, isolation_level=None)) as db:
                db.execute("PRAGMA secure_delete = ON")
                db.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                self._check_or_create(db)
                if writing and db.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                    raise self._damaged()
                if writing:
                    _migrate(db)
                yield db
                db.execute("COMMIT" if writing else "ROLLBACK")
        except (OSError, sqlite3.Error, ValueError, TypeError) as error:
            raise self._explain(error) from error

    def _check_or_create(self, db: sqlite3.Connection) -> None:
        (owner,), version = db.execute("PRAGMA application_id").fetchone(), _format_of(db)
        if not (owner or version or db.execute("SELECT 1 FROM sqlite_master").fetchone()):
            db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            db.execute("PRAGMA user_version = 1")
            db.execute(_FIRST_TABLE)
        elif owner != _APPLICATION_ID or version < 1:
            raise StoreError(f"{self.path} is not a file of saved plans, and was not changed. {_RESTORE_OR_MOVE}")
        elif version > FORMAT:
            raise StoreError(
                f"{self.path} was written by a newer Inbound Planner (format {version}; this one reads {FORMAT}), "
                "and was not changed. Update Inbound Planner to use these saved plans."
            )

    def _damaged(self) -> StoreError:
        return StoreError(f"The file of saved plans, {self.path}, is damaged, and was not changed. {_RESTORE_OR_MOVE}")

    def _explain(self, error: Exception) -> StoreError:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if isinstance(error, UnicodeEncodeError):
            return StoreError("A name in the plan or its case has a character that cannot be stored. Rename it.")
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            return StoreError(
                f"The disk that holds {self.path} is full or not available, so nothing was changed. "
                "Free some space, and try again."
            )
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            return StoreError(f"Another program is using {self.path}. Close it, and try again.")
        if isinstance(error, OSError) or code in (
            sqlite3.SQLITE_CANTOPEN,
            sqlite3.SQLITE_READONLY,
            sqlite3.SQLITE_PERM,
        ):
            return StoreError(
                f"Saved plans cannot be kept in {self.path.parent}: {getattr(error, 'strerror', None) or error}. "
                "Allow writing there, or start Inbound Planner with --data-dir and another folder."
            )
        return self._damaged()


def _format_of(db: sqlite3.Connection) -> int:
    return db.execute("PRAGMA user_version").fetchone()[0]


def _migrate(db: sqlite3.Connection) -> None:
    for version in range(_format_of(db), FORMAT):
        for statement in _MIGRATIONS[version]:
            db.execute(statement)
        db.execute(f"PRAGMA user_version = {version + 1}")


def _saved_twin(db: sqlite3.Connection, name: str, result: Result) -> tuple[int, Result] | tuple[None, None]:
    """The entry of this name that holds the same case and the same trips, loaded in the same way."""

    def essence(one: Result) -> object:
        trips = [(trip, trip.label, trip.route, trip.stacks) for trip in (one.planned or one).trips]
        return one.case, one.case and one.case.answers, trips

    alike = "SELECT id, body FROM plans WHERE name = ? AND cost IS ?"
    for id, body in db.execute(alike, (name, (result.planned or result).cost)).fetchall():
        with contextlib.suppress(ValueError):  # a damaged record is nobody's twin
            if essence(saved := record.decode(body)) == essence(result):
                return id, saved
    return None, None
