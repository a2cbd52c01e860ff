"""The defaults of the public functions, which are those of the config."""

from omegadiff._settings.statistics import EdgeSettings, NetworkSettings, PathwayTestSettings

TEST = PathwayTestSettings.model_construct()
EDGES = EdgeSettings.model_construct()
NETWORK = NetworkSettings.model_construct()
