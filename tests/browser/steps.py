"""Steps that the tests of several pages share."""

import re

from planner.report.excel.case_sheets import case_workbook
from planner.report.excel.plan_workbook import plan_workbook
from tests.browser.driver import running_server


def figure(locator):
    return float(re.sub(r"[^\d.]", "", locator.text_content()))


def box(dashboard, label):
    return dashboard.page.get_by_role("textbox", name=label).filter(visible=True)


def type_in(dashboard, label, text):
    box(dashboard, label).fill(text)
    box(dashboard, label).press("Enter")
    dashboard.settle()


def open_plan(dashboard, result, page):
    dashboard.open(page, plan_workbook(result))


def open_case(dashboard, case, page="Data"):
    dashboard.open(page, case_workbook(case))


def server_with_shortcuts(folder, *more):
    """`more` names further functions of `shortcuts` for it to call."""
    calls = "; ".join([f"open_files_from({str(folder)!r})", *(f"{name}()" for name in more)])
    return running_server(folder, f"from tests.browser.shortcuts import *; {calls}")
