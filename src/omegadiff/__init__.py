"""Which genes work together differently in my two groups?"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._version import __version__

if _TYPE_CHECKING:
    from omegadiff import plot
    from omegadiff._api.compare import combine, compare
    from omegadiff._api.edge_test import EdgeTest, edge_test
    from omegadiff._api.load import load
    from omegadiff._api.network import DifferentialNetwork, differential_network
    from omegadiff._api.pathway_tests import MaxTest, PrecisionTest, max_test, precision_test
    from omegadiff._api.result import Details, Result
    from omegadiff._runtime.home import snakefile
    from omegadiff._sources.geo.read import GeoData, read_geo

__all__ = [
    "Details",
    "DifferentialNetwork",
    "EdgeTest",
    "GeoData",
    "MaxTest",
    "OmegadiffError",
    "OmegadiffWarning",
    "PrecisionTest",
    "Result",
    "__version__",
    "combine",
    "compare",
    "differential_network",
    "edge_test",
    "load",
    "max_test",
    "plot",
    "precision_test",
    "read_geo",
    "snakefile",
]

# Imported on first use, so that parsing the workflow does not wait for Numba and pandas.
_HOMES = {
    "_api.compare": ("combine", "compare"),
    "_api.load": ("load",),
    "_api.result": ("Details", "Result"),
    "_runtime.home": ("snakefile",),
    "_sources.geo.read": ("GeoData", "read_geo"),
    "_api.edge_test": ("EdgeTest", "edge_test"),
    "_api.pathway_tests": ("MaxTest", "PrecisionTest", "max_test", "precision_test"),
    "_api.network": ("DifferentialNetwork", "differential_network"),
}


def __getattr__(name: str) -> object:
    if name == "plot":
        return _import_module("omegadiff.plot")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(_import_module(f"omegadiff.{module}"), name)
    raise AttributeError(f"module 'omegadiff' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
