"""The criteria, the rules for the penalty and stability, against their definitions."""

import numpy as np
import pytest
from support.network_data import noise, planted
from support.network_oracles import covariances

from omegadiff import differential_network
from omegadiff._errors import OmegadiffWarning
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.network import refitting

NORMS = {
    "l1": lambda misfit: np.abs(misfit).sum(),
    "sup": lambda misfit: np.abs(misfit).max(),
    "frobenius": lambda misfit: np.linalg.norm(misfit, "fro"),
    "row_sum": lambda misfit: np.linalg.norm(misfit, np.inf),
    "spectral": lambda misfit: np.linalg.norm(misfit, 2),
    "nuclear": lambda misfit: np.linalg.norm(misfit, "nuc"),
}


def misfit(first, second, delta):
    return first @ delta @ second - (second - first)


@pytest.mark.parametrize(("sizes", "genes"), [((40, 30), 12), ((30, 40), 12), ((20, 21), 50)])
def test_criteria_follow_the_published_formula(sizes, genes):
    x, y = planted(sizes=sizes, genes=genes)
    penalty = 0.6 * np.abs(np.subtract(*covariances(x, y))).max()
    result = differential_network(x, y, penalty=penalty, subsamples=0)
    delta, samples, row = result.delta.to_numpy(), sum(sizes), result.path.iloc[-1]
    nonzeros = np.count_nonzero(np.triu(delta))
    assert nonzeros
    for name, norm in NORMS.items():
        loss = samples * norm(misfit(*covariances(x, y), delta))
        assert row[f"aic_{name}"] == pytest.approx(loss + 2 * nonzeros)
        assert row[f"bic_{name}"] == pytest.approx(loss + np.log(samples) * nonzeros)


@pytest.mark.filterwarnings("ignore:The penalty chosen")
@pytest.mark.parametrize("loss", NORMS)
@pytest.mark.parametrize("rule", ["aic", "bic"])
def test_a_criterion_picks_its_minimum(rule, loss):
    result = differential_network(*planted(), selection=rule, loss=loss, subsamples=0)
    assert result.penalty == result.path.penalty[result.path[f"{rule}_{loss}"].idxmin()]


def test_a_choice_at_the_end_of_the_path_is_warned_of():
    with pytest.warns(OmegadiffWarning, match=r"by bic lies at the end.*\(10 edges\).*max_edges"):
        differential_network(*planted(), selection="bic", loss="l1", max_edges=10, subsamples=0)
    with pytest.warns(OmegadiffWarning, match="by permutation lies at the end"):
        differential_network(*planted(), max_edges=2, subsamples=0)


@pytest.mark.filterwarnings("error")
def test_the_permutation_rule_allows_one_chance_entry_in_ten_edges():
    random = np.random.default_rng(0)
    x, y = noise(0, (200, 180), 50)
    x[:, :25] += 0.8 * x[:, 25:]
    path = differential_network(x, y, max_edges=80, subsamples=0).path
    (chosen,) = path.index[path.selected]
    assert path.edges[chosen] >= 10 * path.chance[chosen] > 0
    assert (path.edges < 10 * path.chance)[chosen + 1 :].all()

    pooled = np.vstack([(rows - rows.mean(0)) / rows.std(0) for rows in (x, y)])
    counts = []
    for _ in range(200):
        first, second = covariances(*np.split(random.permutation(pooled), [200]))
        counts.append((np.abs(np.triu(first - second)) > path.penalty.iloc[-1]).sum())
    assert path.chance.iloc[-1] == pytest.approx(np.median(counts), rel=0.1)


@pytest.mark.parametrize("factor", [0, 1])
def test_with_no_difference_the_median_network_has_at_most_one_edge(factor):
    sizes = [
        len(differential_network(*noise(s, (40, 30), 20, factor), max_edges=25, subsamples=0).edges)
        for s in range(31)
    ]
    assert np.median(sizes) <= 1


def test_cross_validation_is_the_mean_held_out_loss():
    groups = prepare_groups(*planted(sizes=(60, 50)), Design(standardize=False))
    penalties = [0.9, 0.6, 0.4]
    scores = refitting.cross_validation(groups, "dtrace", penalties, "l1", 100, seed=3, threads=1)

    places = refitting._places(groups, np.random.default_rng([3, 0, refitting._FOLD_STREAM]))
    expected = np.zeros(3)
    for fold in range(5):
        kept, held = [], []
        for rows, place in zip((groups.x, groups.y), places, strict=True):
            held.append(rows[place % 5 == fold])
            rest = rows[place % 5 != fold]
            kept.append(np.vstack([rest, -rest]))  # mirrored, so that centring changes nothing
        moments = [rows.T @ rows / len(rows) for rows in held]
        for place, penalty in enumerate(penalties):
            fit = differential_network(
                *kept, method="dtrace", penalty=penalty, standardize=False, subsamples=0
            )
            expected[place] += NORMS["l1"](misfit(*moments, fit.delta.to_numpy())) / 5
    np.testing.assert_allclose(scores, expected)


def test_cross_validation_picks_its_minimum_and_stops_with_its_folds():
    result = differential_network(*planted(), selection="cv", subsamples=0)
    assert result.penalty == result.path.penalty[result.path.cv.idxmin()]
    few = differential_network(*noise(0, (20, 20), 24), selection="cv", subsamples=0).path
    assert few.cv.notna().any()
    assert np.isnan(few.cv.iloc[-1])  # four fifths of the samples have a higher floor


def test_stability_tells_planted_edges_from_chance_ones():
    result = differential_network(*planted(genes=30), penalty=0.2, subsamples=20)
    assert len(result.edges) > 6
    assert result.edges.stability[:3].min() == 1
    assert result.edges.stability[3:].median() < 0.5
    assert np.triu(result.stability, 1).sum() == pytest.approx(len(result.edges))
    reseeded = differential_network(*planted(genes=30), penalty=0.2, subsamples=20, seed=1)
    assert not reseeded.stability.equals(result.stability)


def test_partners_are_subsampled_together():
    x, _ = planted(sizes=(40, 40))
    together = differential_network(x, x, paired=True, subsamples=6).stability
    apart = differential_network(x, x, subsamples=6).stability
    assert not together.to_numpy().any()
    assert apart.to_numpy().any()
