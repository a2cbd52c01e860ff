"""The test of the largest score, of Xia, Cai and Cai (2015), exactly as published."""

import numpy as np

from omegadiff._stats.design.groups import Groups
from omegadiff._stats.pathway_tests.outcome import Outcome, Request
from omegadiff._stats.scores.published import (
    extreme_value_pvalue,
    precision_scores,
    published_estimates,
)


def run(groups: Groups, request: Request) -> Outcome:
    w = precision_scores(*published_estimates(groups, request.kappa))
    return Outcome(extreme_value_pvalue(float(np.max(w**2)), len(groups.genes)), w=w)
