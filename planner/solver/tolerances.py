"""The solver's numerical tolerances. Those of the rules are in `planner.model.limits`.

Sizes are shares of a truck, and money is scaled so that a trip costs about 100.
"""

NEVER_ZERO = 1e-200  # stands in for a divisor of 0, and is small enough to change no other
ROUNDING = 1e-12  # what a few sums and products of numbers near 1 can be off by
NEGLIGIBLE = 1e-9  # a size or a value that counts as nothing, and may break a tie
LP_NOISE = 1e-7  # how far HiGHS lets an LP's solution pass a limit
INTEGRALITY = 1e-6  # a count this close to a whole number is whole
SAME_COST = 1e-6  # costs this close are equal
