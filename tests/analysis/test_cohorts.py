"""Whether cohorts change alike: the statistic, its size, and what `combine` makes of it."""

import numpy as np
import pandas as pd
import pytest
from support.cohorts import said
from support.in_memory import GROUPS, SETS, arrays, compared

import omegadiff as od
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.joint.agreement import agreement_test, all_alike, any_opposed, changes_of

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")
GENES = 12


def cohort(generator, linked=(), sizes=(30, 30), kind="independent"):
    """Simulated. The `linked` genes share a factor in x alone."""
    x, y = (generator.normal(size=(size, GENES)) for size in sizes)
    x[:, list(linked)] += 1.5 * generator.normal(size=(sizes[0], 1))
    design = Design()
    if kind == "pairs":
        patients = 2 * generator.normal(size=x.shape)
        x, y, design = x + patients, y + patients, Design(paired=True)
    if kind == "units":
        units = np.arange(sum(sizes)) // 5
        donors = np.split(2 * generator.normal(size=(units.max() + 1, GENES))[units], sizes[:1])
        x, y, design = x + donors[0], y + donors[1], Design(units=np.split(units, sizes[:1]))
    if kind == "covariates":
        design = Design(covariates=[np.random.default_rng(n).normal(size=(n, 3)) for n in sizes])
    return prepare_groups(x, y, design)


def agreement_of(pathways, draws=499):
    designs = {place: own.relabelling for place, own in enumerate(pathways[0])}
    return agreement_test(list(map(changes_of, pathways)), designs, draws, seed=1)


def test_the_agreement_is_the_cosine_of_the_changes_in_correlation():
    generator = np.random.default_rng(0)
    cohorts = [cohort(generator, range(4), (size, 25)) for size in (20, 30, 60)]
    changes = [(np.corrcoef(own.x.T) - np.corrcoef(own.y.T)).ravel() for own in cohorts]
    unit = changes / np.linalg.norm(changes, axis=1, keepdims=True)
    found = agreement_of([cohorts])
    np.testing.assert_allclose(found.cosines[0], ((unit @ unit.T).sum(axis=1) - 1) / 2)
    assert all_alike(found)[0] < 0.01 and any_opposed(found)[0] == 1
    # The scores' difference between the groups is the product itself, but for the lost spread.
    own = changes_of(cohorts)
    x, y = np.split(own.scores[2], [60])
    np.testing.assert_allclose(x.mean(axis=0) - y.mean(axis=0), own.products[2], rtol=0.02)


@pytest.mark.parametrize(
    "second",
    [
        {},
        {"sizes": (8, 40)},
        {"kind": "pairs", "sizes": (9, 9)},
        {"kind": "units", "sizes": (40, 40)},
        {"kind": "covariates", "sizes": (12, 13)},
        {"linked": range(6, 12), "sizes": (200, 200)},  # it changes too, but in other genes
    ],
    ids=["null", "unequal", "pairs", "units", "covariates", "unrelated"],
)
def test_one_cohorts_change_is_not_taken_for_a_shared_one(second):
    generator = np.random.default_rng(1)
    pathways = [
        [cohort(generator, range(6), (200, 200)), cohort(generator, **second)] for _ in range(400)
    ]
    found = agreement_of(pathways)
    for pvalues in (all_alike(found), any_opposed(found)):
        assert 0.005 <= np.mean(pvalues <= 0.05) <= 0.05 + 2.5 * np.sqrt(0.05 * 0.95 / 400)


def test_of_three_cohorts_one_that_is_null_or_reversed_withholds_the_verdict():
    generator = np.random.default_rng(2)
    alike = [cohort(generator, range(6), (60, 60)) for _ in range(3)]
    found = agreement_of(
        [alike, [*alike[:2], alike[2].swapped()], [*alike[:2], cohort(generator, (), (60, 60))]]
    )
    assert list(all_alike(found) <= 0.05) == [True, False, False]
    assert list(any_opposed(found) <= 0.05) == [False, True, False]
    assert (found.alike[2, :2] <= 0.05).all()
    lacking = agreement_of([alike, [alike[0], None, alike[2]]])
    assert np.isnan(lacking.alike[1, 1]) and all_alike(lacking)[1] <= 0.05


def study(seed, labels=("no", "yes")):
    """In the last group G0 to G3 share a factor, and G4 follows G5."""
    data, sheet = arrays(seed, labels)
    data.iloc[30:, 4] += 2 * (data["G5"].iloc[30:] - 8)
    return data, sheet


@pytest.fixture(scope="module")
def cohorts():
    """The last has the change of the first two, but in its reference group."""
    quick = {"figures": {"formats": []}}
    data, sheet = study(3, labels=("after", "before"))
    reversed_groups = GROUPS | {"reference": "before", "case": "after"}
    other, other_sheet = study(2)
    other = other.drop(columns="G7").rename(columns=str.lower).iloc[:, ::-1]
    return {
        "one": compared(*study(1), **quick),
        "two": compared(other, other_sheet, dict(reversed(SETS.items())), **quick),
        "reversed": compared(data, sheet, groups=reversed_groups, **quick),
    }


def test_cohorts_are_compared_on_the_genes_that_they_share(cohorts):
    both = od.combine({name: cohorts[name] for name in ("one", "two")})
    changes = []
    for data, sheet in (study(1), study(2)):
        by_group = data[SETS["linked"][:7]].groupby(sheet["ill"]).corr()
        changes.append((by_group.loc["yes"] - by_group.loc["no"]).to_numpy().ravel())
    best = both.pathways.iloc[0]
    assert best.agreement == pytest.approx(
        changes[0] @ changes[1] / np.linalg.norm(changes, axis=1).prod()
    )
    assert list(both.pathways["pathway"][both.pathways["q_agreement"] <= 0.05]) == ["linked"]
    standing = sum(cohorts[name].pathways["q_specific"][0] <= 0.05 for name in ("one", "two"))
    assert best.stands_out_in == standing
    assert ("1 pathway stands out from random gene sets in each cohort" in said(both)) == (
        standing == 2
    )
    assert "1 of 2 pathways changes in the same way in both cohorts" in said(both)
    cores = [cohorts[name].pathways["core"][0] for name in ("one", "two")]
    assert list(both.comparisons["core"][:2]) == cores


def test_opposite_changes_are_not_replicated_and_their_pairs_are_shown(cohorts):
    both = od.combine({name: cohorts[name] for name in ("one", "reversed")})
    best = both.pathways.iloc[0]
    assert best.pathway == "linked" and best.agreement < -0.5
    assert best.q_replication <= 0.05 and best.q_opposed <= 0.05 and best.p_agreement == 1
    assert "1 pathway changes in opposite ways" in said(both)
    opposed = both.details("linked").edges.query("opposed")
    assert (opposed["z_one"] * opposed["z_reversed"] < 0).all()
    assert not opposed["significant"].any()
    assert ["G4", "G5"] in opposed[["gene_a", "gene_b"]].to_numpy().tolist()


def test_the_order_of_cohorts_with_different_settings_changes_no_number(cohorts):
    other = compared(*study(4), seed=7, edges={"fdr": 0.3}, figures={"formats": []})
    given = {"one": cohorts["one"], "two": cohorts["two"], "other": other}
    forth, back = od.combine(given), od.combine(dict(reversed(given.items())))
    pd.testing.assert_frame_equal(forth.pathways, back.pathways)
    for table in (lambda both: both.comparisons, lambda both: both.details("linked").edges):
        first, second = (
            table(both).drop(columns=["agrees_in", "opposed_in"], errors="ignore")
            for both in (forth, back)
        )
        if "analysis" in first:
            first, second = (own.set_index(["pathway", "analysis"]) for own in (first, second))
        pd.testing.assert_frame_equal(first, second, check_like=True)
    assert list(forth.comparisons["analysis"][:3]) == list(given)
