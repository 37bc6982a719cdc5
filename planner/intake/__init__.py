"""Files and edited tables to a case, and a case back to tables."""

from planner.intake.answers_file import answers_file, load_answers
from planner.intake.case_reader import Reading, read_case, read_tables, read_uploads, with_loads_from
from planner.intake.case_to_tables import case_tables, text_tables
from planner.intake.decide.accounts import SheetUse
from planner.intake.decide.questions import Question
from planner.intake.plan_reader import read_plan
from planner.intake.uploads import Upload

__all__ = [
    "Question",
    "Reading",
    "SheetUse",
    "Upload",
    "answers_file",
    "case_tables",
    "load_answers",
    "read_case",
    "read_plan",
    "read_tables",
    "read_uploads",
    "text_tables",
    "with_loads_from",
]
