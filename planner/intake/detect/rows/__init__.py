"""Which rows under a header are records."""
