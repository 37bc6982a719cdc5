"""Questions about single trips, and changes to them by hand."""
