"""Putting some random sets through the very test that the pathways get."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.processes import in_parallel
from omegadiff._errors import OmegadiffError
from omegadiff._stats.arrays import Floats, Integers
from omegadiff._stats.background.random_sets import other_genes
from omegadiff._stats.background.share import draws_for
from omegadiff._stats.pathway_tests.outcome import Request

ONE_IN = 20  # of the background's sets are tested, as a test costs that many times more
FEWEST_TESTED = 50
MOST_GENES = 100  # of a tested set; a test's cost grows with their square


def random_set_pvalues(
    extracted: Extracted,
    genes: pd.Index,
    pathways: list[Integers],
    threads: int,
) -> list[Floats]:
    """For each set, the p-value of the real labels and then of each relabelling."""
    study, settings = extracted.study, extracted.settings
    count = max(settings.background.count(len(pathways)) // ONE_IN, FEWEST_TESTED)
    generator = np.random.default_rng([settings.seed, 13])
    by_size = sorted(pathways, key=len, reverse=True)
    models = [by_size[int((step + 0.5) * len(by_size) / count)] for step in range(count)]
    sets = [other_genes(own, len(genes), min(len(own), MOST_GENES), generator) for own in models]
    model = extracted.pathways(extracted.testable()[:1])[0]  # lends its contrast and design
    random = [replace(model, values=study.values[genes[members]]) for members in sets]
    draws = draws_for(settings.test.alpha, settings.test.resamples)
    work = partial(_test, replace(extracted.request, resamples=draws))
    return [found for found in in_parallel(work, random, threads) if found is not None]


def _test(request: Request, random: Pathway, threads: int) -> Floats | None:
    try:
        return random.pvalues_of_draws(replace(request, threads=threads))
    except OmegadiffError:
        return None
