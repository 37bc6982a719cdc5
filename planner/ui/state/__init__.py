"""One browser's unsaved work."""
