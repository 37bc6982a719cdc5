"""The answers and confirmed layouts that hold for later uploads, kept in the data folder."""

from __future__ import annotations

import threading
from collections.abc import Iterable
from contextlib import suppress

from planner.intake import answers_file, load_answers
from planner.model.problems import InputError
from planner.storage.store import Store, StoreError, data_folder
from planner.system.paths import write_atomically

FILE_NAME = "answers.json"
_lock = threading.Lock()


def saved_answers() -> dict[str, str]:
    """Returns the answers of the saved plans, and over them the remembered ones. A file that is damaged has none."""
    answers: dict[str, str] = {}
    with suppress(StoreError):
        answers |= {key: answer for key, (answer, _) in Store(data_folder()).answers().items()}
    with suppress(InputError):
        answers |= load_answers(data_folder() / FILE_NAME)
    return answers


def remember(answers: Iterable[tuple[str, str, str]]) -> None:
    """Keeps each key's answer. A blank one has the question asked again.

    A file that cannot be read or written is left as it is: the answers then stay with the case and its saved plans.
    """
    path = data_folder() / FILE_NAME
    with _lock, suppress(InputError, OSError):
        earlier = load_answers(path) if path.exists() else {}
        if (later := earlier | {key: answer for key, _, answer in answers}) != earlier:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_atomically(path, answers_file((key, "", answer) for key, answer in later.items()))
