"""Solvers on the workers of a Dask scheduler. Dask is loaded only when a cluster is asked for."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from planner.runs.cluster.client import ClusterPool

CLUSTER_VARIABLE = "INBOUND_PLANNER_CLUSTER"  # stands for --cluster, and carries it to the dashboard


class ClusterError(Exception):
    """The cluster cannot be used. The message says why, and what to do."""


def connect(address: str, sharing: Callable[[], int] = lambda: 1) -> ClusterPool:
    """A pool for one solve. `sharing` tells how many solves are to share the workers. Raises ClusterError."""
    try:
        from planner.runs.cluster.client import ClusterPool
    except ImportError:
        raise ClusterError(
            'A cluster needs Dask, which is not installed. Install it with `pip install "dask[distributed]"`, '
            "or leave out --cluster."
        ) from None
    return ClusterPool(address, sharing)
