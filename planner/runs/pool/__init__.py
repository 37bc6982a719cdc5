"""The solvers' processes: both ends of the pipe, and the pool that hands them tasks."""
