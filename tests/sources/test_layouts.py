"""Long tables, files of one sample each, 10x's files and AnnData give the same plain matrix."""

import gzip
import io
import lzma
import shutil
import tarfile
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse
from support.inputs import tabbed

from omegadiff._archive import load, save
from omegadiff._checksums import is_unchanged
from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.files import streams
from omegadiff._sources.tables.cells_by_genes import FILTERED, NOT_RNA

pytestmark = pytest.mark.filterwarnings("error::omegadiff._errors.OmegadiffWarning")

SAMPLES, GENES = [f"GSM{n}" for n in range(101, 107)], [f"GENE{n}" for n in range(250)]
VALUES = np.random.default_rng(0).poisson(3, (250, 6))
SHEET = tabbed([["accession", "arm"], *zip(SAMPLES, "aaabbb", strict=True)])
LONG = pd.DataFrame(
    {"gene": np.repeat(GENES, 6), "sample": SAMPLES * 250, "count": VALUES.ravel()}
).assign(group=list("aaabbb") * 250, length=np.repeat(range(900, 1150), 6))


def assert_whole(data, column=None):
    order = np.argsort([int(symbol[4:]) for symbol in data.genes["symbol"]])
    samples = data.samples.sort_index()
    np.testing.assert_array_equal(data.values_of(list(samples.index))[order], VALUES)
    assert list(data.genes["symbol"].iloc[order]) == GENES
    assert column is None or list(samples[column]) == list("aaabbb")


OLINK = {"sample": "SampleID", "gene": "Assay", "count": "NPX"}
LONG_TABLES = {
    "by gene": LONG[["gene", "sample", "count"]].to_csv(index=False),
    "by sample": LONG.sort_values("sample", kind="stable").to_csv(index=False, sep="\t"),
    "shuffled, with row numbers": LONG.sample(frac=1, random_state=0, ignore_index=True).to_csv(),
    "unknown value heading": LONG.rename(columns={"count": "y"}).to_csv(index=False),
    "counts before TPM": LONG.assign(TPM=np.arange(1500) / 7).iloc[:, ::-1].to_csv(index=False),
    "Olink": LONG.assign(OlinkID="OID" + LONG["length"].astype(str), count=LONG["count"] * 1.0)
    .rename(columns=OLINK)
    .iloc[:, ::-1]
    .to_csv(index=False, sep=";", decimal=","),
}


@pytest.mark.parametrize("layout", LONG_TABLES)
def test_a_long_table(local, layout):
    path = local.write("long", LONG_TABLES[layout])
    assert_whole(local.dataset(file=path))
    assert_whole(local.dataset(file=path, samples=local.write("sheet", SHEET)), "arm")


def test_a_long_table_describes_its_own_samples(local):
    path = local.write("long", LONG.to_csv(index=False))
    assert_whole(local.dataset(file=path), "group")
    assert_whole(local.dataset(file=path, samples=path), "group")
    slipped = local.write("long", LONG.to_csv(index=False).replace(",a,", ",A,", 1))
    assert list(local.dataset(file=slipped).samples["group"]) == ["A; a", *"aabbb"]


def test_the_sheet_finds_a_long_tables_samples_and_leaves_out_its_controls(local):
    controls = LONG.assign(sample="CONTROL")
    text = pd.concat([LONG, controls]).rename(columns={"sample": "tube"}).to_csv(index=False)
    with pytest.warns(OmegadiffWarning, match="Left out.*'CONTROL'"):
        data = local.dataset(file=local.write("long", text), samples=local.write("sheet", SHEET))
    assert_whole(data, "arm")


def test_a_pair_without_a_row_is_missing(local):
    with pytest.warns(OmegadiffWarning, match="no row for 1 pairs"):
        data = local.dataset(file=local.write("long", LONG.drop(7).to_csv(index=False)))
    assert np.argwhere(data.expression.isna()).tolist() == [[1, 1]]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (pd.concat([LONG, LONG[:1]]), "line 1502 gives a second value for 'GENE0' in 'GSM101'"),
        (LONG.rename(columns={"count": "y"}).assign(z=range(1500)), "numbers: 'y', 'z'"),
        (LONG.assign(count=[*VALUES.ravel()[:-1], "low"]), "line 1501 has 'low' under 'count'"),
    ],
)
def test_an_unclear_long_table_is_refused(local, table, cause):
    with pytest.raises(OmegadiffError, match=cause):
        local.dataset(file=local.write("long", table.to_csv(index=False)))


def test_visits_of_one_patient_are_no_long_table(local):
    wide = pd.DataFrame(VALUES[:8].T, columns=GENES[:8])
    wide = wide.assign(tube=SAMPLES, patient=list("PQR") * 2, visit=list("xxxyyy"))
    path = local.write("wide", wide.set_index("tube").to_csv())
    data = local.dataset(file=path, samples=local.write("sheet", SHEET))
    np.testing.assert_array_equal(data.expression, VALUES[:8])


PROGRAMS = {
    "HTSeq": ("{}_liver.counts.txt.gz", [], lambda g, v: [g, v]),
    "STAR": ("{}ReadsPerGene.out.tab", [["N_unmapped", 9, 9, 9]], lambda g, v: [g, v, 0, 1]),
    "featureCounts": (
        "{}.txt",
        [["# Program:featureCounts v2"], ["Geneid", "Chr", "Start", "Length", "x.bam"]],
        lambda g, v: [g, "chr1", 5, 900, v],
    ),
    "RSEM": (
        "{0}/{0}.genes.results",
        [["gene_id", "length", "expected_count", "TPM"]],
        lambda g, v: [g, 900, f"{v}.00", 0.5],
    ),
    "nCounter": (
        "{}_20240101.RCC",
        [["<Header>"], ["FileVersion", 1.7], ["<Code_Summary>"], ["CodeClass", "Name", "Count"]],
        lambda g, v: ["Endogenous", g, v],
    ),
    "Salmon": ("{}/quant.sf", [["Name", "TPM", "NumReads"]], lambda g, v: [g, 0.5, v]),
}


def sample_files(local, program="HTSeq", change=lambda rows, at: rows):
    name, top, row = PROGRAMS[program]
    for at, sample in enumerate(SAMPLES):
        path = local.folder / "counts" / name.format(sample)
        path.parent.mkdir(parents=True, exist_ok=True)
        rows = change([row(*pair) for pair in zip(GENES, VALUES[:, at], strict=True)], at)
        text = tabbed([*top, *rows]).encode()
        path.write_bytes(gzip.compress(text) if name.endswith(".gz") else text)
        (path.parent / "run_info.json").write_text("{}")
    (local.folder / "counts/README.txt").write_text("Counts of my study\n")
    return str(local.folder / "counts")


@pytest.mark.parametrize("packing", [None, "tar", "gztar", "zip"])
@pytest.mark.parametrize("program", PROGRAMS)
def test_one_file_a_sample(local, program, packing):
    path = sample_files(local, program)
    path = shutil.make_archive(path, packing, path) if packing else path
    data = local.dataset(file=path, samples=local.write("sheet", SHEET))
    assert_whole(data, "arm")
    assert "6 files, one for each sample" in data.preparation[0]


def test_files_are_joined_by_gene_and_not_by_line(local):
    assert_whole(local.dataset(file=sample_files(local, change=lambda r, at: r[at:] + r[:at])))
    short = sample_files(local, change=lambda rows, at: rows[at == 2 :])
    with pytest.warns(OmegadiffWarning, match="'GSM103_liver' has 249 of the 250"):
        assert local.dataset(file=short).expression.isna().sum().tolist() == [0, 0, 1, 0, 0, 0]


def test_a_fault_in_an_archive_names_its_file(local):
    path = sample_files(local, change=lambda rows, at: [*rows, ["X", "many"]])
    with pytest.raises(OmegadiffError, match=r"counts\.tar/GSM101_liver.*line 251 has 'many'"):
        local.dataset(file=shutil.make_archive(path, "tar", path))


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["GSM1.CEL.gz", "GSM2.CEL.gz"], "raw scans of arrays"),
        (["all.tsv"], "give that file"),
        (["../a.txt", "../b.txt"], "holds nothing"),
        (["a_matrix.mtx.gz", "b_matrix.mtx.gz"], "several matrices of cells"),
    ],
)
def test_an_archive_of_something_else_is_refused(local, names, cause):
    with tarfile.open(path := local.folder / "raw.tar", "w") as tar:
        for name in names:
            tar.addfile(tarfile.TarInfo(name), io.BytesIO())
    with pytest.raises(OmegadiffError, match=cause):
        local.dataset(file=str(path))


def test_a_change_within_a_folder_is_noticed(local):
    (entry,) = local.fetch(file=sample_files(local, "Salmon"))["files"]
    (local.folder / "counts/.DS_Store").write_text("x")
    assert is_unchanged(entry)
    (local.folder / "counts/GSM101/quant.sf").write_text("x")
    assert not is_unchanged(entry)


def tenx(local, prefix=""):
    (folder := local.folder / "cells").mkdir()
    scipy.io.mmwrite(matrix := io.BytesIO(), sparse.coo_array(np.vstack([[99] * 6, VALUES])))
    features = [["CD3", "GENE1", "Antibody Capture"]]
    features += [[f"ENSG{n:011}", gene, "Gene Expression"] for n, gene in enumerate(GENES)]
    for name, content in {
        "matrix.mtx": matrix.getvalue(),
        "features.tsv": tabbed(features).encode(),
        "barcodes.tsv": "\n".join(SAMPLES).encode(),
    }.items():
        (folder / f"{prefix}{name}.gz").write_bytes(gzip.compress(content))
    return folder


@pytest.mark.parametrize("most", [0, 10**6])
@pytest.mark.parametrize("given", ["folder", "matrix", "tar"])
def test_10x(local, monkeypatch, given, most):
    monkeypatch.setattr("omegadiff._sources.dataset.MOST_IN_MEMORY", most)
    folder = tenx(local, "GSM1_")
    paths = {"folder": folder, "matrix": folder / "GSM1_matrix.mtx.gz"}
    path = paths.get(given) or shutil.make_archive(str(folder), "tar", folder)
    save(local.folder / "saved", local.dataset(file=str(path), samples=local.write("s", SHEET)))
    assert_whole(data := load(local.folder / "saved", Dataset), "arm")
    assert data.features_left_out == {NOT_RNA: 1}


def test_10x_files_must_belong_together(local):
    folder = tenx(local)
    (folder / "barcodes.tsv.gz").write_text("A\nB\n")
    with pytest.raises(OmegadiffError, match="251 genes and 2 barcodes"):
        local.dataset(file=str(folder))
    (folder / "barcodes.tsv.gz").unlink()
    with pytest.raises(OmegadiffError, match=r"Matrix Market.*barcodes\.tsv"):
        local.dataset(file=str(folder / "matrix.mtx.gz"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"!Checksum\tabc\n^HEADER\n!Version\t1.2\n", "ADAT.*read_adat"),
        (gzip.compress(b"X\n\0\0\0\3\0\4", mtime=0), r"R data file.*write\.csv"),
        (lzma.compress(b"RDX3\nX\n\0\0"), r"R data file.*write\.csv"),
    ],
)
def test_another_programs_format_is_named(local, content, cause):
    with pytest.raises(OmegadiffError, match=cause):
        local.dataset(file=local.write("study", content))


def test_too_tight_a_packing_is_refused_before_any_parsing(local, monkeypatch):
    monkeypatch.setattr(streams, "PACKING_FREE_BYTES", 2**20)
    noise = np.random.default_rng(0).bytes(300_000).hex().encode()  # so the whole is within it
    path = local.write("table.gz", gzip.compress(b"A\t1\t1\t1\n" * 5_000_000 + noise))
    with pytest.raises(OmegadiffError, match="200 times its size"):
        local.fetch(file=path)


@pytest.fixture
def cells():
    anndata = pytest.importorskip("anndata")
    obs = pd.DataFrame({"arm": list("aaabbb")}, SAMPLES)
    return anndata.AnnData(sparse.csr_matrix(VALUES.T * 1.0), obs, pd.DataFrame(index=GENES))


def saved(local, cells):
    cells.write_h5ad(path := local.folder / "cells.h5ad")
    return path


@pytest.mark.parametrize("most", [0, 10**6])
def test_packed_anndata(local, cells, monkeypatch, most):
    monkeypatch.setattr("omegadiff._sources.dataset.MOST_IN_MEMORY", most)
    packed = local.write("packed", gzip.compress(saved(local, cells).read_bytes()))
    with nullcontext() if most else pytest.warns(OmegadiffWarning, match="unpacked anew"):
        assert_whole(local.dataset(file=packed), "arm")


@pytest.mark.filterwarnings("ignore:.*names are not unique")
def test_antibodies_and_repeated_barcodes(local, cells):
    cells = cells[:, [*range(250), 0]].copy()
    cells.var["feature_types"] = ["Gene Expression"] * 250 + ["Antibody Capture"]
    cells.obs_names = list("AABBCC")
    assert_whole(data := local.dataset(file=str(path := saved(local, cells))), "arm")
    assert data.features_left_out == {NOT_RNA: 1}
    with pytest.raises(OmegadiffError, match="more than one sample named 'A'"):
        local.dataset(file=str(path), samples=local.write("s", "cell,x\nA,1\nB,2\nC,3\n"))


def test_cellxgene_keeps_its_counts_in_raw(local, cells):
    cells.raw = cells.copy()
    cells.X = cells.X.log1p()
    cells.var["feature_is_filtered"] = np.arange(250) < 2
    assert_whole(data := local.dataset(file=(path := str(saved(local, cells)))), "arm")
    assert "raw.X" in data.preparation[0]
    assert "counts" not in data.preparation[0]  # its user may have logged them
    data = local.dataset(file=path, layer="X")
    np.testing.assert_allclose(data.expression, np.log1p(VALUES[2:]))
    assert data.features_left_out == {FILTERED: 2}


def test_raw_as_seuratdisk_writes_it(local, cells):
    h5py = pytest.importorskip("h5py")
    cells.raw = cells.copy()
    with h5py.File(path := saved(local, cells[:, :9].copy()), "a") as file:
        file["raw/var"].attrs.clear()
        file["raw/var"].attrs["_index"] = "_index"
    assert_whole(local.dataset(file=str(path), layer="raw"), "arm")


def test_raw_before_anndata_0_7(local, cells):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path := local.folder / "old.h5ad", "w") as file:
        file["X"], raw = VALUES[:9].T * 0.5, file.create_group("raw.X")
        raw.attrs.update(h5sparse_format="csr", h5sparse_shape=(6, 250))
        raw.update(data=cells.X.data, indices=cells.X.indices, indptr=cells.X.indptr)
        for name, index in {"obs": SAMPLES, "var": GENES[:9], "raw.var": GENES}.items():
            file[name] = np.array([(each,) for each in index], [("index", "S9")])
    assert_whole(local.dataset(file=str(path), layer="raw"))
