"""The made-up cases that ship with the planner."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from planner.system.paths import APP_FOLDER


class Sample(NamedTuple):
    key: str
    title: str
    blurb: str
    path: Path


def _sample(key: str, title: str, blurb: str) -> Sample:
    return Sample(key, title, blurb, APP_FOLDER / "sample_data" / f"{key}.xlsx")


SAMPLES = (
    _sample(
        "week",
        "A week from Mashhad to Tehran",
        "Made-up data: 7 suppliers near Mashhad send 10 parts to a plant near Tehran, at steady rates over six days.",
    ),
    _sample(
        "month",
        "A month of daily demand",
        "Made-up data: 36 parts from 6 suppliers over four weeks, on pallets and in cages and racks, with floor plans.",
    ),
    _sample(
        "plant",
        "A plant with five lanes",
        "Made-up data: 50 parts from five clusters of suppliers, with a map, groupage and an express van.",
    ),
    _sample(
        "week-persian",
        "The week in Persian",
        "Made-up data: the same week with Persian sheets and names, Jalali dates, and prices in tomans.",
    ),
)
