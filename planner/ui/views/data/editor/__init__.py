"""The input tables, to read and to edit."""
