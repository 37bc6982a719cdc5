"""Algorithms that see parts, weights and volumes, and no suppliers."""
