"""Why a case has no plan, with a row for each part."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import pandas as pd

from planner.model.problems import Problem


def causes_table(causes: Iterable[Problem]) -> pd.DataFrame:
    """Earliest first. A cause that concerns no one part, such as too few trucks, has a row of its own at the top."""
    rows: dict[tuple[bool, object], list[Problem]] = defaultdict(list)
    for place, cause in enumerate(causes):
        rows[cause.part is not None, cause.part or place].append(cause)
    ordered = sorted(rows.items(), key=lambda row: (row[0][0], min(cause.day or 0 for cause in row[1])))
    return pd.DataFrame([_row(own) for _, own in ordered], columns=["Part", "Cause", "What to do"])


def _row(causes: list[Problem]) -> tuple[str, str, str]:
    subject = causes[0].part or ("Booked trip" if causes[0].sheet == "Booked" else "Trucks")
    faults = [cause.message.removesuffix(cause.remedy or "").strip() for cause in causes]
    return subject, _numbered(faults), _numbered([cause.remedy or "" for cause in causes])


def _numbered(texts: list[str]) -> str:
    """Several stand on lines of their own, where a remedy has its cause's number. A repeated one is said once."""
    if len(texts) == 1:
        return texts[0]
    return "\n".join(f"{texts.index(text) + 1}. {text}" for text in dict.fromkeys(texts) if text)
