"""The presolved instance, its schedule, and the way from a case to them and back."""
