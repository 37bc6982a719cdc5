"""Why no plan exists, and the remedy."""
