"""The core, the variants of the analysis and the named pathways, on simulated studies."""

import numpy as np
import pandas as pd
import pytest
from support.in_memory import GROUPS, SETS, arrays, compared
from support.pages import said
from support.wide_study import as_study

import omegadiff as od
from omegadiff._analysis.recurrence import _drawn_rows
from omegadiff._analysis.verdicts import judge
from omegadiff._present.pathway_sentences import would_it_hold
from omegadiff._results.tsv import read_table

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")

SIZE = 60
TWENTY = {"set": [f"G{number}" for number in range(20)]}
NO_BACKGROUND = {"background": {"enabled": False}}


def study(seed, genes=30):
    """Noise, with the ill in the second half."""
    generator = np.random.default_rng(seed)
    data = pd.DataFrame(generator.normal(8, 0.5, (2 * SIZE, genes))).add_prefix("G")
    sheet = pd.DataFrame({"ill": np.repeat(["no", "yes"], SIZE)})
    return data, sheet, generator


def link(data, genes, scores):
    data.iloc[SIZE:, :genes] += np.outer(scores, np.ones(genes))


def detail_of(data, sheet, **changes):
    result = compared(data, sheet, TWENTY, **NO_BACKGROUND | changes)
    return result._detail("set"), result


def outcomes(detail):
    return {each.column or each.kind: each.outcome for each in detail.variants}


def test_a_plain_change_is_told_with_the_raw_values_figures(tmp_path):
    data, sheet, generator = study(0)
    link(data, 6, 1 + generator.normal(0, 0.7, SIZE))
    sheet["age"] = generator.integers(20, 80, 2 * SIZE)
    detail, result = detail_of(data, sheet, figures={"formats": []})
    row, core = result.pathways.iloc[0], data.iloc[:, :6]
    assert sorted(row["core"].split(", ")) == list(core)
    assert (row["change"], row["recurs"], row["recurs_counts"]) == ("tighter", 1, "differs")
    plain = [
        part.corr().to_numpy()[np.triu_indices(6, 1)].mean() for part in (core[:SIZE], core[SIZE:])
    ]
    assert detail.core.measured == pytest.approx(plain)
    assert plain[0] - 1e-6 <= row["core_reference"] < row["core_case"] <= plain[1] + 1e-6
    changes = data[SIZE:].mean() - data[:SIZE].mean()
    assert row["level_change"] == pytest.approx(changes[:20].mean())
    assert f"{row['core_reference']:.2f} in no and {row['core_case']:.2f} in yes" in said(
        result
    ).replace("\N{MINUS SIGN}", "-")
    assert not detail.core.spread
    assert outcomes(detail) == {"measured": "holds", "outliers": "holds"}  # age goes with nothing

    folder = result.save(tmp_path).parent / "pathways" / row["folder"]
    assert read_table(folder / "genes.tsv").query("core")["gene"].sort_values().tolist() == list(
        core
    )
    table = read_table(folder / "would_it_hold.tsv").set_index("variant")
    assert table.loc["measured", ["r_reference", "r_case"]].tolist() == pytest.approx(plain)
    assert table.loc["subsamples", "outcome"] == "differs in 10 of 10"


def test_a_change_in_every_gene_is_called_spread():
    data, sheet, generator = study(1, 60)
    link(data, 60, generator.normal(0, 0.5, SIZE))
    result = compared(data, sheet, {"set": list(data)}, **NO_BACKGROUND)
    assert result._detail("set").core.spread


def test_a_core_at_the_noise_floor_may_be_switched_off():
    data, sheet, generator = study(2, 100)
    data += np.linspace(0, 6, 100)
    link(data, 6, 4 + generator.normal(0, 0.7, SIZE))
    detail, result = detail_of(data, sheet)
    assert detail.core.switched_off == 0 and "noise floor in no" in said(result)


@pytest.mark.parametrize(
    "batches", [["a", "b"] * SIZE, ["a", "b"] * (SIZE // 2) + ["c", "d"] * (SIZE // 2)]
)
def test_a_recorded_batch_behind_the_change_shows_even_if_nested_in_the_groups(batches):
    data, sheet, _ = study(3)
    link(data, 6, np.tile([-0.7, 0.7], SIZE // 2))
    detail, result = detail_of(
        data, sheet.assign(batch=batches, name=sheet.index.map("s{}".format))
    )
    assert list(outcomes(detail)) == ["measured", "outliers", "batch"]
    assert outcomes(detail)["batch"] != "holds" and "ith batch as a covariate" in said(result)
    # The row is what naming the covariate gives, and the result's own p-value has not moved.
    adjusted, _ = detail_of(data, sheet.assign(batch=["a", "b"] * SIZE), covariates=["batch"])
    assert detail.variants[-1].p_value == adjusted.facts["p_value"]
    assert result.pathways["p_value"][0] == detail_of(data, sheet)[1].pathways["p_value"][0]


def test_a_core_made_by_two_samples_fades_with_outliers_limited():
    data, sheet, _ = study(4)
    link(data, 12, np.repeat([4.0, 0.0], [4, SIZE - 4]))
    detail, _ = detail_of(data, sheet, test={"resamples": 99, "statistic": "adaptive"})
    assert outcomes(detail)["outliers"] != "holds"


def test_a_core_that_follows_a_study_wide_factor_says_so():
    data, sheet, generator = study(5, 400)
    link(data, 400, generator.normal(0, 0.5, SIZE))
    data.iloc[SIZE:, 1::2] *= -1
    data.iloc[SIZE:, 1::2] += 16  # half run against the factor, so it is no mere level
    detail, result = detail_of(data, sheet)
    (factors,) = (each for each in detail.variants if each.kind == "factors")
    assert abs(np.subtract(*factors.coherence)) < 0.1
    assert "with hidden factors taken out, most of the change in r is gone" in said(result)


def test_a_pathway_that_does_not_differ_gets_no_story(tmp_path):
    data, sheet, _ = study(6)
    detail, result = detail_of(data, sheet, figures={"formats": []})
    assert result.pathways["p_value"][0] > 0.05 and detail.variants == []
    page = result.save(tmp_path).read_text(encoding="utf-8")
    assert "a lead at most" in page and "Its core" not in page + said(result)


def test_a_pathway_that_stands_out_is_counted_as_doing_so():
    data, sheet, generator = study(7, 300)
    link(data, 12, generator.normal(0, 0.7, SIZE))
    result = compared(data, sheet, TWENTY)
    row = result.pathways.iloc[0]
    assert row["q_specific"] <= 0.05 and (row["recurs"], row["recurs_counts"]) == (1, "stands out")
    assert "it stands out in 10 of 10 subsamples" in would_it_hold(result._summary.details[0], 0.05)


def test_the_table_of_pathways_comes_in_the_reports_order():
    data, sheet, generator = study(8, 300)
    link(data, 12, generator.normal(0, 0.7, SIZE))
    sets = {f"from {first}": list(data)[first : first + 10] for first in (40, 9, 20, 5, 0)}
    result = compared(data, sheet, sets)
    assert result.pathways["pathway"].tolist() == judge(result._summary).table["pathway"].tolist()
    assert set(result.pathways["pathway"][3:]) == {"from 20", "from 40"}  # with no linked gene


def test_too_few_samples_leave_recurs_empty():
    data, sheet = arrays(size=5)
    assert compared(data, sheet).pathways["recurs"].isna().all()


@pytest.mark.parametrize("design", [{"paired": True}, {"units": pd.Series(np.arange(40) // 2)}])
def test_subsamples_keep_four_fifths_of_the_units_whole(design):
    units = np.arange(40) % 20 if "paired" in design else np.arange(40) // 2
    for rows in _drawn_rows(as_study(*np.zeros((2, 20, 3)), **design), 1):
        assert len(rows) == 32 and (rows < 20).sum() == 16
        assert set(np.bincount(units[rows])) == {0, 2}


@pytest.fixture(scope="module")
def screened():
    return compared(*arrays(), SETS | {"tiny": ["G0", "G1"]})


def test_a_named_pathway_gets_details_and_moves_nothing(screened):
    screen = {"details": 1, "always": ["QUIET", "tiny"]}
    named = compared(*arrays(), SETS | {"tiny": ["G0", "G1"]}, screen=screen)
    assert screened.pathways["folder"].notna().tolist() == [True, False, False]
    assert named.pathways["folder"].notna().tolist() == [True, True, False]
    tested = ["pathway", "p_value", "q_value", "p_specific", "q_specific", "resamples"]
    pd.testing.assert_frame_equal(named.pathways[tested], screened.pathways[tested])
    pd.testing.assert_series_equal(named.pathways.iloc[0], screened.pathways.iloc[0])
    assert screened._detail("quiet").facts == named._detail("quiet").facts
    assert any("names 'tiny', which has no details" in text for text in named.warnings)


def test_a_misspelt_name_is_refused_before_any_test(monkeypatch):
    monkeypatch.delattr("omegadiff._analysis.test.run_tests")
    with pytest.raises(od.OmegadiffError, match=r"screen.always: .* 'quite'. Did you mean 'quiet'"):
        compared(*arrays(), screen={"always": "quite"})


def test_a_named_pathway_gets_details_in_joint_results(tmp_path):
    settings = {"screen": {"details": 0, "always": ["quiet"]}, "figures": {"formats": []}}
    groups = {"column": GROUPS["column"], "compare": ["a", "b", "c"]}
    several = compared(*arrays(labels=[*"abc"], size=20), groups=groups, **settings)
    cohorts = od.combine({str(seed): compared(*arrays(seed), **settings) for seed in (1, 2)})
    for result in (several, cohorts, *several.parts.values()):
        assert result.pathways.dropna(subset="folder")["pathway"].tolist() == ["quiet"]
    several.save(tmp_path)
    for part in several.parts:
        assert 'href="../report.html"' in (tmp_path / part / "report.html").read_text("utf-8")


def test_every_tested_pathways_genes_have_shares_that_sum_to_one(screened):
    shares = screened.pathway_genes.set_index(["pathway", "gene"])["share"]
    assert shares.groupby("pathway").sum().to_dict() == pytest.approx(
        {"linked": 1, "quiet": 1, "tiny": 0}
    )
    assert set(shares["linked"].nlargest(4).index) == {"G0", "G1", "G2", "G3"}
