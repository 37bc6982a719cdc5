"""Files and edited tables to a case, and a case back to tables."""

from planner.intake.findings import Question, layout_choices
from planner.intake.plan_file import read_plan
from planner.intake.reading import Reading, read_case, read_tables, read_uploads, with_loads_from
from planner.intake.sources import Upload
from planner.intake.tables import case_tables, text_tables

__all__ = [
    "Question",
    "Reading",
    "Upload",
    "case_tables",
    "layout_choices",
    "read_case",
    "read_plan",
    "read_tables",
    "read_uploads",
    "text_tables",
    "with_loads_from",
]
