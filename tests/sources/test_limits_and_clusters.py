"""Every reader keeps the limits, and none needs a lock or believes a file's name."""

import errno
import fcntl
import gzip
import shutil
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from support import simulated_geo as sim
from support.inputs import from_memory

from omegadiff import OmegadiffError
from omegadiff._files import write_json
from omegadiff._runtime.resources import reading_needs
from omegadiff._sources import read_dataset
from omegadiff._sources.files import numbers, streams


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return str(folder)


def salmon(name):
    rows = "Name\tTPM\tNumReads\nTP53\t1\t{0}\nMYC\t1\t9\n"
    return {name.format(f"S{n}"): rows.format(n) for n in range(3)}


def tenx(claimed=2, name="matrix.mtx"):
    matrix = f"%%MatrixMarket matrix coordinate integer general\n2 2 {claimed}\n1 1 5\n2 2 7\n"
    return {name: matrix, "features.tsv": "TP53\nMYC\n", "barcodes.tsv": "A\nB\n"}


@pytest.mark.parametrize("packing", [None, "tar", "zip"])
def test_packed_files_keep_the_limit_between_them(local, monkeypatch, packing):
    monkeypatch.setattr(streams, "PACKING_FREE_BYTES", 2**22)
    member = gzip.compress(b"A\t1\n" * 2**19)
    path = write(local.folder / "counts", {f"S{n}.txt.gz": member for n in range(4)})
    path = shutil.make_archive(path, packing, path) if packing else path
    with pytest.raises(OmegadiffError, match=r"counts\S* unpacks to more than the limit"):
        local.dataset(file=path)


def long_table(samples, genes):
    rows = (f"S{n // 2 % samples},G{n % genes},{n}\n" for n in range(2 * max(samples, genes)))
    return {"long.csv": "sample,gene,value\n" + "".join(rows)}


@pytest.mark.parametrize(
    ("files", "given", "cause"),
    [
        (long_table(6000, 5001), "long.csv", "6,000 samples and 5,001 genes, but only 12,000 rows"),
        (tenx(900_000_000), "", "too small for the 900,000,000 values that it claims"),
    ],
)
def test_a_small_file_cannot_fill_the_memory(local, files, given, cause):
    import scipy.io  # noqa: F401  (so that loading it is not counted)

    path = f"{write(local.folder / 'study', files)}/{given}"
    tracemalloc.start()
    try:
        with pytest.raises(OmegadiffError, match=cause):
            local.dataset(file=path)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("files", "given"),
    [(long_table(9, 7), "long.csv"), (salmon("{}/quant.sf"), ""), (tenx(6), "matrix.mtx")],
)
def test_every_reader_counts_its_values(local, monkeypatch, files, given):
    monkeypatch.setattr(numbers, "MOST_VALUES", 20 if given == "long.csv" else 5)
    with pytest.raises(OmegadiffError, match="over the limit of"):
        local.dataset(file=f"{write(local.folder / 'study', files)}/{given}")


def test_too_little_memory_is_named(local, monkeypatch):
    monkeypatch.setattr(read_dataset, "read_plain_table", lambda _: np.empty(2**59))
    with pytest.raises(OmegadiffError, match="does not fit in the memory"):
        local.dataset(file=local.write("table", "gene,a\nTP53,1\n"))


def test_a_folder_counts_towards_the_memory_that_is_asked_for(local):
    files = {"a/quant.sf": "x" * 2**19, "b/salmon/quant.sf": "x" * 2**19, "a/a.bam": "x" * 2**20}
    entry = {"path": write(local.folder / "counts", files)}
    write_json(manifest := local.folder / "manifest.json", {"files": [entry]})
    as_folder = reading_needs(str(manifest))
    write_json(manifest, {"files": [{"path": local.write("table", "x" * 2**20)}]})
    assert as_folder == reading_needs(str(manifest)) and as_folder.megabytes > 0


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, 524])
def test_a_download_needs_no_lock(online, mirror, monkeypatch, code):
    def flock(*_):
        raise OSError(code, "No locks available")

    monkeypatch.setattr(fcntl, "flock", flock)
    sim.simulated_gds2771(rows=200).serve(mirror)
    with pytest.warns(UserWarning, match="without NCBI's gene names"):
        assert len(online.dataset(geo="GDS2771").samples) == 192
    assert not [name for name in online.kept() if "part" in name]


@pytest.mark.parametrize("is_old", [False, True])
def test_anndata_needs_no_lock(local, monkeypatch, is_old):
    anndata, h5py = pytest.importorskip("anndata"), pytest.importorskip("h5py")
    cells = anndata.AnnData(pd.DataFrame([[1.0, 2], [3, 4]], ["A", "B"], ["TP53", "MYC"]))
    cells.raw = cells.copy()
    cells.write_h5ad(path := local.folder / "cells.h5ad")
    if is_old:
        with h5py.File(path, "a") as file:
            file["raw/var"].attrs.clear()
            file["raw/var"].attrs["_index"] = "_index"
    opening = h5py.File.__init__

    def without_locks(self, name, *mode, **options):
        if isinstance(name, str | type(path)) and options.get("locking") is not False:
            raise OSError(37, "Unable to open file (unable to lock file, errno = 37)")
        opening(self, name, *mode, **options)

    monkeypatch.setattr(h5py.File, "__init__", without_locks)
    assert local.dataset(file=str(path)).expression.loc["MYC"].tolist() == [2, 4]


@pytest.mark.parametrize("given", ["", "matrix.mtx.gz"])
def test_a_matrix_that_is_packed_in_name_only(local, given):
    folder = write(local.folder / "cells", tenx(name="matrix.mtx.gz"))
    assert local.dataset(file=f"{folder}/{given}").expression.loc["MYC"].tolist() == [0, 7]


@pytest.mark.parametrize("name", ["{}/salmon/quant.sf", "salmon/{}/quant.sf"])
@pytest.mark.parametrize("packing", [None, "tar"])
def test_a_programs_tables_may_lie_deeper(local, name, packing):
    path = write(local.folder / "counts", salmon(name))
    data = local.dataset(file=shutil.make_archive(path, packing, path) if packing else path)
    assert data.expression.loc["TP53"].to_dict() == {"S0": 0, "S1": 1, "S2": 2}


@pytest.mark.parametrize(
    ("folder", "files", "cause"),
    [
        ("cells.zarr", {"X/0.0": "x", "X/0.1": "x"}, "Zarr store.*write_h5ad"),
        ("cells", {".zgroup": "{}", "X/0": "x", "X/1": "x"}, "Zarr store"),
        ("cells", {"zarr.json": "{}", "X/zarr.json": "{}"}, "Zarr store"),
        ("counts", salmon("{}/htseq/counts.txt"), "too deep"),
    ],
)
def test_a_folder_that_cannot_be_read_is_named_for_what_it_is(local, folder, files, cause):
    with pytest.raises(OmegadiffError, match=cause):
        local.dataset(file=write(local.folder / folder, files))


def test_lazy_anndata_is_named():
    with pytest.raises(OmegadiffError, match=r"read lazily.*to_memory"):
        from_memory(SimpleNamespace(obs=object(), layers={}))
