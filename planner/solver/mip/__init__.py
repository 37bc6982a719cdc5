"""LP and MIP models, cuts, and branch and bound."""
