"""A case reduced to what a search needs, and a plan in the same terms."""
