"""Fresh figures, laid over a case."""

from planner.intake.update.changes import Change
from planner.intake.update.overlay import Updated, update_case, update_from_files

__all__ = ["Change", "Updated", "update_case", "update_from_files"]
