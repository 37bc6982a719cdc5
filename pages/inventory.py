"""The Inventory page: the tightest parts, then one part's stock at the plant and at each supplier."""

from planner.ui.frame.page import open_page, require_plan
from planner.ui.views.inventory import overview, part_stocks

case, result = require_plan(open_page("Inventory"))
overview(case, result)
part_stocks(case, result)
