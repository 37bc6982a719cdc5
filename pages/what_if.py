"""The What if page: test a disruption, try changes beside the plan, or sweep one truck's price."""

from planner.ui.frame.page import open_page, require_plan
from planner.ui.views.what_if.panels import chosen_panel

workspace = open_page("What if")
_, in_view = require_plan(workspace)
chosen_panel(workspace, in_view)
