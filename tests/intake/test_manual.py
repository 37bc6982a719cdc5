"""The manual's page on the workbook lists every column, and only names that are understood."""

import re
from pathlib import Path

import pytest

from planner.intake.decide.grid import Grid
from planner.intake.detect.header import find_header
from planner.intake.notation.names import SETTING_BY_NAME, SHEET_RANKS
from planner.intake.notation.normalise import fold
from planner.model.schema import CASE_SHEETS, LOADS, PARTS, SETTING_MEANINGS, SETTINGS, SUPPLIERS, TRUCKS

PAGE = (Path(__file__).parents[2] / "docs" / "workbook.md").read_text(encoding="utf-8")
ROWS = [[cell.strip(" *") for cell in line.split("|")[1:-1]] for line in PAGE.splitlines() if line.startswith("| ")]


def other_names(name):
    return re.findall("`(.+?)`", next(row for row in ROWS if row[0] == name)[-1])


@pytest.mark.parametrize("sheet", [PARTS, SUPPLIERS, TRUCKS], ids=lambda sheet: sheet.name)
def test_columns(sheet):
    for column in sheet.column_names:
        for name in other_names(column):
            headings = [name if other == column else other for other in sheet.column_names]
            header = find_header(sheet, Grid(sheet.name, [1], [dict(enumerate(headings))]))
            assert header.candidates.get(column) == [headings.index(name)], name


def test_settings():
    for setting in SETTING_MEANINGS:
        assert all(SETTING_BY_NAME[fold(name)] == setting for name in other_names(setting))


def test_sheets_by_day():
    for sheet in (sheet for sheet in (*CASE_SHEETS, LOADS) if not sheet.required and sheet is not SETTINGS):
        assert [sheet.name, ", ".join(sheet.column_names)] in [
            [cell.replace("*", "") for cell in row[:2]] for row in ROWS
        ]
        assert all(fold(name) in SHEET_RANKS[sheet.name] for name in other_names(sheet.name))
