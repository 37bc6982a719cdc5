"""Where in a sheet the table is."""
