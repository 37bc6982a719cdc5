"""One module or folder for each script in pages/."""
