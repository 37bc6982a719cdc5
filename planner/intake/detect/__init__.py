"""Detectors: they examine cells, and give evidence of what sheets, columns, rows and units mean."""
