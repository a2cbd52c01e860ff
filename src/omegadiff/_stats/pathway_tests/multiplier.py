"""The adaptive test of Zhang, He, Zhou and Zhang (2018, arXiv:1810.08880), exactly as published."""

from dataclasses import replace

import numpy as np

from omegadiff._stats.design.groups import Groups
from omegadiff._stats.pathway_tests.outcome import Outcome, Request
from omegadiff._stats.resampling.multiplier import multiplier_norms
from omegadiff._stats.resampling.stopping import looks
from omegadiff._stats.scores.norms import adaptive_test, make_grid
from omegadiff._stats.scores.published import precision_scores, published_estimates


def run(groups: Groups, request: Request) -> Outcome:
    grid = make_grid(request.s0, request.p, len(groups.genes))
    estimates = published_estimates(groups, request.kappa)
    w = precision_scores(*estimates)
    norms = [grid.norms(np.abs(w)[None])]
    for draws, threshold in looks(request.resamples, request.lowest_stop):
        norms.append(multiplier_norms(estimates, grid, draws, request.seed, request.threads))
        outcome = adaptive_test(grid, np.concatenate(norms), break_ties=False)
        if outcome.pvalue > threshold:
            break
    return replace(outcome, w=w)
