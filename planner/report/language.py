"""The language in which a case is written."""

from __future__ import annotations

import re

from planner.model.case import Case

_PERSIAN_SCRIPT = re.compile("[\u0600-\u06ff\ufb50-\ufdff\ufe70-\ufefc]")


def is_persian(case: Case) -> bool:
    """Whether it has Jalali dates, or most of its suppliers or of its parts are named in Persian."""
    parts = [part.name + part.description for part in case.parts]
    in_persian = (
        2 * sum(map(bool, map(_PERSIAN_SCRIPT.search, names))) > len(names) for names in (case.suppliers, parts)
    )
    return case.date_calendar == "jalali" or any(in_persian)
