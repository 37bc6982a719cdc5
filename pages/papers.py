"""Sends bookmarks of /papers, a released address, to the Documents page."""

from planner.ui.frame.page import go_to

go_to("Documents")
