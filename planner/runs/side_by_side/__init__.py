"""A solve's lanes side by side: which is searched next, the best that is known of each, and keeping an old plan."""
