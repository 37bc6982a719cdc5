"""The rules of a plan, each in one place. `replay` applies them all."""
