"""The solvers' processes: both ends of the pipe, and the pool that hands them tasks."""

from planner.runs.pool.solver_pool import SolverPool

__all__ = ["SolverPool"]
