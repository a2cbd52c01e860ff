"""Whole screens of null data, by the workflow's own rules for stopping early and going on."""

import numpy as np
import pandas as pd
from nulls import as_pairs, from_one_group, real_pairs, with_copies
from scenarios import Named, Sample
from studies import RealStudy

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.rank import with_q_values
from omegadiff._analysis.test import run_tests
from omegadiff._settings.config import Config
from omegadiff._study.gene_matching import PathwayGenes
from omegadiff._study.study import Contrast, Study

SETS = 200
_GENES = 3000  # that the sets are drawn from
_ANALYSIS = {
    "name": "same",
    "dataset": {"file": "unread.tsv"},
    "groups": {"column": "half", "reference": "a", "case": "b"},
    "pathways": {"genes": "all"},
}


def screen_designs(studies: list[RealStudy]) -> Named:
    wide = [real for real in studies if real.whole.x.shape[1] >= _GENES and not real.is_counted]
    plain = [real for real in wide if not real.study.contrast.paired]
    for sizes in ((20, 20), (6, 60)):
        yield "{} and {} samples".format(*sizes), from_one_group(plain, sizes, _GENES)
    for count in (6, 12):
        yield f"{count} pairs of strangers", from_one_group(plain, (count,) * 2, _GENES, as_pairs)
    for real in (real for real in wide if real.study.contrast.paired):
        yield f"20 pairs of {real.name}", real_pairs(real, 20, _GENES)
    twice = from_one_group(plain, (10, 10), _GENES, with_copies(10))
    yield "10 and 10 units, each measured twice", twice


def has_a_finding(
    sample: Sample, genes: int, generator: np.random.Generator
) -> tuple[bool, float, float]:
    """With it, the shares of sets that got fewer and more draws than the usual number."""
    config = Config(seed=int(generator.integers(2**31)), analyses=[_ANALYSIS])
    settings, design = config.settings_of(config.analyses[0]), sample.comparison().design
    case, reference = sample[:2]
    values = pd.DataFrame(np.vstack([reference, case])).rename(columns=str)
    units = None if design.units is None else pd.Series(np.concatenate(design.units[::-1]))
    contrast = Contrast(("a", "b"), (len(reference), len(case)), design.paired, units)
    study = Study(values, contrast, levels=pd.DataFrame(index=values.columns))
    sets = (generator.choice(values.columns, genes, replace=False).tolist() for _ in range(SETS))
    listed = [PathwayGenes(f"set {n}", "", used, [], {}, None) for n, used in enumerate(sets)]
    extracted = Extracted(study, listed, settings)
    ranked = [r for r in with_q_values(extracted, run_tests(extracted, 1), 1) if r.outcomes]
    draws = np.array([record.outcome("permutation").resamples for record in ranked])
    usual = extracted.pathways([0])[0].groups().relabelling.available(settings.test.resamples)
    found = any(record.q_value <= settings.test.alpha for record in ranked)
    return found, np.mean(draws < usual), np.mean(draws > usual)
