"""`groups.trait` from the sample sheet to the page, on simulated studies."""

import json

import numpy as np
import pandas as pd
import pytest
from support import browser as reader
from support.in_memory import SETS
from support.trait_study import ageing, along_age

import omegadiff as od
from omegadiff._analysis.check.trials import check
from omegadiff._present.check.page import write_check
from omegadiff._present.methods import methods_paragraphs
from omegadiff._study.trait_column import possible_traits, slices

TESTS_ALONE = {"screen": {"details": 0}, "background": {"enabled": False}}


def quick(data, sheet, groups=None, **changes):
    return along_age(data, sheet, groups, **TESTS_ALONE | changes)


def pvalues(result):
    return result.pathways.set_index("pathway")["p_value"].to_dict()


@pytest.fixture(scope="module")
def result():
    return along_age(*ageing(), check={"splits": 40, "subsamples": 4})


@pytest.fixture(scope="module")
def folder(result, tmp_path_factory):
    return result.save(tmp_path_factory.mktemp("trait") / "study").parent


def test_a_fading_core_is_found_and_a_bend_in_levels_is_not(result):
    table = result.pathways.set_index("pathway")
    assert table.loc["linked", "q_value"] <= 0.05 < table.loc["quiet", "p_value"]
    assert set(table.loc["linked", "core"].split(", ")) == {"G0", "G1", "G2", "G3"}
    assert table.loc["linked", "change"] == "looser"
    assert table[["p_multiplier", "p_max"]].isna().all(axis=None)
    assert (table["p_specific"] >= table["p_value"]).all()
    assert table.loc["quiet", "level_change"] > 1


def test_the_course_is_the_plain_mean_correlation_of_each_slice(folder):
    (own,) = (folder / "pathways").iterdir()
    data, sheet = ageing()
    course = pd.read_csv(own / "along_trait.tsv", sep="\t")
    for row in course.itertuples():
        part = data.loc[sheet["age"].between(row.lowest, row.highest), ["G0", "G1", "G2", "G3"]]
        assert len(part) == row.samples
        assert (part.corr().sum().sum() - 4) / 12 == pytest.approx(row.coherence, abs=0.1)
    assert course["samples"].sum() == 150
    assert (own / "along_trait.svg").is_file()
    assert json.loads((own / "test.json").read_text())["p_max"] is None


def test_the_words_are_those_of_a_trait(result, folder):
    assert "along age, 20.2 to 79.8, in 150 samples" in str(result)
    methods = " ".join(methods_paragraphs(result._summary))
    assert (
        "cubic spline of 10 pieces" in methods and "highest third of age (case, n = 50)" in methods
    )
    assert "(case) with" not in methods and "multiplier" not in methods
    assert od.load(folder).details("quiet").genes["gene"].nunique() == 8


def test_the_page_draws_the_core_along_the_trait(folder):
    with reader.chromium() as browser, reader.opened(browser, folder / "report.html") as page:
        assert "wired differently as age rises" in page.locator("h1").inner_text()
        page.locator("#answer").get_by_role("link", name="linked").click()
        figure = page.locator("figure.course svg")
        assert figure.bounding_box()["width"] > 300
        assert "age (the median of each slice)" in figure.text_content()
        assert "in the lowest third of age" in page.locator(".finding[open] p").first.inner_text()
        assert "between the groups" not in page.inner_text("main")
        for link in page.locator(".files a").all():
            assert (folder / link.get_attribute("href")).exists()


def test_with_a_covariate_a_slice_is_labelled_by_its_own_samples():
    data, sheet = ageing(samples=90, genes=16)
    sheet["age"] += 200 * (sheet["sex"] == "f")  # so that each slice has both sexes, far apart
    with pytest.warns(od.OmegadiffWarning):
        slices = quick(data, sheet, covariates=["sex"])._detail("linked").course.slices
    assert (slices["lowest"] < 100).all() and (slices["highest"] > 200).all()


def test_the_check_shuffles_the_trait(result, tmp_path):
    found = check("study", [result._held.extracted], 1)
    assert found.false_alarms["splits"].tolist() == [40, 40]
    assert not found.false_alarms["too_high"].any()
    power = {each.name: each.measured["power"].iloc[-1] for each in found.pathways}
    assert power["linked"] > power["quiet"]
    write_check(found, tmp_path)
    page = (tmp_path / "check.html").read_text(encoding="utf-8")
    assert "age, shuffled among 150 samples" in page and "samples a group" not in page


def test_text_and_gaps_read_as_the_numbers_do():
    data, sheet = ageing(samples=60, genes=16)
    worded = sheet.assign(age=[f"{age} years" for age in sheet["age"]])
    worded.iloc[:3, 0] = ["NA", "", "not reported"]
    with pytest.warns(od.OmegadiffWarning, match="age is missing"):
        found = quick(data, worded)
    assert pvalues(found) == pvalues(quick(data[3:], sheet[3:]))


def test_where_and_merge_choose_and_join_the_samples():
    data, sheet = ageing(samples=90, genes=16)
    women = sheet["sex"] == "f"
    expected = pvalues(quick(data[women], sheet[women]))
    halves = pd.concat([data + 0.25, (data - 0.25).rename("{}b".format)])
    twice = pd.concat([sheet.assign(person=sheet.index)] * 2).set_axis(halves.index)
    groups = {"where": {"sex": "f"}, "merge": "person"}
    assert pvalues(quick(halves, twice, groups)) == pytest.approx(expected, abs=0.03)
    twice.iloc[np.flatnonzero(women)[0], 0] += 1
    with pytest.raises(od.OmegadiffError, match=r"differs among the samples that groups\.merge"):
        quick(halves, twice, groups)


def test_pairs_are_units_and_a_covariate_is_named():
    data, sheet = ageing(samples=80, genes=16)
    sheet["donor"] = np.arange(80) // 2
    found = quick(data, sheet, {"pairs": "donor"}, covariates=["sex"])
    assert pvalues(found) == pvalues(quick(data, sheet, {"units": "donor"}, covariates=["sex"]))
    methods = " ".join(methods_paragraphs(found._summary))
    assert "40 independent units" in methods and "reversed at random" in methods
    assert "sex (categorical)" in methods


def test_depth_that_follows_the_trait_is_thinned_away():
    generator = np.random.default_rng(1)
    _, sheet = ageing(samples=160)
    factors = generator.normal(0, 0.35, (160, 10)).repeat(8, axis=1) * np.resize([1, -1], 80)
    depth = 8 * 30 ** ((sheet[["age"]].to_numpy() - 20) / 60)
    reads = generator.poisson(depth * 2 ** (factors + generator.normal(0, 0.1, (160, 80))))
    data = pd.DataFrame(reads, sheet.index).add_prefix("G")
    sets = {str(start): data.columns[start : start + 8] for start in range(0, 80, 8)}
    called = [
        (quick(data, sheet, sets=sets, dataset=dataset).pathways["p_value"] <= 0.05).sum()
        for dataset in ({"scale": "counts"}, {"scale": "counts", "thin": False})
    ]
    assert called[0] <= 2 and called[1] >= 8


def test_a_hidden_batch_among_the_old_is_taken_out():
    data, sheet = ageing(genes=400)
    generator = np.random.default_rng(2)
    batch = generator.normal(size=150) * (sheet["age"] > 58)
    data += np.outer(batch, generator.normal(0, 0.8, 400))
    sets = {str(start): data.columns[start : start + 20] for start in range(20, 220, 20)}
    called = [
        (quick(data, sheet, sets=sets, hidden_factors=asked).pathways["p_value"] <= 0.05).sum()
        for asked in (0, "auto")
    ]
    assert called[0] >= 8 and called[1] <= 2


def test_cohorts_and_values_of_by_are_joined(tmp_path):
    cohorts = {name: along_age(*ageing(seed, 100, 16)) for seed, name in enumerate("ab")}
    joined = od.combine(cohorts)
    assert joined.pathways.set_index("pathway").loc["linked", "q_agreement"] <= 0.05
    each = quick(*ageing(samples=200, genes=16), {"by": "sex"}, figures={"formats": []})
    assert len(each.parts) == 2 and each.pathways["pathway"].iloc[0] == "linked"
    assert "age" in each.save(tmp_path / "by").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("age", "changes", "message"),
    [
        (["young", "old"] * 15, {}, "must hold numbers"),
        (["3 mg", "5 mg", "1 g"] * 10, {}, "in 'mg', but also has '1 g'"),
        ([*range(29), "old"], {}, "mostly numbers, but also has 'old'"),
        ([40] * 30, {}, "is 40 in every sample"),
        ([0] * 27 + [1, 2, 3], {}, "is 0 in 27 of the 30 samples"),
        ([*range(12), *["NA"] * 18], {}, "12 samples can be used"),
        (range(30), {"covariates": ["age"]}, "tell each sample's age exactly"),
        (range(30), {"test": {"calibration": "multiplier"}}, "is a test of two groups"),
        (range(30), {"standardize": False}, "Remove standardize: false"),
        (range(30), {"groups": {"case": "old"}}, "both trait and case"),
        (range(30), {"groups": {"trait": "aeg"}}, "no column 'aeg'"),
        (np.arange(30) // 6, {"groups": {"units": "age"}}, "have 2 and 2 units"),
    ],
)
def test_what_cannot_be_a_trait_is_refused(age, changes, message):
    data, sheet = ageing(samples=30, genes=16)
    with pytest.raises(od.OmegadiffError, match=message):
        quick(data, sheet.assign(age=list(age)), sets=SETS, **changes)


def test_a_code_for_missing_gets_a_warning():
    data, sheet = ageing(samples=45, genes=16)
    sheet.iloc[0, 0] = -9
    with pytest.warns(od.OmegadiffWarning, match="age is -9 in 's0_0'"):
        quick(data, sheet)


def test_ties_stay_in_one_slice():
    parts = slices(pd.Series([0] * 7 + [1, 2, 3]), 3)
    assert parts == [list(range(7)), [7, 8, 9]]


def test_inspect_offers_numbers_and_not_names():
    _, sheet = ageing(samples=20)
    sheet = sheet.assign(patient_id=range(20), dead=[0, 1] * 10, batch=[1, 2, 3, 4] * 5)
    assert [values.name for values in possible_traits(sheet.astype(str))] == ["age"]
