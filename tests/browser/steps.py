"""Steps that the tests of the What if, Savings and Saved plans pages share."""

import re

from planner.report.excel.plan_workbook import plan_workbook


def figure(locator):
    return float(re.sub(r"[^\d.]", "", locator.text_content()))


def box(dashboard, label):
    return dashboard.page.get_by_role("textbox", name=label).filter(visible=True)


def type_in(dashboard, label, text):
    box(dashboard, label).fill(text)
    box(dashboard, label).press("Enter")
    dashboard.settle()


def open_plan(dashboard, result, page):
    dashboard.visit()
    dashboard.upload("case.xlsx", plan_workbook(result))
    dashboard.go_to(page)
