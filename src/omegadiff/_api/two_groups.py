"""What the functions of `x` and `y` share: the config's defaults, and a look at the values."""

import contextlib

from omegadiff._errors import OmegadiffError, warn
from omegadiff._settings.statistics import EdgeSettings, NetworkSettings, PathwayTestSettings
from omegadiff._stats.arrays import Table
from omegadiff._stats.design.cleaning import matched_tables
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import Groups, prepare_groups
from omegadiff._study.scale_detection import detect_scale

TEST = PathwayTestSettings.model_construct()
EDGES = EdgeSettings.model_construct()
NETWORK = NetworkSettings.model_construct()


def checked_groups(x: Table, y: Table, design: Design) -> Groups:
    groups = prepare_groups(x, y, design)
    _warn_if_counts(x, y)
    return groups


def _warn_if_counts(x: Table, y: Table) -> None:
    for name, table in zip("xy", matched_tables(x, y), strict=True):
        with contextlib.suppress(OmegadiffError):  # an unclear scale is not that of counts
            scale = detect_scale(table.T, {"name": name})
            if scale.kind == "counts" and not scale.log_base:
                kind = "normalized" if scale.stepped else "raw"
                warn(
                    f"The values of {name} look like {kind} counts, and this function takes them "
                    "as they are. A difference in sequencing depth can then pass for one in "
                    "wiring. Use od.compare, which makes the samples' depths comparable."
                )
                return
