"""The Inventory page: one part's stock at the plant and at its suppliers, and every part's days of cover."""

from planner.ui.frame.page import open_page, require_plan
from planner.ui.views.inventory import inventory

workspace = open_page("Inventory")
inventory(workspace, *require_plan(workspace))
