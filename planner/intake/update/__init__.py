"""Fresh figures, laid over a case."""

from planner.intake.update.changes import Change
from planner.intake.update.day_rows import Doubt
from planner.intake.update.options import MEANINGS, Meaning, Offer, UpdateOptions
from planner.intake.update.overlay import Updated, update_case

__all__ = ["MEANINGS", "Change", "Doubt", "Meaning", "Offer", "UpdateOptions", "Updated", "update_case"]
