"""Typed tables to a case or a plan, with the checks across sheets."""
