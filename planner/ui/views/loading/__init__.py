"""The Loading page."""
