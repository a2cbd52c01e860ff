import numpy as np
import pytest
from support.simulated_results import simulated_settings
from support.wide_study import as_pathways, as_study

from omegadiff import OmegadiffError, OmegadiffWarning
from omegadiff._analysis import records
from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.network import estimate_networks

NETWORK = {"penalty": 0.1, "loss": "sup", "max_edges": 30, "subsamples": 0}
SETTINGS = simulated_settings(seed=0, network=NETWORK)


def networks(*sizes):
    study = as_study(*np.random.default_rng(0).normal(size=(2, 20, 40)))
    listed = as_pathways({f"of {genes}": range(genes) for genes in sizes})
    chosen = [records.Tested(index, {}) for index in range(len(sizes))]
    return estimate_networks(Extracted(study, listed, SETTINGS), chosen, threads=1)


def test_a_penalty_with_no_solution_in_one_pathway_stops_no_other():
    with pytest.warns(OmegadiffWarning, match=r"'of 40'.*no solution.*chosen from the data"):
        large, small = networks(40, 5).values()
    assert (small.facts["selection"], small.facts["penalty"]) == ("given", 0.1)
    assert large.facts["selection"] == "permutation"
    assert "no solution" in large.warnings[0]


def test_a_penalty_with_no_solution_anywhere_is_an_error():
    with pytest.raises(OmegadiffError, match=r"'of 40'.*no solution"):
        networks(40)
