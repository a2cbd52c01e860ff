"""Each statement of the Methods is held to the tables, or to what went into the analysis."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.in_memory import GROUPS, SETS, arrays, cells, compared, counts
from support.simulated_results import simulated_detail, simulated_result, simulated_settings

from omegadiff._present.methods import methods_paragraphs
from omegadiff._present.references import cited_in

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")


def numbers(pattern, text):
    """The numbers that stand at each # of the pattern, which is otherwise plain text."""
    found = re.search(re.escape(pattern).replace(r"\#", r"(\d+(?:[,.]\d+)*)"), text)
    assert found, (pattern, text)
    return [float(number.replace(",", "")) for number in found.groups()]


def ends(values):
    return " to ".join(f"{value:,}" for value in sorted({values.min(), values.max()}))


def checked(result):
    """The Methods of one comparison, once what every design states has been held to the tables."""
    summary, table = result._summary, result.pathways
    text, tested = " ".join(methods_paragraphs(summary)), table.dropna(subset="p_value")
    noun = summary.record.sample_noun
    stated = f"We compared # {noun}s of {summary.labels[1]} (case) with # of {summary.labels[0]}"
    if summary.trait:
        stated = f"(case, n = #) with those of {summary.labels[0]} (reference, n = #)"
    assert numbers(stated, text) == table.loc[0, ["n_case", "n_reference"]].tolist()
    assert numbers("We tested # pathway", text) == [len(tested)]
    assert f" of {ends(tested['genes'])} usable genes" in text
    assert ("We did not test" in text) == (len(tested) < len(table))
    if "distinct permutations" in text:
        assert numbers("all # distinct", text) == [*set(tested["resamples"] + 1)]
    else:
        assert re.search(f"(by|with) {ends(tested['resamples'])} (permutations|bootstrap)", text)
    departs = (tested["resamples"] != summary.settings.test.resamples).any()
    assert ("The draws" in text) == (departs and "distinct" not in text)
    assert ("Benjamini" in text) == (len(tested) > 1 or "/" in result.name)
    assert ("random sets of" in text) == tested["p_specific"].notna().any()
    assert ("random subsamples" in text) == tested["recurs"].notna().any()
    assert ("core was" in text) == tested["core"].notna().any()
    assert ("Each gene was tested" in text) == any(
        detail.genes["q_value"].notna().any() for detail in summary.details
    )
    if 0 < (detailed := tested["folder"].count()) < len(tested):
        assert numbers("the change in # pathway", text) == [detailed]
    assert_cited(text)
    return text


def assert_cited(text):
    citations = set(re.findall(r"\(([A-Z][^()]* \d{4}|[^()]* et al\.)\)", text))
    assert len(cited_in(text)) == len(citations) > 1


def small(seed=0, **shape):
    """With too few genes for random sets, which take most of the time."""
    return arrays(seed, genes=20, **shape)


def test_a_screen_tells_its_draws_its_random_sets_and_what_was_not_tested(monkeypatch):
    monkeypatch.setattr("omegadiff._analysis.extracted.MOST_IN_FULL", 1)
    data, sheet = arrays()
    sets = SETS | {"few": ["G20", "G21"], "many": data.columns[:30], "named": data.columns[30:36]}
    result = compared(
        data,
        sheet,
        sets,
        pathways={"max_genes": 20},
        screen={"details": 1, "always": ["named"]},
        test={"resamples": 99, "alpha": 0.02},
    )
    text, background = checked(result), result._summary.background
    assert "not test 1 pathway with under 5 usable genes and 1 pathway with over 20 genes." in text
    draws = result.pathways["resamples"]
    assert draws.min() < 99 < draws.max()
    assert "stopped early" in text and "went past 99 where" in text and "q ≤ 0.02" in text
    assert "(the best ranked or named by us)" in text
    assert numbers("drew # random sets of the pathways' sizes from the study's #", text) == [
        200,
        150,
    ]
    assert numbers("# sets of up to #", text) == [background.sets_tested, 8]
    varied = sum(len(detail.variants) > 1 for detail in result._summary.details)
    assert numbers("For # pathway", text) == [varied] and "on normal scores" in text


def test_the_subset_the_pattern_and_the_samples_that_were_dropped():
    data, sheet = small(size=40)
    sheet["title"] = "donor: " + sheet.pop("ill") + " (fresh)"
    sheet["site"] = ["a", "b", "a", "c"] * 20
    sheet.loc[sheet.index[[0, 1, 2, 3, 44]], "age"] = np.nan  # the fourth is not of a or b
    data.iloc[8] = data.iloc[6]
    data.iloc[10, 5] = np.nan
    groups = GROUPS | {"column": "title", "pattern": r": (\w+)", "where": {"site": ["a", "b"]}}
    result = compared(data, sheet, groups=groups, covariates=["age"])
    text = checked(result)
    assert result.pathways.loc[0, ["n_case", "n_reference"]].tolist() == [30 - 1, 30 - 4]
    assert r"its title that matches the regular expression “: (\w+)”" in text
    assert "Only samples with site = a or b were used." in text
    assert "leaving out 4 samples (age is missing) and 1 sample (a copy of s0_6)." in text
    assert "adjusted for age (numeric)" in text and "Any other missing value was" in text


def test_pairs_and_samples_without_a_partner():
    data, sheet = small()
    text = checked(compared(data[2:], sheet[2:], groups=GROUPS | {"pairs": "patient"}))
    assert "We compared 28 samples" in text and "paired by patient" in text
    assert "leaving out 2 samples (no partner in the other group)" in text
    assert "labels within pairs" in text and "80% of the pairs" in text


def test_units_that_the_bootstrap_ignores():
    data, sheet = small(size=36)
    sheet["donor"] = [f"d{n // 2}" for n in range(36)] + [f"e{n // 3}" for n in range(36)]
    test = {"calibration": "multiplier", "resamples": 99}
    text = checked(compared(data, sheet, groups=GROUPS | {"units": "donor"}, test=test))
    assert "from 12 and 18 independent units (donor)" in text and "ignoring the units" in text
    assert "p-norms" in text and "whitened by" not in text


def test_counts_tell_how_many_reads_were_kept():
    data, sheet = counts()
    data.iloc[35:, 100:102] = 0
    text = checked(compared(data, sheet, background={"enabled": False}))
    deep, shallow = numbers("kept #% of the reads of no and #% of the reads of yes", text)
    assert 28 <= deep <= 34 and shallow > 90  # the ill have a third of the reads
    assert "left out 2 genes with reads in under 25% of a group's samples" in text


def test_merged_cells_tell_lost_cells_from_lost_samples():
    adata = cells()
    adata.obs.loc[adata.obs.index[[0, 1, 2, 12]], "age"] = np.nan  # leaves the first donor 9 cells
    groups = GROUPS | {"merge": "donor"}
    text = checked(
        compared(adata, groups=groups, covariates=["age"], background={"enabled": False})
    )
    assert "leaving out 4 cells (age is missing) and 1 sample (under 10 cells)." in text
    merged = numbers("the # cells were merged by donor into # samples, of # to # each", text)
    assert merged == [23 * 12 - 1, 23, 11, 12]


def test_each_of_several_groups_tells_its_own_draws_and_its_own_losses():
    data, sheet = small(labels=("a", "b", "c"))
    sheet.loc[sheet.index[-2:], "age"] = np.nan
    groups = {"column": "ill", "compare": ["a", "b", "c"]}
    result = compared(
        data,
        sheet,
        {"linked": SETS["linked"]},
        groups=groups,
        covariates=["age"],
        test={"resamples": 19},
    )
    for name, part in result.parts.items():
        text = checked(part)
        assert ("leaving out 2 samples" in text) == ("c" in name)
        assert "adjusted across the comparisons" in text
    assert result.comparisons["resamples"].max() > 19


def test_a_trait_tells_its_samples_its_range_and_only_its_own_test():
    data, sheet = small()
    sheet.loc[sheet.index[:3], "age"] = np.nan
    text = checked(compared(data, sheet, groups={"trait": "age"}))
    assert numbers("along age in # samples", text) == [57]
    assert numbers("ran from # to #", text) == [sheet["age"].min(), sheet["age"].max()]
    assert "leaving out 3 samples (age is missing)" in text and "permutations of age" in text
    assert "bootstrap" not in text and "(case) with" not in text


def test_a_small_design_has_all_its_permutations():
    text = checked(compared(*small(size=5), test={"resamples": 999}, screen={"details": 2}))
    assert "all 126 distinct permutations" in text  # half of the ways to choose 5 of 10


@pytest.mark.parametrize("method", ["xia", "liu"])
def test_a_published_edge_rule_tells_its_tuned_penalty(method):
    result = compared(*small(), edges={"method": method, "fdr": 0.2})
    text, (detail,) = checked(result), result._summary.details
    assert numbers("κ = #, tuned", text) == [detail.facts["edge_test"]["kappa"]]
    assert "rate of 20%" in text and ("(Liu 2017)" in text) == (method == "liu")


def test_a_penalty_that_one_pathway_could_not_use():
    data, sheet = arrays(size=12, genes=40)
    sets = {"narrow": data.columns[:5], "wide": data.columns[5:35]}
    result = compared(
        data, sheet, sets, network={"penalty": 0.2, "subsamples": 0}, screen={"details": 2}
    )
    text = checked(result)
    assert pd.Series([each.penalty for each in result._summary.details]).eq(0.2).sum() == 1
    assert "fixed at 0.2. In 1 set that gave no solution, so it was chosen by permuting" in text
    assert "stability" not in text


def simulated_methods(n_case=33, units=None, network=None, **changes):
    detail = simulated_detail(3, 5)
    detail.facts["network"] |= network or {}
    settings = simulated_settings(network=network, **changes)
    result = simulated_result([detail], 3, settings=settings, units=units)
    return " ".join(methods_paragraphs(replace(result, n_case=n_case)))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"seed": 7}, "seed 7"),
        ({"dataset": {"geo": "GDS2771"}}, "GDS2771 of the Gene Expression Omnibus"),
        ({"pathways": {"kegg": ["hsa04310"]}}, "KEGG"),
        ({"pathways": {"collection": "reactome", "select": "a"}}, "a selection of Reactome"),
        ({"pathways": {"collection": "wikipathways"}}, "WikiPathways"),
        ({"pathways": {"collection": "hallmark"}}, "Hallmark"),
        ({"pathways": {"genes": "all"}}, "all genes of the study"),
        ({"standardize": False}, "same covariance matrix"),
        ({"normal_scores": True}, "replaced by its normal scores"),
        ({"hidden_factors": "auto"}, "none was found"),
        ({"units": (9, 12), "n_case": 5000}, "each unit's sums"),
        ({"test": {"statistic": "adaptive"}}, "p-norms"),
        ({"test": {"kappa": 1.5}}, "κ = 1.5"),
        ({"test": {"s0": [20]}}, "s₀ = 20,"),
        ({"network": {"method": "dtrace"}}, "D-trace"),
        ({"network": {"selection": "bic", "loss": "l1"}}, "BIC with the element-wise L1 loss"),
        ({"network": {"selection": "cv", "loss": "sup"}}, "cross-validation with the sup loss"),
    ],
)
def test_a_choice_shows_only_where_it_was_made(changes, expected):
    text = simulated_methods(**changes)
    assert expected in text and expected not in simulated_methods()
    assert_cited(text)
