"""The linear and integer models: the relaxation, its cuts, and the branch and bound."""
