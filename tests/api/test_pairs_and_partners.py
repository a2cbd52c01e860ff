"""Changed pairs, a gene's partners and known interactions, as a user of the library meets them."""

import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from support.in_memory import compared
from support.trait_study import ageing, along_age

import omegadiff as od

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")

SIZE, LINKED = 60, [f"G{n}" for n in range(10)]
SETS = {"mixed": [*LINKED[:4], *(f"G{n}" for n in range(10, 22))]}
KNOWN = pd.DataFrame(
    [("G1", "G0"), ("g0", "G2"), ("G2", "G3"), ("G1", "G3"), ("G1", "G2"), ("G0", "ABSENT")],
    columns=["source", "target"],
)
QUICK = {"figures": {"formats": []}}


@pytest.fixture(scope="module")
def study():
    """G0 to G9 go together in the ill alone, where FAINT is at the floor and SILENT is flat."""
    generator = np.random.default_rng(0)
    values = generator.normal(size=(2 * SIZE, 220))
    values[SIZE:, :10] += 2 * generator.normal(size=(SIZE, 1))
    values = values / 2 + np.linspace(12, 4, 220)
    data = pd.DataFrame(values).add_prefix("G").add_prefix("s", axis=0)
    ill = np.arange(len(data)) >= SIZE
    data = data.assign(FAINT=data.pop("G30") - 8 * ill, SILENT=data.pop("G31").mask(ill, 3))
    sheet = {"ill": np.where(ill, "yes", "no"), "site": ["north", "south"] * SIZE}
    return data, pd.DataFrame(sheet, data.index)


@pytest.fixture(scope="module")
def result(study, tmp_path_factory):
    names = tmp_path_factory.mktemp("sets") / "names.gmt"
    names.write_text("\t".join(["fever", "", *LINKED[2:], "G100"]))
    asked = {"partners": ["g0", "SILENT"], "interactions": KNOWN}
    return compared(*study, SETS, modules={"named_by": [str(names)]}, **asked, **QUICK)


@pytest.fixture(scope="module")
def folder(result, tmp_path_factory):
    return result.save(tmp_path_factory.mktemp("saved")).parent


def plain_correlations(data):
    return data[:SIZE].corr(), data[SIZE:].corr()


def test_every_pair_has_its_plain_correlations_and_the_planted_ones_come_first(study, result):
    pairs = result.details("mixed").pairs
    assert len(pairs) == 16 * 15 / 2
    for group, plain in zip(("reference", "case"), plain_correlations(study[0]), strict=True):
        expected = [plain.loc[a, b] for a, b in zip(pairs.gene_a, pairs.gene_b, strict=True)]
        assert pairs[f"correlation_{group}"].tolist() == pytest.approx(expected)
    first = pairs.head(6)
    assert {*first.gene_a, *first.gene_b} == set(LINKED[:4])
    assert first.q_value.max() <= 0.02
    assert pairs.q_value.is_monotonic_increasing


def test_known_pairs_have_no_direction_and_are_counted_among_the_changed(result, folder):
    pairs = result.details("mixed").pairs
    known = set(map(frozenset, pairs.loc[pairs.known, ["gene_a", "gene_b"]].to_numpy()))
    assert known == {frozenset(map(str.upper, pair)) for pair in KNOWN.to_numpy()[:5]}
    page = " ".join((folder / "report.html").read_text().split())
    assert f"are commoner among the changed pairs (5 of {(pairs.q_value <= 0.1).sum()}," in page


def test_the_file_has_the_pairs_that_pass(result, folder):
    (path,) = folder.glob("pathways/*/pairs.tsv")
    written, pairs = pd.read_csv(path, sep="\t"), result.details("mixed").pairs
    assert list(written)[:8] == [
        *("gene_a", "gene_b", "correlation_reference", "correlation_case"),
        *("change", "q_value", "direct", "known"),
    ]
    assert written.gene_b.tolist() == pairs.gene_b[pairs.q_value <= 0.1].tolist()


def test_a_module_has_its_pairs_and_their_marks(result):
    pairs, genes = result.details("M1").pairs, result.modules.genes[0]
    assert (len(pairs), pairs.known.sum()) == (genes * (genes - 1) / 2, 5)


def test_partners_are_gained_and_fall_in_their_module_and_gene_set(study, result, folder):
    partners = result.partners("G0")
    first = partners.head(9)
    assert set(first.gene) == set(LINKED[1:])
    assert set(first.module) == {"M1"}
    assert set(partners.gene[partners.known]) == {"G1", "G2"}
    expected = plain_correlations(study[0])[1].loc["G0", partners.gene].tolist()
    assert partners.correlation_case.tolist() == pytest.approx(expected, abs=1e-5)
    assert partners.attrs["p_value"] == 0.01
    assert re.match("M1 [^;]*; fever", partners.attrs["tighter_in"])
    assert pd.read_csv(folder / "partners/G0.tsv", sep="\t").gene.equals(partners.gene)


def test_a_loaded_result_works_out_other_genes_with_the_same_labels(result, folder):
    loaded, fresh = od.load(folder).partners("G1"), result.partners("G1")
    pd.testing.assert_frame_equal(loaded, fresh)
    assert loaded.attrs == fresh.attrs
    assert "fever" in loaded.attrs["tighter_in"].split("; ")


def test_a_gene_that_is_off_in_one_group_is_said_to_be(result):
    with pytest.warns(od.OmegadiffWarning, match="FAINT may be switched off in yes"):
        assert result.partners("FAINT").attrs["at_floor"] == "case"
    silent = result.partners("SILENT")
    assert silent.empty
    assert "does not vary" in silent.attrs["answer"]
    assert "may be switched off in yes" in silent.attrs["answer"]
    assert "switched off" not in result.partners("G0").attrs["answer"]


def test_an_unknown_gene_gets_the_nearest_names(result):
    with pytest.raises(od.OmegadiffError, match=r"no gene 'FIANT'\. Did you mean 'FAINT'"):
        result.partners("FIANT")


def test_partners_are_lost_along_a_trait_and_a_bend_in_the_levels_gives_none():
    result = along_age(*ageing(samples=300, genes=40), screen={"details": 0}, **QUICK)
    first = result.partners("G0").head(3)
    assert set(first.gene) == {"G1", "G2", "G3"}
    assert set(first.change) <= {"lost", "weaker"}
    assert first.q_value.max() <= 0.1
    assert first.known.isna().all()
    assert not result.partners("G8").query("q_value <= 0.1").gene.isin(["G9", "G10"]).any()


def test_the_plot_of_a_pair_has_the_genes_own_values(study, result, folder):
    data, sheet = study
    for held, color in ((result, "site"), (od.load(folder), sheet["site"])):
        ax = od.plot.pair(held, "G0", "G150", color=color, ax=Figure().add_subplot())
        points = np.vstack([group.get_offsets() for group in ax.collections])
        np.testing.assert_allclose(points, data[["G0", "G150"]], atol=1e-5)
        fills = ax.collections[0].get_facecolors()
        assert (fills[0] == fills[2]).all()
        assert (fills[0] != fills[1]).any()


def test_the_plot_of_partners_has_the_reference_along_x(result):
    ax = od.plot.partners(result, "G0", ax=Figure().add_subplot())
    expected = result.partners("G0")[["correlation_reference", "correlation_case"]]
    np.testing.assert_array_equal(ax.lines[1].get_xydata(), expected)
    assert ax.get_xlabel() == "Correlation in no"
