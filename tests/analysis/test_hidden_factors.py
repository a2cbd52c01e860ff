from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import zscore
from sklearn.decomposition import PCA
from support.wide_study import MODULE, as_study, modules, with_batch

from omegadiff import OmegadiffError, OmegadiffWarning
from omegadiff._analysis.contrasts import design_of
from omegadiff._analysis.factors import take_out_factors
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.hidden_factors.search import _components
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._stats.pathway_tests.outcome import Request

pytestmark = pytest.mark.filterwarnings("ignore:Small groups")


def pvalue(study, genes, seed=0):
    groups = prepare_groups(
        study.case.iloc[:, genes], study.reference.iloc[:, genes], design_of(study.contrast)
    )
    return TESTS["permutation"].run(groups, Request(2.0, [10], [2.0], 39, seed)).pvalue


def null_study_with_a_batch(generator, kind):
    values, fields = modules(generator, 60, strength=0.3), {}
    if kind == "pairs":
        values += np.tile(generator.normal(size=(30, 600)), (2, 1))
        fields["paired"] = True
    elif kind == "units":
        donors = pd.Series(np.arange(60) // 2)
        values += 0.5 * generator.normal(size=(30, 600))[donors]
        fields["units"] = donors
    elif kind == "covariates":
        age = generator.normal(size=60)
        values = with_batch(generator, values, age)
        fields["covariates"] = pd.DataFrame(age)
    return as_study(values[:30], with_batch(generator, values[30:]), **fields)


@pytest.mark.parametrize("genes", [40, 600])
def test_the_components_are_those_of_scikit_learn(genes):
    generator = np.random.default_rng(0)
    values = with_batch(generator, 2 * with_batch(generator, modules(generator, 80, genes)))
    values -= values.mean(axis=0)
    theirs = PCA(2, svd_solver="full").fit_transform(values)
    cosines = _components(values, 2)[0].T @ theirs / np.linalg.norm(theirs, axis=0)
    np.testing.assert_allclose(np.abs(cosines), np.eye(2), atol=1e-4)


@pytest.mark.parametrize("kind", ["plain", "pairs", "units", "covariates"])
def test_a_batch_makes_every_set_differ_and_without_it_the_test_holds_its_level(kind):
    """Sets of more genes than samples are the ones that notice a lost degree of freedom."""
    generator, after = np.random.default_rng(1), []
    for run in range(12):
        study = null_study_with_a_batch(generator, kind)
        cleaned = take_out_factors(study, "auto", run)
        assert [factor.stronger_in for factor in cleaned.record.hidden_factors] == ["yes"]
        assert pvalue(study, slice(100)) <= 0.05
        after += [pvalue(cleaned, slice(start, start + 150), run) for start in range(0, 600, 150)]
    assert np.mean(np.array(after) <= 0.05) <= 0.125
    assert np.mean(after) > 0.4


@pytest.mark.parametrize("count", ["auto", 1])
def test_a_change_in_a_pathways_own_factor_is_not_taken_out_with_the_batch(count):
    generator = np.random.default_rng(2)
    case = modules(generator, 60)
    case[:, :MODULE] += 2 * generator.normal(size=(60, 1))
    study = as_study(modules(generator, 60), with_batch(generator, case))
    cleaned = take_out_factors(study, count, 0)
    assert len(cleaned.record.hidden_factors) == 1
    assert cleaned.case.iloc[:, :MODULE].corr().mean().mean() > 0.7


def test_auto_leaves_a_study_without_factors_as_it_was():
    generator = np.random.default_rng(3)
    study = as_study(modules(generator, 50), modules(generator, 50))
    cleaned = take_out_factors(study, "auto", 0)
    pd.testing.assert_frame_equal(cleaned.case, study.case)
    assert not cleaned.record.hidden_factors


def test_a_factor_is_traced_to_its_column_its_genes_and_its_group():
    generator, plate = np.random.default_rng(4), np.arange(100) % 2
    loadings = generator.normal(0, 0.6, 600)
    loadings[7] = 5
    ill = np.arange(100) >= 50
    values = modules(generator, 100) + np.outer(2 * plate + 2 * ill, loadings)
    sheet = pd.DataFrame({"age": generator.normal(size=100), "plate": plate, "id": range(100)})
    study = as_study(values[:50], values[50:], samples=sheet.astype(str))
    (factor,) = take_out_factors(study, 1, 0).record.hidden_factors
    assert factor.goes_with[0][0] == "plate" and factor.goes_with[0][1] > 0.95
    assert (factor.top_genes[0], factor.stronger_in) == ("G7", "")
    assert factor.group_share == pytest.approx(0.5, abs=0.05)


def test_means_gaps_and_unusable_genes_stay_as_they_were():
    generator = np.random.default_rng(5)
    case = with_batch(generator, modules(generator, 40))
    case[:, 0], case[3, 1] = 1, np.nan
    study = as_study(modules(generator, 40), case)
    cleaned = take_out_factors(study, 2, 0)
    assert (cleaned.case["G0"] == 9).all()
    assert cleaned.case.isna().equals(study.case.isna())
    np.testing.assert_allclose(cleaned.case.mean()[2:], study.case.mean()[2:])


def test_too_many_factors_are_refused_and_a_narrow_table_is_warned_of():
    generator = np.random.default_rng(6)
    study = as_study(modules(generator, 12), modules(generator, 12))
    with pytest.raises(OmegadiffError, match=r"hidden_factors is 8.*at most 7. Lower it"):
        take_out_factors(study, 8, 0)
    for genes in (2, 30):
        narrow = replace(study, values=study.values.iloc[:, :genes])
        with pytest.warns(OmegadiffWarning, match=f"only {genes} usable genes"):
            assert take_out_factors(narrow, "auto", 0).case.std().min() > 0.1


def test_a_factor_is_left_among_the_other_components():
    generator = np.random.default_rng(7)
    values = with_batch(generator, generator.normal(size=(100, 600)))
    study = as_study(values[:50], values[50:])
    cleaned = take_out_factors(study, 1, 0)
    before, after = (
        np.linalg.svd(np.vstack([zscore(own.reference), zscore(own.case)]), compute_uv=False)
        for own in (study, cleaned)
    )
    assert before[0] > 4 * before[1]
    assert after[0] < 1.1 * after[1] and after[97] > 0.9 * after[96]  # no peak and no hole


def test_a_factor_that_both_groups_share_is_seldom_called_stronger_in_one():
    """Its scores have heavy tails, which a rule from normal theory would take for a difference."""
    called = 0
    for seed in range(40):
        generator = np.random.default_rng(seed)
        values = with_batch(generator, modules(generator, 60, 200), generator.standard_t(2, 60))
        (factor,) = take_out_factors(as_study(values[:20], values[20:]), 1, 0).record.hidden_factors
        called += bool(factor.stronger_in)
    assert called <= 2


def test_numbers_that_name_the_samples_go_with_no_factor_but_a_quantity_does():
    generator, order = np.random.default_rng(8), np.arange(100)
    values = with_batch(generator, modules(generator, 100), order % 50 / 15)
    sheet = {"row": order, "SampleID": 7 * order, "patient": 13 * order, "reads": 1000 * order}
    study = as_study(values[:50], values[50:], samples=pd.DataFrame(sheet).astype(str))
    (factor,) = take_out_factors(study, 1, 0).record.hidden_factors
    assert [name for name, _ in factor.goes_with] == ["reads"]
