"""How the search measures a case, and holds a plan."""
