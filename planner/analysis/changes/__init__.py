"""What changes from one plan to the next, and what a what-if changes in a case."""
