"""What stands around the columns that are read, and could change their meaning."""
