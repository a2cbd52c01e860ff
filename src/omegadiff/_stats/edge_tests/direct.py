"""The test of direct pairs: does a link change once the other genes are allowed for?

Where one common factor grows, the correlation of every pair that it drives changes. The lasso
takes out too little of such a factor to stop that. A ridge regression on all genes takes out most.
"""

import numpy as np

from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.edge_tests.pooled import histogram, pooled_p_values
from omegadiff._stats.edge_tests.scores import step_up
from omegadiff._stats.resampling.permutation import Permutations
from omegadiff._stats.scores.whitened import ridge_inverse


def direct_q_values(groups: Groups, resamples: int, seed: int, threads: int) -> Floats:
    """For each pair, from its |W| against all pairs' |W| under relabelling."""
    permutations = Permutations(groups, ridge_inverse(groups), seed, threads, np.float32)

    def tally(magnitudes: Floats) -> Integers:
        of_pairs = np.ascontiguousarray(magnitudes[:, : permutations.pairs])
        return histogram(of_pairs, np.empty(0, np.int64))[0]

    observed = np.abs(permutations.observed)
    # The real labels count as one more draw, which keeps a q-value from being 0.
    counts = sum(permutations.draw(range(resamples), tally), tally(observed[None]))
    w = permutations.restored(observed)
    return step_up(w, pooled_p_values(w, counts))
