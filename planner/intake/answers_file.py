"""The user's answers to the reader's questions, as a file."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from pathlib import Path

from planner.intake.uploads import load_files
from planner.model.problems import InputError, Problem

ANSWERS_FORMAT = 1
_REMEDY = "Download the answers again from the dashboard's Data page."


def answers_file(answers: Iterable[tuple[str, str, str]]) -> bytes:
    """A case's `answers` as JSON. Each question is there for people; only its key and answer are read back."""
    entries = [{"key": key, "question": question, "answer": answer} for key, question, answer in answers]
    return json.dumps({"format": ANSWERS_FORMAT, "answers": entries}, indent=2, ensure_ascii=False).encode() + b"\n"


def load_answers(path: str | os.PathLike[str]) -> dict[str, str]:
    """The choices in such a file. Raises InputError."""
    (upload,) = load_files([path])
    try:
        document = json.loads(upload.data)
        if (version := document["format"]) > ANSWERS_FORMAT:
            message = f"{upload.name} has format {version}, and this version reads format {ANSWERS_FORMAT}."
            raise InputError([Problem(f"{message} Update Inbound Planner.")])
        return {str(entry["key"]): str(entry["answer"]) for entry in document["answers"]}
    except (ValueError, RecursionError, LookupError, TypeError):
        raise InputError([Problem(f"{Path(path).name} is not a file of answers. {_REMEDY}")]) from None
