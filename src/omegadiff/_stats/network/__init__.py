"""The differential network: two exact estimators, the choice of penalty, and stability."""

from omegadiff._stats.network.estimate import differential_network, estimate_network
from omegadiff._stats.network.result import DifferentialNetwork

__all__ = ["DifferentialNetwork", "differential_network", "estimate_network"]
