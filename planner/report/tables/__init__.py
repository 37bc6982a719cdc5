"""Data frames for pages and sheets."""
