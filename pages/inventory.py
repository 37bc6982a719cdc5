"""The Inventory page: the tightest parts, then one part's stock at the plant and at each supplier."""

from planner.ui.frame.page import open_page, require_plan
from planner.ui.views.inventory import overview, part_stocks

workspace = open_page("Inventory")
case, result = require_plan(workspace)
part_stocks(workspace, case, result, overview(workspace, case, result))
