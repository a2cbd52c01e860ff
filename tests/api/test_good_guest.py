"""The library leaves the program that calls it as it found it."""

import multiprocessing
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import omegadiff as od

GROUPS = {"column": "ill", "reference": "no", "case": "yes"}
QUICK = {"test": {"resamples": 19}, "screen": {"details": 0}, "figures": {"formats": []}}


def compared(size, threads=1):
    values = np.random.default_rng(size).normal(8, 1, (2 * size, 12))
    data = pd.DataFrame(values).add_prefix("G").add_prefix("s", axis=0)
    sheet = pd.DataFrame({"ill": ["no", "yes"] * size}, data.index)
    sets = {"first": data.columns[:6], "second": data.columns[6:]}
    return od.compare(data, sets, samples=sheet, groups=GROUPS, threads=threads, **QUICK)


def test_calls_in_threads_keep_their_own_warnings_and_leave_the_users_alone():
    sizes = [8, 30, 9, 30]
    with warnings.catch_warnings(record=True, action="always") as caught:
        alone = [compared(size).warnings for size in sizes]
        filters = list(warnings.filters)
        with ThreadPoolExecutor(4) as pool:
            together = [result.warnings for result in pool.map(compared, sizes)]
        assert warnings.filters == filters
        warnings.warn("the user's", stacklevel=1)
    assert together == alone and alone[0] != alone[1]
    assert str(caught[-1].message) == "the user's"


def pvalues_with_two_threads(size):
    return compared(size, threads=2).pathways["p_value"].tolist()


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning", "ignore:.*fork")
def test_two_threads_inside_a_worker_fall_back_to_one_process():
    expected = compared(30).pathways["p_value"].tolist()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(pvalues_with_two_threads, [30]) == expected
