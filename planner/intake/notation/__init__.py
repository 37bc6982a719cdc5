"""How people write one value or name."""
