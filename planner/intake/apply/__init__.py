"""Applies what was decided: reshapes each table into records, and converts each cell once."""
