"""One load onto one truck's floor: stacks, their places, and the axles."""
