"""Samples, values and gene sets are told by their names, and a doubt is put to the user."""

import numpy as np
import pandas as pd
import pytest
from support.in_memory import arrays, compared
from support.inputs import from_memory

from omegadiff import OmegadiffError, OmegadiffWarning
from omegadiff._errors import caught_warnings
from omegadiff._sources.in_memory import gene_sets_from_memory

pytestmark = pytest.mark.filterwarnings("error::omegadiff._errors.OmegadiffWarning")

GENES = [f"GENE{n}" for n in range(30)]
VALUES = np.random.default_rng(0).normal(8, 1, (12, 30)).round(3)
SHUFFLED = [7, 3, 12, 1, 9, 5, 2, 11, 4, 8, 6, 10]
PADDED = [f"{n:03}" for n in range(1, 13)]


def frame(names):
    return pd.DataFrame(VALUES, names, GENES)


def sheet(numbers, heading="sample"):
    return pd.DataFrame({heading: numbers, "own": [f"of {n % 20}" for n in numbers]})


@pytest.fixture(params=["frames", "files", "files with samples in rows"])
def read(request, local):
    def read(data, samples):
        if request.param == "frames":
            return from_memory(data, samples)
        table = data.T if request.param == "files" else data.rename_axis("sample")
        files = {"file": table.to_csv(), "samples": samples.to_csv()}
        return local.dataset(**{role: local.write(role, text) for role, text in files.items()})

    return read


def assert_matched(data):
    np.testing.assert_array_equal(data.expression.T, VALUES)
    assert list(data.samples["own"]) == [f"of {name}" for name in data.samples.index]


@pytest.mark.parametrize("heading", ["sample", "ID", "mouse", "tube"])
@pytest.mark.parametrize(
    ("names", "listed"),
    [
        (range(1, 13), SHUFFLED),
        (range(1, 13), [*SHUFFLED, 13, 14]),
        (range(12), [n - 1 for n in SHUFFLED]),
    ],
)
def test_a_column_of_ids_beats_the_row_numbers(read, heading, names, listed):
    with caught_warnings() as raised:
        assert_matched(read(frame(names), sheet(listed, heading)))
    assert len(raised) == (len(listed) > 12)


@pytest.mark.parametrize("rival", ["run_order", "Unnamed: 0", "patient"])
def test_the_column_named_sample_beats_an_earlier_one(read, rival):
    samples = sheet(SHUFFLED)
    samples.insert(0, rival, range(1, 13))
    assert_matched(read(frame(range(1, 13)), samples))


@pytest.mark.parametrize(
    ("names", "samples", "cause"),
    [
        (range(1, 13), sheet(SHUFFLED)[["own"]], "names none"),
        (range(1, 13), sheet([*SHUFFLED, 13])[["own"]], "names none"),
        (range(12), sheet(SHUFFLED), "names none"),
        (range(12), sheet(SHUFFLED[:10])[["own"]], "names none"),
        (range(1, 13), sheet(SHUFFLED, "tube").assign(order=range(1, 13)), "fits both"),
        (range(1, 13), sheet(SHUFFLED, "tube").set_axis(range(1, 13)), "fits both"),
        (range(12), sheet([n - 1 for n in SHUFFLED], "Unnamed: 0"), "fits both"),
        (
            [*range(1, 12), 14],
            sheet([*range(1, 12), 14], "index").assign(age=SHUFFLED),
            "fits both",
        ),
        (PADDED, sheet(SHUFFLED, "index").set_axis(range(1, 13)), "fits both"),
        (PADDED, sheet(SHUFFLED, "index").assign(age=range(1, 13)), "fits both"),
    ],
)
def test_numbers_that_fit_by_luck_are_refused(read, names, samples, cause):
    with pytest.raises(OmegadiffError, match=cause):
        read(frame(names), samples)


def test_two_frames_may_share_their_row_numbers():
    samples = sheet(range(12))[["own"]].assign(group=list("ab") * 6)
    assert_matched(from_memory(frame(range(12)), samples[::-1]))
    with pytest.warns(OmegadiffWarning, match="by their row numbers.*column 'sample'"):
        from_memory(frame(range(12)), samples.assign(sample=list("ABCDEFGHIJKL")))


@pytest.mark.parametrize("heading", ["sample", "Unnamed: 0"])
def test_a_frames_column_of_names_beats_its_index(heading):
    data = frame(range(1, 13)).rename_axis(heading).reset_index()
    assert_matched(from_memory(data, sheet(SHUFFLED)))


def test_no_name_in_common_shows_the_names_of_both(read):
    samples = sheet(SHUFFLED).assign(sample=list("abcdefghijkl"))
    data = frame([f"S{n}" for n in range(12)])
    for each in (data, data.set_axis(range(30), axis=1)):
        with pytest.raises(OmegadiffError, match=r"names none.*'sample' has 'a', 'b'.*'S0', 'S1'"):
            read(each, samples)


def test_genes_that_are_only_numbered_are_called_so():
    data, samples = (table.reset_index(drop=True) for table in arrays())
    with pytest.raises(OmegadiffError, match=r"genes are only numbered \('0', '1'"):
        compared(data.set_axis(range(150), axis=1), samples[["ill"]], {"set": range(10)})


def test_lists_in_cells():
    data = frame(range(1, 13))
    samples = sheet(SHUFFLED).assign(drugs=[["a", "b"], {"d", "c"}, [], np.array([1, 2])] * 3)
    assert set(from_memory(data, samples).samples["drugs"]) == {"a; b", "c; d", "", "1; 2"}
    with pytest.raises(OmegadiffError, match="not numbers: 'peaks'"):
        from_memory(data.assign(peaks=[[1, 2]] * 12), samples)


LONG = frame([f"S{n}" for n in range(12)]).rename_axis(index="Run", columns="Assay").stack()
LONG = LONG.rename("y").reset_index().assign(Count=np.random.default_rng(1).integers(9, 999, 360))


@pytest.mark.parametrize(
    "table",
    [
        LONG.rename(columns={"y": "NPX"}).assign(ExtNPX=LONG["y"] - 1).iloc[:, ::-1],
        LONG.rename(columns={"y": "LogIntensities", "Run": "originalRUN", "Assay": "Protein"})
        .rename(columns={"Count": "NumMeasuredFeature"})
        .assign(RUN=np.repeat(range(1, 13), 30))
        .iloc[:, ::-1],
    ],
    ids=["Olink", "MSstats"],
)
def test_the_values_are_those_that_the_format_means(local, table):
    data = local.dataset(file=local.write("long", table.to_csv(index=False)))
    np.testing.assert_array_equal(data.expression.T, VALUES)
    assert list(data.genes["symbol"]) == GENES and data.samples.index[0] == "S0"


@pytest.mark.parametrize(
    ("other", "raw"),
    [
        *(("PCNormalizedNPX", "Count"), ("expression", "Count"), ("RFU", "Count")),
        *(("NormalizedIntensity", "Intensity"), ("log2ratio", "Signal")),
    ],
)
def test_a_raw_value_beside_another_kind_is_asked_about(local, other, raw):
    text = LONG.rename(columns={"y": other, "Count": raw}).to_csv(index=False)
    with pytest.raises(OmegadiffError, match=f"'{other}', '{raw}'. Name the one to use"):
        local.dataset(file=local.write("long", text))


def test_a_table_of_peptides_is_called_so(local):
    table = LONG.rename(columns={"y": "Intensity", "Assay": "ProteinName"})
    peptides = [table.assign(PeptideSequence=table["ProteinName"] + end) for end in "KKR"]
    with pytest.raises(OmegadiffError, match=r"each sample and peptide.*ProteinLevelData"):
        local.dataset(file=local.write("long", pd.concat(peptides).to_csv(index=False)))


def test_a_complex_names_each_of_its_genes(local):
    table = frame([f"S{n}" for n in range(12)]).T.rename({"GENE0": "C4A C4B", "GENE1": "Free T4"})
    beside = table.rename_axis("EntrezGeneSymbol").reset_index().rename("seq.{}".format)
    olink = LONG.rename(columns={"y": "NPX"}).replace({"GENE0": "C4A_C4B", "GENE1": "Free T4"})
    for text in (table.to_csv(), beside.to_csv(), olink.to_csv(index=False)):
        symbols = local.dataset(file=local.write("table", text)).genes["symbol"]
        assert list(symbols[:3]) == ["C4A///C4B", "Free T4", "GENE2"]


SETS = {"Tcell": ["CD3E", "CD3D", "CD2", "LCK"], "Bcell": ["CD19", "MS4A1", "CD79A", "CD2"]}
PAIRS = pd.DataFrame([(k, gene) for k in SETS for gene in SETS[k]], columns=["term", "gene"])


@pytest.fixture(params=["frame", "file"])
def members(request, local):
    def members(table):
        if request.param == "frame":
            sets = gene_sets_from_memory(table)
        else:
            sets = local.gene_sets(gmt=local.write("sets.csv", table.to_csv(index=False)))
        return {each.name: [member.name for member in each.members] for each in sets}

    return members


@pytest.mark.parametrize("blank", [None, "NA"])
@pytest.mark.parametrize("strays", [1, 20])
@pytest.mark.parametrize("headings", [("term", "gene"), ("GO term name", "Gene name")])
@pytest.mark.parametrize("step", [1, -1])
def test_a_blank_term_joins_no_set(members, blank, strays, headings, step):
    lone = pd.DataFrame({"term": blank, "gene": [f"LONE{n}" for n in range(strays)]})
    table = pd.concat([PAIRS[:4], lone, PAIRS[4:]]).set_axis(headings, axis=1)
    assert members(table.iloc[:, ::step]) == SETS


def test_terms_that_are_each_written_once_hold_for_the_rows_below(members):
    with pytest.warns(OmegadiffWarning, match="names each set once"):
        assert members(PAIRS.assign(term=PAIRS["term"].drop_duplicates())) == SETS


@pytest.mark.parametrize("headings", [("cell_type", "marker"), ("pathway", "y"), ("x", "y")])
@pytest.mark.parametrize("step", [1, -1])
def test_two_columns_either_way_round(members, headings, step):
    assert members(PAIRS.set_axis(headings, axis=1).iloc[:, ::step]) == SETS


def test_a_frame_may_hold_a_list_for_each_set():
    table = pd.DataFrame({"x": list(SETS.values()), "y": list(SETS)})
    assert gene_sets_from_memory(table) == gene_sets_from_memory(SETS)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    "more",
    [
        {"score": np.linspace(0.1, 0.9, 8)},
        {"id": ["CL1"] * 4 + ["CL2"] * 4, "weight": 1},
        {f"pct.{n}": np.linspace(0.1, 0.9, 8) for n in range(6)},
    ],
)
def test_beside_the_genes_the_sets_are_in_the_column_that_recurs(members, more, step):
    table = PAIRS.set_axis(["cell_type", "marker"], axis=1).assign(**more)
    assert list(members(table.iloc[:, ::step]).values()) == list(SETS.values())


DATABASE = pd.DataFrame({"genesymbol": PAIRS["gene"], "source": "PanglaoDB"})


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (DATABASE.assign(label="cell_type", value=PAIRS["term"], record_id=1), "OmniPath.*wide"),
        (DATABASE.assign(cell_type=PAIRS["term"]), "could name the sets: 'source', 'cell_type'"),
        (
            pd.DataFrame({"species": "Human", "cell_name": PAIRS["term"], "marker": PAIRS["gene"]}),
            "could name the sets: 'species', 'cell_name'",
        ),
        (pd.DataFrame({"x": ["A1", "B1", "C1"] * 4, "y": np.repeat([*"DEFG"], 3)}), "either could"),
    ],
)
def test_unclear_gene_sets_are_asked_about(members, table, cause):
    with pytest.raises(OmegadiffError, match=cause):
        members(table)
