from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from support.simulated_results import simulated_settings

from omegadiff import OmegadiffError, OmegadiffWarning
from omegadiff._analysis.extracted import MOST_IN_FULL, Extracted
from omegadiff._analysis.rank import with_q_values
from omegadiff._analysis.test import balanced, run_tests
from omegadiff._study.gene_matching import PathwayGenes
from omegadiff._study.study import Contrast, Study


def ranked(pathways, details=20, samples=30, paired=False, **test):
    values = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 12)), columns=[*"abcdefghijkl"])
    values.loc[30:, "a"] += 9 * values["b"]
    values[["j", "k", "l"]] = 1.0
    values, levels = (
        pd.concat([values[:samples], values[-samples:]]),
        pd.DataFrame(index=values.columns),
    )
    study = Study(values, Contrast(("no", "yes"), (samples, samples), paired), levels=levels)
    listed = [PathwayGenes(genes, "", list(genes), [], {}, None) for genes in pathways]
    settings = simulated_settings(
        seed=0,
        pathways={"genes": "all", "min_genes": 4},
        screen={"details": details, "max_resamples": 999},
        test={"resamples": 19, "s0": [10], "p": [2], "statistic": "combined", **test},
    )
    extracted = Extracted(study, listed, settings)
    return with_q_values(extracted, run_tests(extracted, 1), 1)


def test_batches_are_balanced_by_cost_and_hold_every_pathway_once():
    costs = dict(enumerate(np.random.default_rng(0).lognormal(size=500)))
    batches = balanced(costs, 7)
    assert sorted(index for batch in batches for index in batch) == list(costs)
    loads = [sum(costs[index] for index in batch) for batch in batches]
    assert max(loads) < 1.01 * min(loads)


def test_a_pathway_that_loses_its_genes_gets_a_reason_and_stops_nothing():
    first, flat, short = ranked(["jkl", "cdejk", "abcdj"])
    assert (first.index, first.q_value, list(first.dropped)) == (2, 0.05, ["j"])
    assert "does not vary" in flat.note and flat.q_value is None
    assert short.note == "Only 3 genes can be used, under min_genes (4)."


def test_the_published_tests_can_be_left_out_unless_the_answer_rests_on_one():
    (usual,), (quick,) = ranked(["abcd"]), ranked(["abcd"], published=False)
    assert set(usual.outcomes) > set(quick.outcomes) == {"permutation"}
    assert (quick.q_value, quick.effect) == (usual.q_value, usual.effect)
    with pytest.raises(ValueError, match="published is false"):
        ranked(["abcd"], published=False, calibration="multiplier")


def test_an_analysis_with_nothing_to_test_says_why():
    with pytest.raises(OmegadiffError, match=r"No pathway can be tested. 'jkl'.*does not vary"):
        ranked(["jkl"])


@pytest.mark.parametrize("calibration", ["permutation", "multiplier"])
def test_a_floor_that_hides_a_pathway_is_lifted_in_a_screen_and_otherwise_warned_of(
    calibration, monkeypatch
):
    pathways = ["abcd", "cdef", "efgh"]
    with pytest.warns(OmegadiffWarning, match="Raise test.resamples"):
        assert ranked(pathways, calibration=calibration)[0].q_value > 0.05
    monkeypatch.setattr("omegadiff._analysis.extracted.MOST_IN_FULL", 1)
    best = ranked(pathways, calibration=calibration)[0]
    assert (best.index, best.outcome(calibration).resamples) == (0, 79)
    assert best.q_value == pytest.approx(3 / 80)


def test_a_narrow_discovery_at_the_floor_gets_one_more_round(monkeypatch):
    monkeypatch.setattr("omegadiff._analysis.extracted.MOST_IN_FULL", 1)
    best = ranked(["abcd", "cdef"], resamples=49)[0]
    assert best.outcome("permutation").resamples == 199


def test_six_pairs_are_too_few_for_three_pathways_and_the_run_says_so():
    with pytest.warns(
        OmegadiffWarning, match="With 6 pairs, no p-value can be under 0.031.*takes more pairs"
    ):
        found = ranked(["abcd", "cdef", "efgh"], samples=6, paired=True, resamples=999)
    assert {record.outcome("permutation").resamples for record in found} == {31}


@pytest.mark.parametrize("count", [3, MOST_IN_FULL + 1])
def test_the_number_of_detailed_pathways_moves_no_p_value(count):
    pathways = ["abcd", *map("".join, combinations("cdefghi", 4))][:count]
    few, many = (ranked(pathways, details, resamples=199) for details in (1, 100))
    for test in ("permutation", "multiplier"):
        assert [(r.index, r.outcome(test).pvalue, r.q_value) for r in few] == [
            (r.index, r.outcome(test).pvalue, r.q_value) for r in many
        ]
    assert [r.differs for r in few] == [r.q_value <= 0.05 for r in few] and few[0].differs
