"""The Documents page: load sheets, pick-up notices and the booking list, for a choice of days and lanes."""

from planner.ui.frame.page import open_page, require_plan
from planner.ui.views.documents import choose_documents, document_cards

workspace = open_page("Documents")
require_plan(workspace)
if plan := workspace.plan:
    document_cards(choose_documents(workspace, plan))
