"""Which trips the documents are about, and what every document says of their plan."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from planner.analysis.changes.trip_changes import PlanChanges, TripChange
from planner.analysis.plan_diff import plan_changes
from planner.analysis.trip_facts import case_of, places_by_number
from planner.model.case import Case
from planner.model.geography import Place
from planner.model.plan import LoadLine, Trip
from planner.model.result import Result
from planner.report.documents.wording import Wording
from planner.report.formatting import file_name

DRAFT = "Draft. Do not use this document: the plan is not valid."
_LONGEST_NAME = 80  # of the case, in the footer
Record = Mapping[str, object]  # a row of a workbook, by its columns' English headings
Report = Callable[[int, int], object]  # is told how many of how many documents are done


class File(NamedTuple):
    name: str
    data: bytes


class Goods(NamedTuple):
    """The totals of some lines of a load. Unknown parts count as zero."""

    packs: float
    weight_kg: float
    volume_m3: float


@dataclass(frozen=True, eq=False)
class Selection:
    """The trips that leave on these days and lanes, or with no lanes given, on all. The trips must have labels."""

    result: Result
    made_at: dt.datetime
    days: range
    lanes: frozenset[str] = frozenset()
    earlier: Result | None = None  # the plan against which changes are marked

    @property
    def case(self) -> Case:
        return case_of(self.result)

    @cached_property
    def say(self) -> Wording:
        return Wording(self.case)

    @cached_property
    def places(self) -> list[int]:
        """Returns the indexes of the selected trips in the plan."""
        return [at for at in places_by_number(self.result, self.days) if self.holds(self.result.trips[at])]

    @cached_property
    def changes(self) -> PlanChanges:
        """Returns the changes that add, remove or alter a trip of the selection."""
        if self.earlier is None:
            return PlanChanges(0, [])
        every = plan_changes(self.earlier, self.result)
        own = [change for change in every.trips if self.holds(change.before) or self.holds(change.after)]
        return PlanChanges(len(self.places) - sum(self.holds(change.after) for change in own), own)

    @property
    def is_draft(self) -> bool:
        """Returns whether the plan of any of its lanes breaks a rule."""
        return any(not self.lanes or problem.lane in (None, *self.lanes) for problem in self.result.problems)

    @property
    def span(self) -> str:
        first, last = self.say.day(self.days[0]), self.say.day(self.days[-1])
        return first if first == last else self.say("{} to {}", first, last)

    @property
    def stamp(self) -> str:
        """Returns the case's name, and the plan's date and time."""
        made = self.say("Plan of {}", self.say.moment(self.made_at))
        name = self.case.name[:_LONGEST_NAME] + "…" * (len(self.case.name) > _LONGEST_NAME)
        return f"{self.say.fenced(name)} · {made}" if name else made

    def is_same(self, other: Selection) -> bool:
        """Returns whether both select the same days and lanes of the same plans."""
        same_plans = self.result is other.result and self.earlier is other.earlier
        return same_plans and (self.made_at, self.days, self.lanes) == (other.made_at, other.days, other.lanes)

    def holds(self, trip: Trip | None) -> bool:
        return trip is not None and trip.day in self.days and (not self.lanes or self.case.lane_of(trip) in self.lanes)

    def file_name(self, name: str, kind: str, extension: str) -> str:
        return file_name(name, f"{self.say(kind)}{' ' + self.say('draft') if self.is_draft else ''}.{extension}")

    def goods(self, lines: Iterable[LoadLine]) -> Goods:
        index, parts = self.case.part_index, self.case.parts
        known = [(parts[index[line.part]], line.quantity) for line in lines if line.part in index]
        return Goods(
            sum(units / part.pack_size for part, units in known),
            sum(units * part.weight_kg for part, units in known),
            sum(units * (part.volume_m3 or 0.0) for part, units in known),
        )

    def particulars(self, place: str) -> Record:
        """Returns the address, contact and hours of a supplier or the plant by their headings. A blank is None."""
        found = self.case.place_named.get(place) or Place(place)
        texts = {"Address": found.address, "Contact": found.contact, "Hours": found.hours}
        return {name: re.sub(r",?\s*\n\s*", ", ", text.strip()) or None for name, text in texts.items()}

    def particulars_text(self, place: str) -> str:
        """Returns a place's `particulars` on one line. Empty if it has none."""
        return " · ".join(self.say.fenced(str(text)) for text in self.particulars(place).values() if text)

    def description(self, part: str) -> str:
        return self.case.parts[self.case.part_index[part]].description if part in self.case.part_index else ""

    def change_words(self, change: TripChange) -> list[str]:
        """Returns the changes of a trip's day and truck in words. They name no supplier."""
        before, after, say = change.before, change.after, self.say
        if before is None or after is None:
            return [say("New" if after else "Cancelled")]
        if not self.holds(after):
            return [say("Moved to {}", say.day(after.day))]
        words = [say("Moved from {}", say.day(before.day))] if before.day != after.day else []
        return words + ([say("Was {}", before.truck)] if before.truck != after.truck else [])
