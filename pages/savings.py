"""The Savings page: the plan beside each supplier on its own trucks."""

from planner.ui.frame.page import open_page, require_plan
from planner.ui.views.savings import savings_panel

workspace = open_page("Savings")
_, result = require_plan(workspace)
savings_panel(workspace, result)
