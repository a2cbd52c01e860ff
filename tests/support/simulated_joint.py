"""A simulated joint result, for testing its figure without statistics."""

import numpy as np
import pandas as pd

from omegadiff._analysis.verdicts import with_verdicts
from omegadiff._results.joint import JointResult, PartSummary
from omegadiff._settings.config import SharedSettings
from omegadiff._settings.groups import GroupSettings


def simulated_joint(pathways, cohorts):
    """Both are lists of names. The last cohort did not test the second pathway."""
    rng, shape = np.random.default_rng(0), (len(pathways), len(cohorts))
    q_values = np.sort(rng.uniform(0.05, 1, shape) ** 4, axis=0)
    q_values[1, -1] = np.nan
    cells = {
        "q_value": q_values,
        "q_specific": 20 * q_values,
        "effect": rng.uniform(0.01, 0.04, shape) * (q_values <= 0.05),
    }
    best = np.sort(np.nanmin(q_values, axis=1))
    chances = dict.fromkeys(["p_value", "q_value", "p_specific", "q_specific"], best)
    groups = GroupSettings(column="lineage", reference="B", case="T")
    return JointResult(
        name="simulated",
        kind="cohorts",
        parts=[
            PartSummary(name, groups, ("B", "T"), (20, 20), (40, "samples"), "", {}, None, 0)
            for name in cohorts
        ],
        pathways=with_verdicts(pd.DataFrame({"pathway": pathways, **chances}), 0.05),
        comparisons=with_verdicts(
            pd.DataFrame({name: values.ravel() for name, values in cells.items()}), 0.05
        ),
        pairs={},
        own_warnings=[],
        part_warnings=[],
        settings=SharedSettings(),
        asked=[],
        draws=None,  # which the figure does not read
        passed_over={},
    )
