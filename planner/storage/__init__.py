"""Saved plans in SQLite."""
