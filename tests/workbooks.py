"""The tiny case as a workbook that a user has typed in."""

import io

import openpyxl

from planner.report.excel.case_sheets import case_workbook
from tests.cases import tiny_case


def workbook_with(**cells_of_parts):
    book = openpyxl.load_workbook(io.BytesIO(case_workbook(tiny_case())))
    for cell, value in cells_of_parts.items():
        book["Parts"][cell] = value
    book.save(data := io.BytesIO())
    return data.getvalue()
