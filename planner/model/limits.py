"""The sizes above which a case is refused, and the tolerances of the rules."""

MAX_FILE_BYTES = 50 * 1024 * 1024
MAX_UNPACKED_BYTES = 500 * 1024 * 1024
MAX_ROWS = 1_000_000
MAX_SOURCES = 20_000
MAX_TRUCK_TYPES = 50
MAX_LANES = 500
MAX_DAYS = 366
MAX_STACKS = 2_000  # on one truck
MAX_ROUTED_SUPPLIERS = 200  # on a lane with a km_cost
MAX_SOURCE_DAYS = 2_000_000
MAX_TRIPS = 100_000

STOCK_TOLERANCE = 1e-6  # of a unit
LOAD_TOLERANCE = 1e-9  # of a truck's weight or volume
SIZE_TOLERANCE = 1e-6  # mm
AXLE_TOLERANCE = 1e-6  # kg
WEIGHT_TOLERANCE = 1e-6  # kg, on top of a pack
BOUND_TOLERANCE = 1e-6  # of a cost: how far rounding alone can lift a bound above it
TINY_PACK = 1e-4  # of a truck. Below this, a pack can be lost in the solver's own tolerances
OPTIMAL_GAP = 1e-4
