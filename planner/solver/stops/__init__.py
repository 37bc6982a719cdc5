"""Fewer supplier stops at the same cost."""
