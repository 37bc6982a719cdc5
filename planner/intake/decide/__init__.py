"""Cells, evidence and questions, and the one place that decides what a file means or asks the user."""
