"""Which columns and rows of a table are genes, and which column names them."""

import numpy as np
import pandas as pd
import pytest
from support.inputs import prepared, tabbed

from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._sources.gene_sets.gene_set import GeneSet, Member
from omegadiff._sources.genes.features import with_genes_of
from omegadiff._sources.genes.identifiers import split_ids
from omegadiff._sources.tables.non_genes import CLINICAL, CONTROL

pytestmark = pytest.mark.filterwarnings("error::omegadiff._errors.OmegadiffWarning")

RANDOM = np.random.default_rng(0)
GENES = [f"GENE{n}" for n in range(36)] + ["BMI1", "OS9", "AGER", "TIMELESS"]
SAMPLES = pd.Index([f"S{n}" for n in range(20)], name="SampleID")
LOGGED = pd.DataFrame(RANDOM.normal(6, 1, (20, 40)).round(3), SAMPLES, GENES)
GROUP, AGE = pd.Series(["a", "b"] * 10, SAMPLES), pd.Series(RANDOM.integers(30, 80, 20), SAMPLES)


def own_sheet(local, before, after=None):
    table = pd.concat([pd.DataFrame(before), LOGGED, pd.DataFrame(after)], axis=1)
    path = local.write("wide.csv", table.rename_axis("SampleID").to_csv())
    data = local.dataset(file=path, samples=path)
    pd.testing.assert_frame_equal(data.expression, LOGGED.T, check_names=False)
    return data


@pytest.mark.parametrize("heading", ["Age", "age_at_diagnosis", "OS.time", "TumorSize", "BMI"])
def test_a_clinical_heading_is_no_gene(local, heading):
    data = own_sheet(local, {"kind": GROUP, heading: AGE})
    assert data.features_left_out == {CLINICAL: 1}
    assert list(data.samples[heading]) == list(map(str, AGE))
    assert heading in data.preparation[0]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"kind": GROUP, "Alter": AGE}, None),
        ({"kind": GROUP}, {"Alter": AGE + 50.5}),
        ({"Alter": AGE / 11, "kind": GROUP}, None),
        ({}, {"kind": GROUP, "Alter": AGE / 11}),
    ],
)
def test_a_column_that_stands_apart_is_no_gene(local, before, after):
    with pytest.warns(OmegadiffWarning, match="'Alter' stand apart"):
        own_sheet(local, before, after)


def table(local, header, about):
    rows = ([*about(n, gene), *LOGGED[gene]] for n, gene in enumerate(GENES))
    return local.write("table", tabbed([[*header, *SAMPLES], *rows]))


@pytest.mark.parametrize("first", ["Target", "gene"])
def test_the_pathways_say_which_column_has_the_genes(local, first):
    header = [first, "Panel", "UniProt", "Analyte"]
    data = local.dataset(file=table(local, header, lambda n, g: [f"OID{n}", "x", f"Q{n}", g]))
    for names, column in ((GENES, "Analyte"), ([f"Q{n}" for n in range(40)], "UniProt")):
        chosen = with_genes_of(data, [GeneSet("set", "", tuple(map(Member, names[:8])))])
        assert list(chosen.genes["symbol"]) == names
        assert f"column '{column}'" in chosen.preparation[0]
    assert with_genes_of(data, [GeneSet("set", "", (Member("OID1"), Member("GENE1")))]) is data


def test_a_column_of_classes_names_no_rows_and_controls_are_no_genes(local):
    def about(n, gene):
        return ["Positive", f"POS_{'ABC'[n]}(128)"] if n < 3 else ["Endogenous", gene]

    data = local.dataset(file=table(local, ["Code Class", "Name"], about))
    assert list(data.genes["symbol"]) == GENES[3:]
    assert data.features_left_out == {CONTROL: 3}


@pytest.mark.parametrize(
    "name",
    [
        *("1,3-bisphosphoglycerate", "fructose 1,6-bisphosphate", "N,N-Dimethylglycine"),
        *("2',3'-cAMP", "N6,N6,N6-Trimethyl-L-lysine", "cis,cis-muconate", "PC(16:0,18:1)"),
        *("12,13-DiHOME", "SM 34:1;O2", "lactic acid, dimer", "3alpha,7alpha-dihydroxycholestane"),
    ],
)
def test_a_name_with_commas_stays_whole(name):
    assert split_ids(name) == [name]


@pytest.mark.parametrize(
    "ids",
    [
        *(["TP53", "MDM2"], ["7157", "12"], ["HLA-A", "HLA-B"], ["unc-22", "let-7"]),
        *(["1700001C19Rik", "mt-Co1"], ["TP53 (7157)", "MYC (4609)"], ["C1", "C2", "NKX2-1"]),
    ],
)
def test_a_list_with_commas_is_split(ids):
    assert split_ids(",".join(ids)) == split_ids(", ".join(ids)) == ids


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("genes", "advice"), [(5001, "at most 5,000 genes"), (501, "Raise")])
def test_no_advice_to_raise_a_setting_past_its_limit(local, genes, advice):
    values = pd.DataFrame(RANDOM.normal(6, 1, (genes, 20)), columns=SAMPLES).rename("G{}".format)
    sheet = local.write("sheet", GROUP.rename("kind").to_csv())
    data = local.dataset(file=local.write("table", values.round(2).to_csv()), samples=sheet)
    study = prepared(data, {}, {"column": "kind", "reference": "a", "case": "b"})
    with pytest.raises(OmegadiffError, match=advice) as raised:
        local.match(study, genes="all")
    assert ("Raise" in str(raised.value)) == (genes <= 5000)


def test_olinks_wide_export_has_its_samples_in_rows(local):
    rows = [["Assay", *GENES], ["OlinkID", *(f"OID{n}" for n in range(40))]]
    rows += [[name, *values] for name, values in LOGGED.iterrows()]
    data = local.dataset(file=local.write("table", tabbed(rows)))
    pd.testing.assert_frame_equal(data.expression, LOGGED.T, check_names=False)
