"""The baseline in which no truck is shared."""
