"""Modules through `compare`, on simulated studies in which the genes A0 to A11 change."""

import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from support.cohorts import analysed, said, simulated
from support.loopback import Mirror
from support.simulated_geo import packed

import omegadiff as od
from omegadiff._present import module_sentences

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")

A, B, C = ([f"{letter}{number}" for number in range(12)] for letter in "ABC")
GROUPS = {"column": "ill", "reference": "no", "case": "yes"}
ILL = np.repeat([0, 1], 48)
QUICK = {"test": {"resamples": 199}, "screen": {"max_resamples": 799}, "figures": {"formats": []}}


def study(swing=(0.4, 2.0), own=(1, 1), level=0, seed=0, blocks="ABC"):
    """`swing` and `own` are A's in each group, or in each sample. The other blocks stay alike."""
    generator = np.random.default_rng(seed)
    names = [f"{letter}{number}" for letter in blocks for number in range(12)]
    names += [f"G{number}" for number in range(360 - len(names))]
    values = pd.DataFrame(generator.normal(size=(96, 360)), [f"S{n}" for n in range(96)], names)
    swing, own = (np.array(each)[ILL if len(each) == 2 else ...][:, None] for each in (swing, own))
    values[A] = own * values[A] + swing * generator.normal(size=(96, 1)) + level * ILL[:, None]
    for start in range(12, 12 * len(blocks), 12):
        values.iloc[:, start : start + 12] += 1.5 * generator.normal(size=(96, 1))
    sheet = pd.DataFrame({"ill": np.array(["no", "yes"])[ILL]}, values.index)
    return 0.4 * values + np.linspace(11, 6, 360), sheet


def compared(values, sheet, sets=None, groups=GROUPS, **settings):
    return od.compare(values, sets, samples=sheet, groups=groups, **QUICK | settings)


def holding(result, genes):
    """The module with most of these genes."""
    found = result._held.result.modules.found
    return max(found, key=lambda module: len(set(module.genes) & set(genes)))


def assert_finds_a(result, change="tighter"):
    first = result.modules.iloc[0]
    assert (first["module"], first["change"], first["changed"]) == ("M1", change, True)
    genes = result.module_genes.query("module == 'M1'")["gene"]
    assert len(set(genes) & set(A)) >= 10


@pytest.fixture(scope="module")
def plain():
    values, sheet = study()
    sheet["purity"] = values[B].mean(axis=1) + np.random.default_rng(1).normal(0, 0.2, 96)
    sheet["surname"] = [f"Private{number}" for number in range(96)]
    sets = {"with A": [*A[:8], "G1"], "with B": B, "others": ["A0", "G2", "G3", "G4", "G5"]}
    return values, compared(values, sheet, sets, screen={"details": 1, "max_resamples": 799})


def test_the_figures_are_those_of_the_raw_values(plain):
    values, result = plain
    assert_finds_a(result)
    row, genes = result.modules.iloc[0], holding(result, A).genes
    pairs, shared, own = np.triu_indices(len(genes), 1), [], []
    for ill, side in enumerate(("reference", "case")):
        rows = values.loc[ill == ILL, genes]
        assert row[f"r_{side}"] == pytest.approx(rows.corr().to_numpy()[pairs].mean(), abs=1e-5)
        shared.append(rows.cov().to_numpy()[pairs].mean())
        own.append(rows.var().mean() - shared[-1])
    assert row["shared_ratio"] == pytest.approx((shared[1] / shared[0]) ** 0.5, rel=1e-4)
    assert row["own_ratio"] == pytest.approx((own[1] / own[0]) ** 0.5, rel=1e-4)
    means = values[genes].groupby(ILL).mean()
    assert row["level_change"] == pytest.approx((means.loc[1] - means.loc[0]).median())
    z_scores = (values[genes] - values[genes].mean()) / values[genes].std()
    np.testing.assert_allclose(
        result.scores.loc[values.index, "M1"], z_scores.mean(axis=1), atol=1e-5
    )
    assert result.modules["changed"].sum() == 1 and row["holds"]


def test_a_module_is_named_by_a_clear_fit_alone_and_only_changed_ones_mark_pathways(plain):
    _, result = plain
    assert [holding(result, genes).name.text for genes in (A, B)] == ["with A", "with B"]
    assert holding(result, C).name.text == ", ".join(holding(result, C).genes[:3])
    assert result.pathways.set_index("pathway")["modules"].dropna().to_dict() == {"with A": "M1"}
    assert [holding(result, genes).why.follows for genes in (A, B, C)] == ["", "purity", ""]


def test_a_folder_holds_the_modules_and_only_the_columns_that_they_follow(plain, tmp_path):
    _, result = plain
    result.save(tmp_path)
    loaded = od.load(tmp_path)
    for table in ("modules", "module_genes", "scores"):
        pd.testing.assert_frame_equal(getattr(loaded, table), getattr(result, table))
        assert len(pd.read_csv(tmp_path / f"{table}.tsv", sep="\t")) == len(getattr(result, table))
    assert list(loaded._held.extracted.study.samples) == ["ill", "purity"]
    passing = pd.read_csv(tmp_path / "modules/M1/pairs.tsv", sep="\t")
    assert (passing["gene_a"].isin(A) & passing["gene_b"].isin(A)).sum() > 50
    for name in ("M1", "M2"):  # the second was not detailed
        size = loaded.modules.set_index("module")["genes"][name]
        assert len(loaded.details(name).pairs) == size * (size - 1) // 2
    with pytest.raises(od.OmegadiffError, match="no module 'M99'"):
        od.plot.module(loaded, "M99")
    assert od.plot.module(loaded, "M1", color="purity").figure
    assert "M1" in [text.get_text() for text in od.plot.modules(loaded).texts]
    plt.close("all")


def with_gaps(values):
    return values.mask(np.random.default_rng(2).random(values.shape) < 0.02)


def as_counts(values):
    reads = np.random.default_rng(2).poisson(2**values * np.where(ILL, 0.3, 1)[:, None])
    return pd.DataFrame(reads, values.index, values.columns)


@pytest.mark.parametrize(
    ("groups", "settings", "change"),
    [
        ({"pairs": "pair"}, {}, pd.DataFrame),
        ({"units": "donor"}, {"covariates": ["age"]}, pd.DataFrame),
        ({}, {"normal_scores": True}, with_gaps),
        ({}, {}, as_counts),
    ],
)
def test_the_change_is_found_in_each_design(groups, settings, change):
    values, sheet = study()
    age = np.repeat(np.random.default_rng(3).uniform(20, 80, 32), 3)
    sheet = sheet.assign(pair=[*range(48)] * 2, donor=np.repeat(range(32), 3), age=age)
    result = compared(change(values), sheet, groups=GROUPS | groups, **settings)
    assert_finds_a(result)
    assert result.pathways.empty and result.scores.notna().all(axis=None)


def test_along_a_trait_every_sample_has_a_score():
    values, sheet = study(swing=np.linspace(3, 0, 96))
    result = compared(values, sheet.assign(age=np.linspace(20, 80, 96)), groups={"trait": "age"})
    assert_finds_a(result, "looser")
    assert len(result.scores) == 96


def test_a_batch_in_one_group_moves_most_modules_until_hidden_factors_take_it_out():
    values, sheet = study(swing=(1.5, 1.5), blocks="ABCDEFHIJKLM")
    values += (0.6 * ILL * np.random.default_rng(4).normal(size=96))[:, None]
    assert compared(values, sheet)._held.result.modules.common_change == "tighter"
    cleaned = compared(values, sheet, hidden_factors=1)
    assert cleaned._held.result.modules.common_change is None
    assert not cleaned.modules["changed"].any()


def test_a_change_that_a_recorded_column_makes_is_in_doubt():
    values, sheet = study(swing=(0.8, 0.8))
    sheet["plate"] = ["one", "two"] * 48
    values[A] += (1.5 * ILL * (sheet["plate"] == "two").to_numpy())[:, None]
    module = holding(compared(values, sheet), A)
    assert module.changed and module.why.follows == "plate"
    assert module_sentences.would_it_hold(module, 0.05).startswith("In doubt: with plate as a")


def test_a_column_of_the_donors_is_not_followed_on_the_strength_of_their_many_samples():
    values, sheet = study()
    sheet = sheet.assign(donor=np.repeat(range(12), 8), sex=np.repeat([*"FFFMMM"] * 2, 8))
    values[B] += np.repeat([3, 3, -2, 0, 0, -3] * 2, 8)[:, None]
    assert holding(compared(values, sheet.drop(columns="donor")), B).why.follows == "sex"
    by_donor = compared(values, sheet, groups=GROUPS | {"units": "donor"})
    assert holding(by_donor, B).why.follows != "sex"


@pytest.mark.parametrize(
    "groups",
    [
        {"column": "kind", "compare": ["a", "b", "c"], "against": "rest"},
        {"column": "kind", "reference": "a", "compare": ["b", "c"]},
        GROUPS | {"by": "tissue"},
    ],
)
def test_the_comparisons_of_an_analysis_share_their_modules(groups):
    values, sheet = study()
    sheet = sheet.assign(kind=np.repeat([*"aabc"], 24), tissue=["gut", "skin"] * 48)
    result = compared(values, sheet, groups=groups)
    genes = [
        part.module_genes.groupby("module")["gene"].agg(list).to_dict()
        for part in result.parts.values()
    ]
    assert len(genes) > 1 and all(own == genes[0] for own in genes)
    assert len(set(genes[0]["M1"]) & set(A)) >= 10
    assert sorted(result.scores.index) == sorted(values.index)
    with pytest.raises(od.OmegadiffError, match=r"result\.parts"):
        result.details("M1")


@pytest.mark.parametrize(
    ("changes", "reason", "words"),
    [
        ({"swing": (2.5, 0.5), "level": 6}, "ceiling", "All 48 samples of yes are high"),
        ({"swing": (0.5, 2.5), "level": 6}, "low", "All 48 samples of no are low"),
        ({"swing": (2.5, 0.5), "level": -12}, "floor", "near the floor in yes"),
        ({"swing": (2, 2), "own": (0.7, 2.5)}, "own", "no, its genes' own scatter is"),
        ({"swing": (0.5, 2.5)}, "shared", "their level is about the same"),
    ],
)
def test_the_sentence_tells_why(changes, reason, words):
    result = compared(*study(**changes))
    module = holding(result, A)
    assert module.why.reason == reason
    assert words in result.modules.set_index("module")["why"][module.id]


def test_files_and_the_gene_table_name_modules_and_test_nothing(tmp_path):
    values, sheet = study(blocks="ABCD")
    places = dict.fromkeys(B, "17\t17p13.1") | dict.fromkeys(C, "Y\tYq11.2")
    places |= {f"G{number}": "17\t17q21" for number in range(30)}
    rows = [
        f"9606\t{number}\t{gene}\t-\t-\t-\t{places.get(gene, f'{1 + number % 9}' + chr(9) + '-')}"
        for number, gene in enumerate(values, start=1)
    ]
    head = "#tax_id\tGeneID\tSymbol\tLocusTag\tSynonyms\tdbXrefs\tchromosome\tmap_location"
    (tmp_path / "markers.gmt").write_text("\t".join(["cilia", "", *A]) + "\nweak\t\tD0\tD1\tG7\n")
    (tmp_path / "yeast.gmt").write_text("bud\t\tYAL001C\tYAL002W\n")
    with Mirror() as mirror:
        mirror.add_geo("Homo_sapiens.gene_info.gz", packed("\n".join([head, *rows]) + "\n"))
        result = compared(
            values,
            sheet,
            dataset={"organism": "human"},
            modules={"named_by": [tmp_path / "markers.gmt", tmp_path / "yeast.gmt"]},
            mirrors=mirror.mirrors,
            downloads=tmp_path,
        )
    names = [holding(result, genes).name for genes in (A, B, C, ["D0", "D1"])]
    assert [name.text for name in names[:3]] == ["cilia", "chromosome 17p", "sex chromosomes"]
    assert names[3].source == "hubs" and result.pathways.empty
    assert any("yeast.gmt is in the study" in warning for warning in result.warnings)


def test_where_there_are_no_modules_it_is_said_why():
    values, sheet = study()
    few = compared(values.iloc[:, :50], sheet)
    assert few.modules.empty and few.scores.empty
    with pytest.raises(od.OmegadiffError, match="needs 200 usable genes, and the table has 50"):
        od.plot.modules(few)
    with pytest.raises(od.OmegadiffError, match="nothing to test"):
        compared(values, sheet, modules={"enabled": False})


def test_a_gene_can_be_the_only_question():
    values, sheet = study()
    gene = values.columns[0]
    result = compared(values, sheet, modules={"enabled": False}, partners=[gene])
    assert f"the correlations of {gene} with" in said(result)


def test_along_a_trait_few_donors_limit_the_modules_by_their_thirds():
    data, _ = simulated(0, size=30)
    sheet = pd.DataFrame({"donor": np.repeat([*"abcdefghijkl"], 5)}, data.index)
    sheet["age"] = np.repeat(np.arange(20, 80, 5), 5)
    result = analysed(data, sheet, None, groups={"trait": "age", "units": "donor"})
    # Each outer third has four donors, who can be split in 35 ways.
    assert f"no p-value can be under {1 / 35:.2g}" in said(result)


def test_modules_alone_do_not_wait_for_numba():
    code = """
import sys, numpy as np, pandas as pd, omegadiff as od
data = pd.DataFrame(np.random.default_rng(0).normal(8, 1, (40, 200))).add_prefix("G")
sheet = pd.DataFrame({"ill": ["no", "yes"] * 20})
print(od.compare(data, samples=sheet, groups={"reference": "no", "case": "yes", "column": "ill"}))
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
