"""Builds plans day by day from real stacks."""
