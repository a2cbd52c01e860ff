"""What pairs.tsv and edges.tsv say of each pair."""

import numpy as np
import pandas as pd
import pytest

import omegadiff as od
from omegadiff._analysis.evidence_order import link_change
from omegadiff._analysis.pairs.known import known_share
from omegadiff._analysis.pairs.links import change_words
from omegadiff._settings.config import SharedSettings


@pytest.mark.parametrize(
    ("reference", "case", "word"),
    [
        (0.96, 0.74, "weaker"),
        (0.53, 0.53, "slight"),
        (-0.05, -0.72, "gained"),
        (0.7, -0.1, "lost"),
        (0.25, 0.12, "weaker"),
        (-0.3, -0.8, "stronger"),
        (0.5, -0.4, "reversed"),
        (0.15, -0.15, "faint"),
    ],
)
def test_the_word_fits_the_two_correlations_whatever_their_sign(reference, case, word):
    signs = np.array([1, -1])
    assert list(change_words(reference * signs, case * signs)) == [word, word]


def test_one_gene_with_many_changed_and_many_known_pairs_is_one_coincidence():
    """Fisher's exact test, which takes the 9 pairs as independent, gives under 1e-9."""
    changed = np.zeros((10, 10), bool)
    changed[0, 1:] = changed[1:, 0] = True
    known = np.argwhere(np.triu(changed))
    share = known_share(changed, known, 45, SharedSettings())
    assert (share.changed, share.known_changed, share.commoner) == (9, 9, False)
    assert share.p_value == pytest.approx(1 / 10, abs=0.03)


def test_a_weakened_negative_link_is_lost_and_noise_about_zero_reverses_nothing():
    cases = [
        (-0.83, -0.21, "lost"),
        (0.7, -0.1, "lost"),
        (0.1, -0.6, "gained"),
        (0.2, 0.6, "gained"),
        (0.5, -0.4, "reversed"),
        (-0.3, 0.8, "reversed"),
    ]
    reference, case, expected = map(pd.Series, zip(*cases, strict=True))
    assert list(link_change(reference, case)) == list(expected)


def under_a_doubled_factor(seed):
    """Genes 0 and 1 also have a link of their own, in the reference alone."""
    generator = np.random.default_rng(seed)
    reference, case = generator.normal(size=(2, 200, 30))
    reference[:, 1] = 0.8 * reference[:, 1] - 0.6 * reference[:, 0]
    factors = generator.normal(size=(2, 200, 1))
    return reference + 0.6 * factors[0], case + 1.2 * factors[1]


def test_the_pairs_that_only_follow_a_common_factor_are_seldom_direct():
    false_shares = []
    for seed in range(20):
        edges = od.edge_test(*under_a_doubled_factor(seed), resamples=39).edges
        own = (edges["gene_a"] == 0) & (edges["gene_b"] == 1)
        assert edges.loc[own, "direct"].all()
        false_shares.append(1 - 1 / edges["direct"].sum())
    assert np.mean(false_shares) < 0.25  # three standard errors above the rate of 0.1


@pytest.mark.filterwarnings("ignore:The samples differ in overall level")
def test_every_direct_pair_is_listed_with_its_plain_correlations():
    reference, case = under_a_doubled_factor(0)
    data = pd.DataFrame(np.vstack([reference, case]) + 8).add_prefix("G").rename(index=str)
    sheet = pd.DataFrame({"group": np.repeat(["a", "b"], 200)}, data.index)
    result = od.compare(
        data,
        {"set": list(data)},
        samples=sheet,
        groups={"column": "group", "reference": "a", "case": "b"},
        seed=1,
        test={"resamples": 99},
        network={"subsamples": 0, "max_edges": 5},
    )
    edges = result.details("set").edges
    first = edges.iloc[0]
    assert (first.gene_a, first.gene_b, first.direct) == ("G0", "G1", True)
    plain = [np.corrcoef(rows[:, :2].T)[0, 1] for rows in (reference, case)]
    np.testing.assert_allclose([first.correlation_reference, first.correlation_case], plain)
    assert (edges["direct"] & ~edges["significant"]).any()
    alone = od.edge_test(data[200:], data[:200], resamples=99, seed=1).edges
    assert edges["direct"].sum() == alone["direct"].sum()
