"""What surrounds or replaces a page: sign-in, the menu, and 'no plan'."""
