"""The Papers page: load sheets, pick-up notices and the booking list, for a choice of days and lanes."""

from planner.ui.frame.page import open_page, require_plan
from planner.ui.views.papers import choose_papers, paper_cards

workspace = open_page("Papers")
require_plan(workspace)
if plan := workspace.plan:
    paper_cards(choose_papers(workspace, plan))
