"""When things go wrong: what happens, what runs short, and the way out."""
